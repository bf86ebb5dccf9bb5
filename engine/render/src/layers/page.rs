//! Turns a page's scene into layers.

use std::{mem, sync::Arc};

use quoin_dvi::{Page, Paper};
use vello_cpu::kurbo::{Affine, Rect};

use super::{Picture, record::FIGURE_TAG};
use crate::{
    FigureError, Problem,
    figures::{Figures, PdfPage, PlacedFigure},
    fonts::Faces,
    pdf,
    scene::{self, Colour, Definition, FigureUse, Ink, Part, Scene, Step},
};

pub(crate) enum Layer {
    Plain(Vec<Ink>),
    Drawing(Picture),
}

pub(crate) struct Layers {
    pub paper: Paper,
    pub background: Option<Colour>,
    /// From back to front.
    pub stack: Vec<Layer>,
    /// Without those of the figures.
    pub problems: Vec<Problem>,
    pub bytes: usize,
    /// A picture names a figure by its position here.
    figures: Vec<(FigureUse, Spot)>,
}

/// All that a drawing knows of one of its figures.
#[derive(PartialEq)]
struct Spot {
    matrix: Affine,
    visible: Rect,
}

pub(crate) struct ShownFigure {
    pub placed: PlacedFigure,
    pub picture: Arc<Picture>,
}

impl Layers {
    pub fn new(page: &Page, paper: Paper, faces: &mut Faces, figures: &mut Figures) -> (Layers, Vec<ShownFigure>) {
        let mut scene = scene::build(page, paper, faces);
        let (uses, shown) = mark_figures(&mut scene, figures);
        let mut problems = mem::take(&mut scene.problems);
        let mut stack = Vec::new();
        for part in mem::take(&mut scene.parts) {
            match part {
                Part::Plain(inks) => stack.push(Layer::Plain(inks)),
                Part::Drawing(steps) => match record(&scene, &steps, figures) {
                    Ok(picture) => stack.push(Layer::Drawing(picture)),
                    Err(FigureError::TooComplex) => problems.push(Problem::DrawingTooComplex),
                    Err(_) => problems.push(Problem::DrawingUnreadable),
                },
            }
        }
        problems.dedup();
        let bytes = stack.iter().map(Layer::bytes).sum();
        (Layers { paper, background: scene.background, stack, problems, bytes, figures: uses }, shown)
    }

    /// `None` if a figure's file has changed so that it needs another spot.
    pub fn current_figures(&self, figures: &mut Figures) -> Option<Vec<ShownFigure>> {
        let shown = self.figures.iter().map(|(request, spot)| (ShownFigure::new(request, figures), spot));
        shown.map(|(figure, spot)| (figure.spot() == *spot).then_some(figure)).collect()
    }
}

impl Layer {
    fn bytes(&self) -> usize {
        match self {
            Layer::Plain(inks) => size_of_val(&inks[..]),
            Layer::Drawing(picture) => picture.bytes(),
        }
    }
}

impl ShownFigure {
    fn new(request: &FigureUse, figures: &mut Figures) -> ShownFigure {
        let placed = figures.place(request);
        match placed.figure.picture() {
            Ok(picture) => ShownFigure { placed, picture },
            Err(error) => {
                let placed = PlacedFigure::frame(request, placed.figure.bounds(), error.to_string());
                ShownFigure { picture: placed.figure.picture().unwrap_or_default(), placed }
            }
        }
    }

    fn spot(&self) -> Spot {
        let bounds = self.placed.figure.bounds();
        Spot { matrix: self.placed.matrix, visible: self.placed.clip.map_or(bounds, |clip| clip.intersect(bounds)) }
    }
}

/// Puts a tagged rectangle in the place of each figure. Filling it tells the recorder the figure's matrix and opacity.
fn mark_figures(scene: &mut Scene, figures: &mut Figures) -> (Vec<(FigureUse, Spot)>, Vec<ShownFigure>) {
    let drawings = scene.parts.iter_mut().filter_map(|part| match part {
        Part::Drawing(steps) => Some(steps),
        Part::Plain(_) => None,
    });
    let forms = scene.objects.named.values_mut().filter_map(|named| match &mut named.definition {
        Definition::Form(form) => Some(&mut form.steps),
        _ => None,
    });
    let (mut uses, mut shown) = (Vec::new(), Vec::new());
    for step in drawings.chain(forms).flatten() {
        let Step::Figure(request) = step else { continue };
        let (figure, index) = (ShownFigure::new(request, figures), uses.len());
        let spot = figure.spot();
        let [a, b, c, d, e, f] = spot.matrix.as_coeffs();
        let area =
            format!("{} {} {} {} re", spot.visible.x0, spot.visible.y0, spot.visible.width(), spot.visible.height());
        let operators =
            format!("q {a:.9} {b:.9} {c:.9} {d:.9} {e:.5} {f:.5} cm 0 g /{FIGURE_TAG}{index} BMC {area} f EMC Q\n");
        uses.push((request.clone(), spot));
        shown.push(figure);
        *step = Step::Operators(operators.into_bytes());
    }
    (uses, shown)
}

fn record(scene: &Scene, steps: &[Step], figures: &mut Figures) -> Result<Picture, FigureError> {
    let (file, _) = pdf::of_drawings(scene, &[steps], figures);
    PdfPage::open(file, 1, None)?.picture()
}
