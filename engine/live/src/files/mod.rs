//! The files of a run: those on disk, and those that the document writes.

mod disk;
mod memory;
mod read;
pub(crate) mod text;

use std::{
    collections::BTreeMap,
    path::{Component, Path, PathBuf},
    sync::Arc,
};

pub(crate) use self::{
    disk::Disk,
    memory::{Memory, Writing},
    read::read_file,
};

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

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Origin {
    /// Or the bundle.
    Disk,
    /// The pass before wrote it.
    Earlier,
    ThisPass,
}

impl File {
    pub fn in_memory(key: &Path, bytes: &Arc<[u8]>) -> File {
        File { name: Path::new(".").join(key), path: None, bytes: bytes.clone() }
    }

    pub fn on_disk(self) -> (File, Origin) {
        (self, Origin::Disk)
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

/// Whether `\input` of a name would find the written file with this key.
pub(crate) fn may_mean(name: &[u8], wanted: &Path) -> bool {
    quoin_texmf::Kind::Source.file_names(&key(&quoin_texmf::name_to_path(name))).iter().any(|key| key == wanted)
}
