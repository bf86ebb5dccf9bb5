//! One pass of the engine, with a host that never asks and never writes to disk.

use std::{
    collections::HashMap,
    mem,
    path::{Path, PathBuf},
    sync::Arc,
};

use quoin_boxes::{DateTime, DiagnosticKind, FileId};
use quoin_dvi::{PreparedPage, Writer};
use quoin_tex::{Engine, FileError, FileKind, Host, InputFile, Inquiry, Interaction, Options, Output, Progress};
use quoin_texmf::{Kind, check_output_name, name_to_path};

use crate::{
    Page, Source, Sources, Verdict,
    files::{self, Disk, File, Memory},
    latex,
    run::Surroundings,
};

/// Stands in the first line for a root file whose own name TeX would not read as written.
const ROOT_ALIAS: &[u8] = b"quoin-root-file";

/// Remedies take a millisecond or so to find, so only about this many bad lines get them.
const MAX_INQUIRIES: usize = 500;

/// What all passes of a run have in common.
pub(crate) struct Job {
    pub root: File,
    pub format: String,
    pub now: DateTime,
}

impl Job {
    fn root_name(&self) -> &[u8] {
        let name = self.root.name.file_name().unwrap_or_default().as_encoded_bytes();
        let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"._-".contains(byte);
        if name.iter().all(is_plain) { name } else { ROOT_ALIAS }
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        options.first_line = self.root_name().into();
        options.format = Some(self.format.clone().into());
        options.job_name = self.root.name.file_stem().map(|stem| stem.as_encoded_bytes().into());
        (options.interaction, options.most_interaction) = (Some(Interaction::Nonstop), Interaction::Nonstop);
        options
    }
}

/// What a pass leaves.
#[derive(Default)]
pub(crate) struct Product {
    pub pages: Vec<Page>,
    pub dvi: Vec<u8>,
    pub reports: Vec<quoin_boxes::Diagnostic>,
    /// Each with the index of its report.
    pub inquiries: Vec<(usize, Inquiry)>,
    pub sources: Sources,
    /// `None` if the engine did not get as far as opening it.
    pub log: Option<Vec<u8>>,
    /// What the engine said before it had a log.
    pub terminal: Vec<u8>,
}

impl Product {
    /// The last error, with the file and offset that had been read to.
    pub fn ending(&self) -> Option<(&str, Option<(&str, u32)>)> {
        let error = self.reports.iter().rfind(|report| report.kind == DiagnosticKind::Error)?;
        let place = self.sources.offset(error.end).and_then(|(id, at)| Some((&*self.sources.get(id)?.name, at)));
        Some((&error.message, place))
    }
}

pub(crate) struct Pass<'a, 'm> {
    job: &'a Job,
    disk: &'a mut Disk,
    surroundings: &'a mut dyn Surroundings,
    pub memory: Memory<'m>,
    pub product: Product,
    pub announces_pages: bool,
    has_read_root: bool,
    /// The latest number of each source, by its name in the log.
    ids: HashMap<PathBuf, FileId>,
    streams: HashMap<u8, (PathBuf, Vec<u8>)>,
    writer: Writer,
    clock: crate::Clock,
}

impl<'a, 'm> Pass<'a, 'm> {
    pub fn new(job: &'a Job, disk: &'a mut Disk, memory: Memory<'m>, surroundings: &'a mut dyn Surroundings) -> Self {
        let (product, ids, streams, writer) = Default::default();
        Pass {
            job,
            disk,
            surroundings,
            memory,
            product,
            announces_pages: true,
            has_read_root: false,
            ids,
            streams,
            writer,
            clock: crate::Clock::start(),
        }
    }

    /// `None` if it was cancelled.
    pub fn run(&mut self) -> Option<Verdict> {
        let mut progress = Engine::start(self.job.options(), self);
        let verdict = loop {
            match progress {
                Progress::Paused(_) if self.is_cancelled() => return None,
                Progress::Paused(engine) => progress = engine.run(self),
                Progress::Finished(verdict) => break verdict,
                Progress::Cancelled => return None,
            }
        };
        (0..16).for_each(|stream| self.close(Output::Stream(stream)));
        let has_errors = self.product.reports.iter().any(|report| report.kind == DiagnosticKind::Error);
        Some(if has_errors { verdict.max(Verdict::Errors) } else { verdict })
    }

    fn read_source(&mut self, name: &Path) -> Result<File, String> {
        if !self.has_read_root && name.as_os_str().as_encoded_bytes() == self.job.root_name() {
            self.has_read_root = true;
            return Ok(self.job.root.clone());
        }
        self.memory.read(name, || self.disk.read(name, Kind::Source, self.surroundings))
    }

