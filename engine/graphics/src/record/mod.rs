//! Runs PDF operators, and keeps what they paint as a [`Picture`].

mod budget;
mod convert;
mod device;

pub use budget::{Budget, PictureError};
pub use device::PicturePurpose;
use device::Recorder;
use hayro_interpret::{
    Context, InterpreterCache, InterpreterSettings, RectExt, RenderContent,
    hayro_syntax::{Pdf, page::Page},
    interpret_page,
};
use kurbo::{Affine, Rect};
use quoin_scene::{DrawingStep, Scene, units::paper_bounds};

use crate::{
    pdf::{DrawingWriter, Embedder},
    picture::Picture,
};

impl Picture {
    /// Runs drawings of the scene, one after another. Its space is the paper's.
    pub fn of_drawings(
        scene: &Scene,
        drawings: &[&[DrawingStep]],
        embedder: &mut dyn Embedder,
        purpose: PicturePurpose,
    ) -> Result<Picture, PictureError> {
        let file: Vec<u8> = DrawingWriter::one_page(scene, drawings, embedder);
        Budget::enforce(|| {
            let pdf: Pdf = Pdf::new(file).map_err(|_| PictureError::Unreadable)?;
            let page: &Page<'_> = pdf.pages().first().ok_or(PictureError::Unreadable)?;
            match purpose {
                PicturePurpose::Screen => {
                    Picture::of_page(page, Affine::IDENTITY, page.media_box().to_kurbo().inset(scene.overhang))
                }
                PicturePurpose::Export => Ok(record(page, Affine::IDENTITY, paper_bounds(scene.paper), purpose)),
            }
        })?
    }

    /// For the screen: what lies in `window` on the page, moved by `matrix`.
    pub fn of_page(page: &Page<'_>, matrix: Affine, window: Rect) -> Result<Picture, PictureError> {
        Budget::enforce(|| record(page, matrix, matrix.transform_rect_bbox(window), PicturePurpose::Screen))
    }
}

fn record(page: &Page<'_>, matrix: Affine, bounds: Rect, purpose: PicturePurpose) -> Picture {
    let settings: InterpreterSettings =
        InterpreterSettings { render_content: RenderContent::PAGE, ..Default::default() };
    let cache: InterpreterCache = InterpreterCache::new();
    let mut context: Context = Context::new(matrix, bounds, &cache, page.xref(), settings);
    Recorder::record(purpose, bounds, |recorder: &mut Recorder| interpret_page(page, &mut context, recorder))
}
