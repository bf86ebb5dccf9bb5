//! What the PDF interpreter painted, in a form that holds for every size and output.
//!
//! It is a tree, whose branches are clips and groups. Every element has finite bounds, so that a tile can pass over what
//! lies outside it. The tree's depth is limited, so its readers may recurse.

use std::sync::Arc;

use kurbo::{Affine, BezPath, Rect, Shape, Stroke, Vec2};
use vello_cpu::peniko::{Fill, Mix};

use crate::{
    pixels::{Bitmap, MaskRule, Shading, Texture},
    tint::Tint,
};

/// Where a [`Graphic::Texture`] lies before its matrix moves it.
pub const UNIT_SQUARE: Rect = Rect::new(0.0, 0.0, 1.0, 1.0);

/// A drawing or a figure.
#[derive(Default)]
pub struct Picture {
    /// From back to front.
    pub elements: Vec<Element>,
    /// About how much memory it takes.
    pub bytes: usize,
    /// Whether any of it depends on the colours beneath it.
    pub blends: bool,
}

/// A part of a picture. Its coordinates are the picture's, however deep it lies.
pub struct Element {
    pub bounds: Rect,
    pub graphic: Graphic,
}

/// What an element paints.
pub enum Graphic {
    Fill {
        region: Region,
        brush: Brush,
    },
    /// The path and the pen are in a space of their own.
    Stroke {
        path: BezPath,
        pen: Box<Stroke>,
        matrix: Affine,
        brush: Brush,
    },
    /// An image, for the screen. The matrix places the unit square, whose origin is the image's top left corner.
    Texture {
        texture: Arc<Texture>,
        matrix: Affine,
    },
    /// An image, for an export. The matrix is from its pixels.
    Bitmap {
        bitmap: Arc<Bitmap>,
        matrix: Affine,
    },
    /// For an export, what a glyph of a figure's own font says. `width` is in ems, and the matrix is from them.
    Text {
        text: String,
        width: f64,
        matrix: Affine,
    },
    /// Where a [stand-in](crate::ContentStream::stand_in) landed, and with what it would have been filled. A figure can
    /// imitate one, so the index may be any number.
    StandIn {
        index: usize,
        area: Rect,
        matrix: Affine,
        brush: Brush,
    },
    Clip {
        region: Region,
        elements: Vec<Element>,
    },
    /// Elements that are drawn apart, and then laid over the page as one.
    Group {
        compositing: Compositing,
        elements: Vec<Element>,
    },
    /// What one operator painted under a soft mask or a blend mode, such as a fill and its stroke. Their opacity is
    /// their own.
    Composited {
        compositing: Compositing,
        elements: Vec<Element>,
    },
}

/// What is filled, or clipped to.
pub enum Region {
    Rect(Rect),
    Path(BezPath, Fill),
}

/// What a region or a stroke is painted with.
pub enum Brush {
    Solid(Tint),
    Shading(Box<Shading>),
    Tiling(Box<Tiling>),
}

/// A pattern that repeats a cell.
pub struct Tiling {
    /// In the cell's space, like `cell` and `step`.
    pub elements: Vec<Element>,
    pub cell: Rect,
    /// Positive.
    pub step: Vec2,
    /// From the cell's space to the picture's. It has an inverse.
    pub matrix: Affine,
    pub opacity: f32,
}

/// How something is laid over what is beneath it.
pub struct Compositing {
    pub opacity: f32,
    pub mix: Mix,
    pub mask: Option<Arc<SoftMask>>,
}

/// A drawing that gives each point of something else its opacity.
pub struct SoftMask {
    pub elements: Vec<Element>,
    pub rule: MaskRule,
}

impl Picture {
    /// An image that fills `bounds`, for the screen.
    pub fn of_texture(texture: Texture, bounds: Rect) -> Picture {
        let matrix: Affine = Affine::new([bounds.width(), 0.0, 0.0, -bounds.height(), bounds.x0, bounds.y1]);
        let bytes: usize = texture.bytes();
        let graphic: Graphic = Graphic::Texture { texture: Arc::new(texture), matrix };
        Picture { elements: vec![Element { bounds, graphic }], bytes, blends: false }
    }

    /// `None` if it is empty.
    pub fn bounds(&self) -> Option<Rect> {
        bounds_of(&self.elements)
    }
}

impl Region {
    /// All of it lies in here.
    pub fn bounds(&self) -> Rect {
        match self {
            Region::Rect(rect) => rect.abs(),
            Region::Path(path, _) => path.control_box(),
        }
    }

    /// Its edge, and the rule that tells the inside.
    pub fn to_path(&self) -> (BezPath, Fill) {
        match self {
            Region::Rect(rect) => (rect.to_path(0.0), Fill::NonZero),
            Region::Path(path, rule) => (path.clone(), *rule),
        }
    }
}

impl Compositing {
    /// It only covers what is beneath.
    pub const NORMAL: Compositing = Compositing { opacity: 1.0, mix: Mix::Normal, mask: None };

    /// Whether it differs from [`Compositing::NORMAL`].
    pub fn has_effect(&self) -> bool {
        self.opacity < 1.0 || self.mix != Mix::Normal || self.mask.is_some()
    }
}

/// Whether it keeps the sides of a rectangle level and plumb.
pub fn is_upright(matrix: Affine) -> bool {
    let [a, b, c, d, ..] = matrix.as_coeffs().map(f64::abs);
    b + c < 1e-9 * (a + d) || a + d < 1e-9 * (b + c)
}

pub fn bounds_of(elements: &[Element]) -> Option<Rect> {
    elements.iter().map(|element: &Element| element.bounds).reduce(|all: Rect, bounds: Rect| all.union(bounds))
}
