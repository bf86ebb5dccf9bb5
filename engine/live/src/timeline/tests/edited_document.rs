//! A document that is saved and typeset again, with no watcher, and compared with a cold build.

use std::{fmt::Write, fs, path::PathBuf, time::Instant};

use quoin_boxes::{Node, Span};
use quoin_render::{OutputFormat, OutputOptions, PageRenderer};
use quoin_store::Cache;

use crate::{
    Fonts, PageSource, Program, Settings, Snapshot, Verdict, build,
    host::RunHost,
    resumption::StoredDocument,
    run::{RunMemory, RunRequest},
    timeline::CheckpointPolicy,
};

pub struct EditedDocument {
    folder: tempfile::TempDir,
    settings: Settings,
    memory: RunMemory,
    pub host: TestHost,
}

#[derive(Default)]
pub struct TestHost {
    changed: Vec<PathBuf>,
    /// The run is cancelled once it has asked this often.
    pub patience: Option<usize>,
    pub shipped: Vec<usize>,
    /// How often the run has asked, which tells how much work it was.
    pub polls: usize,
    /// How many have arisen anew.
    pub errors: usize,
}

impl RunHost for TestHost {
    fn take_changes(&mut self) -> Vec<PathBuf> {
        std::mem::take(&mut self.changed)
    }

    fn shipped(&mut self, number: usize, _page: &PageSource) {
        self.shipped.push(number);
    }

    fn wants_errors(&self) -> bool {
        true
    }

    fn erred(&mut self, _: &quoin_boxes::Diagnostic, _: crate::Sources) {
        self.errors += 1;
    }

    fn is_cancelled(&mut self) -> bool {
        self.polls += 1;
        self.patience = self.patience.map(|left| left.saturating_sub(1));
        self.patience == Some(0)
    }
}

impl EditedDocument {
    pub fn new() -> EditedDocument {
        let (folder, settings, memory, host) =
            (tempfile::tempdir().unwrap(), Default::default(), Default::default(), Default::default());
        let mut document = EditedDocument { memory, folder, settings, host };
        document.reopen();
        document
    }

    pub fn cache_folder(&self) -> PathBuf {
        self.folder.path().join("cache")
    }

    /// All that the next run has of the earlier ones is in the cache.
    pub fn reopen(&mut self) {
        self.memory.store(&mut || false);
        let stored = StoredDocument::new(Cache::new(self.cache_folder(), 2), &self.folder.path().join("main.tex"));
        self.memory = RunMemory::resuming(Some(stored));
    }

    pub fn of(program: Program) -> EditedDocument {
        EditedDocument { settings: Settings { program: Some(program), ..Settings::default() }, ..EditedDocument::new() }
    }

    pub fn save(&mut self, name: &str, text: &str) {
        let path = self.folder.path().join(name);
        fs::write(&path, text).unwrap();
        self.host.changed.extend([path, self.folder.path().join(".").join(name)]);
    }

    pub fn run(&mut self) -> Option<Snapshot> {
        let (root, settings) = (self.folder.path().join("main.tex"), self.settings.clone());
        (self.host.shipped, self.host.polls, self.host.errors) = Default::default();
        let run = RunRequest {
            root: &root,
            settings: &settings,
            started: Instant::now(),
            checkpoints: CheckpointPolicy::Everything,
        };
        let snapshot = run.perform(&mut self.memory, &mut self.host).unwrap();
        self.host.patience = None;
        snapshot
    }

    /// Runs, and insists on the result of a cold build.
    pub fn check(&mut self, context: &str) -> Snapshot {
        let live = self.run().unwrap();
        let cold = build(&self.folder.path().join("main.tex"), &self.settings).unwrap();
        let (ours, theirs) = (account(&live), account(&cold));
        assert_eq!(ours.lines().zip(theirs.lines()).find(|(one, other)| one != other), None, "{context}");
        assert!(ours == theirs && live.dvi == cold.dvi, "{context}: the DVI or the length differs");
        if self.settings.program.is_some_and(Program::gives_pdf) && live.verdict < Verdict::Fatal {
            assert!(self.pdf(&live) == self.pdf(&cold), "{context}: the PDF differs");
        }
        live
    }

    fn pdf(&self, snapshot: &Snapshot) -> Vec<u8> {
        let pages: Vec<PageSource> = snapshot.pages.iter().map(|page| page.source.clone()).collect();
        let mut renderer = PageRenderer::new(Fonts::new(&self.folder.path().join("main.tex")));
        let (options, progress) = (OutputOptions::default(), &mut |_| std::ops::ControlFlow::Continue(()));
        renderer.export(OutputFormat::Pdf, &pages, snapshot.paper, &options, progress).unwrap().bytes
    }
}

/// All that a user can see of a snapshot, but for the DVI file and the time of day.
fn account(snapshot: &Snapshot) -> String {
    let log = String::from_utf8_lossy(&snapshot.log);
    let mut out = format!("{:?}\n{}", snapshot.verdict, log.split_once('\n').unwrap().1);
    let place = |span: Span| {
        let place = snapshot.sources.place(span)?;
        Some((&snapshot.sources.get(place.file)?.name, place.line, place.column))
    };
    writeln!(out, "{:?}", Vec::from_iter(snapshot.sources.iter().map(|(_, source)| &source.name))).unwrap();
    for found in &snapshot.diagnostics {
        writeln!(out, "{:?}", (found.kind, &found.message, found.page, found.rect_pt, &found.path)).unwrap();
        let Some(report) = &found.report else { continue };
        writeln!(out, "{:?}", (place(report.span), place(report.end), &report.log, &report.trace)).unwrap();
        let insertions = report.remedies.iter().flat_map(|remedy| &remedy.insertions);
        writeln!(out, "{:?}", Vec::from_iter(insertions.map(|(span, text)| (place(*span), text)))).unwrap();
    }
    for (index, page) in snapshot.pages.iter().enumerate() {
        writeln!(out, "{index} {}", page.source.content_hash()).unwrap();
        let mut nodes: Vec<&Node> = page.boxes.as_ref().unwrap().root.children.iter().collect();
        while let Some(node) = nodes.pop() {
            writeln!(out, "{index} {:?}", place(node.span())).unwrap();
            if let Node::Box(inner) = node {
                nodes.extend(&inner.children);
            }
        }
    }
    out
}
