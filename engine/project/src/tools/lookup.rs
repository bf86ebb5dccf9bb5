//! Finds the tools' input, and reads the commands that are meant for them in auxiliary files.

use std::path::{Path, PathBuf};

use quoin_texmf::Kind as FileKind;

use crate::{LoadedFile, WrittenFiles, name_key};

/// All that the tools need from their caller, who may so watch the files that they read.
pub trait ToolHost {
    /// A database, style or source from the disk, or else why there is none.
    fn read(&mut self, name: &Path, kind: FileKind) -> Result<LoadedFile, String>;

    /// Asked every few milliseconds while a tool runs.
    fn is_cancelled(&mut self) -> bool;
}

/// Looks first among the files that the document wrote, and then on disk.
pub(super) struct FileLookup<'a> {
    pub written: &'a WrittenFiles,
    pub host: &'a mut dyn ToolHost,
}

impl FileLookup<'_> {
    pub fn written(&self, name: &Path) -> Option<LoadedFile> {
        let key = name_key(name);
        self.written.get(&key).map(|bytes| LoadedFile::in_memory(&key, bytes))
    }

    pub fn find(&mut self, name: &Path, kind: FileKind) -> Result<LoadedFile, String> {
        let written = kind.file_names(name).iter().find_map(|name| self.written(name));
        written.map_or_else(|| self.host.read(name, kind), Ok)
    }

    /// The commands in an auxiliary file and those that it reads, such as `("citation", "{knuth}")`, in order.
    pub fn commands(&mut self, aux: &LoadedFile) -> Vec<(String, Vec<u8>)> {
        let mut commands = Vec::new();
        self.collect_commands(aux, &mut Vec::new(), &mut commands);
        commands
    }

    fn collect_commands(&mut self, aux: &LoadedFile, seen: &mut Vec<PathBuf>, commands: &mut Vec<(String, Vec<u8>)>) {
        const READ: [&str; 6] = ["citation", "bibdata", "bibstyle", "@newglossary", "@istfilename", "@glsorder"];
        if seen.contains(&aux.name) {
            return;
        }
        seen.push(aux.name.clone());
        for line in aux.bytes.split(|&byte| byte == b'\n').filter_map(|line| line.strip_prefix(b"\\")) {
            let Some(brace) = memchr::memchr(b'{', line) else { continue };
            let (name, arguments) = (line[..brace].trim_ascii_end(), line[brace..].trim_ascii_end());
            if name == b"@input" {
                // A chapter that `\includeonly` leaves out may have none.
                if let Ok(inner) = self.find(&file_name(argument(arguments)), FileKind::Source) {
                    self.collect_commands(&inner, seen, commands);
                }
            } else if let Some(name) = READ.iter().find(|known| known.as_bytes() == name) {
                commands.push(((*name).into(), arguments.into()));
            }
        }
    }
}

/// Whether the main auxiliary file reads this one, as it does for each `\include`.
pub fn is_input_by(aux: &Path, main_aux: &[u8]) -> bool {
    let mut places = memchr::memmem::find_iter(main_aux, br"\@input{");
    places.any(|at: usize| name_key(&file_name(argument(&main_aux[at..]))) == aux)
}

/// What stands in the first pair of braces.
pub(super) fn argument(arguments: &[u8]) -> &[u8] {
    arguments.split(|byte| b"{}".contains(byte)).nth(1).unwrap_or_default()
}

/// Without the quotes that TeX puts around spaces.
pub(super) fn file_name(name: &[u8]) -> PathBuf {
    quoin_texmf::name_to_path(&name.trim_ascii().iter().copied().filter(|&byte| byte != b'"').collect::<Vec<_>>())
}

pub(super) fn has_ending(file: &Path, ending: &str) -> bool {
    file.extension().is_some_and(|found| found == ending)
}
