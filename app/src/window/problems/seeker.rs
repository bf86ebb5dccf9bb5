//! Seeks errors on the pages of a long document, one at a time and off the window's thread.
//!
//! Each search looks through every page, which is too slow for a frame and would hold up the snapshot.

use std::{
    sync::{Arc, Weak},
    thread,
};

use quoin_live::Snapshot;

use super::{Action, location::Location};
use crate::window::model::Model;

/// After this many, an error is sought only when it is selected.
const MOST_UNASKED: usize = 20;

#[derive(Debug, Default)]
pub struct Seeker {
    is_busy: bool,
    searches: usize,
}

#[derive(Debug)]
pub struct Finding {
    snapshot: Weak<Snapshot>,
    problem: usize,
    location: Option<Location>,
}

/// Starts the next search, unless one is under way. The selected error goes first.
pub fn seek(model: &mut Model) {
    let (Some(document), Some(mailbox)) = (&model.document, model.mailbox.clone()) else { return };
    let (state, unsought) = (&mut model.problems, &document.report.catalogue.unsought);
    let unasked = unsought.first().copied().filter(|_| state.seeker.searches < MOST_UNASKED);
    let next = state.selected().filter(|problem| unsought.contains(problem)).or(unasked);
    let Some((problem, snapshot)) = next.filter(|_| !state.seeker.is_busy).zip(document.report.snapshot.clone()) else {
        return;
    };
    state.seeker = Seeker { is_busy: true, searches: state.seeker.searches + 1 };
    thread::spawn(move || {
        let location = Location::of_error(&snapshot, &snapshot.diagnostics[problem]);
        mailbox.post(Action::Found(Finding { snapshot: Arc::downgrade(&snapshot), problem, location }).into());
    });
}

/// Returns the error that was sought, unless it is from an earlier run.
pub fn record(model: &mut Model, finding: Finding) -> Option<usize> {
    let report = &mut model.document.as_mut()?.report;
    report.snapshot.as_ref().filter(|current| Arc::as_ptr(current) == finding.snapshot.as_ptr())?;
    report.catalogue.place(finding.problem, finding.location);
    model.problems.seeker.is_busy = false;
    Some(finding.problem)
}
