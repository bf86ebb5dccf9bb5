//! The files of a pass, as a document's commands see them.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use quoin_project::commands::{CommandHost, CommandResult, FolderChanges};

use super::{DiskFiles, PassFiles};
use crate::host::RunHost;

pub(crate) struct CommandFiles<'a, 'm> {
    pub files: &'a mut PassFiles<'m>,
    pub disk: &'a mut DiskFiles,
    pub host: &'a mut dyn RunHost,
    /// The command's earlier results. It must not find what they left to this pass, or it would feed on itself.
    pub own: Vec<Arc<CommandResult>>,
}

impl CommandHost for CommandFiles<'_, '_> {
    fn folder(&self) -> &Path {
        &self.disk.folder
    }

    fn read(&mut self, name: &Path) -> Option<Arc<[u8]>> {
        self.files.for_command(name, &self.own).unwrap_or_else(|| {
            let path: PathBuf = self.disk.folder.join(name);
            let is_there: bool = path.is_file();
            // Most other words of a command are no files' names.
            if is_there || name.extension().is_some() && !name.has_root() {
                self.host.will_look_for(&path);
                self.disk.also_watched.insert(path.clone());
            }
            is_there.then(|| self.host.read(&path).ok())?
        })
    }

    fn names_with_stem(&self, stem: &Path) -> Vec<PathBuf> {
        self.files.names_with_stem(stem)
    }

    fn overlay(&self) -> FolderChanges {
        self.files.overlay(&self.own)
    }

    fn is_cancelled(&mut self) -> bool {
        self.host.is_cancelled()
    }
}
