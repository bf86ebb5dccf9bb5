//! The engine's state at a place in a source, or the nearest thing to it.

use std::ops::Range;

use quoin_boxes::FileId;
use quoin_tex::{Arrival, Engine, Meaning};

use crate::passes::LastPass;

/// An engine that has been stopped to be looked at.
pub(super) struct State {
    pub engine: Engine,
    /// Where and how. `None` if this is the end of the document.
    pub place: Option<(FileId, usize, Arrival)>,
}

impl State {
    /// As the text at a position is obeyed. `None` if it is not obeyed by the time the engine reads on.
    pub fn obeying(file: FileId, position: usize, pass: &mut LastPass) -> Option<State> {
        State::at((file, position, Arrival::AtMarker), pass)
    }

    /// Before the next command that comes straight from the file. `None` if the position is never read.
    pub fn past(file: FileId, position: usize, pass: &mut LastPass) -> Option<State> {
        State::at((file, position, Arrival::PastPlace), pass)
    }

    /// After the last page. `None` if the pass has left no checkpoint.
    pub fn last(pass: &LastPass) -> Option<State> {
        Some(State { engine: pass.timeline.last_state()?, place: None })
    }

    fn at(place: (FileId, usize, Arrival), pass: &mut LastPass) -> Option<State> {
        let engine: Engine = pass.timeline.state_at(place, &mut (pass.earlier, &mut pass.context, pass.patience))?;
        Some(State { engine, place: Some(place) })
    }

    /// The text that was being obeyed when a name got the meaning that it has here. `None` if the format gave it.
    pub fn assignment(&self, meaning: &Meaning, pass: &mut LastPass) -> Option<(FileId, Range<usize>)> {
        pass.timeline.assignment(meaning, self.place, &mut (pass.earlier, &mut pass.context, pass.patience))
    }
}
