//! Answers `quoin show`, off the window's thread.

use std::{
    fmt, fs,
    path::Path,
    sync::{Arc, Condvar, Mutex, PoisonError},
    time::{Duration, Instant},
};

use anyhow::{Context, Result};
use quoin_live::{Snapshot, sync};

use super::Action;
use crate::{
    channel::{self, Reply, Request, Server},
    window::shell::Mailbox,
};

/// How long a request waits for the run that its save has started.
const PATIENCE: Duration = Duration::from_secs(4);

/// What the window shows.
#[derive(Clone, Default)]
pub enum Showing {
    #[default]
    Nothing,
    FirstRun,
    Snapshot(Arc<Snapshot>),
}

#[derive(Default)]
struct Shared {
    /// With a count of its changes.
    showing: Mutex<(Showing, u64)>,
    changed: Condvar,
}

pub struct Listener {
    shared: Arc<Shared>,
    _server: Server,
}

impl Listener {
    pub fn start(folder: &Path, mailbox: Mailbox) -> Result<Listener> {
        let shared = Arc::<Shared>::default();
        let theirs = shared.clone();
        let server = Server::start(folder, move |request| answer(&theirs, &request, &mailbox));
        Ok(Listener { shared, _server: server.with_context(|| folder.display().to_string())? })
    }

    pub fn start_for_user(mailbox: Mailbox) -> Result<Listener> {
        Listener::start(&channel::folder()?, mailbox)
    }

    pub fn tell(&self, showing: Showing) {
        let mut state = self.shared.showing.lock().unwrap_or_else(PoisonError::into_inner);
        *state = (showing, state.1 + 1);
        self.shared.changed.notify_all();
    }
}

impl fmt::Debug for Listener {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Listener")
    }
}

fn answer(shared: &Shared, request: &Request, mailbox: &Mailbox) -> Reply {
    let path = Path::new(&request.file);
    let snapshot = match shared.once_current(path) {
        Showing::Nothing => return Reply::NotInDocument,
        Showing::FirstRun => return Reply::NotReady,
        Showing::Snapshot(snapshot) => snapshot,
    };
    let Some(file) = snapshot.sources.id_of(path) else { return Reply::NotInDocument };
    let Some(region) = sync::find(&snapshot, file, request.line, request.column) else { return Reply::NotOnAPage };
    mailbox.post(Action::Show(region).into());
    Reply::Shown
}

impl Shared {
    /// Editors save and ask at once, and their line numbers are those of the new text.
    fn once_current(&self, path: &Path) -> Showing {
        let deadline = Instant::now() + PATIENCE;
        loop {
            let (showing, count) = self.showing.lock().unwrap_or_else(PoisonError::into_inner).clone();
            let left = deadline.saturating_duration_since(Instant::now());
            if left.is_zero() || showing.is_current(path) {
                return showing;
            }
            let state = self.showing.lock().unwrap_or_else(PoisonError::into_inner);
            drop(self.changed.wait_timeout_while(state, left, |state| state.1 == count));
        }
    }
}

impl Showing {
    fn is_current(&self, path: &Path) -> bool {
        match self {
            Showing::Nothing => true,
            Showing::FirstRun => false,
            Showing::Snapshot(snapshot) => {
                let source = snapshot.sources.id_of(path).and_then(|file| snapshot.sources.get(file));
                source.is_none_or(|source| fs::read(path).is_ok_and(|bytes| source.is_text_of(bytes)))
            }
        }
    }
}
