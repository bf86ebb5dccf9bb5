//! What a page shows, once its specials are understood.
//!
//! Lengths are PDF's: big points, upwards from the paper's bottom left corner. Inside a drawing they are in whatever
//! space its operators have set up so far.

use std::sync::Arc;

use quoin_dvi::Paper;
use rustc_hash::FxHashMap;
use vello_cpu::kurbo::{Affine, Point, Rect};

use super::{Colour, Dictionary, Navigation, Object};
use crate::{Problem, RealFont};

pub(crate) struct Scene {
    pub paper: Paper,
    pub background: Option<Colour>,
    /// From back to front.
    pub parts: Vec<Part>,
    pub objects: Objects,
    pub navigation: Navigation,
    /// Each once: those of the fonts and those of the specials. Figures have not been read yet.
    pub problems: Vec<Problem>,
}

pub(crate) enum Part {
    /// Outside any transformation, clip or drawing.
    Plain(Vec<Ink>),
    /// Starts from PDF's initial graphics state. It opens with `q`, and closes all that it opens.
    Drawing(Vec<Step>),
}

#[derive(Clone, Debug)]
pub(crate) struct Ink {
    /// Always there in a plain part. Never in a drawing, whose operators set the colour.
    pub colour: Option<Colour>,
    pub shape: Shape,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Glyph(Glyph),
    /// `dvi` tells where it is only in a plain part.
    Rule {
        rect: Rect,
        dvi: quoin_dvi::Rule,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Glyph {
    pub font: Arc<RealFont>,
    pub code: u8,
    /// The font's em.
    pub size: f64,
    /// The left end of the baseline.
    pub position: Point,
    /// `h` and `v`. They tell where it is only in a plain part.
    pub dvi_position: [i32; 2],
    pub dvi_size: i32,
}

#[derive(Clone, Debug)]
pub(crate) enum Step {
    /// Whole content stream operators, outside any text object. They end with white space.
    Operators(Vec<u8>),
    Ink(Ink),
    /// `q`, the matrix, `Do`, `Q`. The name is that of a [`Definition::Form`] that does not include itself.
    Form(String, Affine),
    Figure(FigureUse),
}

/// What a page's drawings refer to, and nothing else.
#[derive(Default)]
pub(crate) struct Objects {
    /// The entries of the page's `/Resources`. Each value is a direct dictionary.
    pub resources: Dictionary,
    /// Every [`Object::Reference`] and [`Step::Form`] of the scene is here. They form no cycle.
    pub named: FxHashMap<String, Named>,
}

pub(crate) struct Named {
    pub definition: Definition,
    /// Covers all that it refers to. Objects with equal fingerprints, on any pages of one renderer, are the same.
    pub fingerprint: u64,
}

#[derive(Clone, Debug)]
pub(crate) enum Definition {
    Object(Object),
    /// The dictionary has no `/Length`. The data is encoded as its `/Filter` says, if it has one.
    Stream(Dictionary, Vec<u8>),
    Form(Form),
}

/// A form XObject.
#[derive(Clone, Debug)]
pub(crate) struct Form {
    pub bounds: Rect,
    pub steps: Vec<Step>,
    /// Like [`Objects::resources`].
    pub resources: Dictionary,
    /// Such as `/Group` and `/Matrix`. Never `/Type`, `/Subtype`, `/BBox` or `/Resources`.
    pub entries: Dictionary,
}

/// The rectangles that a PDF page can name as its extent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PageBox {
    Media,
    Crop,
    Bleed,
    Trim,
    Art,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FigureUse {
    /// The file, as the document names it.
    pub name: String,
    /// From 1.
    pub page: u32,
    pub page_box: Option<PageBox>,
    pub placement: Placement,
}

/// How a special asks for a figure or a form to be placed.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Placement {
    /// Applied last. It takes the origin to the reference point.
    pub matrix: Affine,
    /// The part that counts, in the figure's own space.
    pub bounds: Option<Rect>,
    pub width: Option<f64>,
    pub height: Option<f64>,
    pub depth: f64,
    pub clips: bool,
}

impl Placement {
    /// `natural` is the figure's extent in its own space, where a bitmap reaches from the origin to its natural size.
    /// Returns the matrix from that space, and the rectangle in it to clip to.
    pub fn resolve(&self, natural: Rect) -> (Affine, Option<Rect>) {
        let bounds = self.bounds.unwrap_or(natural);
        let ratio = |wanted: f64, actual: f64| if actual == 0.0 { 1.0 } else { wanted / actual };
        let across = self.width.map(|width| ratio(width, bounds.width()));
        let up = self.height.map(|height| ratio(height + self.depth, bounds.height()));
        let scale = Affine::scale_non_uniform(across.or(up).unwrap_or(1.0), up.or(across).unwrap_or(1.0));
        let lowered = Affine::translate((0.0, if up.is_some() { -self.depth } else { 0.0 }));
        (self.matrix * lowered * scale * Affine::translate(-bounds.origin().to_vec2()), self.clips.then_some(bounds))
    }
}
