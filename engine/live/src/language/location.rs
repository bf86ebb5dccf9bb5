//! A stretch of a file, with the text that its positions count in.

use std::{
    ops::Range,
    path::{Component, Path, PathBuf},
    sync::Arc,
};

/// Some bytes of a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// Absolute, or the bare name of a file that is bundled or that the document wrote.
    pub path: PathBuf,
    /// All of the file, as it was read.
    pub text: Arc<[u8]>,
    pub bytes: Range<usize>,
}

impl Location {
    pub(super) fn new(path: &Path, text: &Arc<[u8]>, bytes: Range<usize>) -> Location {
        Location { path: tidy(path), text: text.clone(), bytes }
    }

    /// The number of its first line, counted from 1.
    pub fn line(&self) -> usize {
        1 + memchr::memchr_iter(b'\n', &self.text[..self.bytes.start.min(self.text.len())]).count()
    }
}

/// Without any `.`, and without a `..` that only undoes the folder before it.
pub(super) fn tidy(path: &Path) -> PathBuf {
    let mut tidy: PathBuf = PathBuf::new();
    for component in path.components().filter(|it: &Component| *it != Component::CurDir) {
        match component == Component::ParentDir && tidy.file_name().is_some() && !tidy.is_symlink() {
            true => _ = tidy.pop(),
            false => tidy.push(component),
        }
    }
    tidy
}
