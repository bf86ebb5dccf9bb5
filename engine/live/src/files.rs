//! The files of a run: those on disk, which stay as they were first read, and those that the document writes.

use std::{
    collections::{BTreeMap, HashMap},
    path::{Component, Path, PathBuf},
    sync::Arc,
};

use quoin_texmf::{Finder, Kind};

use crate::{format, run::Surroundings};

/// What a document has written, by [`key`].
pub(crate) type Written = BTreeMap<PathBuf, Arc<[u8]>>;

#[derive(Clone)]
pub(crate) struct File {
    /// For the log.
    pub name: PathBuf,
    /// `None` unless it is on disk.
    pub path: Option<PathBuf>,
    pub bytes: Arc<[u8]>,
}

impl File {
    pub fn in_memory(key: &Path, bytes: &Arc<[u8]>) -> File {
        File { name: Path::new(".").join(key), path: None, bytes: bytes.clone() }
    }
}

pub(crate) fn folder_of(file: &Path) -> PathBuf {
    let file = std::path::absolute(file).unwrap_or_else(|_| file.into());
    file.parent().unwrap_or(&file).into()
}

/// The same for `a.aux` and `./a.aux`.
pub(crate) fn key(name: &Path) -> PathBuf {
    name.components().filter(|&component| component != Component::CurDir).collect()
}

/// Shared by all passes of a run, so that they agree about the disk.
pub(crate) struct Disk {
    pub folder: PathBuf,
    finder: Finder,
    lookups: HashMap<(PathBuf, Kind), Result<File, String>>,
}

impl Disk {
    pub fn new(folder: PathBuf, program: &str) -> Disk {
        Disk { finder: Finder::new(&folder, format::program(program)), folder, lookups: HashMap::new() }
    }

    pub fn read(&mut self, name: &Path, kind: Kind, surroundings: &mut dyn Surroundings) -> Result<File, String> {
        let lookup = self.lookups.entry((name.into(), kind)).or_insert_with(|| {
            kind.file_names(name).iter().for_each(|name| surroundings.will_look_for(&self.folder.join(name)));
            let found = match self.finder.find(name, kind) {
                Err(_) if kind == Kind::Format => return made_format(name, &mut self.finder, surroundings),
                Err(error) if kind == Kind::FontMetrics => {
                    let made = crate::fonts::made_metrics(name, &mut self.finder).ok_or_else(|| error.to_string())?;
                    return Ok(File::in_memory(name, &made?.into()));
                }
                found => found.map_err(|error| error.to_string())?,
            };
            let bytes = match found.path() {
                Some(path) => {
                    surroundings.read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?
                }
                None => found.read().map_err(|error| error.to_string())?.into(),
            };
            Ok(File { name: found.name().into(), path: found.path().map(Path::to_owned), bytes })
        });
        lookup.clone()
    }
}

fn made_format(name: &Path, finder: &mut Finder, surroundings: &mut dyn Surroundings) -> Result<File, String> {
    struct Relay<'a>(&'a mut dyn Surroundings);

    impl format::Observer for Relay<'_> {
        fn making(&mut self, name: &str) {
            self.0.making_format(name);
        }

        fn depends_on(&mut self, path: &Path) {
            _ = self.0.read(path);
        }

        fn is_cancelled(&mut self) -> bool {
            self.0.is_cancelled()
        }
    }

    let dump = format::load(&name.to_string_lossy(), finder, &mut Relay(surroundings));
    dump.map(|dump| File { name: dump.name, path: dump.path, bytes: dump.bytes }).map_err(|error| error.to_string())
}

/// What one pass writes, and what it took from the pass before.
pub(crate) struct Memory<'a> {
    earlier: &'a Written,
    written: Written,
    /// What the pass found, if anything, under each name that it asked for before writing to it.
    assumed: BTreeMap<PathBuf, Option<Arc<[u8]>>>,
}

impl<'a> Memory<'a> {
    pub fn new(earlier: &'a Written) -> Self {
        Memory { earlier, written: Written::new(), assumed: BTreeMap::new() }
    }

    pub fn write(&mut self, key: PathBuf, bytes: &[u8]) {
        self.written.insert(key, bytes.into());
    }

    /// A source, from memory or else from `disk`.
    pub fn read(&mut self, name: &Path, disk: impl FnOnce() -> Result<File, String>) -> Result<File, String> {
        let keys = Kind::Source.file_names(&key(name));
        for key in &keys {
            if let Some(bytes) = self.written.get(key) {
                return Ok(File::in_memory(key, bytes));
            }
            if let Some(bytes) = self.earlier.get(key) {
                self.assumed.insert(key.clone(), Some(bytes.clone()));
                return Ok(File::in_memory(key, bytes));
            }
        }
        let file = disk();
        for candidate in keys {
            let found = file.as_ref().ok().filter(|file| key(&file.name) == candidate);
            self.assumed.insert(candidate, found.map(|file| file.bytes.clone()));
        }
        file
    }

    pub fn written(&self) -> &Written {
        &self.written
    }

    /// Counts these as written, unless the pass wrote them itself.
    pub fn add(&mut self, files: &Written) {
        files.iter().for_each(|(key, bytes)| _ = self.written.entry(key.clone()).or_insert_with(|| bytes.clone()));
    }

    /// The names that the pass asked for and did not write to.
    pub fn sought(&self) -> Vec<PathBuf> {
        self.assumed.keys().filter(|key| !self.written.contains_key(*key)).cloned().collect()
    }

    pub fn used_earlier_files(&self) -> bool {
        self.assumed.keys().any(|key| self.earlier.contains_key(key))
    }

    /// The files that another pass would find different.
    pub fn unsettled(&self) -> Vec<PathBuf> {
        let differs = |key: &PathBuf, assumed: &Option<Arc<[u8]>>| match self.written.get(key) {
            Some(written) => assumed.as_ref() != Some(written),
            None => self.earlier.contains_key(key),
        };
        self.assumed.iter().filter(|(key, assumed)| differs(key, assumed)).map(|(key, _)| key.clone()).collect()
    }

    pub fn into_written(self) -> Written {
        self.written
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(memory: &mut Memory, name: &str) -> Option<Arc<[u8]>> {
        memory.read(name.as_ref(), || Err(String::new())).ok().map(|file| file.bytes)
    }

    #[test]
    fn a_pass_has_settled_when_it_writes_what_it_read() {
        let nothing = Written::new();
        let mut first = Memory::new(&nothing);
        assert_eq!(read(&mut first, "./toc"), None);
        first.write("toc.tex".into(), b"1");
        assert_eq!(first.unsettled(), [Path::new("toc.tex")]);

        let written = first.into_written();
        let mut second = Memory::new(&written);
        assert_eq!(read(&mut second, "toc").as_deref(), Some(&b"1"[..]));
        assert_eq!(second.unsettled().len(), 1, "what is no longer written must not be read");
        second.write("toc.tex".into(), b"1");
        assert!(second.unsettled().is_empty());
    }

    #[test]
    fn a_file_read_only_after_it_is_written_needs_no_second_pass() {
        let nothing = Written::new();
        let mut memory = Memory::new(&nothing);
        memory.write("notes.tex".into(), b"1");
        assert!(read(&mut memory, "notes").is_some());
        assert!(memory.unsettled().is_empty());
    }
}
