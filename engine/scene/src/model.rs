//! What a page shows, once its specials are understood.
//!
//! Glyphs and rules are placed on the scene's [`Grid`]. All other lengths are PDF's: big points, upwards from the paper's
//! bottom left corner. Inside a drawing they are in whatever space its operators have set up so far.
//!
//! A drawing stays PDF operators, since that is what TikZ writes and what the PDF export needs. Whoever makes a scene has
//! checked and balanced them, so no reader needs to.

use std::{fmt, sync::Arc};

use kurbo::{Affine, Rect, Vec2};
use quoin_boxes::Paper;
use rustc_hash::FxHashMap;

use crate::{Colour, Dictionary, Grid, Ink, Navigation, Object, Problem, Shape, SourcedInk, TextLayer};

/// One finished page. It needs nothing from any other page.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scene {
    /// This page's own. The pages of a document may differ.
    pub paper: Paper,
    /// How far beyond the paper a screen keeps its drawings, in big points. Usually they end at its edge.
    pub overhang: f64,
    pub grid: Grid,
    pub background: Option<Colour>,
    /// From back to front.
    pub parts: Vec<ScenePart>,
    pub objects: SceneObjects,
    pub navigation: Navigation,
    /// For searching and copying. Drawing and export do not read it.
    pub text: TextLayer,
    /// For going between the page and its source, in the order of the page's lists. A DVI file does not have it.
    pub sources: Vec<SourcedInk>,
    /// Each once: those of the fonts and those of the specials. Figures have not been read yet.
    pub problems: Vec<Problem>,
}

impl Scene {
    /// A blank page.
    pub fn new(paper: Paper, grid: Grid) -> Scene {
        let (background, parts, objects, navigation, text, sources, problems) = Default::default();
        Scene { paper, overhang: 0.0, grid, background, parts, objects, navigation, text, sources, problems }
    }
}

/// A stretch of a page's contents.
#[derive(Clone, Debug)]
pub enum ScenePart {
    /// Outside any transformation, clip or drawing.
    Plain(Vec<Ink>),
    /// Starts from PDF's initial graphics state. It opens with `q`, and closes all that it opens.
    Drawing(Vec<DrawingStep>),
    /// An operator that begins or ends marked content, such as a paragraph of a tagged document. It draws nothing.
    Marker(Vec<u8>),
}

/// One item of a drawing or a form.
#[derive(Clone, Debug)]
pub enum DrawingStep {
    /// Whole content stream operators, outside any text object. They end with white space.
    Operators(Vec<u8>),
    /// Operators that only set a colour, and so may stand inside a text object.
    Colour(Vec<u8>),
    /// In the colour that the operators have set. `origin` is for [`Grid::in_drawing`].
    Ink {
        shape: Shape,
        origin: Vec2,
    },
    /// `q`, the matrix, `Do`, `Q`. The name is that of a [`ObjectDefinition::Form`] that does not include itself.
    Form(String, Affine),
    Figure(FigureUse),
}

/// What a page's drawings refer to, and nothing else.
#[derive(Clone, Debug, Default)]
pub struct SceneObjects {
    /// The entries of the page's `/Resources`. Each value is a direct dictionary.
    pub resources: Dictionary,
    /// The document's `/OCProperties`, which say what layers are hidden, if the page has any.
    pub layers: Option<Object>,
    /// Every [`Object::Reference`] and [`DrawingStep::Form`] of the scene is here. They form no cycle.
    pub named: FxHashMap<String, Named>,
}

/// An object that drawings refer to by name.
#[derive(Clone, Debug)]
pub struct Named {
    pub definition: ObjectDefinition,
    /// Covers all that it refers to. Objects with equal fingerprints, on any pages of one document, are the same.
    pub fingerprint: u64,
}

/// What a name stands for.
#[derive(Clone, Debug)]
pub enum ObjectDefinition {
    Object(Object),
    /// The dictionary has no `/Length`. The data is encoded as its `/Filter` says, if it has one.
    Stream(Dictionary, Vec<u8>),
    Form(Form),
}

/// A form XObject.
#[derive(Clone, Debug)]
pub struct Form {
    pub bounds: Rect,
    pub steps: Vec<DrawingStep>,
    /// Like [`SceneObjects::resources`].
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

/// A figure's file, and where it goes.
#[derive(Clone, Debug, PartialEq)]
pub struct FigureUse {
    /// The file, as the document names it.
    pub name: String,
    /// Present if typesetting has read it. Otherwise it is found by its name.
    pub file: Option<FigureBytes>,
    /// From 1.
    pub page: u32,
    pub page_box: Option<PageBox>,
    pub placement: FigurePlacement,
}

/// The contents of a figure's file.
#[derive(Clone)]
pub struct FigureBytes {
    pub bytes: Arc<[u8]>,
    /// Equal for equal bytes.
    pub stamp: u64,
}

impl PartialEq for FigureBytes {
    fn eq(&self, other: &FigureBytes) -> bool {
        self.stamp == other.stamp
    }
}

impl fmt::Debug for FigureBytes {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("FigureBytes").field("stamp", &self.stamp).finish_non_exhaustive()
    }
}

/// How a special asks for a figure or a form to be placed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FigurePlacement {
    /// Applied last. It takes the origin to the reference point.
    pub matrix: Affine,
    /// The part that counts, in the figure's own space.
    pub bounds: Option<Rect>,
    pub width: Option<f64>,
    pub height: Option<f64>,
    pub depth: f64,
    pub clips: bool,
    /// The figure's own origin goes to the reference point, and not the corner of its bounds.
    pub keeps_origin: bool,
}

impl FigurePlacement {
    /// `natural` is the figure's extent in its own space, where a bitmap reaches from the origin to its natural size.
    /// Returns the matrix from that space, and the rectangle in it to clip to.
    pub fn resolve(&self, natural: Rect) -> (Affine, Option<Rect>) {
        let bounds = self.bounds.unwrap_or(natural);
        let ratio = |wanted: f64, actual: f64| if actual == 0.0 { 1.0 } else { wanted / actual };
        let across = self.width.map(|width| ratio(width, bounds.width()));
        let up = self.height.map(|height| ratio(height + self.depth, bounds.height()));
        let scale = Affine::scale_non_uniform(across.or(up).unwrap_or(1.0), up.or(across).unwrap_or(1.0));
        let lowered = Affine::translate((0.0, if up.is_some() { -self.depth } else { 0.0 }));
        let corner: Vec2 = if self.keeps_origin { Vec2::ZERO } else { bounds.origin().to_vec2() };
        (self.matrix * lowered * scale * Affine::translate(-corner), self.clips.then_some(bounds))
    }
}
