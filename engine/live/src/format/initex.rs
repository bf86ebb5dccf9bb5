//! A run of IniTeX that writes nothing to disk.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
    sync::Arc,
};

use quoin_boxes::{DateTime, Diagnostic, DiagnosticKind, FileId, Page};
use quoin_project::name_key;
use quoin_tex::{Engine, Excess, FileError, FileKind, Host, InputFile, Options, Output, Progress};
use quoin_texmf::{Finder, Kind, name_to_path};

use super::{
    Observer,
    inputs::{Inputs, SearchScope},
    recipe::FormatRecipe,
};
use crate::{MemoryGauge, clock};

pub(super) struct IniTexResult {
    /// Or why there is none.
    pub dump: Result<Vec<u8>, String>,
    pub inputs: Inputs,
    /// Empty if the run was cancelled.
    pub log: Vec<u8>,
}

pub(super) fn run(
    recipe: &FormatRecipe,
    scope: SearchScope,
    finder: &mut Finder,
    observer: &mut dyn Observer,
) -> IniTexResult {
    let inputs = Inputs::new(finder);
    let now = match clock::now() {
        Ok(now) => now,
        Err(error) => return IniTexResult { dump: Err(error.to_string()), inputs, log: Vec::new() },
    };
    let (names, written, first_error) = Default::default();
    let mut host =
        IniTexHost { finder, scope, observer, inputs, now, names, written, first_error, gauge: MemoryGauge::start() };
    let mut progress = Engine::start(options(recipe), &mut host);
    while let Progress::Paused(engine) = progress {
        progress = engine.run(&mut host);
    }
    if matches!(progress, Progress::Cancelled) {
        return IniTexResult { dump: Err("it was cancelled".into()), inputs: host.inputs, log: Vec::new() };
    }
    let mut take = |output| host.written.remove(host.names.get(&output)?);
    let (dump, log) = (take(Output::Format), take(Output::Log).unwrap_or_default());
    let dump = host.first_error.map_or_else(|| dump.ok_or_else(|| r"it ended without \dump".into()), Err);
    IniTexResult { dump, inputs: host.inputs, log }
}

/// The interaction mode is left alone, because the dump records it.
fn options(recipe: &FormatRecipe) -> Options {
    let mut options = Options::default();
    options.first_line = recipe.first_line.clone().into();
    options.job_name = Some(recipe.name.clone().into());
    (options.initial, options.halt_on_error) = (true, true);
    options.pdftex_revision = recipe.pdftex_revision.unwrap_or(options.pdftex_revision);
    options.xetex_revision = recipe.xetex_revision.unwrap_or(options.xetex_revision);
    (options.dialect, options.eight_bit) = (recipe.dialect, recipe.eight_bit);
    options
}

struct IniTexHost<'a> {
    finder: &'a mut Finder,
    scope: SearchScope,
    observer: &'a mut dyn Observer,
    inputs: Inputs,
    now: DateTime,
    names: HashMap<Output, PathBuf>,
    /// LaTeX writes `texsys.aux` and reads it back, to learn how folders are named.
    written: HashMap<PathBuf, Vec<u8>>,
    first_error: Option<String>,
    gauge: MemoryGauge,
}

impl IniTexHost<'_> {
    fn load(&mut self, name: &Path, kind: Kind) -> Option<(PathBuf, Arc<[u8]>)> {
        let written = kind.file_names(&name_key(name)).into_iter().find_map(|name| self.written.get_key_value(&name));
        match written {
            Some((name, bytes)) => Some((Path::new(".").join(name), bytes.as_slice().into())),
            None => self.inputs.read(self.finder, self.scope, name, kind),
        }
    }
}

impl Host for IniTexHost<'_> {
    fn read(&mut self, name: &[u8], kind: FileKind) -> Result<InputFile, FileError> {
        let kind = if kind == FileKind::FontMetrics { Kind::FontMetrics } else { Kind::Source };
        let name = name_to_path(name);
        let (name, bytes) =
            self.load(&name, kind).ok_or_else(|| FileError(format!("cannot find {}", name.display())))?;
        Ok(InputFile { id: FileId(0), name: name.into_os_string().into_encoded_bytes(), bytes })
    }

    fn open(&mut self, output: Output, name: &[u8]) -> Result<Vec<u8>, FileError> {
        let path = name_key(&name_to_path(name));
        self.written.insert(path.clone(), Vec::new());
        self.names.insert(output, path);
        Ok(name.into())
    }

    fn write(&mut self, output: Output, bytes: &[u8]) {
        if let Some(content) = self.names.get(&output).and_then(|name| self.written.get_mut(name)) {
            content.extend_from_slice(bytes);
        }
    }

    fn close(&mut self, _: Output) {}

    fn write_terminal(&mut self, _: &[u8]) {}

    fn read_terminal(&mut self) -> Option<Vec<u8>> {
        None
    }

    fn now(&mut self) -> DateTime {
        self.now
    }

    fn ship(&mut self, _: Page) {}

    fn finish_pages(&mut self, _: i32) -> u64 {
        0
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        if diagnostic.kind == DiagnosticKind::Error && self.first_error.is_none() {
            self.first_error = Some(match diagnostic.message.trim_end_matches('.') {
                message if message.starts_with("Emergency stop") => {
                    r"it ended, or asked for input, before \dump".into()
                }
                message => message.into(),
            });
        }
    }

    fn excess(&mut self) -> Option<Excess> {
        self.gauge.excess()
    }

    fn is_cancelled(&mut self) -> bool {
        self.observer.is_cancelled()
    }
}