    /// A file that is read many times keeps its number for as long as it keeps its text.
    fn number(&mut self, file: &File) -> FileId {
        let sources = &mut self.product.sources;
        let is_current = |id: &FileId| sources.get(*id).is_some_and(|source| source.bytes == file.bytes);
        self.ids.get(&file.name).copied().filter(is_current).unwrap_or_else(|| {
            let name = files::key(file.name.strip_prefix(&self.disk.folder).unwrap_or(&file.name));
            let id = sources.add(Source::new(name.to_string_lossy().into(), file.path.clone(), file.bytes.clone()));
            self.ids.insert(file.name.clone(), id);
            id
        })
    }

    fn add_page(&mut self, boxes: &quoin_boxes::Page) -> Result<(), quoin_dvi::PageTooLarge> {
        let prepared = PreparedPage::new(boxes)?;
        self.writer.write_prepared(&prepared)?;
        let pages = &mut self.product.pages;
        pages.push(Page { dvi: prepared.drawable().clone(), boxes: Some(boxes.clone()) });
        if self.announces_pages {
            self.surroundings.shipped(pages.len(), prepared.drawable());
        }
        Ok(())
    }
}

impl Host for Pass<'_, '_> {
    fn read(&mut self, name: &[u8], kind: FileKind) -> Result<InputFile, FileError> {
        let name = name_to_path(name);
        let file = match kind {
            FileKind::FontMetrics => self.disk.read(&name, Kind::FontMetrics, self.surroundings),
            FileKind::Format => self.disk.read(&name, Kind::Format, self.surroundings),
            _ => self.read_source(&name),
        };
        let file = file.map_err(FileError)?;
        let id = if kind == FileKind::Source { self.number(&file) } else { FileId(u16::MAX) };
        Ok(InputFile { id, name: file.name.into_os_string().into_encoded_bytes(), bytes: file.bytes })
    }

    fn open(&mut self, output: Output, name: &[u8]) -> Result<Vec<u8>, FileError> {
        match output {
            Output::Log => self.product.log = Some(Vec::new()),
            Output::Stream(stream) => {
                let path = name_to_path(name);
                // Nothing reaches the disk, but a document should fail here as it does under `tex`. A hidden root
                // file may still write beside itself.
                if path.file_stem() != self.job.root.name.file_stem() || path.components().count() > 1 {
                    check_output_name(&path).map_err(FileError)?;
                }
                self.close(output);
                self.memory.write(files::key(&path), b"");
                self.streams.insert(stream, (files::key(&path), Vec::new()));
            }
            _ => {}
        }
        Ok(name.into())
    }

    fn write(&mut self, output: Output, bytes: &[u8]) {
        let content = match output {
            Output::Log => self.product.log.as_mut(),
            Output::Stream(stream) => self.streams.get_mut(&stream).map(|(_, content)| content),
            _ => None,
        };
        if let Some(content) = content {
            content.extend_from_slice(bytes);
        }
    }

    fn close(&mut self, output: Output) {
        if let Output::Stream(stream) = output
            && let Some((key, content)) = self.streams.remove(&stream)
        {
            self.memory.write(key, &content);
        }
    }

    fn write_terminal(&mut self, bytes: &[u8]) {
        if self.product.log.is_none() {
            self.product.terminal.extend_from_slice(bytes);
        }
    }

    fn read_terminal(&mut self) -> Option<Vec<u8>> {
        None
    }

    fn now(&mut self) -> DateTime {
        self.job.now
    }

    fn started(&mut self) -> Option<quoin_tex::Timestamp> {
        Some(self.clock.started())
    }

    fn modified(&mut self, name: &[u8]) -> Option<quoin_tex::Timestamp> {
        let file = self.disk.read(&name_to_path(name), Kind::Source, self.surroundings).ok()?;
        self.clock.modified(&file.path?)
    }

    fn elapsed(&mut self) -> std::time::Duration {
        self.clock.elapsed()
    }

    fn ship(&mut self, page: quoin_boxes::Page) {
        if let Err(error) = self.add_page(&page) {
            self.report(quoin_boxes::Diagnostic::new(DiagnosticKind::Error, error.to_string(), page.root.span));
        }
    }

    fn finish_pages(&mut self, magnification: i32) -> u64 {
        self.product.dvi = mem::take(&mut self.writer).finish(magnification);
        self.product.dvi.len() as u64
    }

    fn report(&mut self, diagnostic: quoin_boxes::Diagnostic) {
        self.product.reports.push(diagnostic);
    }

    fn remark(&mut self, message: quoin_boxes::Diagnostic) {
        if latex::is_notable(&message.message) {
            self.product.reports.push(message);
        }
    }

    fn wants_inquiries(&self) -> bool {
        self.product.inquiries.len() < MAX_INQUIRIES
    }

    fn inquire(&mut self, inquiry: Inquiry) {
        self.product.inquiries.push((self.product.reports.len().saturating_sub(1), inquiry));
    }

    fn is_cancelled(&mut self) -> bool {
        self.surroundings.is_cancelled()
    }
}

/// The root file under the name that the log gives it.
pub(crate) fn root_file(path: &Path, bytes: Arc<[u8]>) -> File {
    File { name: Path::new(".").join(path.file_name().unwrap_or_default()), path: Some(path.into()), bytes }
}
