//! A document that a background thread keeps up to date.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
    thread,
};

use crossbeam_channel::{Receiver, Sender};

use crate::{
    Error, Fonts, Paper, STACK_BYTES, Snapshot,
    watch::Watcher,
    worker::{Request, Worker},
};

#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Overrides the format that the document asks for.
    pub format: Option<String>,
    /// For a document with no `papersize` special.
    pub paper: Option<Paper>,
    /// Looks at the files at intervals, for file systems that send no events.
    pub poll: bool,
    /// For [`build`](crate::build). The engine then stops with an error at the place that it has come to. If it is a
    /// helper program that takes the time, the build fails with [`Error::TimedOut`].
    pub timeout: Option<std::time::Duration>,
}

/// Each run sends `Started`, any number of `Shipped`, and then one of `Done`, `Cancelled` and `Failed`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    Started,
    /// The run has to make this format first, which takes seconds.
    MakingFormat(String),
    /// A page is ready ahead of the snapshot. `number` counts from 1. Only pages that were typeset again are
    /// sent, those at the edit first, and a page may come again in a later pass.
    #[non_exhaustive]
    Shipped {
        number: usize,
        page: quoin_dvi::Page,
        paper: Paper,
        /// Keep it while drawing the page.
        turn: Turn,
    },
    /// The run came to its end, with or without errors.
    Done(Arc<Snapshot>),
    /// The run was stopped, or gave way to a newer one.
    Cancelled,
    /// The document could not be run. It is tried again when it changes.
    Failed(Error),
}

/// After the pages of an edit, a run waits a few milliseconds for these to be dropped. The rest of its work would
/// compete with drawing them.
#[derive(Clone, Debug)]
pub struct Turn {
    pub(crate) _held: Option<Sender<()>>,
}

/// No method waits. Dropping it cancels its run and ends its thread.
#[derive(Debug)]
pub struct Document {
    path: PathBuf,
    events: Receiver<Event>,
    requests: Sender<Request>,
}

impl Document {
    /// Starts the first run of a TeX or DVI file. `wake` is called, from another thread, after each event is sent.
    pub fn open(path: impl Into<PathBuf>, settings: Settings, wake: impl Fn() + Send + 'static) -> Document {
        let path = path.into();
        let path = std::path::absolute(&path).unwrap_or(path);
        let (requests, inbox) = crossbeam_channel::unbounded();
        let (outbox, events) = crossbeam_channel::unbounded();
        let (root, changes, failures) = (path.clone(), requests.clone(), outbox.clone());
        let publish = move |event| {
            _ = outbox.send(event);
            wake();
        };
        let work = move || {
            let watcher = Watcher::new(&root, settings.poll, move |hint| _ = changes.send(Request::Consider(hint)));
            Worker::new(inbox, watcher, Box::new(publish)).serve(&root, &settings);
        };
        if let Err(error) = thread::Builder::new().name("typesetter".into()).stack_size(STACK_BYTES).spawn(work) {
            _ = failures.send(Event::Started);
            _ = failures.send(Event::Failed(Error::Thread(error.to_string())));
        }
        Document { path, events, requests }
    }

    /// The root file, as an absolute path.
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn events(&self) -> &Receiver<Event> {
        &self.events
    }

    pub fn fonts(&self) -> Fonts {
        Fonts::new(&self.path)
    }

    /// Cancels the run, if there is one. The next save starts another.
    pub fn stop(&self) {
        _ = self.requests.send(Request::Stop);
    }

    /// Starts again from nothing, as if the document had just been opened.
    pub fn rebuild(&self) {
        _ = self.requests.send(Request::Rebuild);
    }
}

impl Drop for Document {
    fn drop(&mut self) {
        _ = self.requests.send(Request::Close);
    }
}
