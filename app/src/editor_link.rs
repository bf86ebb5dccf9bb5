//! What passes between the language server and the window beside it. Neither knows more of the other than this.
#![cfg_attr(not(feature = "window"), allow(dead_code))]

use std::{
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError, Weak},
};

use crossbeam_channel::{Receiver, Sender};
use quoin_live::{Cure, Document, Event, Place, Program, Snapshot, Sources};

/// What the window may ask of the server and its editor. Any of it may wait briefly.
pub trait LinkedEditor: Send + Sync {
    /// The server's document with this root file.
    fn document(&self, root: &Path) -> Option<Arc<SharedDocument>>;

    /// Starts that document again, with the program that the user has chosen.
    fn reopen(&self, root: &Path, program: Option<Program>) -> Option<Arc<SharedDocument>>;

    /// Has the editor go to a place, and says whether it can.
    fn show(&self, sources: &Sources, place: Place) -> bool;

    /// Has the editor make a cure's edits, and waits for its answer. `None` if they are to be written to the disk,
    /// where they can overwrite nothing that is unsaved.
    fn apply(&self, snapshot: &Snapshot, cure: &Cure) -> Option<Result<(), String>>;
}

/// The window's end.
#[derive(Clone)]
pub struct EditorLink {
    pub editor: Arc<dyn LinkedEditor>,
    pub messages: Receiver<ToWindow>,
}

pub enum ToWindow {
    Focus(Focus),
    /// The server has ended.
    Close,
}

/// Where the user is at work.
pub struct Focus {
    pub root: PathBuf,
    /// In the document's latest snapshot.
    pub cursor: Option<(Arc<Snapshot>, Place)>,
    /// What the user has opened and not yet closed, such as `{`.
    pub open: Option<&'static str>,
    /// The user has asked to see the place, and has not merely moved there.
    pub is_asked_for: bool,
}

/// A document of the server's, which a window can watch too. It ends when the server closes it.
pub struct SharedDocument {
    pub document: Weak<Document>,
    feed: Mutex<Feed>,
}

#[derive(Default)]
struct Feed {
    window: Option<Sender<Event>>,
    /// What brings a new window up to date: the last outcome, or all that has come of the first run.
    backlog: Vec<Event>,
    has_outcome: bool,
}

impl SharedDocument {
    pub fn new(document: &Arc<Document>) -> SharedDocument {
        SharedDocument { document: Arc::downgrade(document), feed: Mutex::default() }
    }

    /// The events from now on, after those that tell the state so far. An earlier receiver gets no more.
    pub fn subscribe(&self) -> Receiver<Event> {
        let (mut feed, (window, events)) = (self.feed(), crossbeam_channel::unbounded());
        feed.backlog.iter().for_each(|event: &Event| _ = window.send(event.clone()));
        feed.window = Some(window);
        events
    }

    /// The server calls this with each of the document's events.
    pub fn pass_on(&self, event: &Event) {
        let mut feed: MutexGuard<Feed> = self.feed();
        feed.window.take_if(|window: &mut Sender<Event>| window.send(event.clone()).is_err());
        match event {
            Event::Done(_) | Event::Failed(_) => {
                (feed.backlog, feed.has_outcome) = (vec![Event::Started, event.clone()], true)
            }
            Event::Started | Event::Cancelled if feed.has_outcome => {
                feed.backlog.truncate(2);
                feed.backlog.push(event.clone());
            }
            _ if feed.has_outcome => {}
            _ => feed.backlog.push(event.clone()),
        }
    }

    fn feed(&self) -> MutexGuard<'_, Feed> {
        self.feed.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
