//! The direction in which text runs on the paper.
//!
//! Words and lines are told from the moves between glyphs, which needs upright text. So a transform is split into a
//! part that only scales and moves, which is applied first, and a turn, which is applied to the finished lines.

use kurbo::{Affine, Vec2};

use super::TextRect;

/// A turn, reflection or slant about the paper's corner. The default is upright.
#[derive(Clone, Copy, Debug, Default)]
pub struct TextDirection(Affine);

impl TextDirection {
    /// Text that is flattened to a line counts as upright.
    pub fn of(matrix: Affine) -> TextDirection {
        let [a, b, c, d, ..]: [f64; 6] = matrix.as_coeffs();
        let [along, down]: [Vec2; 2] = [Vec2::new(a, b), Vec2::new(c, d)].map(Vec2::normalize);
        let turn: TextDirection = TextDirection(Affine::new([along.x, along.y, down.x, down.y, 0.0, 0.0]));
        let is_turn: bool = turn.0.determinant().abs() > 1e-3 && !turn.is_like(TextDirection::default());
        if is_turn { turn } else { TextDirection::default() }
    }

    pub fn is_like(self, other: TextDirection) -> bool {
        self.0.as_coeffs().iter().zip(other.0.as_coeffs()).all(|(own, other)| (own - other).abs() < 1e-4)
    }

    /// What `matrix` does besides turning text this way.
    pub fn upright(self, matrix: Affine) -> Affine {
        self.0.inverse() * matrix
    }

    /// Where a rectangle of the upright text is on the paper.
    pub fn on_paper(self, rect: TextRect) -> TextRect {
        if self.0 == Affine::IDENTITY { rect } else { rect.transformed(self.0) }
    }

    /// How far a move on the paper goes along the text.
    pub fn along(self, [x, y]: [f32; 2]) -> f32 {
        let [across, down, ..]: [f64; 6] = self.0.as_coeffs();
        x * across as f32 + y * down as f32
    }

    /// Takes distances across and down the paper to distances along the lines and between them.
    pub fn relative(self, [across, down]: [f32; 2]) -> [f32; 2] {
        if self.along([0.0, 1.0]).abs() > self.along([1.0, 0.0]).abs() { [down, across] } else { [across, down] }
    }
}
