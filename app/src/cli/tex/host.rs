//! The engine's host on a real disk and terminal.

use std::{
    collections::HashMap,
    env, fs,
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use anyhow::{Context, Result, anyhow};
use quoin_boxes::{DateTime, Diagnostic, FileId, Page};
use quoin_live::{Clock, Images, MemoryGauge, NativeFonts, Usage, eps_source, format};
use quoin_shaping::FoundFace;
use quoin_tex::{
    Excess, FileError, FileKind, FontQuery, Host, ImageFile, ImageRequest, InputFile, Interaction, Ledger, Output,
    PictureFile, PictureRequest, Timestamp,
};
use quoin_texmf::{Finder, Kind, check_output_name, name_to_path};

use super::{
    flags::Flags,
    outputs::OpenFiles,
    page_writer::PageWriter,
    pdf::{PdfFile, WrittenPdf},
    synctex::SyncTex,
    terminal::Terminal,
};

/// A file's name for the log, and its content.
type NamedBytes = (PathBuf, Arc<[u8]>);

pub struct DiskHost {
    finder: Finder,
    /// Made when XeTeX first asks for one.
    native_fonts: Option<NativeFonts>,
    /// XeTeX loads a file at many sizes, and they share what has been made of it.
    font_files: HashMap<(PathBuf, Kind), NamedBytes>,
    output_folder: Option<PathBuf>,
    outputs: OpenFiles,
    terminal: Terminal,
    /// `None` once the file is finished.
    pages: Option<PageWriter>,
    /// `None` for `quoin tex`.
    pdf_mode: Option<PdfMode>,
    /// The DVI or PDF file.
    pages_path: Option<PathBuf>,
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

/// What the programs have that can give a PDF file.
struct PdfMode {
    file: PdfFile,
    images: Images,
    synctex: SyncTex,
    /// The value of `\synctex` for the page that is being shipped.
    synctex_in_document: i32,
    converts_eps: bool,
    is_draft: bool,
}

impl DiskHost {
    pub fn new(flags: &Flags, finder: Finder, pages: PageWriter, now: DateTime) -> DiskHost {
        let mut host = DiskHost {
            finder,
            native_fonts: None,
            font_files: HashMap::new(),
            output_folder: flags.output_folder.clone(),
            outputs: OpenFiles::default(),
            terminal: Terminal::new(),
            pages: Some(pages),
            pdf_mode: flags.pdf_command.map(|_| PdfMode {
                file: PdfFile::default(),
                images: Images::default(),
                synctex: SyncTex::new(flags.synctex),
                synctex_in_document: 0,
                converts_eps: flags.options.shell_escape > 0 && !flags.is_xetex(),
                is_draft: flags.options.is_draft,
            }),
            pages_path: None,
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
        self.outputs.flush_where(|_| true);
        let ended: Result<()> = self.end_pdf_mode();
        self.terminal.flush();
        if let Some((record, log)) = self.record.zip(self.log_path) {
            let path = log.with_extension("fls");
            fs::write(&path, record).with_context(|| format!("cannot write {}", path.display()))?;
        }
        self.outputs.failure.map_or(ended, |failure| Err(anyhow!(failure)))
    }

    fn end_pdf_mode(&mut self) -> Result<()> {
        let Some((mut mode, pages)) = self.pdf_mode.take().zip(self.pages_path.take()) else { return Ok(()) };
        // A file that is still to be written is that of a run that died.
        if mode.file.path.is_some() {
            return if mode.is_draft { Ok(()) } else { mode.file.abandon() };
        }
        if let Some(path) = mode.synctex.write(&pages)?.filter(|_| !self.is_quiet) {
            self.terminal.write(format!("SyncTeX written on {}.\n", path.display()).as_bytes());
        }
        Ok(())
    }

    /// `None` if the pages are DVI.
    fn write_pdf(&mut self, magnification: i32) -> Option<u64> {
        let file: &mut PdfFile = &mut self.pdf_mode.as_mut().filter(|mode| mode.file.path.is_some())?.file;
        let written: WrittenPdf =
            file.write(self.clock.started(), magnification).unwrap_or_else(|error: anyhow::Error| {
                self.outputs.failure.get_or_insert(format!("{error:#}"));
                WrittenPdf::default()
            });
        written.font_files.iter().for_each(|path: &PathBuf| self.note("INPUT", path));
        written.problems.iter().for_each(|problem| self.terminal.explain(&problem.to_string()));
        Some(written.byte_count)
    }

    /// The EPS file that epstopdf would convert to a file of this name, unless that is there and up to date.
    fn unconverted_eps(&mut self, name: &Path) -> Option<PathBuf> {
        let eps: PathBuf = eps_source(name).filter(|_| self.pdf_mode.as_ref().is_some_and(|it| it.converts_eps))?;
        let mut modified = |name: &Path| self.path_of_source(name)?.metadata().ok()?.modified().ok();
        (modified(name) < modified(&eps)).then_some(eps)
    }

    fn path_of_source(&mut self, name: &Path) -> Option<PathBuf> {
        self.in_output_folder(name).or_else(|| Some(self.finder.find(name, Kind::Source).ok()?.path()?.into()))
    }

    /// As [`DiskHost::load`], but for a figure that is converted in memory.
    fn load_converted(&mut self, name: &Path, eps: &Path) -> Result<NamedBytes, String> {
        let (_, bytes): NamedBytes = self.load(eps, Kind::Source)?;
        let converted = quoin_live::convert_eps(&bytes, &mut || false);
        Ok((name.into(), converted.inspect_err(|reason: &String| self.terminal.explain(reason))?))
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

    fn load(&mut self, name: &Path, kind: Kind) -> Result<NamedBytes, String> {
        if let Some(empty) = quoin_project::LoadedFile::null_device(name).filter(|_| kind == Kind::Source) {
            return Ok((empty.name, empty.bytes));
        }
        if let Some(eps) = self.unconverted_eps(name) {
            return self.load_converted(name, &eps);
        }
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

    fn load_font(&mut self, name: &Path, kind: Kind) -> Result<NamedBytes, String> {
        if let Some(known) = self.font_files.get(&(name.into(), kind)) {
            return Ok(known.clone());
        }
        let file: NamedBytes = self.load(name, kind)?;
        self.font_files.insert((name.into(), kind), file.clone());
        Ok(file)
    }

    fn load_format(&mut self, name: &Path) -> Result<NamedBytes, String> {
        let load = if self.pdf_mode.is_some() { format::load_for_pdf_mode } else { format::load };
        let dump = load(&name.to_string_lossy(), &mut self.finder, &mut self.terminal);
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
        let is_pdf: bool = output == Output::Pages && path.extension().is_some_and(|ending| ending == "pdf");
        match &mut self.pdf_mode {
            Some(mode) if is_pdf => mode.file.path = Some(path.clone()),
            _ => self.outputs.open(output, &path)?,
        }
        self.note("OUTPUT", &path);
        match output {
            Output::Log => self.log_path = Some(path.clone()),
            Output::Pages => self.pages_path = Some(path.clone()),
            _ => {}
        }
        Ok(path)
    }
}

impl Host for DiskHost {
    fn read(&mut self, name: &[u8], kind: FileKind) -> Result<InputFile, FileError> {
        self.usage.files_sought += 1;
        let is_source: bool = kind == FileKind::Source;
        let kind = match kind {
            FileKind::FontMetrics => Kind::FontMetrics,
            FileKind::FontMapping => Kind::FontMapping,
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
        let id: FileId = match &mut self.pdf_mode {
            Some(mode) if is_source => mode.synctex.add_source(&name, &bytes),
            _ => FileId(self.files_read),
        };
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
        // A converted figure is as old as its source.
        let name: PathBuf = self.unconverted_eps(&name).unwrap_or(name);
        let path: PathBuf = self.path_of_source(&name)?;
        self.clock.modified(&path)
    }

    fn elapsed(&mut self) -> Duration {
        self.clock.elapsed()
    }

    fn random_seed(&mut self) -> i32 {
        self.clock.random_seed()
    }

    fn pdf_ledger(&mut self) -> Option<&mut dyn Ledger> {
        Some(&mut self.pdf_mode.as_mut()?.file.ledger)
    }

    fn read_image(&mut self, request: &ImageRequest) -> Result<ImageFile, FileError> {
        self.usage.files_sought += 1;
        let (name, bytes) = self.load(&name_to_path(&request.name), Kind::Source).map_err(FileError)?;
        let mode: &mut PdfMode = self.pdf_mode.as_mut().ok_or(FileError("`quoin tex` reads no figures".into()))?;
        mode.images.measure(&name, bytes, request).map_err(FileError)
    }

    fn find_font(&mut self, query: &FontQuery) -> Result<FoundFace, FileError> {
        self.usage.files_sought += 1;
        let mut fonts: NativeFonts = self.native_fonts.take().unwrap_or_else(|| NativeFonts::new(&mut self.finder));
        let found: Result<FoundFace, String> =
            fonts.find(query.name, query.size, &mut |name, kind| self.load_font(name, kind));
        (self.native_fonts, self.last_miss) = (Some(fonts), found.as_ref().err().cloned());
        found.map_err(FileError)
    }

    fn measure_picture(&mut self, request: &PictureRequest) -> Result<PictureFile, FileError> {
        self.usage.files_sought += 1;
        let (name, bytes) = self.load(&name_to_path(&request.name), Kind::Source).map_err(FileError)?;
        let mode: &mut PdfMode = self.pdf_mode.as_mut().ok_or(FileError("`quoin tex` reads no figures".into()))?;
        mode.images.measure_picture(&name, bytes, request).map_err(FileError)
    }

    fn note_synctex(&mut self, value: i32) {
        self.pdf_mode.iter_mut().for_each(|mode: &mut PdfMode| mode.synctex_in_document = value);
    }

    fn ship(&mut self, page: Page) {
        if let Some(mode) = &mut self.pdf_mode {
            mode.synctex.add_page(&page, mode.synctex_in_document);
            if let Some(pdf) = &page.pdf {
                self.usage.dvi_bytes += pdf.operators.len() as u64;
                return mode.file.pages.push(page);
            }
            if page.xdv.is_some() && mode.file.path.is_some() {
                match mode.file.xdv.write_page(&page) {
                    Ok(()) => self.usage.dvi_bytes = mode.file.xdv.byte_count(),
                    Err(error) => self.outputs.write_page(Err(error)),
                }
                return;
            }
        }
        if let Some(pages) = &mut self.pages {
            for done in pages.ship(page) {
                self.usage.dvi_bytes += done.as_ref().map_or(Usage::REFUSED_PAGE_BYTES, |bytes| bytes.len() as u64);
                self.outputs.write_page(done);
            }
        }
    }

    fn finish_pages(&mut self, magnification: i32) -> u64 {
        if let Some(byte_count) = self.write_pdf(magnification) {
            return byte_count;
        }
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
