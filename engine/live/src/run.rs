//! One run: from the root file to a snapshot, in as many passes as it takes.

use std::{
    io,
    panic::{self, AssertUnwindSafe},
    path::{Path, PathBuf},
    sync::Arc,
    thread,
    time::{Duration, Instant},
};

use quoin_boxes::DiagnosticKind;
use quoin_dvi::Fault;

use crate::{
    Diagnostic, Error, Event, Kind, Page, Paper, STACK_BYTES, Settings, Severity, Snapshot, Sources, Timings, Verdict,
    figures::{self, Figures, Gallery, Showing},
    files::{Disk, read_file, text},
    latex, legacy, locate,
    passes::{self, Kept, MAX_PASSES, Typeset},
    timeline::Reuse,
};

/// After a timeout, how long the engine has to stop by itself, with its place and its pages.
const GRACE: Duration = Duration::from_secs(2);

/// How a run reads the disk, and who follows its progress.
pub(crate) trait Surroundings {
    fn read(&mut self, path: &Path) -> io::Result<Arc<[u8]>> {
        read_file(path)
    }

    /// The run depends on whether there is such a file.
    fn will_look_for(&mut self, _path: &Path) {}

    /// The paths given to the two above whose files have changed since the last call.
    fn take_changes(&mut self) -> Vec<PathBuf> {
        Vec::new()
    }

    /// The document no longer depends on other paths.
    fn keep_only(&mut self, _is_needed: &dyn Fn(&Path) -> bool) {}

    fn making_format(&mut self, _name: &str) {}

    fn shipped(&mut self, _number: usize, _page: &quoin_dvi::Page) {}

    /// The pages at an edit have been shipped.
    fn previewed(&mut self) {}

    /// The time that the run was given, once that is up.
    fn elapsed_timeout(&self) -> Option<Duration> {
        None
    }

    fn is_cancelled(&mut self) -> bool {
        false
    }
}

/// Typesets a TeX file until its references settle, or reads a DVI file. Any thread may call it.
pub fn build(path: &Path, settings: &Settings) -> Result<Snapshot, Error> {
    build_with_progress(path, settings, &|_| {})
}

/// Like [`build`]. `notify` is called from another thread, with [`Event::MakingFormat`] if there is to be a wait.
pub fn build_with_progress(
    path: &Path,
    settings: &Settings,
    notify: &(dyn Fn(Event) + Sync),
) -> Result<Snapshot, Error> {
    let root = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let run = Run { root: &root, settings, started: Instant::now(), reuse: Reuse::Preamble };
    let work = || run.perform(&mut None, &mut Unwatched { notify, started: run.started, timeout: settings.timeout });
    let outcome = thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        thread.map_err(|error| Error::Thread(error.to_string()))?.join().map_err(describe_panic)?
    });
    match (outcome, settings.timeout.filter(|&timeout| run.started.elapsed() > timeout)) {
        (Ok(Some(snapshot)), _) => Ok(snapshot),
        (Ok(None) | Err(Error::Format(_)), Some(timeout)) => Err(Error::TimedOut(timeout)),
        (Ok(None), None) => Err(Error::Panic("the engine cancelled a run of its own accord".into())),
        (Err(error), _) => Err(error),
    }
}

struct Unwatched<'a> {
    notify: &'a (dyn Fn(Event) + Sync),
    started: Instant,
    timeout: Option<Duration>,
}

impl Surroundings for Unwatched<'_> {
    fn making_format(&mut self, name: &str) {
        (self.notify)(Event::MakingFormat(name.into()));
    }

    fn elapsed_timeout(&self) -> Option<Duration> {
        self.timeout.filter(|&timeout| self.started.elapsed() > timeout)
    }

    fn is_cancelled(&mut self) -> bool {
        self.timeout.is_some_and(|timeout| self.started.elapsed().saturating_sub(GRACE) > timeout)
    }
}

fn describe_panic(payload: Box<dyn std::any::Any + Send>) -> Error {
    let text = payload.downcast_ref::<String>().map(String::as_str).or_else(|| payload.downcast_ref().copied());
    Error::Panic(text.unwrap_or("no message").into())
}

pub(crate) fn paper(first_page: Option<&quoin_dvi::Page>, settings: &Settings) -> Paper {
    let default = settings.paper.unwrap_or_default();
    first_page.map_or(default, |page| page.paper_or(default))
}

fn verdict_on(diagnostics: &[Diagnostic]) -> Verdict {
    match diagnostics.iter().map(Diagnostic::severity).max() {
        None => Verdict::Spotless,
        Some(Severity::Warning) => Verdict::Warnings,
        Some(Severity::Error) => Verdict::Errors,
    }
}

pub(crate) struct Run<'a> {
    /// Absolute.
    pub root: &'a Path,
    pub settings: &'a Settings,
    pub started: Instant,
    pub reuse: Reuse,
}

