//! The thread that follows the editor's cursor, beside `quoin lsp`.
//!
//! The server reports each key. A frame drawn for that would hold up the one with the changed page, and so would a
//! search of the pages. So the window is woken only for what has changed, and the search waits for a gap in the typing.

use std::{
    path::PathBuf,
    sync::{Arc, Mutex, PoisonError},
    thread,
    time::{Duration, Instant},
};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use quoin_live::{Place, Snapshot, sync::Region};

use super::{command::Command, model::Action};
use crate::{
    editor_link::{Focus, ToWindow},
    window::{features::sync, mailbox::Mailbox},
};

/// From a move of the cursor to the search for its place, by when that key's page is on the screen.
const SEARCH_DELAY: Duration = Duration::from_millis(60);

/// Its thread ends when it is dropped.
pub struct CursorFollower {
    /// The root file of the document in the window, if that is one of the server's.
    shown: Arc<Mutex<Option<PathBuf>>>,
    _alive: Sender<()>,
}

/// A place that is still to be found on the pages.
struct Search {
    snapshot: Arc<Snapshot>,
    place: Place,
    is_asked_for: bool,
    due: Instant,
}

impl CursorFollower {
    /// `first` has been taken from `messages` already.
    pub fn start(first: Focus, messages: Receiver<ToWindow>, mailbox: Mailbox<Action>) -> CursorFollower {
        let (shown, (alive, dropped)) = (Arc::<Mutex<Option<PathBuf>>>::default(), crossbeam_channel::bounded(0));
        let mut state: Following = Following { shown: shown.clone(), mailbox, open: None, search: None };
        state.take(first);
        thread::spawn(move || state.follow(&messages, &dropped));
        CursorFollower { shown, _alive: alive }
    }

    pub fn note_shown(&self, root: Option<PathBuf>) {
        *self.shown.lock().unwrap_or_else(PoisonError::into_inner) = root;
    }
}

struct Following {
    shown: Arc<Mutex<Option<PathBuf>>>,
    mailbox: Mailbox<Action>,
    open: Option<&'static str>,
    search: Option<Search>,
}

impl Following {
    fn follow(mut self, messages: &Receiver<ToWindow>, dropped: &Receiver<()>) {
        loop {
            let due: Receiver<Instant> =
                self.search.as_ref().map_or_else(crossbeam_channel::never, |it: &Search| crossbeam_channel::at(it.due));
            let next: Result<ToWindow, RecvTimeoutError> = crossbeam_channel::select_biased! {
                recv(dropped) -> _ => return,
                recv(messages) -> message => message.map_err(RecvTimeoutError::from),
                recv(due) -> _ => Err(RecvTimeoutError::Timeout),
            };
            match next {
                Ok(ToWindow::Focus(focus)) => self.take(focus),
                Err(RecvTimeoutError::Timeout) => self.search.take().into_iter().for_each(|it: Search| self.show(&it)),
                Ok(ToWindow::Close) | Err(_) => return self.mailbox.post(Command::Quit.into()),
            }
        }
    }

    fn take(&mut self, Focus { root, cursor, open, is_asked_for }: Focus) {
        let before: Option<PathBuf> = self.shown.lock().unwrap_or_else(PoisonError::into_inner).replace(root.clone());
        if before.as_ref() != Some(&root) {
            (self.open, self.search) = (None, None);
            self.mailbox.post(Action::OpenRoot(root));
        }
        if std::mem::replace(&mut self.open, open) != open {
            self.mailbox.post(Action::Sync(sync::Action::Unclosed(open)));
        }
        let Some((snapshot, place)) = cursor else { return };
        let (is_asked_for, due): (bool, Instant) = match self.search.take() {
            Some(earlier) => (is_asked_for || earlier.is_asked_for, earlier.due),
            None => (is_asked_for, Instant::now() + SEARCH_DELAY),
        };
        self.search = Some(Search { snapshot, place, is_asked_for, due });
    }

    fn show(&self, Search { snapshot, place, is_asked_for, .. }: &Search) {
        let region: Option<Region> = quoin_live::sync::find(snapshot, place.file, place.line, Some(place.column));
        let is_near = |region: &Region| region.place.line.abs_diff(place.line) <= sync::FOLLOW_WITHIN_LINES;
        self.mailbox.post(Action::Sync(match region {
            Some(region) if *is_asked_for => sync::Action::Show(region),
            region => sync::Action::Cursor(region.filter(is_near)),
        }));
    }
}
