//! Looks for errors on the pages of a long document, off the window's thread.
//!
//! Each search looks through every page, which is too slow for a frame and would hold up the snapshot.

use std::sync::{Arc, Weak};

use quoin_live::Snapshot;

use super::{Action, location::Location};
use crate::window::mailbox::Mailbox;

#[derive(Debug)]
pub enum Effect {
    /// Is answered with [`Action::Located`].
    Locate { snapshot: Arc<Snapshot>, problem: usize },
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
}

impl Worker {
    pub fn new(mailbox: Mailbox<Action>) -> Worker {
        Worker { mailbox }
    }

    pub fn run(&self, Effect::Locate { snapshot, problem }: Effect) {
        self.mailbox.spawn(move || {
            let location: Option<Location> = Location::of_error(&snapshot, &snapshot.diagnostics[problem]);
            Some(Action::Located(ErrorLocation { snapshot: Arc::downgrade(&snapshot), problem, location }))
        });
    }
}