impl Run<'_> {
    /// `None` means cancelled.
    pub fn perform(
        &self,
        kept: &mut Option<Kept>,
        surroundings: &mut dyn Surroundings,
    ) -> Result<Option<Snapshot>, Error> {
        let bytes = surroundings.read(self.root).map_err(|error| self.unreadable(error))?;
        let is_dvi = self.root.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("dvi"));
        let work = || if is_dvi { self.read_dvi(bytes, surroundings) } else { self.typeset(bytes, kept, surroundings) };
        let outcome = panic::catch_unwind(AssertUnwindSafe(work));
        let mut snapshot = outcome.inspect_err(|_| *kept = None).map_err(describe_panic)??;
        if let Some(snapshot) = &mut snapshot {
            snapshot.timings.total = self.started.elapsed();
        }
        Ok(snapshot)
    }

    fn unreadable(&self, reason: impl ToString) -> Error {
        Error::Unreadable { path: self.root.into(), reason: reason.to_string() }
    }

    /// `None` means cancelled.
    fn read_dvi(&self, bytes: Arc<[u8]>, surroundings: &mut dyn Surroundings) -> Result<Option<Snapshot>, Error> {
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
        let Some((pages, flaws)) = self.show(&document.pages, surroundings) else { return Ok(None) };
        let diagnostics: Vec<Diagnostic> = errors.chain(flaws).collect();
        Ok(Some(Snapshot {
            paper: paper(document.pages.first(), self.settings),
            pages,
            verdict: verdict.max(verdict_on(&diagnostics)),
            diagnostics,
            log: Arc::default(),
            sources: Sources::default(),
            root_bytes: bytes.len(),
            dvi: bytes,
            timings: self.no_timings(),
        }))
    }

    /// A DVI file's pages with their figures, and what is wrong with those.
    fn show(
        &self,
        read: &[quoin_dvi::Page],
        surroundings: &mut dyn Surroundings,
    ) -> Option<(Vec<Page>, Vec<Diagnostic>)> {
        let (mut figures, mut disk) = (Figures::default(), Disk::new(self.root, "latex"));
        let mut gallery = Gallery { figures: &mut figures, disk: &mut disk, surroundings };
        let (showings, mut pages) = (Vec::from_iter(read.iter().map(Showing::new)), Vec::<Page>::new());
        for showing in &showings {
            pages.push(Page { dvi: showing.show(pages.last().map(|page| &page.dvi), &mut gallery), boxes: None });
        }
        let flaws = figures::review(showings.iter(), &mut gallery)?;
        let diagnostics = flaws.into_iter().map(|flaw| flaw.resolve(&pages, &Sources::default())).collect();
        Some((pages, diagnostics))
    }

    fn no_timings(&self) -> Timings {
        Timings { started: self.started, total: Duration::ZERO, passes: 0, pages_typeset: 0 }
    }

    fn typeset(
        &self,
        bytes: Arc<[u8]>,
        kept: &mut Option<Kept>,
        surroundings: &mut dyn Surroundings,
    ) -> Result<Option<Snapshot>, Error> {
        let (root_bytes, text) = (bytes.len(), text::decoded(bytes));
        if let Some(kind) = text::other_kind(&text) {
            return Err(self.unreadable(format!("it is {kind}. Quoin opens TeX sources and DVI files")));
        }
        if text.trim_ascii_start().is_empty() {
            return Ok(Some(self.nothing(root_bytes)));
        }
        Ok(passes::typeset(self, text, kept, surroundings)?.map(|typeset| self.snapshot(typeset, root_bytes)))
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
        }
    }

    fn snapshot(&self, typeset: Typeset, root_bytes: usize) -> Snapshot {
        let Typeset { mut product, findings, flaws, unsettled, passes, pages_typeset } = typeset;
        let mut diagnostics =
            latex::diagnostics(std::mem::take(&mut product.reports), &product.sources, product.verdict);
        legacy::explain(&mut diagnostics, &product.sources);
        locate::place(&mut diagnostics, &product);
        diagnostics.extend(flaws.into_iter().map(|flaw| flaw.resolve(&product.pages, &product.sources)));
        diagnostics.extend(findings.into_iter().map(|finding| finding.resolve(&mut product.sources)));
        diagnostics.extend(unsettled.iter().map(|file| {
            let message = format!("{} was still changing after {MAX_PASSES} passes", file.display());
            Diagnostic::new(Kind::Unsettled, message)
        }));
        Snapshot {
            paper: paper(product.pages.first().map(|page| &page.dvi), self.settings),
            pages: product.pages,
            verdict: product.verdict.max(verdict_on(&diagnostics)),
            diagnostics,
            log: product.log.unwrap_or_default().into(),
            sources: product.sources,
            dvi: product.dvi.into(),
            root_bytes,
            timings: Timings { passes, pages_typeset, ..self.no_timings() },
        }
    }
}
