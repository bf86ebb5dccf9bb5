//! Makes a [`Transform`] of each matrix that a page sets.
//!
//! PGF, and so beamer, hides ink by moving it 2000 big points up and to the right, and back afterwards. That is no
//! place to show anyone. Such ink is given the place that it would have had, and is marked as hidden. So is ink
//! that PGF makes wholly transparent, which is how a TikZ picture is uncovered.

use kurbo::{Affine, Vec2};
use quoin_boxes::{WhatsitKind, layout::Point};
use quoin_scene::{Grid, Transform, units::BIG_POINTS_PER_INCH};

const HIDING_BIG_POINTS: f64 = 2000.0;
/// Documents write their numbers to a few places, so a move and its reverse leave up to this many big points.
const ROUNDING_BIG_POINTS: f64 = 0.02;
const ROUNDING_OF_FACTORS: f64 = 1e-6;

/// Keeps the graphics state of one kind of page.
pub trait GraphicsFollower {
    fn whatsit(&mut self, whatsit: &WhatsitKind, at: Point);

    fn character(&mut self);

    fn transform(&self) -> Transform;
}

pub struct TransformTracker {
    /// From the grid to a drawing's space.
    to_drawing: Affine,
    /// As it was last set, in a drawing's space.
    matrix: Affine,
    /// The moves that hide, outermost first, each added to those before it.
    hiding: Vec<Vec2>,
    transform: Transform,
    is_transparent: bool,
}

/// What the graphics state of this name says of filled ink. PGF puts the opacity into the name, as in `pgf@ca0.5`.
pub fn is_transparent(state_name: &str) -> Option<bool> {
    Some(state_name.strip_prefix("pgf@ca")?.parse::<f64>().ok()? == 0.0)
}

impl TransformTracker {
    /// The matrices act on big points with y upwards, among which the grid's origin lies at `grid_origin`.
    pub fn new(grid: Grid, grid_origin: Vec2) -> TransformTracker {
        let unit: f64 = grid.inches_per_unit * BIG_POINTS_PER_INCH / grid.magnification;
        let to_drawing: Affine = Affine::scale_non_uniform(unit, -unit).then_translate(grid_origin);
        let (hiding, transform) = Default::default();
        TransformTracker { to_drawing, matrix: Affine::IDENTITY, hiding, transform, is_transparent: false }
    }

    pub fn transform(&self) -> Transform {
        Transform { hides: self.transform.hides || self.is_transparent, ..self.transform }
    }

    pub fn set_transparent(&mut self, is_transparent: bool) {
        self.is_transparent = is_transparent;
    }

    pub fn set_matrix(&mut self, matrix: Affine) {
        if is_near(matrix, self.matrix, 1e-6) {
            return;
        }
        let (change, hide): (Affine, Vec2) = (self.matrix.inverse() * matrix, Vec2::splat(HIDING_BIG_POINTS));
        if is_near(change, Affine::translate(hide), 1.0) {
            self.hiding.push(self.hidden_by() + matrix.translation() - self.matrix.translation());
        } else if is_near(change, Affine::translate(-hide), 1.0) {
            self.hiding.pop();
        } else if is_near(matrix, Affine::IDENTITY, ROUNDING_BIG_POINTS) {
            self.hiding.clear();
        }
        self.matrix = matrix;
        let shown: Affine = matrix.then_translate(-self.hidden_by());
        let on_grid: Affine = self.to_drawing.inverse() * shown * self.to_drawing;
        let moves: bool = on_grid.is_finite() && !is_near(shown, Affine::IDENTITY, ROUNDING_BIG_POINTS);
        self.transform =
            Transform { matrix: if moves { on_grid } else { Affine::IDENTITY }, hides: !self.hiding.is_empty() };
    }

    fn hidden_by(&self) -> Vec2 {
        self.hiding.last().copied().unwrap_or_default()
    }
}

fn is_near(one: Affine, other: Affine, big_points: f64) -> bool {
    let limit = |index: usize| if index < 4 { ROUNDING_OF_FACTORS } else { big_points };
    (0..6).all(|index: usize| (one.as_coeffs()[index] - other.as_coeffs()[index]).abs() <= limit(index))
}
