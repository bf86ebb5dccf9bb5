//! Where a path leads once its links are followed. The file need not exist.

use std::{
    ffi::OsString,
    fs,
    path::{Path, PathBuf},
};

use rustc_hash::FxHashMap;

/// Links may form a ring.
const MAX_LINKS: usize = 16;

/// Remembers where folders lead. A document's hundreds of files are in a few dozen, each a dozen system calls deep.
#[derive(Default)]
pub(crate) struct RealFolders(FxHashMap<OsString, PathBuf>);

impl RealFolders {
    /// The file's own entry in its folder, and if that is a link, each that it leads to.
    pub fn real_paths(&mut self, path: &Path) -> Vec<PathBuf> {
        let first: PathBuf = self.real_path(path);
        let target = |link: &PathBuf| fs::read_link(link).ok().map(|it| self.real_path(&link.with_file_name(it)));
        let mut reals: Vec<PathBuf> = std::iter::successors(Some(first), target).take(MAX_LINKS).collect();
        // Where case does not count, events spell a name as the disk does. Linux does not tell that spelling.
        if !cfg!(target_os = "linux") {
            reals.extend(fs::canonicalize(path).ok().filter(|real| reals.last() != Some(real)));
        }
        reals
    }

    fn real_path(&mut self, path: &Path) -> PathBuf {
        let in_folder = |folder: &Path| {
            if !self.0.contains_key(folder.as_os_str()) {
                self.0.insert(folder.into(), fs::canonicalize(folder).ok()?);
            }
            Some(self.0[folder.as_os_str()].join(path.strip_prefix(folder).ok()?))
        };
        path.ancestors().skip(1).find_map(in_folder).unwrap_or_else(|| path.into())
    }
}

/// The last of the [real paths](RealFolders::real_paths).
pub(crate) fn final_path(path: &Path) -> PathBuf {
    RealFolders::default().real_paths(path).pop().unwrap_or_else(|| path.into())
}

/// With the links resolved in as many of its folders as exist.
pub(crate) fn real_path(path: &Path) -> PathBuf {
    RealFolders::default().real_path(path)
}
