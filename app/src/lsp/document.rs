//! A document that the server keeps up to date, with its threads.

use std::{
    io,
    path::{Path, PathBuf},
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
    thread::{self, JoinHandle},
};

use crossbeam_channel::{Receiver, Sender};
use quoin_live::{Buffers, Document, Event, Fonts, Settings, Snapshot};

use super::{
    client::Client,
    diagnostics::{self, Published},
    finisher::{Finisher, Output},
    follower::{Follower, Informant},
    memory::Memory,
    position::Encoding,
};
use crate::editor_link::{SharedDocument, ToWindow};

/// What all documents of a server have in common.
#[derive(Clone)]
pub(super) struct Outlets {
    pub client: Client,
    pub published: Published,
    pub output: Option<Output>,
    pub encoding: Encoding,
    pub window: Option<Sender<ToWindow>>,
}

pub(super) struct ServedDocument {
    /// No other document of this server has had it.
    pub id: u64,
    pub document: Arc<Document>,
    /// For the window, if there is to be one.
    pub shared: Option<Arc<SharedDocument>>,
    /// Of the last run, unless that failed.
    pub snapshot: Option<Arc<Snapshot>>,
    /// Those that the last outcome holds for. `None` until there is one.
    pub typeset: Option<Buffers>,
    pub memory: Memory,
    runs: Arc<AtomicU64>,
    finisher: JoinHandle<()>,
}

impl ServedDocument {
    pub fn open(
        id: u64,
        root: &Path,
        mut settings: Settings,
        buffers: &Buffers,
        outlets: Outlets,
        inform: Informant,
    ) -> io::Result<ServedDocument> {
        (settings.reports_findings, settings.announces_errors) = (true, outlets.window.is_some());
        let document: Arc<Document> = Arc::new(Document::open_with_buffers(root, settings, buffers.clone(), || {}));
        let (root_uri, runs): (String, Arc<AtomicU64>) =
            (diagnostics::uri_of(root, buffers.of_file(root)), Arc::default());
        let (Outlets { client, published, output, encoding, window }, root): (Outlets, PathBuf) =
            (outlets, root.into());
        let shared: Option<Arc<SharedDocument>> = window.map(|_| Arc::new(SharedDocument::new(&document)));
        let (to_finisher, finished_runs) = crossbeam_channel::unbounded();
        let follower: Follower = Follower {
            client: client.clone(),
            root_uri: root_uri.clone(),
            inform,
            shared: shared.clone(),
            finisher: to_finisher,
            runs: runs.clone(),
        };
        let finisher: Finisher =
            Finisher { id, client, root, root_uri, encoding, published, output, runs: runs.clone() };
        let (events, fonts): (Receiver<Event>, Fonts) = (document.events().clone(), document.fonts());
        thread::Builder::new().name("follower".into()).spawn(move || follower.follow(&events, fonts))?;
        let finisher: JoinHandle<()> =
            thread::Builder::new().name("finisher".into()).spawn(move || finisher.serve(&finished_runs))?;
        Ok(ServedDocument {
            id,
            document,
            shared,
            snapshot: None,
            typeset: None,
            memory: Memory::default(),
            runs,
            finisher,
        })
    }

    pub fn root(&self) -> &Path {
        self.document.path()
    }

    /// Whether an outcome for these buffers is still to come.
    pub fn is_running(&self, buffers: &Buffers) -> bool {
        self.typeset.as_ref().is_none_or(|typeset: &Buffers| !typeset.is_same(buffers))
    }

    /// Returns the thread that may still be writing OUT.
    pub fn close(self) -> JoinHandle<()> {
        self.runs.fetch_add(1, Ordering::Relaxed);
        self.finisher
    }
}
