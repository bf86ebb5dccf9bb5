//! A page as a list of marks, for the formats that cannot hold PDF's operators.
//!
//! hayro runs a scene's drawings, and a device of ours writes down what they paint. A glyph in a drawing must stay a
//! glyph of its font, so hayro is given a tagged unit square in its place, and tells us where that lands and in what
//! colour.

mod bitmap;
mod device;
mod model;
mod number;
mod paint;

use std::{
    mem,
    panic::{self, AssertUnwindSafe},
};

pub(crate) use bitmap::Bitmap;
use hayro_interpret::{Context, InterpreterCache, InterpreterSettings, hayro_syntax::Pdf, interpret_page};
pub(crate) use model::*;
pub(crate) use number::{Matrix, Number};
pub(crate) use paint::{Gradient, Paint, Tiling, Tint};
use quoin_dvi::{Page, Paper};
use vello_cpu::{
    kurbo::{Affine, Rect, Shape as _},
    peniko::Fill,
};

use crate::{
    Navigation, Problem, Renderer, pdf,
    scene::{self, Colour, Definition, Glyph, Ink, Part, Scene, Shape, Step},
};

const DRAWING_TAG: &str = "QuoinDrawing";
const GLYPH_TAG: &str = "QuoinGlyph";

/// Lengths are big points, upwards from the paper's bottom left corner.
pub(crate) struct Artwork {
    /// From back to front. Each is a drawing, or what lies between two.
    pub layers: Vec<Vec<Item>>,
    pub navigation: Navigation,
    pub problems: Vec<Problem>,
}

impl Artwork {
    pub fn new(renderer: &mut Renderer, page: &Page, paper: Paper) -> Artwork {
        let mut scene = scene::build(page, paper, &mut renderer.faces);
        let bounds = paper_bounds(paper);
        let mut drawings = run_drawings(renderer, &mut scene, bounds).into_iter();
        let background = scene.background.map(|colour| vec![rectangle(bounds, colour)]);
        let parts = scene.parts.into_iter().map(|part| match part {
            Part::Plain(inks) => inks.into_iter().map(plain).collect(),
            Part::Drawing(_) => drawings.next().unwrap_or_default(),
        });
        let layers = background.into_iter().chain(parts).collect();
        Artwork { layers, navigation: scene.navigation, problems: scene.problems }
    }
}

pub(crate) fn paper_bounds(paper: Paper) -> Rect {
    Rect::new(0.0, 0.0, paper.width_pt, paper.height_pt).scale_from_origin(72.0 / 72.27)
}

/// Pixels per big point, for what has to become pixels: 300 dpi, or more on small paper, as slides are shown enlarged.
pub(crate) fn pixel_density(paper: Rect, area: Rect) -> f64 {
    const MAX_PIXELS: f64 = 16e6;
    const MAX_SIDE: f64 = 16e3;
    let wanted = (2400.0 / paper.size().max_side()).clamp(300.0 / 72.0, 600.0 / 72.0);
    wanted.min((MAX_PIXELS / area.area()).sqrt()).min(MAX_SIDE / area.size().max_side())
}

fn plain(ink: Ink) -> Item {
    let colour = ink.colour.unwrap_or(Colour::BLACK);
    match ink.shape {
        Shape::Rule { rect, .. } => rectangle(rect, colour),
        Shape::Glyph(glyph) => {
            let transform = Affine::translate(glyph.position.to_vec2()) * Affine::scale(glyph.size);
            Item {
                clip: None,
                mark: Mark::Glyph { font: glyph.font, code: glyph.code, transform, tint: colour.into() },
            }
        }
    }
}

fn rectangle(rect: Rect, colour: Colour) -> Item {
    let paint = Paint::Solid(colour.into());
    Item { clip: None, mark: Mark::Fill { path: rect.to_path(0.0), rule: Fill::NonZero, paint } }
}

/// The items of each of the scene's drawings.
fn run_drawings(renderer: &mut Renderer, scene: &mut Scene, bounds: Rect) -> Vec<Vec<Item>> {
    let (mut glyphs, mut drawings) = (Vec::new(), Vec::new());
    for part in &mut scene.parts {
        if let Part::Drawing(steps) = part {
            tag_glyphs(steps, &mut glyphs);
            steps.insert(0, Step::Operators(format!("/{DRAWING_TAG} BMC EMC\n").into_bytes()));
            drawings.push(mem::take(steps));
        }
    }
    if drawings.is_empty() {
        return Vec::new();
    }
    for named in scene.objects.named.values_mut() {
        if let Definition::Form(form) = &mut named.definition {
            tag_glyphs(&mut form.steps, &mut glyphs);
        }
    }
    let drawings: Vec<&[Step]> = drawings.iter().map(Vec::as_slice).collect();
    let (file, problems) = pdf::of_drawings(scene, &drawings, &mut renderer.figures);
    scene.problems.extend(problems);
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| record(file, &glyphs, bounds)));
    let outcome = outcome.map_err(|cause| cause.downcast().map_or(Problem::DrawingUnreadable, |problem| *problem));
    outcome.and_then(|drawings| drawings.ok_or(Problem::DrawingUnreadable)).unwrap_or_else(|problem| {
        scene.problems.push(problem);
        Vec::new()
    })
}

fn tag_glyphs(steps: &mut [Step], glyphs: &mut Vec<Glyph>) {
    for step in steps {
        if let Step::Ink(Ink { shape: Shape::Glyph(glyph), .. }) = step {
            let place = Matrix(Affine::translate(glyph.position.to_vec2()) * Affine::scale(glyph.size));
            let square = format!("q {place} cm /{GLYPH_TAG}{} BMC 0 0 1 1 re f EMC Q\n", glyphs.len());
            glyphs.push(glyph.clone());
            *step = Step::Operators(square.into_bytes());
        }
    }
}

fn record(file: Vec<u8>, glyphs: &[Glyph], bounds: Rect) -> Option<Vec<Vec<Item>>> {
    let pdf = Pdf::new(file).ok()?;
    let (page, cache) = (pdf.pages().first()?, InterpreterCache::new());
    let mut context = Context::new(Affine::IDENTITY, bounds, &cache, page.xref(), InterpreterSettings::default());
    let budget = device::Budget::default();
    let mut recorder = device::Recorder::new(glyphs, bounds, &budget);
    interpret_page(page, &mut context, &mut recorder);
    Some(recorder.into_drawings())
}
