//! Writes figures as PDF objects. JPEG and JBIG2 data, most PNG data and all vector art are taken over as they are.

mod image;
mod objects;
mod page;
mod samples;

use kurbo::{Affine, Rect};
use pdf_writer::Ref;
use quoin_graphics::PdfFile;
use rustc_hash::FxHashMap;

use self::{objects::SharedObjects, page::CopiedObjects};
use crate::{
    bitmap::Bitmap,
    error::FigureError,
    figure::{Figure, FigureData},
};

/// Writes figures into one file. Each is written once, and so is every object that several have in common.
#[derive(Default)]
pub struct FigureWriter {
    /// By [`Figure::id`].
    written: FxHashMap<u64, XObject>,
    /// By the hash of the file that they come from.
    copied: FxHashMap<u64, CopiedObjects>,
    shared: SharedObjects,
}

/// The image or form that shows a figure.
#[derive(Clone, Copy, Debug)]
pub struct XObject {
    pub id: Ref,
    /// From its space to the figure's.
    pub matrix: Affine,
}

impl FigureWriter {
    /// `file` must be the same each time.
    pub fn write(&mut self, figure: &Figure, file: &mut PdfFile) -> Result<XObject, FigureError> {
        if let Some(&known) = self.written.get(&figure.id()) {
            return Ok(known);
        }
        let xobject: XObject = match &figure.content {
            FigureData::Bitmap { page } => {
                let id: Ref = image::write(&Bitmap::read(figure.file().bytes(), *page)?, &mut self.shared, file)?;
                let bounds: Rect = figure.bounds();
                XObject { id, matrix: Affine::scale_non_uniform(bounds.width(), bounds.height()) }
            }
            FigureData::Page(content) => {
                let copied: &mut CopiedObjects = self.copied.entry(figure.file().hash()).or_default();
                XObject { id: page::write(content, copied, &mut self.shared, file)?, matrix: content.matrix }
            }
        };
        self.written.insert(figure.id(), xobject);
        Ok(xobject)
    }
}
