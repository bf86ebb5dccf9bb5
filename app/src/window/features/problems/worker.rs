//! Looks for errors on the pages of a long document, and writes cures into files, off the window's thread.
//!
//! Each search looks through every page, which is too slow for a frame and would hold up the snapshot.

use std::sync::{Arc, Weak};

use quoin_live::{AppliedCure, Cure, Snapshot};

use super::{Action, cures::Outcome, location::Location};
use crate::{editor_link::LinkedEditor, window::mailbox::Mailbox};

#[derive(Debug)]
pub enum Effect {
    /// Is answered with [`Action::Located`].
    Locate {
        snapshot: Arc<Snapshot>,
        problem: usize,
    },
    /// This and the next are answered with [`Action::Written`].
    Apply {
        snapshot: Arc<Snapshot>,
        cure: Cure,
    },
    Undo(Arc<AppliedCure>),
}

#[derive(Debug)]
pub struct ErrorLocation {
    /// To tell an answer about an earlier run.
    pub(super) snapshot: Weak<Snapshot>,
    pub(super) problem: usize,
    pub(super) location: Option<Location>,
}

pub struct Worker {
    mailbox: Mailbox<Action>,
    linked: Option<Arc<dyn LinkedEditor>>,
}

impl Worker {
    pub fn new(mailbox: Mailbox<Action>) -> Worker {
        Worker { mailbox, linked: None }
    }

    /// This editor makes the edits to the files that it has open.
    pub fn link(&mut self, editor: Arc<dyn LinkedEditor>) {
        self.linked = Some(editor);
    }

    pub fn run(&self, effect: Effect) {
        let linked: Option<Arc<dyn LinkedEditor>> = self.linked.clone();
        self.mailbox.spawn(move || {
            Some(match effect {
                Effect::Locate { snapshot, problem } => {
                    let location: Option<Location> = Location::of_error(&snapshot, &snapshot.diagnostics[problem]);
                    Action::Located(ErrorLocation { snapshot: Arc::downgrade(&snapshot), problem, location })
                }
                Effect::Apply { snapshot, cure } => {
                    Action::Written(match linked.and_then(|editor| editor.apply(&snapshot, &cure)) {
                        Some(result) => Outcome::SentToEditor(result),
                        None => Outcome::Applied(cure.advice.clone(), AppliedCure::apply(&cure, &snapshot.sources)),
                    })
                }
                Effect::Undo(applied) => Action::Written(Outcome::Undone(applied.undo())),
            })
        });
    }
}
