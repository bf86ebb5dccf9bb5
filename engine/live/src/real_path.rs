//! Where a path leads once its links are followed. The file need not exist.

use std::{
    fs,
    path::{Path, PathBuf},
};

/// Links may form a ring.
const MAX_LINKS: usize = 16;

/// The file's own entry in its folder, and if that is a link, each that it leads to.
pub(crate) fn real_paths(path: &Path) -> Vec<PathBuf> {
    let target = |link: &PathBuf| fs::read_link(link).ok().map(|target| real_path(&link.with_file_name(target)));
    let mut reals: Vec<PathBuf> = std::iter::successors(Some(real_path(path)), target).take(MAX_LINKS).collect();
    // Where case does not count, events spell a name as the disk does. Linux does not tell that spelling.
    if !cfg!(target_os = "linux") {
        reals.extend(fs::canonicalize(path).ok().filter(|real| reals.last() != Some(real)));
    }
    reals
}

/// The last of the [`real_paths`].
pub(crate) fn final_path(path: &Path) -> PathBuf {
    real_paths(path).pop().unwrap_or_else(|| path.into())
}

/// With the links resolved in as many of its folders as exist.
pub(crate) fn real_path(path: &Path) -> PathBuf {
    let mut folders = path.ancestors().skip(1);
    let real = folders.find_map(|folder| Some(fs::canonicalize(folder).ok()?.join(path.strip_prefix(folder).ok()?)));
    real.unwrap_or_else(|| path.into())
}
