//! One run: from the root file to a snapshot, in as many passes as it takes.

use std::{
    fs, io,
    panic::{self, AssertUnwindSafe},
    path::{Path, PathBuf},
    sync::Arc,
    thread,
    time::{Duration, Instant},
};

use quoin_dvi::Fault;

use crate::{
    Diagnostic, Error, Event, Kind, Page, Paper, STACK_BYTES, Settings, Severity, Snapshot, Sources, Timings, Verdict,
    clock,
    files::{self, Disk, Memory, Written},
    format,
    host::{self, Job, Pass, Product},
    latex, locate,
    tools::{Finding, Leavings, Tools},
};

const MAX_PASSES: usize = 5;

/// What one run hands to the next.
#[derive(Default)]
pub(crate) struct Kept {
    /// What the last good run wrote, which usually saves the next its second pass.
    files: Written,
    tools: Tools,
}

/// How a run reads the disk, and who follows its progress.
pub(crate) trait Surroundings {
    fn read(&mut self, path: &Path) -> io::Result<Arc<[u8]>> {
        read_file(path)
    }

    /// The run depends on whether there is such a file.
    fn will_look_for(&mut self, _path: &Path) {}

    fn making_format(&mut self, _name: &str) {}

    fn shipped(&mut self, _number: usize, _page: &quoin_dvi::Page) {}

    fn is_cancelled(&mut self) -> bool {
        false
    }
}

/// Refuses pipes and devices, which could keep a run waiting where it cannot be cancelled.
pub(crate) fn read_file(path: &Path) -> io::Result<Arc<[u8]>> {
    match fs::metadata(path)? {
        metadata if metadata.is_file() => fs::read(path).map(Arc::from),
        metadata if metadata.is_dir() => Err(io::Error::other("it is a folder")),
        _ => Err(io::Error::other("it is not a regular file")),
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
    struct Unwatched<'a>(&'a dyn Fn(Event));
    impl Surroundings for Unwatched<'_> {
        fn making_format(&mut self, name: &str) {
            self.0(Event::MakingFormat(name.into()));
        }
    }

    let root = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let work =
        || Run { root: &root, settings, started: Instant::now() }.perform(&mut Kept::default(), &mut Unwatched(notify));
    let outcome = thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        thread.map_err(|error| Error::Thread(error.to_string()))?.join().map_err(describe_panic)?
    });
    outcome?.ok_or_else(|| Error::Panic("the engine cancelled a run of its own accord".into()))
}

fn describe_panic(payload: Box<dyn std::any::Any + Send>) -> Error {
    let text = payload.downcast_ref::<String>().map(String::as_str).or_else(|| payload.downcast_ref().copied());
    Error::Panic(text.unwrap_or("no message").into())
}

pub(crate) fn paper(first_page: Option<&quoin_dvi::Page>, settings: &Settings) -> Paper {
    first_page.and_then(quoin_dvi::Page::paper).or(settings.paper).unwrap_or_default()
}

pub(crate) struct Run<'a> {
    /// Absolute.
    pub root: &'a Path,
    pub settings: &'a Settings,
    pub started: Instant,
}

