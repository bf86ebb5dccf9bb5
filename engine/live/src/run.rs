//! One run: from the root file to a snapshot, in as many passes as it takes.

use std::{
    panic::{self, AssertUnwindSafe},
    path::Path,
    sync::Arc,
    time::{Duration, Instant},
};

use quoin_boxes::DiagnosticKind;
use quoin_dvi::Fault;
use quoin_project::{choice::Chooser, latexmkrc::Latexmkrc, text};

use crate::{
    Choice, Diagnostic, Error, Kind, Page, PageSource, Paper, Settings, Severity, Snapshot, Sources, Timings, Verdict,
    diagnose,
    figures::{self, FigureCache, FigureReader, ShownPage},
    files::DiskFiles,
    host::RunHost,
    job::{self, Mode},
    latexmkrc,
    passes::{self, LastPass, RunCache, TypesetDocument},
    resumption::StoredDocument,
    timeline::CheckpointPolicy,
};

/// With a trial, which may have to load a large package.
const LEAST_PATIENCE: Duration = Duration::from_secs(if cfg!(debug_assertions) { 60 } else { 3 });

pub(crate) fn describe_panic(payload: Box<dyn std::any::Any + Send>) -> Error {
    let text = payload.downcast_ref::<String>().map(String::as_str).or_else(|| payload.downcast_ref().copied());
    Error::Panic(text.unwrap_or("no message").into())
}

pub(crate) fn paper(first_page: Option<&PageSource>, settings: &Settings) -> Paper {
    let default = settings.paper.unwrap_or_default();
    match first_page {
        Some(PageSource::Dvi(page)) if page.is_xdv() => page.paper_or(settings.paper.unwrap_or_else(crate::xdv_paper)),
        Some(PageSource::Dvi(page)) => page.paper_or(default),
        other => other.map_or(default, |page: &PageSource| page.paper(default)),
    }
}

fn verdict_on(diagnostics: &[Diagnostic]) -> Verdict {
    match diagnostics.iter().filter(|it: &&Diagnostic| !it.kind.is_finding()).map(Diagnostic::severity).max() {
        None => Verdict::Spotless,
        Some(Severity::Warning) => Verdict::Warnings,
        Some(Severity::Error) => Verdict::Errors,
    }
}

/// All that a document keeps from one run to the next.
#[derive(Default)]
pub(crate) struct RunMemory {
    chooser: Chooser,
    cache: Option<RunCache>,
    /// The one under which `cache` has looked for its files.
    latexmkrc: Option<Latexmkrc>,
    longest_run: Duration,
    stored: Option<StoredDocument>,
    /// A run that has nothing to go on from may begin with what is stored.
    resumes: bool,
}

impl RunMemory {
    pub fn resuming(stored: Option<StoredDocument>) -> RunMemory {
        RunMemory { stored, resumes: true, ..RunMemory::default() }
    }

    /// The next run starts from nothing.
    pub fn forget(&mut self) {
        *self = RunMemory { stored: self.stored.take(), ..RunMemory::default() };
    }

    pub fn is_worth_storing(&self) -> bool {
        self.stored.is_some() && self.cache.as_ref().is_some_and(RunCache::is_worth_storing)
    }

    /// How long to wait for the next key before storing. An entry that is a little behind still spares most of the work.
    pub fn rest_before_storing(&self) -> Duration {
        Duration::from_secs(if self.stored.as_ref().is_some_and(StoredDocument::has_written) { 60 } else { 2 })
    }

    /// Stores the last pass, and waits until that is written.
    pub fn close(&mut self) {
        self.store(&mut || false);
        self.stored = None;
    }

    /// Keeps the last pass for the next time that the document is opened, if that is worth it.
    pub fn store(&mut self, is_cancelled: &mut dyn FnMut() -> bool) {
        if let (true, Some(cache), Some(stored)) = (self.is_worth_storing(), &mut self.cache, &mut self.stored) {
            cache.store(stored, is_cancelled);
        }
    }

