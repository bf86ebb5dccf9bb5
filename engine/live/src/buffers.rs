//! The texts that an editor has open, which a document reads in place of the files on disk.

use std::{
    ops::Range,
    path::{Path, PathBuf},
    sync::{Arc, Weak},
};

use quoin_tex::Replacement;

use crate::real_path::final_path;

/// One version of an editor's text for a file. The file need not exist.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Buffer {
    /// What the editor calls it, such as a URI.
    pub name: Arc<str>,
    /// The editor's own count.
    pub version: i64,
    /// What the file would hold if it were saved now.
    pub bytes: Arc<[u8]>,
    /// With all links followed, as they were when the buffer was first set.
    pub(crate) real_path: Arc<Path>,
    /// The version before, and what has made this one of it.
    edit: Option<(Weak<[u8]>, Replacement)>,
}

/// All open buffers at one moment. Cloning it copies a pointer.
#[derive(Clone, Debug, Default)]
pub struct Buffers(Arc<Vec<Buffer>>);

impl Buffers {
    /// Adds the buffer of this name, or replaces its text. Of two buffers for one file, the one set last is read.
    pub fn set(&mut self, name: &str, path: &Path, version: i64, bytes: Arc<[u8]>) {
        let (name, real_path): (Arc<str>, Arc<Path>) = match self.remove(name) {
            Some(old) => (old.name, old.real_path),
            None => (name.into(), final_path(&std::path::absolute(path).unwrap_or_else(|_| path.into())).into()),
        };
        Arc::make_mut(&mut self.0).push(Buffer { name, version, bytes, real_path, edit: None });
    }

    /// As [`Self::set`], for `bytes` that differ from the buffer's last only in what stands in the place of `replaced`.
    /// A document that has read the last ones is then spared comparing the two.
    pub fn set_edited(&mut self, name: &str, path: &Path, version: i64, bytes: Arc<[u8]>, replaced: Range<usize>) {
        let edit = |old: &Buffer| {
            let kept: usize = old.bytes.len() - old.bytes.get(replaced.clone())?.len();
            let change: Replacement = Replacement { new_length: bytes.len().checked_sub(kept)?, old: replaced };
            (kept < bytes.len().max(old.bytes.len())).then(|| (Arc::downgrade(&old.bytes), change))
        };
        let edit: Option<(Weak<[u8]>, Replacement)> = self.iter().find(|it: &&Buffer| *it.name == *name).and_then(edit);
        self.set(name, path, version, bytes);
        Arc::make_mut(&mut self.0).last_mut().into_iter().for_each(|buffer: &mut Buffer| buffer.edit = edit.clone());
    }

    /// Its file is read from the disk again.
    pub fn remove(&mut self, name: &str) -> Option<Buffer> {
        let index: usize = self.0.iter().position(|buffer: &Buffer| *buffer.name == *name)?;
        Some(Arc::make_mut(&mut self.0).remove(index))
    }

    /// In the order in which they were last set.
    pub fn iter(&self) -> impl Iterator<Item = &Buffer> {
        self.0.iter()
    }

    /// The one that is read for a file, by whatever path or link. This may look at the disk.
    pub fn of_file(&self, path: &Path) -> Option<&Buffer> {
        if self.0.is_empty() { None } else { self.at(&final_path(path)) }
    }

    /// Whether one is a clone of the other, and neither has been changed since.
    pub fn is_same(&self, other: &Buffers) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(crate) fn at(&self, real_path: &Path) -> Option<&Buffer> {
        self.0.iter().rfind(|buffer: &&Buffer| buffer.real_path.as_os_str() == real_path.as_os_str())
    }

    /// What has made the text `new` of `old`, if they are successive versions of a buffer.
    pub(crate) fn replacement(&self, old: &Arc<[u8]>, new: &Arc<[u8]>) -> Option<Replacement> {
        let (before, change) = self.iter().find(|it: &&Buffer| Arc::ptr_eq(&it.bytes, new))?.edit.as_ref()?;
        before.ptr_eq(&Arc::downgrade(old)).then(|| change.clone())
    }

    /// Whether a file exists only as a buffer. A run asks this of hundreds of names, so those are compared first.
    pub(crate) fn is_only_buffer(&self, path: &Path) -> bool {
        self.0.iter().any(|buffer: &Buffer| buffer.real_path.file_name() == path.file_name())
            && !path.is_file()
            && self.of_file(path).is_some()
    }

    /// The real paths of the files that are read from another text than with `old`.
    pub(crate) fn files_changed_since(&self, old: &Buffers) -> Vec<PathBuf> {
        let address = |buffers: &Buffers, path: &Path| buffers.at(path).map(|it: &Buffer| it.bytes.as_ptr());
        let all = self.iter().chain(old.iter()).map(|buffer: &Buffer| &*buffer.real_path);
        let mut changed: Vec<PathBuf> =
            all.filter(|path: &&Path| address(self, path) != address(old, path)).map(Path::to_owned).collect();
        changed.sort_unstable();
        changed.dedup();
        changed
    }
}
