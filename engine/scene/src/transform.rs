//! From where TeX put something to where it is drawn.

use kurbo::{Affine, Point, Rect};

/// What the specials or literals in force do to ink. It acts on positions of the [`Grid`](crate::Grid), which go
/// rightwards and downwards. The default changes nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transform {
    pub matrix: Affine,
    /// The ink keeps its room but is not shown, like text that a slide uncovers later.
    pub hides: bool,
}

impl Transform {
    /// Whether anything is drawn elsewhere than TeX put it.
    pub fn moves(&self) -> bool {
        self.matrix != Affine::IDENTITY
    }

    /// Whether lines of text run up or down the paper rather than across it.
    pub fn is_sideways(&self) -> bool {
        let [across, down, ..]: [f64; 6] = self.matrix.as_coeffs();
        down.abs() > across.abs()
    }

    /// Where a position is drawn.
    pub fn point(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let Point { x, y } = self.matrix * Point::new(x, y);
        [x, y]
    }

    /// The left, top, right and bottom of the least upright rectangle around the image of the one with these edges.
    pub fn bounds(&self, [left, top, right, bottom]: [f64; 4]) -> [f64; 4] {
        let Rect { x0, y0, x1, y1 } = self.matrix.transform_rect_bbox(Rect::new(left, top, right, bottom));
        [x0, y0, x1, y1]
    }

    /// `None` if it flattens everything to a line.
    pub fn inverse(&self) -> Option<Transform> {
        Some(Transform { matrix: self.matrix.inverse(), ..*self }).filter(|it: &Transform| it.matrix.is_finite())
    }
}
