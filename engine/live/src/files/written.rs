//! The files that a document writes, which never reach the disk.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    sync::Arc,
};

use quoin_persist::Persist;
use quoin_project::{LoadedFile, WrittenFiles, name_key};
use quoin_texmf::Kind;
use rustc_hash::FxHashMap;

use super::{FileOrigin, from_disk};

/// Something done to one of `\openout`'s streams.
#[derive(Persist)]
pub(crate) enum StreamOperation {
    Open(u8, PathBuf),
    Append(u8, Vec<u8>),
    Close(u8),
}

/// What a pass has written so far. A file that is still open reads as empty.
#[derive(Clone, Default)]
pub(crate) struct OutputFiles {
    written: WrittenFiles,
    streams: BTreeMap<u8, (PathBuf, Vec<u8>)>,
}

impl OutputFiles {
    pub fn perform(&mut self, operation: &StreamOperation) {
        match operation {
            StreamOperation::Open(stream, key) => {
                self.perform(&StreamOperation::Close(*stream));
                self.written.insert(key.clone(), Arc::default());
                self.streams.insert(*stream, (key.clone(), Vec::new()));
            }
            StreamOperation::Append(stream, text) => {
                _ = self.streams.entry(*stream).and_modify(|(_, all)| all.extend(text))
            }
            StreamOperation::Close(stream) => {
                self.written.extend(self.streams.remove(stream).map(|(key, all)| (key, all.into())))
            }
        }
    }

    pub fn close_all(&mut self) {
        (0..16).for_each(|stream| self.perform(&StreamOperation::Close(stream)));
    }

    pub fn has(&self, name: &Path) -> bool {
        self.written.contains_key(&name_key(name))
    }
}

/// What one pass writes, and what it took from the pass before.
pub(crate) struct PassFiles<'a> {
    earlier: &'a WrittenFiles,
    pub output: OutputFiles,
    /// What the pass found, if anything, under each name that it asked for before writing to it.
    assumed: FxHashMap<PathBuf, Option<Arc<[u8]>>>,
}

impl<'a> PassFiles<'a> {
    pub fn new(earlier: &'a WrittenFiles) -> Self {
        PassFiles { earlier, output: OutputFiles::default(), assumed: FxHashMap::default() }
    }

    /// A source, from memory or else from `disk`.
    pub fn read(
        &mut self,
        name: &Path,
        disk: impl FnOnce() -> Result<LoadedFile, String>,
    ) -> Result<(LoadedFile, FileOrigin), String> {
        let keys = Kind::Source.file_names(&name_key(name));
        for key in &keys {
            if let Some(bytes) = self.output.written.get(key) {
                return Ok((LoadedFile::in_memory(key, bytes), FileOrigin::ThisPass));
            }
            if let Some(bytes) = self.earlier.get(key) {
                self.assumed.insert(key.clone(), Some(bytes.clone()));
                return Ok((LoadedFile::in_memory(key, bytes), FileOrigin::Earlier));
            }
        }
        let file = disk();
        for candidate in keys {
            let found = file.as_ref().ok().filter(|file| name_key(&file.name) == candidate);
            self.assumed.insert(candidate, found.map(|file| file.bytes.clone()));
        }
        file.map(from_disk)
    }

    pub fn written(&self) -> &WrittenFiles {
        &self.output.written
    }

    /// Counts these as written, unless the pass wrote them itself.
    pub fn add(&mut self, files: &WrittenFiles) {
        files
            .iter()
            .for_each(|(key, bytes)| _ = self.output.written.entry(key.clone()).or_insert_with(|| bytes.clone()));
    }

    /// Counts these as written after all that the pass wrote.
    pub fn replace(&mut self, files: WrittenFiles) {
        self.output.written.extend(files);
    }

    /// The names that the pass asked for and did not write to.
    pub fn sought(&self) -> Vec<PathBuf> {
        sorted(self.assumed.keys().filter(|key| !self.output.written.contains_key(*key)))
    }

    pub fn used_earlier_files(&self) -> bool {
        self.assumed.keys().any(|key| self.earlier.contains_key(key))
    }

    /// The files that another pass would find different.
    pub fn unsettled(&self) -> Vec<PathBuf> {
        let differs = |key: &PathBuf, assumed: &Option<Arc<[u8]>>| match self.output.written.get(key) {
            Some(written) => assumed.as_ref() != Some(written),
            None => self.earlier.contains_key(key),
        };
        sorted(self.assumed.iter().filter(|(key, assumed)| differs(key, assumed)).map(|(key, _)| key))
    }

    pub fn into_written(self) -> WrittenFiles {
        self.output.written
    }
}

fn sorted<'a>(keys: impl Iterator<Item = &'a PathBuf>) -> Vec<PathBuf> {
    let mut keys: Vec<PathBuf> = keys.cloned().collect();
    keys.sort_unstable_by(|one, other| one.as_os_str().cmp(other.as_os_str()));
    keys
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(files: &mut PassFiles, name: &str) -> Option<Arc<[u8]>> {
        files.read(name.as_ref(), || Err(String::new())).ok().map(|(file, _)| file.bytes)
    }

    fn write(files: &mut PassFiles, name: &str) {
        [StreamOperation::Open(1, name.into()), StreamOperation::Append(1, b"1".into()), StreamOperation::Close(1)]
            .iter()
            .for_each(|operation| files.output.perform(operation));
    }

    #[test]
    fn a_pass_has_settled_when_it_writes_what_it_read() {
        let nothing = WrittenFiles::new();
        let mut first = PassFiles::new(&nothing);
        assert_eq!(read(&mut first, "./toc"), None);
        write(&mut first, "toc.tex");
        assert_eq!(first.unsettled(), [Path::new("toc.tex")]);

        let written = first.into_written();
        let mut second = PassFiles::new(&written);
        assert_eq!(read(&mut second, "toc").as_deref(), Some(&b"1"[..]));
        assert_eq!(second.unsettled().len(), 1, "what is no longer written must not be read");
        write(&mut second, "toc.tex");
        assert!(second.unsettled().is_empty());
    }

    #[test]
    fn a_file_read_only_after_it_is_written_needs_no_second_pass() {
        let nothing = WrittenFiles::new();
        let mut files = PassFiles::new(&nothing);
        write(&mut files, "notes.tex");
        assert!(read(&mut files, "notes").is_some());
        assert!(files.unsettled().is_empty());
    }
}
