//! What the PDF interpreter drew, in a form that can be painted at any size.

use std::sync::Arc;

use vello_cpu::{
    kurbo::{Affine, BezPath, Rect, Stroke},
    peniko::{Fill, Mix},
};

use super::{Bitmap, MaskRule, ShownFigure, brush::Brush};

pub(super) const UNIT_SQUARE: Rect = Rect::new(0.0, 0.0, 1.0, 1.0);

#[derive(Default)]
pub(crate) struct Picture {
    pub(super) nodes: Vec<Node>,
    pub(super) bytes: usize,
    /// Whether any of it depends on the colours beneath it.
    pub(super) blends: bool,
}

/// Its coordinates are the picture's, however deep it lies.
pub(super) struct Node {
    pub bounds: Rect,
    pub content: Content,
}

pub(super) enum Content {
    Fill {
        outline: Outline,
        brush: Brush,
    },
    /// The path and the pen are in a space of their own.
    Stroke {
        path: BezPath,
        pen: Box<Stroke>,
        matrix: Affine,
        brush: Brush,
    },
    /// The matrix places the unit square, whose origin is the bitmap's top left corner.
    Bitmap {
        bitmap: Arc<Bitmap>,
        matrix: Affine,
    },
    /// The matrix leads from the figure's space, in which `visible` is the part that is shown.
    Figure {
        index: usize,
        visible: Rect,
        matrix: Affine,
    },
    Clip {
        outline: Outline,
        nodes: Vec<Node>,
    },
    Group {
        style: GroupStyle,
        nodes: Vec<Node>,
    },
}

pub(super) enum Outline {
    Rect(Rect),
    Path(BezPath, Fill),
}

pub(super) struct GroupStyle {
    pub opacity: f32,
    pub mix: Mix,
    pub mask: Option<Arc<SoftMask>>,
}

impl GroupStyle {
    pub fn has_effect(&self) -> bool {
        self.opacity < 1.0 || self.mix != Mix::Normal || self.mask.is_some()
    }
}

pub(super) struct SoftMask {
    pub nodes: Vec<Node>,
    pub rule: MaskRule,
}

impl Picture {
    pub fn of_bitmap(bitmap: Bitmap, bounds: Rect) -> Picture {
        let matrix = Affine::new([bounds.width(), 0.0, 0.0, -bounds.height(), bounds.x0, bounds.y1]);
        let bytes = bitmap.bytes();
        let content = Content::Bitmap { bitmap: Arc::new(bitmap), matrix };
        Picture { nodes: vec![Node { bounds, content }], bytes, blends: false }
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Where its figures can be seen. Frames that stand for figures do not count.
    pub fn figure_bounds(&self, figures: &[ShownFigure]) -> Vec<Rect> {
        let mut found = Vec::new();
        if figures.is_empty() {
            return found;
        }
        let mut pending: Vec<_> = self.nodes.iter().rev().map(|node| (node, node.bounds)).collect();
        while let Some((node, visible)) = pending.pop() {
            match &node.content {
                Content::Figure { index, .. } if figures.get(*index).is_some_and(|it| it.placed.problem.is_none()) => {
                    found.push(visible);
                }
                Content::Clip { nodes, .. } | Content::Group { nodes, .. } => {
                    pending.extend(nodes.iter().rev().map(|node| (node, node.bounds.intersect(visible))));
                }
                _ => {}
            }
        }
        found
    }
}

pub(super) fn bounds_of(nodes: &[Node]) -> Option<Rect> {
    nodes.iter().map(|node| node.bounds).reduce(|all, bounds| all.union(bounds))
}
