//! A scene whose drawings have been run.
//!
//! Running a drawing for each tile would parse all its operators and decode all its images each time. So it is run once,
//! into a picture that holds for every resolution.

use std::mem;

use quoin_figures::FigureCache;
use quoin_graphics::{ContentStream, Embedder, PdfFile, Picture, PictureError, PicturePurpose};
use quoin_scene::{Colour, FigureUse, Grid, Ink, Paper, PlacedGlyph, Problem, Scene, ScenePart, Shape};

use crate::shown_figure::{FigurePlace, ShownFigure};

pub enum Layer {
    Plain(Vec<Ink>),
    Drawing(Picture),
}

pub struct PreparedScene {
    pub paper: Paper,
    pub grid: Grid,
    pub background: Option<Colour>,
    /// From back to front.
    pub layers: Vec<Layer>,
    /// Without those of the figures.
    pub problems: Vec<Problem>,
    pub bytes: usize,
    /// A stand-in names a figure by its position here.
    figures: Vec<(FigureUse, FigurePlace)>,
}

impl PreparedScene {
    pub fn new(mut scene: Scene, cache: &mut FigureCache) -> (PreparedScene, Vec<ShownFigure>) {
        let mut embedder: ScreenEmbedder = ScreenEmbedder { cache, uses: Vec::new(), shown: Vec::new() };
        let mut layers: Vec<Layer> = Vec::new();
        for part in mem::take(&mut scene.parts) {
            match part {
                ScenePart::Plain(inks) => layers.push(Layer::Plain(inks)),
                ScenePart::Marker(_) => {}
                ScenePart::Drawing(steps) => {
                    match Picture::of_drawings(&scene, &[&steps], &mut embedder, PicturePurpose::Screen) {
                        Ok(picture) => layers.push(Layer::Drawing(picture)),
                        Err(PictureError::TooComplex) => scene.problems.push(Problem::DrawingTooComplex),
                        Err(_) => scene.problems.push(Problem::DrawingUnreadable),
                    }
                }
            }
        }
        let Scene { paper, grid, background, mut problems, .. } = scene;
        problems.dedup();
        let bytes: usize = layers.iter().map(Layer::bytes).sum();
        (PreparedScene { paper, grid, background, layers, problems, bytes, figures: embedder.uses }, embedder.shown)
    }

    /// `None` if a figure's file has changed so that it needs another place.
    pub fn current_figures(&self, cache: &mut FigureCache) -> Option<Vec<ShownFigure>> {
        let shown = self.figures.iter().map(|(request, place)| (ShownFigure::new(request, cache), place));
        shown.map(|(figure, place)| (figure.place() == *place).then_some(figure)).collect()
    }
}

impl Layer {
    fn bytes(&self) -> usize {
        let glyph_bytes =
            |ink: &Ink| if let Shape::Glyphs(run) = &ink.shape { size_of_val(&run.glyphs[..]) } else { 0 };
        match self {
            Layer::Plain(inks) => size_of_val(&inks[..]) + inks.iter().map(glyph_bytes).sum::<usize>(),
            Layer::Drawing(picture) => picture.bytes,
        }
    }
}

/// Writes glyphs as paths, so that no font needs to be made or read, and figures as stand-ins.
struct ScreenEmbedder<'a> {
    cache: &'a mut FigureCache,
    uses: Vec<(FigureUse, FigurePlace)>,
    /// One for each of `uses`.
    shown: Vec<ShownFigure>,
}

impl Embedder for ScreenEmbedder<'_> {
    fn glyphs(&mut self, glyphs: &[PlacedGlyph<'_>], stream: &mut ContentStream, _: &mut PdfFile) {
        glyphs.iter().for_each(|glyph: &PlacedGlyph<'_>| stream.glyph_as_path(glyph));
    }

    fn figure(&mut self, request: &FigureUse, stream: &mut ContentStream, _: &mut PdfFile) {
        // A form is written again for each drawing that uses it.
        let index: usize = self.uses.iter().position(|(known, _)| known == request).unwrap_or(self.uses.len());
        if index == self.uses.len() {
            let figure: ShownFigure = ShownFigure::new(request, self.cache);
            self.uses.push((request.clone(), figure.place()));
            self.shown.push(figure);
        }
        let place: &FigurePlace = &self.uses[index].1;
        let [a, b, c, d, e, f]: [f64; 6] = place.matrix.as_coeffs();
        stream.push(&format!("q {a:.9} {b:.9} {c:.9} {d:.9} {e:.5} {f:.5} cm 0 g "));
        stream.stand_in(index, place.visible);
        stream.push("Q\n");
    }
}
