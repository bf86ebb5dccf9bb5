//! The engine's host on a real disk and terminal.

use std::{
    env, fs,
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use anyhow::{Context, Result, anyhow};
use quoin_boxes::{DateTime, Diagnostic, FileId, Page};
use quoin_live::{Clock, MemoryGauge, Usage, format};
use quoin_tex::{Excess, FileError, FileKind, Host, InputFile, Interaction, Output, Timestamp};
use quoin_texmf::{Finder, Kind, check_output_name, name_to_path};

use super::{flags::Flags, outputs::OpenFiles, page_writer::PageWriter, terminal::Terminal};

pub struct DiskHost {
    finder: Finder,
    output_folder: Option<PathBuf>,
    outputs: OpenFiles,
    terminal: Terminal,
    /// `None` once the file is finished.
    pages: Option<PageWriter>,
    now: DateTime,
    clock: Clock,
    files_read: u16,
    /// The lines for the `.fls` file, if one was asked for.
    record: Option<Vec<u8>>,
    log_path: Option<PathBuf>,
    /// Why the last lookup failed. It is told only if TeX makes an error of it, which `\openin` does not.
    last_miss: Option<String>,
    is_quiet: bool,
    usage: Usage,
    gauge: MemoryGauge,
}

impl DiskHost {
    pub fn new(flags: &Flags, finder: Finder, pages: PageWriter, now: DateTime) -> DiskHost {
        let mut host = DiskHost {
            finder,
            output_folder: flags.output_folder.clone(),
            outputs: OpenFiles::default(),
            terminal: Terminal::new(),
            pages: Some(pages),
            now,
            clock: Clock::start(),
            files_read: 0,
            record: flags.records.then(Vec::new),
            log_path: None,
            last_miss: None,
            is_quiet: flags.options.interaction == Some(Interaction::Batch),
            usage: Usage::default(),
            gauge: MemoryGauge::start(),
        };
        host.note("PWD", &env::current_dir().unwrap_or_default());
        host
    }

    /// Fails if any output was lost.
    pub fn finish(mut self) -> Result<()> {
        self.terminal.flush();
        self.outputs.flush_where(|_| true);
        if let Some((record, log)) = self.record.zip(self.log_path) {
            let path = log.with_extension("fls");
            fs::write(&path, record).with_context(|| format!("cannot write {}", path.display()))?;
        }
        self.outputs.failure.map_or(Ok(()), |failure| Err(anyhow!(failure)))
    }

    fn note(&mut self, what: &str, path: &Path) {
        if let Some(record) = &mut self.record {
            record.extend([what.as_bytes(), b" ", path.as_os_str().as_encoded_bytes(), b"\n"].concat());
        }
    }

    /// As in TeX Live, the output folder is tried with the name exactly as given.
    fn in_output_folder(&self, name: &Path) -> Option<PathBuf> {
        Some(self.output_folder.as_ref()?.join(name)).filter(|path| name.is_relative() && path.is_file())
    }

    /// Returns the name for the log, and the content.
    fn load(&mut self, name: &Path, kind: Kind) -> Result<(PathBuf, Arc<[u8]>), String> {
        if let Some(path) = self.in_output_folder(name) {
            let bytes = fs::read(&path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
            self.note("INPUT", &path);
            return Ok((path, bytes.into()));
        }
        if kind == Kind::Format {
            return self.load_format(name);
        }
        let found = self.finder.find(name, kind).map_err(|error| error.to_string())?;
        let bytes = found.read().map_err(|error| error.to_string())?;
        if found.path().is_some() {
            let bare = found.name().strip_prefix(".").ok().filter(|_| !name.starts_with("."));
            self.note("INPUT", bare.unwrap_or(found.name()));
        }
        Ok((found.name().into(), bytes.into()))
    }

    fn load_format(&mut self, name: &Path) -> Result<(PathBuf, Arc<[u8]>), String> {
        let dump = format::load(&name.to_string_lossy(), &mut self.finder, &mut self.terminal);
        let dump = dump.map_err(|error| error.to_string())?;
        if let Some(path) = &dump.path {
            self.note("INPUT", path.strip_prefix(".").unwrap_or(path));
        }
        Ok((dump.name, dump.bytes))
    }

    fn create(&mut self, output: Output, name: &Path) -> Result<PathBuf, String> {
        if matches!(output, Output::Stream(_)) {
            check_output_name(name)?;
            self.usage.files_created += 1;
        }
        let path = self.output_folder.as_ref().map_or_else(|| name.into(), |folder| folder.join(name));
        self.outputs.open(output, &path)?;
        self.note("OUTPUT", &path);
        if output == Output::Log {
            self.log_path = Some(path.clone());
        }
        Ok(path)
    }
}

impl Host for DiskHost {
    fn read(&mut self, name: &[u8], kind: FileKind) -> Result<InputFile, FileError> {
        self.usage.files_sought += 1;
        let kind = match kind {
            FileKind::FontMetrics => Kind::FontMetrics,
            FileKind::Format => Kind::Format,
            _ => Kind::Source,
        };
        let (name, bytes) = self.load(&name_to_path(name), kind).map_err(|reason| {
            match kind {
                Kind::Format => self.terminal.explain(&reason),
                _ => self.last_miss = Some(reason.clone()),
            }
            FileError(reason)
        })?;
        let id = FileId(self.files_read);
        self.files_read = self.files_read.saturating_add(1);
        Ok(InputFile { id, name: name.into_os_string().into_encoded_bytes(), bytes })
    }

    fn open(&mut self, output: Output, name: &[u8]) -> Result<Vec<u8>, FileError> {
        let path = self.create(output, &name_to_path(name)).inspect_err(|reason| self.terminal.explain(reason));
        Ok(path.map_err(FileError)?.into_os_string().into_encoded_bytes())
    }

    fn write(&mut self, output: Output, bytes: &[u8]) {
        match output {
            Output::Log => self.usage.log_bytes += bytes.len() as u64,
            _ => self.usage.written_bytes += bytes.len() as u64,
        }
        self.outputs.write(output, bytes);
    }

    fn close(&mut self, output: Output) {
        self.outputs.close(output);
    }

    fn write_terminal(&mut self, bytes: &[u8]) {
        self.usage.log_bytes += bytes.len() as u64;
        self.terminal.write(bytes);
    }

    fn read_terminal(&mut self) -> Option<Vec<u8>> {
        // People answer a prompt with Ctrl-C, and then read the log.
        self.outputs.flush_where(|output| output == Output::Log);
        self.terminal.read_line()
    }

    fn now(&mut self) -> DateTime {
        self.now
    }

    fn started(&mut self) -> Option<Timestamp> {
        Some(self.clock.started())
    }

    fn modified(&mut self, name: &[u8]) -> Option<Timestamp> {
        let name = name_to_path(name);
        match self.in_output_folder(&name) {
            Some(path) => self.clock.modified(&path),
            None => self.clock.modified(self.finder.find(&name, Kind::Source).ok()?.path()?),
        }
    }

    fn elapsed(&mut self) -> Duration {
        self.clock.elapsed()
    }

    fn random_seed(&mut self) -> i32 {
        self.clock.random_seed()
    }

    fn ship(&mut self, page: Page) {
        if let Some(pages) = &mut self.pages {
            for done in pages.ship(page) {
                self.usage.dvi_bytes += done.as_ref().map_or(Usage::REFUSED_PAGE_BYTES, |bytes| bytes.len() as u64);
                self.outputs.write_page(done);
            }
        }
    }

    fn finish_pages(&mut self, magnification: i32) -> u64 {
        let Some((last, writer)) = self.pages.take().map(PageWriter::finish) else { return 0 };
        last.into_iter().for_each(|done| self.outputs.write_page(done));
        let written = writer.byte_count();
        let rest = writer.finish(magnification);
        self.outputs.write(Output::Pages, &rest);
        written + rest.len() as u64
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.usage.diagnostics += 1;
        if let Some(reason) = self.last_miss.take_if(|reason| diagnostic.help.contains(reason))
            && !self.is_quiet
        {
            self.terminal.explain(&reason);
        }
    }

    fn excess(&mut self) -> Option<Excess> {
        self.usage.excess(&Usage::MOST_ON_DISK).or_else(|| self.gauge.excess())
    }

    /// The engine asks often, so this is when a long run shows its progress.
    fn is_cancelled(&mut self) -> bool {
        self.terminal.flush();
        false
    }
}
