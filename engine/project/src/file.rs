//! Files that are held in memory, and their names.

use std::{
    collections::BTreeMap,
    fs,
    path::{Component, Path, PathBuf},
    sync::Arc,
};

use quoin_persist::Persist;

/// What a document or its tools have written, by [`name_key`].
pub type WrittenFiles = BTreeMap<PathBuf, Arc<[u8]>>;

/// A file that was found and read.
#[derive(Clone, Debug, Persist)]
pub struct LoadedFile {
    /// As the log shows it.
    pub name: PathBuf,
    /// `None` unless it is on disk.
    pub path: Option<PathBuf>,
    /// All of it.
    pub bytes: Arc<[u8]>,
}

impl LoadedFile {
    /// One that is not on disk, named as if it lay beside the document.
    pub fn in_memory(key: &Path, bytes: &Arc<[u8]>) -> LoadedFile {
        LoadedFile { name: Path::new(".").join(key), path: None, bytes: bytes.clone() }
    }

    /// The system's empty file, if `name` is its name. Packages look for it to tell Unix from Windows.
    pub fn null_device(name: &Path) -> Option<LoadedFile> {
        let names: &[&str] = if cfg!(windows) { &["nul", "nul:"] } else { &["/dev/null"] };
        let is_it: bool = names.iter().any(|known: &&str| name.as_os_str() == *known);
        is_it.then(|| LoadedFile { name: name.into(), path: None, bytes: Arc::default() })
    }
}

/// The folder that a file is in, as an absolute path.
pub fn folder_of(file: &Path) -> PathBuf {
    let file: PathBuf = std::path::absolute(file).unwrap_or_else(|_| file.into());
    file.parent().unwrap_or(&file).into()
}

/// A name in the form that is the same for `a.aux` and `./a.aux`.
pub fn name_key(name: &Path) -> PathBuf {
    name.components().filter(|&component| component != Component::CurDir).collect()
}

/// Whether two paths lead to one file. This may look at the disk.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    one == other || fs::canonicalize(one).is_ok_and(|one| fs::canonicalize(other).is_ok_and(|other| one == other))
}