impl Run<'_> {
    /// `None` means cancelled.
    pub fn perform(&self, kept: &mut Kept, surroundings: &mut dyn Surroundings) -> Result<Option<Snapshot>, Error> {
        let bytes = surroundings.read(self.root).map_err(|error| self.unreadable(error))?;
        let is_dvi = self.root.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("dvi"));
        let work = || if is_dvi { self.read_dvi(bytes).map(Some) } else { self.typeset(bytes, kept, surroundings) };
        let mut snapshot = panic::catch_unwind(AssertUnwindSafe(work)).map_err(describe_panic)??;
        if let Some(snapshot) = &mut snapshot {
            snapshot.timings.total = self.started.elapsed();
        }
        Ok(snapshot)
    }

    fn unreadable(&self, reason: impl ToString) -> Error {
        Error::Unreadable { path: self.root.into(), reason: reason.to_string() }
    }

    fn read_dvi(&self, bytes: Arc<[u8]>) -> Result<Snapshot, Error> {
        let document = quoin_dvi::Document::read(&bytes);
        let verdict = match document.errors.last() {
            None => Verdict::Spotless,
            Some(error) if document.pages.is_empty() => return Err(self.unreadable(error)),
            Some(error) if error.fault == Fault::Truncated => Verdict::Fatal,
            Some(_) => Verdict::Errors,
        };
        let errors = document.errors.iter().map(|error| Diagnostic::new(Kind::DamagedDvi, error.to_string()));
        Ok(Snapshot {
            paper: paper(document.pages.first(), self.settings),
            pages: document.pages.into_iter().map(|dvi| Page { dvi, boxes: None }).collect(),
            verdict,
            diagnostics: errors.collect(),
            log: Arc::default(),
            sources: Sources::default(),
            root_bytes: bytes.len(),
            dvi: bytes,
            timings: self.no_timings(),
        })
    }

    fn no_timings(&self) -> Timings {
        Timings { started: self.started, total: Duration::ZERO, passes: 0, pages_typeset: 0 }
    }

    fn typeset(
        &self,
        text: Arc<[u8]>,
        kept: &mut Kept,
        surroundings: &mut dyn Surroundings,
    ) -> Result<Option<Snapshot>, Error> {
        let format = self.settings.format.clone().unwrap_or_else(|| format::detect(&text));
        let mut disk = Disk::new(files::folder_of(self.root), if format == "plain" { "tex" } else { &format });
        disk.read(format.as_ref(), quoin_texmf::Kind::Format, surroundings).map_err(Error::Format)?;
        let job = Job { root: host::root_file(self.root, text), format, now: clock::now()? };
        let mut timings = self.no_timings();
        let mut earlier = kept.files.clone();
        // What this run has written stays, as on a disk: `filecontents` does not write a file that it finds.
        let mut lasting = Written::new();
        // A first pass that died, while the next finds out whether the last run's files were to blame.
        let mut suspect: Option<Product> = None;
        loop {
            let mut pass = Pass::new(&job, &mut disk, Memory::new(&earlier), surroundings);
            pass.announces_pages = suspect.is_none();
            let Some(verdict) = pass.run() else { return Ok(None) };
            let Pass { mut memory, product, .. } = pass;
            timings.passes += 1;
            timings.pages_typeset += product.pages.len();
            if verdict == Verdict::Fatal {
                if timings.passes > 1 || !memory.used_earlier_files() {
                    // If they were not, the first pass's pages are the better ones: they have their references.
                    let product = suspect.filter(|first| first.ending() == product.ending()).unwrap_or(product);
                    return self.snapshot(&job, product, verdict, Vec::new(), &[], timings).map(Some);
                }
                // The cause may be in what an earlier text wrote, which the user has no file to delete for.
                earlier.clear();
                suspect = Some(product);
                continue;
            }
            suspect = None;
            let mut own = memory.written().clone();
            memory.add(&lasting);
            lasting = memory.written().clone();
            let messages = product.reports.iter().map(|report| report.message.as_str()).collect();
            let leavings = Leavings { written: &lasting, sought: memory.sought(), messages };
            let Some(made) = kept.tools.make(&leavings, &mut disk, surroundings) else { return Ok(None) };
            memory.add(&made.files);
            let unsettled = memory.unsettled();
            earlier = memory.into_written();
            if unsettled.is_empty() || timings.passes == MAX_PASSES {
                own.extend(made.files);
                kept.files = own;
                return self.snapshot(&job, product, verdict, made.findings, &unsettled, timings).map(Some);
            }
        }
    }

    fn snapshot(
        &self,
        job: &Job,
        product: Product,
        verdict: Verdict,
        findings: Vec<Finding>,
        unsettled: &[PathBuf],
        timings: Timings,
    ) -> Result<Snapshot, Error> {
        let Product { pages, dvi, mut reports, inquiries, mut sources, log, terminal } = product;
        inquiries.iter().for_each(|(index, inquiry)| inquiry.complete(&mut reports[*index]));
        let Some(log) = log else {
            let terminal = String::from_utf8_lossy(&terminal);
            let last_words = terminal.trim_end().lines().last().unwrap_or_default();
            return Err(Error::Format(format!("cannot load the format {}: {last_words}", job.format)));
        };
        let mut diagnostics = latex::diagnostics(reports, &sources, verdict);
        locate::place(&mut diagnostics, &pages, &sources);
        diagnostics.extend(findings.into_iter().map(|finding| finding.resolve(&mut sources)));
        diagnostics.extend(unsettled.iter().map(|file| {
            let message = format!("{} was still changing after {MAX_PASSES} passes", file.display());
            Diagnostic::new(Kind::Unsettled, message)
        }));
        Ok(Snapshot {
            paper: paper(pages.first().map(|page| &page.dvi), self.settings),
            pages,
            verdict: verdict.max(match diagnostics.iter().map(Diagnostic::severity).max() {
                None => Verdict::Spotless,
                Some(Severity::Warning) => Verdict::Warnings,
                Some(Severity::Error) => Verdict::Errors,
            }),
            diagnostics,
            log: log.into(),
            sources,
            dvi: dvi.into(),
            root_bytes: job.root.bytes.len(),
            timings,
        })
    }
}
