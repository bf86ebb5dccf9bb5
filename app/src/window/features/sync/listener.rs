//! Answers `quoin show`, and a second `quoin FILE`, off the window's thread.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::{Arc, Condvar, Mutex, PoisonError},
    time::{Duration, Instant},
};

use anyhow::{Context, Result};
use quoin_live::{Snapshot, sync};

use super::Action;
use crate::{
    channel::{Message, Reply, Request, Server},
    window::mailbox::Mailbox,
};

/// How long a request waits for the run that its save has started.
const PATIENCE: Duration = Duration::from_secs(4);

/// What the window shows.
#[derive(Clone, Debug, Default)]
pub enum Shown {
    #[default]
    Nothing,
    FirstRun,
    Snapshot(Arc<Snapshot>),
}

#[derive(Default)]
struct SharedSnapshot {
    /// With a count of its changes.
    shown: Mutex<(Shown, u64)>,
    changed: Condvar,
    root: Mutex<Option<PathBuf>>,
}

pub struct Listener {
    shared: Arc<SharedSnapshot>,
    _server: Server,
}

impl Listener {
    pub fn start(folder: &Path, mailbox: Mailbox<Action>) -> Result<Listener> {
        let shared = Arc::<SharedSnapshot>::default();
        let theirs = shared.clone();
        let server = Server::start(folder, move |message: Message| match message {
            Message::Show(request) => answer(&theirs, &request, &mailbox),
            Message::Raise { raise } => raise_for(&theirs, raise.as_ref(), &mailbox),
        });
        Ok(Listener { shared, _server: server.with_context(|| folder.display().to_string())? })
    }

    pub fn tell(&self, root: Option<PathBuf>, shown: Shown) {
        *self.shared.root.lock().unwrap_or_else(PoisonError::into_inner) = root;
        let mut state = self.shared.shown.lock().unwrap_or_else(PoisonError::into_inner);
        *state = (shown, state.1 + 1);
        self.shared.changed.notify_all();
    }
}

fn answer(shared: &SharedSnapshot, request: &Request, mailbox: &Mailbox<Action>) -> Reply {
    let path = Path::new(&request.file);
    let snapshot = match shared.once_current(path) {
        Shown::Nothing => return Reply::NotInDocument,
        Shown::FirstRun => return Reply::NotReady,
        Shown::Snapshot(snapshot) => snapshot,
    };
    let Some(file) = snapshot.sources.id_of(path) else { return Reply::NotInDocument };
    let Some(region) = sync::find(&snapshot, file, request.line, request.column) else { return Reply::NotOnAPage };
    mailbox.post(Action::ComeForward(false));
    mailbox.post(Action::Show(region));
    Reply::Shown
}

/// `path` may be a chapter, which is then brought into view.
fn raise_for(shared: &SharedSnapshot, path: &Path, mailbox: &Mailbox<Action>) -> Reply {
    let root: Option<PathBuf> = shared.root.lock().unwrap_or_else(PoisonError::into_inner).clone();
    if !root.is_some_and(|root: PathBuf| quoin_project::is_same_file(&root, path)) {
        let (shown, _): (Shown, u64) = shared.shown.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let Shown::Snapshot(snapshot) = shown else { return Reply::NotInDocument };
        let Some(file) = snapshot.sources.id_of(path) else { return Reply::NotInDocument };
        sync::find(&snapshot, file, 1, None).into_iter().for_each(|region| mailbox.post(Action::Show(region)));
    }
    mailbox.post(Action::ComeForward(true));
    Reply::Shown
}

impl SharedSnapshot {
    /// Editors save and ask at once, and their line numbers are those of the new text.
    fn once_current(&self, path: &Path) -> Shown {
        let deadline = Instant::now() + PATIENCE;
        loop {
            let (shown, count) = self.shown.lock().unwrap_or_else(PoisonError::into_inner).clone();
            let left = deadline.saturating_duration_since(Instant::now());
            if left.is_zero() || shown.is_current(path) {
                return shown;
            }
            let state = self.shown.lock().unwrap_or_else(PoisonError::into_inner);
            drop(self.changed.wait_timeout_while(state, left, |state| state.1 == count));
        }
    }
}

impl Shown {
    fn is_current(&self, path: &Path) -> bool {
        match self {
            Shown::Nothing => true,
            Shown::FirstRun => false,
            Shown::Snapshot(snapshot) => {
                let source = snapshot.sources.id_of(path).and_then(|file| snapshot.sources.get(file));
                source.is_none_or(|source| fs::read(path).is_ok_and(|bytes| source.is_text_of(bytes)))
            }
        }
    }
}
