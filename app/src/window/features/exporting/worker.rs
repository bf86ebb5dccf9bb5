//! The threads that wait for the file dialog and write the files.

use std::{
    ops::ControlFlow,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, Instant},
};

use super::{
    Action,
    export::{self, Export, ExportEnd},
};
use crate::window::{
    desktop::{Desktop, SuggestedFile},
    mailbox::Mailbox,
};

const REPORT_INTERVAL: Duration = Duration::from_millis(100);

#[derive(Debug)]
pub enum Effect {
    /// Is answered with [`Action::Answered`].
    AskForDestination(SuggestedFile),
    /// Is answered with [`Action::Progress`] now and then, and at last with [`Action::Ended`].
    Write(Export),
    Cancel,
}

pub struct Worker {
    desktop: Arc<dyn Desktop>,
    mailbox: Mailbox<Action>,
    /// Of the latest export.
    is_cancelled: Arc<AtomicBool>,
}

impl Worker {
    pub fn new(desktop: Arc<dyn Desktop>, mailbox: Mailbox<Action>) -> Worker {
        Worker { desktop, mailbox, is_cancelled: Arc::default() }
    }

    pub fn run(&mut self, effect: Effect) {
        match effect {
            Effect::AskForDestination(suggestion) => {
                let desktop: Arc<dyn Desktop> = self.desktop.clone();
                self.mailbox.spawn(move || Some(Action::Answered(desktop.ask_for_destination(&suggestion))));
            }
            Effect::Write(export) => {
                self.is_cancelled = Arc::default();
                let (is_cancelled, mailbox) = (self.is_cancelled.clone(), self.mailbox.clone());
                let failed = |reason: String| Action::Ended(ExportEnd::Finished(export::failure(&reason)));
                self.mailbox.spawn_export(move || write(&export, &is_cancelled, &mailbox), failed);
            }
            Effect::Cancel => self.is_cancelled.store(true, Ordering::Relaxed),
        }
    }
}

fn write(export: &Export, is_cancelled: &AtomicBool, mailbox: &Mailbox<Action>) -> anyhow::Result<Action> {
    let mut reported: Instant = Instant::now();
    let end: ExportEnd = export.run(&mut |pages_done: usize| {
        if reported.elapsed() > REPORT_INTERVAL {
            mailbox.post(Action::Progress(pages_done));
            reported = Instant::now();
        }
        if is_cancelled.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    Ok(Action::Ended(end))
}
