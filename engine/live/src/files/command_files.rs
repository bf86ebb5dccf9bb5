//! The files of a pass, as a document's commands see them.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use quoin_project::commands::{CommandHost, FolderChanges};

use super::{DiskFiles, PassFiles};
use crate::host::RunHost;

pub(crate) struct CommandFiles<'a, 'm> {
    pub files: &'a mut PassFiles<'m>,
    pub disk: &'a mut DiskFiles,
    pub host: &'a mut dyn RunHost,
}

impl CommandHost for CommandFiles<'_, '_> {
    fn folder(&self) -> &Path {
        &self.disk.folder
    }

    fn read(&mut self, name: &Path) -> Option<Arc<[u8]>> {
        self.files.in_memory(name).map(|found| found.map(|(bytes, _)| bytes)).unwrap_or_else(|| {
            let path: PathBuf = Some(self.disk.folder.join(name)).filter(|path: &PathBuf| path.is_file())?;
            self.disk.also_watched.insert(path.clone());
            self.host.read(&path).ok()
        })
    }

    fn names_with_stem(&self, stem: &Path) -> Vec<PathBuf> {
        self.files.names_with_stem(stem)
    }

    fn overlay(&self) -> FolderChanges {
        self.files.overlay()
    }

    fn is_cancelled(&mut self) -> bool {
        self.host.is_cancelled()
    }
}
