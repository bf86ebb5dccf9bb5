//! The thread that ends a document's runs for the editor: it publishes the diagnostics, writes OUT, and says `done`.
//!
//! This takes longer the longer the document is, so it is kept away from the next key's page, and is given up as soon
//! as a newer run has begun.

use std::{
    ops::ControlFlow,
    path::PathBuf,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicU64, Ordering},
    },
};

use anyhow::Result;
use crossbeam_channel::Receiver;
use quoin_live::{Buffer, Buffers, Fonts, Snapshot, Verdict};
use quoin_render::{PageRenderer, Problem};
use serde_json::{Value, json};

use super::{
    client::{Client, MessageLevel},
    diagnostics::{self, FileDiagnostics, Locator, Published},
    position::Encoding,
};
use crate::export::{self, Target};

const DPI: f64 = 144.0;

/// The snapshot, or why the document could not be run.
pub(super) type RunOutcome = Result<Arc<Snapshot>, String>;

/// One run comes again whenever its outcome holds for newer buffers.
pub(super) struct FinishedRun {
    pub number: u64,
    pub outcome: RunOutcome,
    pub buffers: Buffers,
    /// It disconnects once the `page` event, which comes before `done`, is out.
    pub drawn: Option<Receiver<()>>,
}

/// OUT, and the root file of the one document that is written to it.
#[derive(Clone)]
pub(super) struct Output {
    pub path: PathBuf,
    /// That of the server's start.
    working_folder: PathBuf,
    root: Arc<Mutex<Option<PathBuf>>>,
}

impl Output {
    pub fn new(path: PathBuf) -> Output {
        Output { path, working_folder: std::env::current_dir().unwrap_or_default(), root: Arc::default() }
    }

    pub fn root(&self) -> MutexGuard<'_, Option<PathBuf>> {
        self.root.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(super) struct Finisher {
    /// The document's.
    pub id: u64,
    pub client: Client,
    pub root: PathBuf,
    pub root_uri: String,
    pub encoding: Encoding,
    pub published: Published,
    pub output: Option<Output>,
    /// How many runs have begun.
    pub runs: Arc<AtomicU64>,
}

/// What the finisher remembers between runs.
#[derive(Default)]
struct Finished {
    /// One for all runs, so that it exports again only what has changed.
    renderer: Option<PageRenderer>,
    /// The run that OUT holds.
    written: Option<u64>,
    most_pages_written: usize,
    /// The last run for which `done` was sent.
    announced: Option<u64>,
    /// Those for which the diagnostics were published.
    buffers: Buffers,
    /// Why OUT could not be written, which the user is told only once.
    complaint: Option<String>,
}

impl Finisher {
    /// Returns when the document has been closed.
    pub fn serve(self, runs: &Receiver<FinishedRun>) {
        let mut finished: Finished = Finished::default();
        for run in runs.iter().filter(|run: &FinishedRun| self.is_latest(run)) {
            self.publish(&run, &mut finished);
            if let Some(event) = self.finish(&run, &mut finished) {
                run.drawn.iter().for_each(|drawn: &Receiver<()>| _ = drawn.recv());
                self.client.event(event, &self.root_uri, &run.buffers);
            }
        }
        self.published.replace(self.id, FileDiagnostics::new(), |_| false, &self.client);
    }

    fn is_latest(&self, run: &FinishedRun) -> bool {
        self.runs.load(Ordering::Relaxed) == run.number
    }

    fn publish(&self, run: &FinishedRun, finished: &mut Finished) {
        let root_uri: String = diagnostics::uri_of(&self.root, run.buffers.of_file(&self.root));
        let found: FileDiagnostics = match &run.outcome {
            Ok(snapshot) => Locator::AsRun(&snapshot.sources, &run.buffers, self.encoding)
                .describe_all(&snapshot.diagnostics, &root_uri),
            Err(reason) => [(root_uri, vec![diagnostics::at_start(1, "failed", reason)])].into(),
        };
        let old: Buffers = std::mem::replace(&mut finished.buffers, run.buffers.clone());
        let version = |all: &Buffers, uri: &str| all.iter().find(|it: &&Buffer| *it.name == *uri).map(|it| it.version);
        let is_edited = |uri: &str| version(&old, uri) != version(&run.buffers, uri);
        self.published.replace(self.id, found, is_edited, &self.client);
    }

    /// The event to send. `None` if a newer run has cut the writing short.
    fn finish(&self, run: &FinishedRun, finished: &mut Finished) -> Option<Value> {
        let snapshot: &Snapshot = match &run.outcome {
            Ok(snapshot) => snapshot,
            Err(reason) => return Some(json!({ "event": "failed", "message": reason })),
        };
        if let Err(error) = self.write(run, snapshot, finished) {
            let message: String = self.is_latest(run).then(|| format!("{error:#}"))?;
            if finished.complaint.replace(message.clone()).as_ref() != Some(&message) {
                self.client.show(MessageLevel::Warning, &message);
            }
            return Some(json!({ "event": "failed", "message": message }));
        }
        finished.complaint = None;
        let is_repeat: bool = finished.announced.replace(run.number) == Some(run.number);
        let pages_typeset: usize = if is_repeat { 0 } else { snapshot.timings.pages_typeset };
        let (pages, root_bytes): (usize, usize) = (snapshot.pages.len(), snapshot.root_bytes);
        Some(json!({ "event": "done", "pages": pages, "pages_typeset": pages_typeset, "root_bytes": root_bytes }))
    }

    fn write(&self, run: &FinishedRun, snapshot: &Snapshot, finished: &mut Finished) -> Result<()> {
        let is_ours = |output: &&Output| output.root().as_ref() == Some(&self.root);
        let Some(output) = self.output.as_ref().filter(is_ours) else { return Ok(()) };
        if snapshot.pages.is_empty() || finished.written == Some(run.number) {
            return Ok(());
        }
        let target: Target = Target::new(&self.root, &output.path)?.given_in(&output.working_folder);
        let count: usize = snapshot.pages.len();
        let renderer: &mut PageRenderer =
            finished.renderer.get_or_insert_with(|| PageRenderer::new(Fonts::new(&self.root)));
        finished.most_pages_written = finished.most_pages_written.max(count);
        let mut go_on = |_: usize| if self.is_latest(run) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
        let numbers: Vec<usize> = (1..=count).collect();
        let problems: Vec<Problem> = export::write(renderer, snapshot, &target, &numbers, DPI, &mut go_on)?;
        if !problems.is_empty() {
            // What is missing may have been installed by the next run.
            renderer.forget_fonts();
        }
        // The pages that a dying run did not reach will soon be back.
        if target.is_per_page() && snapshot.verdict < Verdict::Fatal {
            (count + 1..=finished.most_pages_written).try_for_each(|number: usize| target.remove(number))?;
            finished.most_pages_written = count;
        }
        finished.written = Some(run.number);
        Ok(())
    }
}
