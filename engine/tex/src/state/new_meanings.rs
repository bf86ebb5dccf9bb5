//! The difference between two states that lies only in names which the older run had never met.
//!
//! LaTeX keeps a few global macros for each figure and each label. After a new one, no later state would equal its old
//! self. But names are numbered as they are first met, by any copy of the engine, and even `\ifcsname` meets one. So a
//! stretch of running that ended when n names were known does the same whatever the later names mean.

use super::{Environment, Meaning};
use crate::language::Symbol;

/// The meanings that one state gives to some names, and another does not.
#[derive(Clone, Debug)]
pub struct NewMeanings(Vec<(usize, Meaning)>);

impl NewMeanings {
    /// Whether a stretch of running that ended with so many [names known](crate::Engine::name_count) cannot have
    /// met any of these.
    pub fn are_unknown_to(&self, name_count: usize) -> bool {
        self.0.first().is_none_or(|&(index, _)| index >= Symbol::word(name_count).0 as usize)
    }
}

impl Environment {
    /// What `newer` has in place of this for the names beyond the first so many. `None` if that is nothing.
    pub(crate) fn new_meanings_in(&self, newer: &Environment, name_count: usize) -> Option<NewMeanings> {
        let changes = self.meanings.changes_in(&newer.meanings, Symbol::word(name_count).0 as usize);
        let changes: Vec<(usize, Meaning)> = changes.map(|(index, meaning)| (index, meaning.clone())).collect();
        (!changes.is_empty()).then_some(NewMeanings(changes))
    }

    pub(crate) fn adopt(&mut self, NewMeanings(changes): &NewMeanings) {
        changes.iter().for_each(|(index, meaning)| *self.meanings.get_mut(*index) = meaning.clone());
    }
}
