//! A document that a background thread keeps up to date.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
    thread::{self, JoinHandle},
};

use crossbeam_channel::{Receiver, Sender};

use crate::{
    Error, Event, Fonts, Question, STACK_BYTES, Settings, Snapshot,
    watch::Watcher,
    worker::{DocumentWorker, WorkerRequest},
};

/// No method but [`close`](Self::close) waits. Dropping it cancels its run and ends its thread.
#[derive(Debug)]
pub struct Document {
    path: PathBuf,
    events: Receiver<Event>,
    requests: Sender<WorkerRequest>,
    thread: Option<JoinHandle<()>>,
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
            let watcher =
                Watcher::new(&root, settings.poll, move |hint| _ = changes.send(WorkerRequest::Consider(hint)));
            DocumentWorker::new(inbox, watcher, Box::new(publish)).serve(&root, &settings);
        };
        let thread = thread::Builder::new().name("typesetter".into()).stack_size(STACK_BYTES).spawn(work);
        if let Err(error) = &thread {
            _ = failures.send(Event::Started);
            _ = failures.send(Event::Failed(Error::Thread(error.to_string())));
        }
        Document { path, events, requests, thread: thread.ok() }
    }

    /// The root file, as an absolute path.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What its runs have to tell, in order.
    pub fn events(&self) -> &Receiver<Event> {
        &self.events
    }

    /// Its font and figure files, for a renderer.
    pub fn fonts(&self) -> Fonts {
        Fonts::new(&self.path)
    }

    /// Cancels the run, if there is one. The next save starts another.
    pub fn stop(&self) {
        _ = self.requests.send(WorkerRequest::Stop);
    }

    /// Asks about a snapshot. The newest question goes first, and a run cancels them all. One about a snapshot that is
    /// not the latest is never [answered](Event::Answered).
    pub fn ask(&self, snapshot: &Arc<Snapshot>, question: Question) {
        _ = self.requests.send(WorkerRequest::Ask(snapshot.clone(), question));
    }

    /// Starts again from nothing, as if the document had just been opened.
    pub fn rebuild(&self) {
        _ = self.requests.send(WorkerRequest::Rebuild);
    }

    /// Like dropping it, but returns only when what it [keeps for the next time](Settings::resumes) has been written.
    pub fn close(mut self) {
        _ = self.requests.send(WorkerRequest::Close);
        self.thread.take().map(JoinHandle::join);
    }
}

impl Drop for Document {
    fn drop(&mut self) {
        _ = self.requests.send(WorkerRequest::Close);
    }
}
