//! The files of a run: those on disk, and those that the document writes.

mod command_files;
mod disk;
mod written;

use std::path::Path;

use quoin_persist::Persist;
use quoin_project::{LoadedFile, name_key};
use quoin_texmf::{Kind, name_to_path};

pub(crate) use self::{
    command_files::CommandFiles,
    disk::{DiskFiles, ToolFiles},
    written::{PassFiles, StreamOperation},
};

/// Where the text of a file came from.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum FileOrigin {
    /// Or the bundle.
    Disk,
    /// The pass before wrote it.
    Earlier,
    ThisPass,
}

pub(crate) fn from_disk(file: LoadedFile) -> (LoadedFile, FileOrigin) {
    (file, FileOrigin::Disk)
}

/// Whether `\input` of a name would find the written file with this key.
pub(crate) fn may_mean(name: &[u8], wanted: &Path) -> bool {
    Kind::Source.file_names(&name_key(&name_to_path(name))).iter().any(|key| key == wanted)
}
