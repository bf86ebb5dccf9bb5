//! How two paused runs differ, where a stretch of running would not notice.
//!
//! An edit leaves traces that most later pages never look at: a new label's macro, a scratch register, the lines that
//! lie on the page above a picture. So equal states are too much to ask for. A stretch that has neither read nor changed
//! what differs does the same from either state, and ends with the same difference.

use quoin_persist::Persist;

use super::Engine;
use crate::lists::OuterLists;
use crate::state::{ChangedVariables, UsedVariables};

/// The parts of its state that a stretch of running has read or changed. It may name more.
#[derive(Clone, Debug, Persist)]
pub struct Footprint {
    pub(super) variables: UsedVariables,
    /// So many of the open lists, from the outermost on, were left alone. The current page goes with the outermost.
    pub(super) untouched_lists: usize,
    pub(super) work: u32,
}

impl Footprint {
    /// Adds that of the stretch which came next.
    pub fn add(&mut self, next: &Footprint) {
        self.variables.add(&next.variables);
        (self.untouched_lists, self.work) =
            (self.untouched_lists.min(next.untouched_lists), self.work.saturating_add(next.work));
    }

    /// How long the stretch was, in units of about half a millisecond.
    pub fn work(&self) -> u32 {
        self.work
    }

    /// How deep inside boxes and paragraphs the stretch has stayed.
    pub fn depth(&self) -> usize {
        self.untouched_lists
    }
}

/// What one state has in place of another.
#[derive(Clone, Debug, Default)]
pub struct Difference {
    variables: ChangedVariables,
    lists: OuterLists,
}

impl Difference {
    /// Whether the states are equal.
    pub fn is_empty(&self) -> bool {
        self.variables.is_empty() && self.lists.is_empty()
    }

    /// Whether a stretch with this footprint may do something else because of it.
    pub fn matters_to(&self, footprint: &Footprint) -> bool {
        self.lists.count() > footprint.untouched_lists || self.variables.are_any_in(&footprint.variables)
    }

    /// Adds one that leads on from the newer state.
    pub fn add(&mut self, later: &Difference) {
        self.variables.add(&later.variables);
        self.lists.add(&later.lists);
    }
}

impl Engine {
    /// What it would have to [adopt](Self::adopt) to equal `newer`, unless that matters to the stretch which it ran next.
    pub fn difference_to(&self, newer: &Engine, next: &Footprint) -> Option<Difference> {
        let (old, new) = (&self.0, &newer.0);
        let lists: OuterLists =
            (old.input == new.input).then(|| old.lists.changes_in(&new.lists, next.untouched_lists))??;
        let variables: ChangedVariables = old.env.changes_in(&new.env, &next.variables)?;
        (old.job == new.job).then_some(Difference { variables, lists })
    }

    /// Takes on the newer state's side of a difference.
    pub fn adopt(&mut self, difference: &Difference) {
        self.0.env.adopt(&difference.variables);
        self.0.lists.adopt(&difference.lists);
    }

    /// That of the stretch which has just ended in this pause. It has to be taken before any copy of the engine runs.
    pub fn take_footprint(&mut self) -> Footprint {
        let paused = &mut *self.0;
        let work: u32 = std::mem::take(&mut paused.job.work.polls_before_pause);
        Footprint { variables: paused.env.take_uses(), untouched_lists: paused.lists.take_untouched(), work }
    }
}
