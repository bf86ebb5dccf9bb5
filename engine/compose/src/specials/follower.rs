//! Runs a DVI page's specials only to learn the transform in force.

use kurbo::{Affine, Point, Vec2};
use quoin_boxes::{WhatsitKind, layout};
use quoin_scene::{Grid, Transform};

use super::interpreter::SpecialInterpreter;
use crate::parts::{PartsBuilder, SaveId};
use crate::transform_tracker::{GraphicsFollower, TransformTracker};

pub struct SpecialFollower {
    interpreter: SpecialInterpreter,
    grid: Grid,
    tracker: TransformTracker,
}

impl SpecialFollower {
    /// Lets `pass` go through a page of scaled points with this `\mag`.
    pub fn run<T>(magnification: i32, pass: impl FnMut(&mut SpecialFollower) -> T) -> T {
        let magnification: f64 = f64::from(magnification.max(1)) / 1000.0;
        let inches_per_unit: f64 = Grid::SCALED_POINTS.inches_per_unit * magnification;
        SpecialFollower::run_on(Grid { inches_per_unit, magnification }, pass)
    }

    /// As for drawing, a page that leaves a transformation open is gone through again, to end it at the next text.
    pub fn run_on<T>(grid: Grid, mut pass: impl FnMut(&mut SpecialFollower) -> T) -> T {
        let mut follower: SpecialFollower = SpecialFollower::new(grid, Vec::new());
        let result: T = pass(&mut follower);
        let never_restored: Vec<SaveId> = follower.interpreter.parts.open_saves();
        if never_restored.is_empty() { result } else { pass(&mut SpecialFollower::new(grid, never_restored)) }
    }

    fn new(grid: Grid, never_restored: Vec<SaveId>) -> SpecialFollower {
        let mut interpreter: SpecialInterpreter = SpecialInterpreter::new(grid, false);
        interpreter.parts = PartsBuilder::page(Affine::IDENTITY, never_restored);
        SpecialFollower { interpreter, grid, tracker: TransformTracker::new(grid, Vec2::ZERO) }
    }

    pub fn special(&mut self, bytes: &[u8], at: [i32; 2]) {
        self.interpreter.position = self.grid.in_drawing(Vec2::ZERO).point(at);
        self.interpreter.special(bytes);
        self.note_matrix();
    }

    /// What is recorded in a form stays where TeX put it.
    fn note_matrix(&mut self) {
        let parts: &PartsBuilder = &self.interpreter.parts;
        let to_local: Affine = Affine::translate(parts.local(Point::ZERO).to_vec2());
        self.tracker.set_matrix(parts.paper_matrix().map_or(Affine::IDENTITY, |matrix: Affine| matrix * to_local));
        self.tracker.set_transparent(parts.is_transparent());
    }
}

impl GraphicsFollower for SpecialFollower {
    fn whatsit(&mut self, whatsit: &WhatsitKind, at: layout::Point) {
        if let WhatsitKind::Special(special) = whatsit {
            self.special(&special.text, [at.h.0, at.v.0]);
        }
    }

    fn character(&mut self) {
        if self.interpreter.parts.settle() && self.tracker.transform() != Transform::default() {
            self.note_matrix();
        }
    }

    fn transform(&self) -> Transform {
        self.tracker.transform()
    }
}
