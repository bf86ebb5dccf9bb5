//! The places that jumps have left.

use crate::window::document::ScrollPosition;

const MOST_PLACES: usize = 200;

#[derive(Debug, Default)]
pub struct History {
    /// In both, the nearest is last.
    behind: Vec<ScrollPosition>,
    ahead: Vec<ScrollPosition>,
}

impl History {
    pub fn leave(&mut self, place: ScrollPosition) {
        self.ahead.clear();
        self.behind.push(place);
        if self.behind.len() > MOST_PLACES {
            self.behind.remove(0);
        }
    }

    pub fn can_go_back(&self) -> bool {
        !self.behind.is_empty()
    }

    pub fn can_go_forward(&self) -> bool {
        !self.ahead.is_empty()
    }

    /// Returns the place to go to from `here`.
    pub fn go_back(&mut self, here: ScrollPosition) -> Option<ScrollPosition> {
        self.behind.pop().inspect(|_| self.ahead.push(here))
    }

    pub fn go_forward(&mut self, here: ScrollPosition) -> Option<ScrollPosition> {
        self.ahead.pop().inspect(|_| self.behind.push(here))
    }
}
