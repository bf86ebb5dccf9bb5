//! A page as a list of glyphs, paths and images, for the formats that cannot hold PDF's operators.
//!
//! The scene's drawings are run into a picture, whose tree is then made into a list. A glyph in a drawing must stay a
//! glyph of its font. So the interpreter is given a stand-in for it, and tells where that lands and in what colour.

mod collect;
mod item;
mod paint;

use std::sync::Arc;

use collect::{StandIn, collect_drawings};
pub use item::{ArtClip, ArtGroup, ArtItem, ArtKind, ArtMask, OpenClips};
use kurbo::{Rect, Shape as _};
pub use paint::{ArtTiling, Gradient, Paint, pixel_density};
use quoin_figures::FigureCache;
use quoin_graphics::{ContentStream, Embedder, PdfFile, Picture, PictureError, PicturePurpose, Tint, UNIT_SQUARE};
use quoin_scene::{
    Colour, DrawingStep, FigureUse, Ink, InkSpace, Navigation, PlacedGlyph, Problem, Scene, ScenePart, Shape,
    units::paper_bounds,
};
use vello_cpu::peniko::Fill;

use crate::{figure_forms::FigureForms, number::Matrix};

/// Lengths are big points, upwards from the paper's bottom left corner.
pub struct Artwork {
    pub paper: Rect,
    /// From back to front. Each is a drawing, or what lies between two.
    pub layers: Vec<Vec<ArtItem>>,
    pub navigation: Navigation,
    pub problems: Vec<Problem>,
}

impl Artwork {
    pub fn new(mut scene: Scene, figures: &mut FigureCache) -> Artwork {
        let (paper, space): (Rect, InkSpace) = (paper_bounds(scene.paper), scene.grid.on_paper(scene.paper));
        let (drawings, problems) = run_drawings(&scene, figures);
        scene.problems.extend(problems);
        let mut drawings = drawings.into_iter();
        let background: Option<Vec<ArtItem>> = scene.background.map(|colour: Colour| vec![rectangle(paper, colour)]);
        let parts = scene.parts.iter().map(|part: &ScenePart| match part {
            ScenePart::Plain(inks) => plain(inks, space),
            ScenePart::Marker(_) => Vec::new(),
            ScenePart::Drawing(_) => drawings.next().unwrap_or_default(),
        });
        let layers: Vec<Vec<ArtItem>> = background.into_iter().chain(parts).collect();
        Artwork { paper, layers, navigation: scene.navigation, problems: scene.problems }
    }
}

fn plain(inks: &[Ink], space: InkSpace) -> Vec<ArtItem> {
    let mut items: Vec<ArtItem> = Vec::new();
    for ink in inks {
        let tint: Tint = ink.colour.into();
        match &ink.shape {
            Shape::Rule(rule) => items.push(rectangle(space.rect(*rule), ink.colour)),
            Shape::Glyphs(run) => items.extend(run.placed(space).map(|glyph: PlacedGlyph<'_>| ArtItem {
                clip: None,
                kind: ArtKind::Glyph { font: Arc::clone(glyph.font), id: glyph.id, transform: glyph.transform(), tint },
            })),
        }
    }
    items
}

fn rectangle(rect: Rect, colour: Colour) -> ArtItem {
    let paint: Paint = Paint::Solid(colour.into());
    ArtItem { clip: None, kind: ArtKind::Fill { path: rect.to_path(0.0), rule: Fill::NonZero, paint } }
}

/// The items of each of the scene's drawings. They are run together, so that they share their images.
fn run_drawings(scene: &Scene, figures: &mut FigureCache) -> (Vec<Vec<ArtItem>>, Vec<Problem>) {
    let drawings = scene
        .parts
        .iter()
        .filter_map(|part| if let ScenePart::Drawing(steps) = part { Some(&steps[..]) } else { None });
    let drawings: Vec<&[DrawingStep]> = drawings.collect();
    if drawings.is_empty() {
        return Default::default();
    }
    let mut embedder: ArtworkEmbedder = ArtworkEmbedder { figures: FigureForms::new(figures), stand_ins: Vec::new() };
    let picture: Result<Picture, PictureError> =
        Picture::of_drawings(scene, &drawings, &mut embedder, PicturePurpose::Export);
    let items =
        picture.and_then(|picture: Picture| collect_drawings(&picture, &embedder.stand_ins, paper_bounds(scene.paper)));
    let mut problems: Vec<Problem> = embedder.figures.problems;
    problems.extend(items.as_ref().err().map(|error: &PictureError| match error {
        PictureError::Unreadable => Problem::DrawingUnreadable,
        PictureError::TooComplex | PictureError::ImageTooLarge { .. } => Problem::DrawingTooComplex,
    }));
    (items.unwrap_or_default(), problems)
}

/// Writes glyphs as stand-ins, and figures as forms for the interpreter to run.
struct ArtworkEmbedder<'a> {
    figures: FigureForms<'a>,
    stand_ins: Vec<StandIn>,
}

impl ArtworkEmbedder<'_> {
    fn stand_in(&mut self, meaning: StandIn, stream: &mut ContentStream) {
        stream.stand_in(self.stand_ins.len(), UNIT_SQUARE);
        self.stand_ins.push(meaning);
    }
}

impl Embedder for ArtworkEmbedder<'_> {
    fn glyphs(&mut self, glyphs: &[PlacedGlyph<'_>], stream: &mut ContentStream, _: &mut PdfFile) {
        for glyph in glyphs {
            stream.push(&format!("q {} cm ", Matrix(glyph.transform())));
            self.stand_in(StandIn::Glyph(Arc::clone(glyph.font), glyph.id), stream);
            stream.push("Q\n");
        }
    }

    fn figure(&mut self, figure: &FigureUse, stream: &mut ContentStream, file: &mut PdfFile) {
        self.figures.place(figure, stream, file);
    }

    fn begin_drawing(&mut self, stream: &mut ContentStream) {
        self.stand_in(StandIn::DrawingStart, stream);
    }
}
