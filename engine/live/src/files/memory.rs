//! The files that a document writes, which never reach the disk.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    sync::Arc,
};

use quoin_texmf::Kind;
use rustc_hash::FxHashMap;

use super::{File, Origin, Written, key};

/// Something done to one of `\openout`'s streams.
pub(crate) enum Writing {
    Open(u8, PathBuf),
    Append(u8, Vec<u8>),
    Close(u8),
}

/// What a pass has written so far. A file that is still open reads as empty.
#[derive(Clone, Default)]
pub(crate) struct Desk {
    written: Written,
    streams: BTreeMap<u8, (PathBuf, Vec<u8>)>,
}

impl Desk {
    pub fn perform(&mut self, writing: &Writing) {
        match writing {
            Writing::Open(stream, key) => {
                self.perform(&Writing::Close(*stream));
                self.written.insert(key.clone(), Arc::default());
                self.streams.insert(*stream, (key.clone(), Vec::new()));
            }
            Writing::Append(stream, text) => _ = self.streams.entry(*stream).and_modify(|(_, all)| all.extend(text)),
            Writing::Close(stream) => {
                self.written.extend(self.streams.remove(stream).map(|(key, all)| (key, all.into())))
            }
        }
    }

    pub fn close_all(&mut self) {
        (0..16).for_each(|stream| self.perform(&Writing::Close(stream)));
    }

    pub fn has(&self, name: &Path) -> bool {
        self.written.contains_key(&key(name))
    }
}

/// What one pass writes, and what it took from the pass before.
pub(crate) struct Memory<'a> {
    earlier: &'a Written,
    pub desk: Desk,
    /// What the pass found, if anything, under each name that it asked for before writing to it.
    assumed: FxHashMap<PathBuf, Option<Arc<[u8]>>>,
}

impl<'a> Memory<'a> {
    pub fn new(earlier: &'a Written) -> Self {
        Memory { earlier, desk: Desk::default(), assumed: FxHashMap::default() }
    }

    /// A source, from memory or else from `disk`.
    pub fn read(&mut self, name: &Path, disk: impl FnOnce() -> Result<File, String>) -> Result<(File, Origin), String> {
        let keys = Kind::Source.file_names(&key(name));
        for key in &keys {
            if let Some(bytes) = self.desk.written.get(key) {
                return Ok((File::in_memory(key, bytes), Origin::ThisPass));
            }
            if let Some(bytes) = self.earlier.get(key) {
                self.assumed.insert(key.clone(), Some(bytes.clone()));
                return Ok((File::in_memory(key, bytes), Origin::Earlier));
            }
        }
        let file = disk();
        for candidate in keys {
            let found = file.as_ref().ok().filter(|file| key(&file.name) == candidate);
            self.assumed.insert(candidate, found.map(|file| file.bytes.clone()));
        }
        file.map(File::on_disk)
    }

    pub fn written(&self) -> &Written {
        &self.desk.written
    }

    /// Counts these as written, unless the pass wrote them itself.
    pub fn add(&mut self, files: &Written) {
        files.iter().for_each(|(key, bytes)| _ = self.desk.written.entry(key.clone()).or_insert_with(|| bytes.clone()));
    }

    /// The names that the pass asked for and did not write to.
    pub fn sought(&self) -> Vec<PathBuf> {
        sorted(self.assumed.keys().filter(|key| !self.desk.written.contains_key(*key)))
    }

    pub fn used_earlier_files(&self) -> bool {
        self.assumed.keys().any(|key| self.earlier.contains_key(key))
    }

    /// The files that another pass would find different.
    pub fn unsettled(&self) -> Vec<PathBuf> {
        let differs = |key: &PathBuf, assumed: &Option<Arc<[u8]>>| match self.desk.written.get(key) {
            Some(written) => assumed.as_ref() != Some(written),
            None => self.earlier.contains_key(key),
        };
        sorted(self.assumed.iter().filter(|(key, assumed)| differs(key, assumed)).map(|(key, _)| key))
    }

    pub fn into_written(self) -> Written {
        self.desk.written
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

    fn read(memory: &mut Memory, name: &str) -> Option<Arc<[u8]>> {
        memory.read(name.as_ref(), || Err(String::new())).ok().map(|(file, _)| file.bytes)
    }

    fn write(memory: &mut Memory, name: &str) {
        [Writing::Open(1, name.into()), Writing::Append(1, b"1".into()), Writing::Close(1)]
            .iter()
            .for_each(|writing| memory.desk.perform(writing));
    }

    #[test]
    fn a_pass_has_settled_when_it_writes_what_it_read() {
        let nothing = Written::new();
        let mut first = Memory::new(&nothing);
        assert_eq!(read(&mut first, "./toc"), None);
        write(&mut first, "toc.tex");
        assert_eq!(first.unsettled(), [Path::new("toc.tex")]);

        let written = first.into_written();
        let mut second = Memory::new(&written);
        assert_eq!(read(&mut second, "toc").as_deref(), Some(&b"1"[..]));
        assert_eq!(second.unsettled().len(), 1, "what is no longer written must not be read");
        write(&mut second, "toc.tex");
        assert!(second.unsettled().is_empty());
    }

    #[test]
    fn a_file_read_only_after_it_is_written_needs_no_second_pass() {
        let nothing = Written::new();
        let mut memory = Memory::new(&nothing);
        write(&mut memory, "notes.tex");
        assert!(read(&mut memory, "notes").is_some());
        assert!(memory.unsettled().is_empty());
    }
}