    /// Lends the last pass for work on the side. `None` if there is none, or the work panics.
    pub fn with_last_pass<T>(&mut self, host: &mut dyn RunHost, work: impl FnOnce(LastPass) -> T) -> Option<T> {
        let pass: LastPass = self.cache.as_mut()?.last_pass(host, LEAST_PATIENCE + 3 * self.longest_run);
        panic::catch_unwind(AssertUnwindSafe(|| work(pass))).ok()
    }
}

/// What is asked of one run.
pub(crate) struct RunRequest<'a> {
    /// Absolute.
    pub root: &'a Path,
    pub settings: &'a Settings,
    pub started: Instant,
    pub checkpoints: CheckpointPolicy,
}

impl RunRequest<'_> {
    /// `None` means cancelled.
    pub fn perform(&self, memory: &mut RunMemory, host: &mut dyn RunHost) -> Result<Option<Snapshot>, Error> {
        let bytes = host.read(self.root).map_err(|error| self.unreadable(error))?;
        let is_dvi = quoin_dvi::Document::is_file_name(self.root);
        let work = || if is_dvi { self.read_dvi(bytes, host) } else { self.typeset(bytes, memory, host) };
        let outcome = panic::catch_unwind(AssertUnwindSafe(work));
        let mut snapshot = outcome.inspect_err(|_| memory.forget()).map_err(describe_panic)??;
        if let Some(snapshot) = &mut snapshot {
            snapshot.timings.total = self.started.elapsed();
            memory.longest_run = memory.longest_run.max(snapshot.timings.total);
        }
        Ok(snapshot)
    }

    fn unreadable(&self, reason: impl ToString) -> Error {
        Error::Unreadable { path: self.root.into(), reason: reason.to_string() }
    }

    /// `None` means cancelled.
    fn read_dvi(&self, bytes: Arc<[u8]>, host: &mut dyn RunHost) -> Result<Option<Snapshot>, Error> {
        if bytes.is_empty() {
            return Err(self.unreadable("it is empty"));
        }
        if let Some(kind) = text::other_kind(&bytes).filter(|_| bytes.starts_with(b"%")) {
            return Err(self.unreadable(format!("it is {kind}, not a DVI file")));
        }
        let document = quoin_dvi::Document::read(&bytes);
        let verdict = match document.errors.last() {
            None => Verdict::Spotless,
            Some(error) if document.pages.is_empty() => return Err(self.unreadable(error)),
            Some(error) if error.fault == Fault::Truncated => Verdict::Fatal,
            Some(_) => Verdict::Errors,
        };
        let errors = document.errors.iter().map(|error| Diagnostic::new(Kind::DamagedDvi, error.to_string()));
        let Some((pages, bad_specials)) = self.show(&document.pages, host) else { return Ok(None) };
        let diagnostics: Vec<Diagnostic> = errors.chain(bad_specials).collect();
        Ok(Some(Snapshot {
            paper: paper(pages.first().map(|page: &Page| &page.source), self.settings),
            pages,
            verdict: verdict.max(verdict_on(&diagnostics)),
            diagnostics,
            log: Arc::default(),
            sources: Sources::default(),
            root_bytes: bytes.len(),
            dvi: bytes,
            timings: self.no_timings(),
            choice: None,
            pagination: Default::default(),
        }))
    }

    /// A DVI file's pages with their figures, and what is wrong with those.
    fn show(&self, read: &[quoin_dvi::Page], host: &mut dyn RunHost) -> Option<(Vec<Page>, Vec<Diagnostic>)> {
        let (mut figures, mut disk) = (FigureCache::default(), DiskFiles::new(self.root, "latex", false));
        let mut reader = FigureReader { figures: &mut figures, disk: &mut disk, host };
        let (shown_pages, mut pages) = (Vec::from_iter(read.iter().map(ShownPage::new)), Vec::<Page>::new());
        for shown in &shown_pages {
            pages.push(Page::new(shown.show(pages.last().map(|page| &page.dvi), &mut reader).into(), None));
        }
        let bad_specials = figures::review(shown_pages.iter(), &mut reader)?;
        let diagnostics =
            bad_specials.into_iter().map(|bad_special| bad_special.resolve(&pages, &Sources::default())).collect();
        Some((pages, diagnostics))
    }

    fn no_timings(&self) -> Timings {
        Timings { started: self.started, total: Duration::ZERO, passes: 0, pages_typeset: 0 }
    }

    fn typeset(
        &self,
        bytes: Arc<[u8]>,
        memory: &mut RunMemory,
        host: &mut dyn RunHost,
    ) -> Result<Option<Snapshot>, Error> {
        let (root_bytes, text) = (bytes.len(), text::decoded(bytes));
        if let Some(kind) = text::other_kind(&text) {
            return Err(self.unreadable(format!("it is {kind}. Quoin opens TeX sources and DVI files")));
        }
        if text.trim_ascii_start().is_empty() {
            return Ok(Some(self.nothing(root_bytes)));
        }
        let latexmkrc: Option<Latexmkrc> = latexmkrc::read_and_watch(self.root, host);
        memory.cache.take_if(|_| !Latexmkrc::searches_like(memory.latexmkrc.as_ref(), latexmkrc.as_ref()));
        memory.latexmkrc = latexmkrc;
        let choice: Choice = job::choose(self.settings, &mut memory.chooser, self.root, &text);
        let (mode, cache): (Mode, &mut Option<RunCache>) = (Mode::new(&choice, self.settings), &mut memory.cache);
        let stored: Option<&StoredDocument> = memory.stored.as_ref().filter(|_| memory.resumes);
        let typeset: Option<TypesetDocument> =
            passes::typeset(self.root, text, mode, self.checkpoints, cache, stored, host)?;
        Ok(typeset.map(|typeset| self.snapshot(typeset, root_bytes, choice, memory.latexmkrc.as_ref())))
    }

    /// An empty file is often one that is about to be written, so what was kept of the last run stays.
    fn nothing(&self, root_bytes: usize) -> Snapshot {
        Snapshot {
            pages: Vec::new(),
            paper: paper(None, self.settings),
            verdict: Verdict::Fatal,
            diagnostics: vec![Diagnostic::new(Kind::Tex(DiagnosticKind::Error), "The file is empty".into())],
            log: Arc::default(),
            sources: Sources::default(),
            dvi: Arc::default(),
            root_bytes,
            timings: self.no_timings(),
            choice: None,
            pagination: Default::default(),
        }
    }

    fn snapshot(
        &self,
        mut typeset: TypesetDocument,
        root_bytes: usize,
        choice: Choice,
        latexmkrc: Option<&Latexmkrc>,
    ) -> Snapshot {
        let is_xetex: bool = quoin_project::program::is_xetex(&choice.format);
        let mut diagnostics: Vec<Diagnostic> =
            diagnose::diagnostics(&mut typeset, is_xetex, self.settings.reports_findings);
        diagnostics.splice(..0, crate::other_program::notice(&choice, &diagnostics, &typeset.output.sources));
        let notice: Option<Diagnostic> =
            latexmkrc.and_then(|it: &Latexmkrc| latexmkrc::notice(it, &mut typeset.output.sources));
        let before_findings: usize = diagnostics.partition_point(|it: &Diagnostic| !it.kind.is_finding());
        diagnostics.splice(before_findings..before_findings, notice);
        let TypesetDocument { output, passes, pages_typeset, .. } = typeset;
        Snapshot {
            paper: paper(output.pages.first().map(|page| &page.source), self.settings),
            pages: output.pages,
            verdict: output.verdict.max(verdict_on(&diagnostics)),
            diagnostics,
            log: output.log.unwrap_or_default().into(),
            sources: output.sources,
            dvi: output.dvi.into(),
            root_bytes,
            timings: Timings { passes, pages_typeset, ..self.no_timings() },
            choice: Some(choice),
            pagination: output.pagination,
        }
    }
}
