//! The best ways to reach one place to break.

use super::extent::Fitness;
use super::last_line::Spacing;
use super::shape::LineNumber;
use crate::arithmetic::AWFUL;

/// A way to reach the current place, by a line from the break numbered `from`.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    pub(super) from: usize,
    pub(super) line: LineNumber,
    pub(super) demerits: i32,
    pub(super) spacing: Spacing,
}

/// The best arrival of each fitness, among rivals.
pub(super) struct Arrivals {
    pub(super) best: [Arrival; 4],
    pub(super) fewest_demerits: i32,
}

impl Arrivals {
    pub(super) const NONE: Self = Self {
        best: [Arrival { from: 0, line: 0, demerits: AWFUL, spacing: Spacing::NATURAL }; 4],
        fewest_demerits: AWFUL,
    };

    pub(super) fn is_empty(&self) -> bool {
        self.fewest_demerits == AWFUL
    }

    pub(super) fn offer(&mut self, fitness: Fitness, arrival: Arrival) {
        if arrival.demerits <= self.best[fitness as usize].demerits {
            self.best[fitness as usize] = arrival;
            self.fewest_demerits = self.fewest_demerits.min(arrival.demerits);
        }
    }
}
