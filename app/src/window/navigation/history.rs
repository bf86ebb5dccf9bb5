//! The places that jumps have left.

use crate::window::model::Place;

const MOST_PLACES: usize = 200;

#[derive(Debug, Default)]
pub struct History {
    /// In both, the nearest is last.
    behind: Vec<Place>,
    ahead: Vec<Place>,
}

impl History {
    pub fn leave(&mut self, place: Place) {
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

    pub fn go_back(&mut self, place: &mut Place) {
        self.ahead.extend(self.behind.pop().map(|earlier| std::mem::replace(place, earlier)));
    }

    pub fn go_forward(&mut self, place: &mut Place) {
        self.behind.extend(self.ahead.pop().map(|later| std::mem::replace(place, later)));
    }
}
