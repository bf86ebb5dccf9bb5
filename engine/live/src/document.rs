//! A document that a background thread keeps up to date.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
    thread::{self, JoinHandle},
};

use crossbeam_channel::{Receiver, Sender};
use quoin_texmf::Finder;

use crate::{
    Buffers, Error, Event, Fonts, Question, STACK_BYTES, Settings, Snapshot,
    watch::Watcher,
    worker::{DocumentWorker, WorkerRequest},
};

/// No method waits. Dropping it cancels its run and ends its thread. Its [events](Self::events) disconnect once what it
/// [keeps for the next time](Settings::resumes) has been written.
#[derive(Debug)]
pub struct Document {
    path: PathBuf,
    events: Receiver<Event>,
    requests: Sender<WorkerRequest>,
}

impl Document {
    /// Starts the first run of a TeX or DVI file. `wake` is called, from another thread, after each event is sent.
    pub fn open(path: impl Into<PathBuf>, settings: Settings, wake: impl Fn() + Send + 'static) -> Document {
        Document::start(path.into(), settings, None, wake)
    }

    /// As [`Self::open`], with texts that are read in place of files on disk.
    pub fn open_with_buffers(
        path: impl Into<PathBuf>,
        settings: Settings,
        buffers: Buffers,
        wake: impl Fn() + Send + 'static,
    ) -> Document {
        Document::start(path.into(), settings, Some(buffers), wake)
    }

    fn start(
        path: PathBuf,
        settings: Settings,
        buffers: Option<Buffers>,
        wake: impl Fn() + Send + 'static,
    ) -> Document {
        let path = std::path::absolute(&path).unwrap_or(path);
        let (requests, inbox) = crossbeam_channel::unbounded();
        buffers.into_iter().for_each(|buffers: Buffers| _ = requests.send(WorkerRequest::SetBuffers(buffers)));
        let (outbox, events) = crossbeam_channel::unbounded();
        let (root, changes, failures) = (path.clone(), requests.clone(), outbox.clone());
        let publish = move |event| {
            _ = outbox.send(event);
            wake();
        };
        let work = move || {
            let _finder: Option<JoinHandle<Finder>> = settings.resumes.then(|| index_in_background(&root)).flatten();
            let watcher =
                Watcher::new(&root, settings.poll, move |hint| _ = changes.send(WorkerRequest::Consider(hint)));
            DocumentWorker::new(inbox, watcher, Box::new(publish)).serve(&root, &settings);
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

    /// What its runs have to tell, in order.
    pub fn events(&self) -> &Receiver<Event> {
        &self.events
    }

    /// Its font and figure files, for a renderer.
    pub fn fonts(&self) -> Fonts {
        Fonts::new(&self.path)
    }

    /// Replaces all the texts that are read in place of files. A run follows if the document reads one that has
    /// changed. Either way, [`Event::HasBuffers`] tells when they, or newer ones, are in force.
    pub fn set_buffers(&self, buffers: Buffers) {
        _ = self.requests.send(WorkerRequest::SetBuffers(buffers));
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

    /// Overrides [`Settings::allows_commands`], and runs the document again.
    pub fn allow_commands(&self, is_allowed: bool) {
        _ = self.requests.send(WorkerRequest::AllowCommands(is_allowed));
    }

    /// Starts again from nothing, as if the document had just been opened.
    pub fn rebuild(&self) {
        _ = self.requests.send(WorkerRequest::Rebuild);
    }
}

/// Reopening is mostly looking up files, and the other core has nothing to do while the cache is read.
fn index_in_background(root: &Path) -> Option<JoinHandle<Finder>> {
    let folder: PathBuf = quoin_project::folder_of(root);
    let index = move || {
        let mut finder: Finder = Finder::new(folder, "tex");
        finder.index_installed_files();
        finder
    };
    thread::Builder::new().spawn(index).ok()
}

impl Drop for Document {
    fn drop(&mut self) {
        _ = self.requests.send(WorkerRequest::Close);
    }
}
