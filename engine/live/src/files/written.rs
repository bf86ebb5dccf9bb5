//! The files that a document writes, which never reach the disk.

use std::{
    collections::BTreeMap,
    ops::Bound,
    path::{Path, PathBuf},
    sync::Arc,
};

use quoin_persist::Persist;
use quoin_project::{
    LoadedFile, WrittenFiles,
    commands::{CommandResult, FolderChanges},
    name_key,
};
use quoin_texmf::Kind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{FileOrigin, from_disk};

/// Something done to one of `\openout`'s streams, or by a command.
#[derive(Persist)]
pub(crate) enum StreamOperation {
    Open(u8, PathBuf),
    Append(u8, Vec<u8>),
    Close(u8),
    Command(Arc<CommandResult>),
}

/// What a pass has written so far. A file that is still open reads as empty.
#[derive(Clone, Default)]
pub(crate) struct OutputFiles {
    written: WrittenFiles,
    streams: BTreeMap<u8, (PathBuf, Vec<u8>)>,
    /// These lie over the others. A pass has many copies of them, and seldom changes them.
    by_commands: Arc<FolderChanges>,
}

impl OutputFiles {
    pub fn perform(&mut self, operation: &StreamOperation) {
        match operation {
            StreamOperation::Open(stream, key) => {
                self.perform(&StreamOperation::Close(*stream));
                if self.by_commands.files.contains_key(key) {
                    Arc::make_mut(&mut self.by_commands).files.remove(key);
                }
                self.written.insert(key.clone(), Arc::default());
                self.streams.insert(*stream, (key.clone(), Vec::new()));
            }
            StreamOperation::Append(stream, text) => {
                _ = self.streams.entry(*stream).and_modify(|(_, all)| all.extend(text))
            }
            StreamOperation::Close(stream) => {
                self.written.extend(self.streams.remove(stream).map(|(key, all)| (key, all.into())))
            }
            StreamOperation::Command(result) => {
                let all: &mut FolderChanges = Arc::make_mut(&mut self.by_commands);
                all.files.extend(result.changes.files.clone());
                all.folders.extend(result.changes.folders.iter().cloned());
                result.changes.files.keys().for_each(|key: &PathBuf| _ = self.written.remove(key));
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
    /// The files of commands that have been read since.
    consumed: FxHashSet<PathBuf>,
}

/// A file in memory, or `None` for one that a command has removed.
type HeldFile = Option<(Arc<[u8]>, FileOrigin)>;

impl<'a> PassFiles<'a> {
    pub fn new(earlier: &'a WrittenFiles) -> Self {
        PassFiles {
            earlier,
            output: OutputFiles::default(),
            assumed: FxHashMap::default(),
            consumed: FxHashSet::default(),
        }
    }

    /// A source, from memory or else from `disk`.
    pub fn read(
        &mut self,
        name: &Path,
        disk: impl FnOnce() -> Result<LoadedFile, String>,
    ) -> Result<(LoadedFile, FileOrigin), String> {
        let keys = Kind::Source.file_names(&name_key(name));
        for key in &keys {
            if let Some(held) = self.in_memory(key) {
                let (bytes, origin) = held.ok_or_else(|| format!("a command has removed {}", key.display()))?;
                return Ok((LoadedFile::in_memory(key, &bytes), origin));
            }
        }
        let file = disk();
        for candidate in keys {
            let found = file.as_ref().ok().filter(|file| name_key(&file.name) == candidate);
            self.assumed.insert(candidate, found.map(|file| file.bytes.clone()));
        }
        file.map(from_disk)
    }

    /// `None` if it is for the disk to say.
    fn in_memory(&mut self, key: &Path) -> Option<HeldFile> {
        if let Some(made) = self.output.by_commands.files.get(key) {
            self.consumed.insert(key.into());
            return Some(made.clone().zip(Some(FileOrigin::ThisPass)));
        }
        if let Some(bytes) = self.output.written.get(key) {
            return Some(Some((bytes.clone(), FileOrigin::ThisPass)));
        }
        let bytes: &Arc<[u8]> = self.earlier.get(key)?;
        self.assumed.insert(key.into(), Some(bytes.clone()));
        Some(Some((bytes.clone(), FileOrigin::Earlier)))
    }

    /// The same for a command with these earlier results. That is no use of a file by the document.
    pub fn for_command(&mut self, key: &Path, own: &[Arc<CommandResult>]) -> Option<Option<Arc<[u8]>>> {
        match self.output.by_commands.files.get(key) {
            Some(made) => Some(made.clone()),
            None if !self.output.has(key) && self.earlier.get(key).is_some_and(|it| is_among(own, key, it)) => None,
            None => self.in_memory(key).map(|held: HeldFile| held.map(|(bytes, _)| bytes)),
        }
    }

    pub fn names_with_stem(&self, stem: &Path) -> Vec<PathBuf> {
        fn after<'k, T>(files: &'k BTreeMap<PathBuf, T>, stem: &'k Path) -> impl Iterator<Item = PathBuf> + 'k {
            let later = files.range::<Path, _>((Bound::Excluded(stem), Bound::Unbounded)).map(|(key, _)| key);
            let start: &[u8] = stem.as_os_str().as_encoded_bytes();
            let near = later.take_while(move |key: &&PathBuf| key.as_os_str().as_encoded_bytes().starts_with(start));
            near.filter(move |key: &&PathBuf| key.with_extension("") == stem).cloned()
        }
        let OutputFiles { written, by_commands, .. } = &self.output;
        after(self.earlier, stem).chain(after(written, stem)).chain(after(&by_commands.files, stem)).collect()
    }

    /// All that a disk would hold by now, beside the user's files.
    pub fn overlay(&self, own: &[Arc<CommandResult>]) -> FolderChanges {
        let mut all: FolderChanges = FolderChanges::clone(&self.output.by_commands);
        let earlier = self.earlier.iter().filter(|(key, bytes)| !is_among(own, key, bytes));
        for (key, bytes) in self.output.written.iter().chain(earlier) {
            all.files.entry(key.clone()).or_insert_with(|| Some(bytes.clone()));
        }
        all
    }

    /// What commands have made counts as written, unless it has been read since. Then it was for this pass, and the next
    /// will ask for the command again. If that found the file instead, the passes would never be alike.
    pub fn keep_results_of_commands(&mut self) {
        let unread = self.output.by_commands.files.iter().filter(|(key, _)| !self.consumed.contains(*key));
        self.output.written.extend(unread.filter_map(|(key, bytes)| Some((key.clone(), bytes.clone()?))));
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

fn is_among(results: &[Arc<CommandResult>], key: &Path, bytes: &Arc<[u8]>) -> bool {
    results.iter().any(|result: &Arc<CommandResult>| result.has_made(key, bytes))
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
