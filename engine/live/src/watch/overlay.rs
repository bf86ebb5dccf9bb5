//! Lays an editor's buffers over the watched files.
//!
//! What stays true: the state of a file that has a buffer is that buffer's text, with no time. So a save under an open
//! buffer changes nothing, and a key needs no look at the disk.

use std::{
    mem,
    path::{Path, PathBuf},
    sync::Arc,
};

use quoin_project::text;

use super::{FileState, Watcher};
use crate::{Buffer, Buffers};

impl FileState {
    pub(super) fn of_buffer(buffer: &Buffer) -> FileState {
        FileState { modified: None, bytes: Some(buffer.bytes.clone()) }
    }
}

impl Watcher {
    pub fn buffers(&self) -> &Buffers {
        &self.buffers
    }

    /// Says whether a text that the document depends on has changed.
    pub fn set_buffers(&mut self, buffers: Buffers) -> bool {
        let old: Buffers = mem::replace(&mut self.buffers, buffers);
        let changed: Vec<PathBuf> = self.buffers.files_changed_since(&old);
        changed.iter().filter(|real: &&PathBuf| self.take_over(real)).count() > 0
    }

    /// From its buffer, or else from the disk.
    pub(super) fn current_state(&self, path: &Path) -> FileState {
        let buffer: Option<&Buffer> = self.buffers.at(path).or_else(|| self.buffers.of_file(path));
        buffer.map_or_else(|| FileState::read(path).0, FileState::of_buffer)
    }

    /// Takes a file's new state, and says whether its text has changed.
    fn take_over(&mut self, real: &Path) -> bool {
        let Some(file) = self.files.get(real) else { return false };
        let (state, names): (FileState, Vec<PathBuf>) = (self.current_state(real), file.names.clone());
        let text_of = |state: &FileState| state.bytes.clone().map(|bytes: Arc<[u8]>| text::contents(real, bytes));
        let differs: bool =
            file.awaits_event || self.unfinished.remove(real) || text_of(&file.state) != text_of(&state);
        // A link has an entry of its own, with the state of the file that it leads to.
        let links: Vec<PathBuf> =
            names.iter().filter(|it| *it != real).flat_map(|it| self.real_folders.real_paths(it)).collect();
        for path in links.iter().map(PathBuf::as_path).chain([real]) {
            if let Some(file) = self.files.get_mut(path) {
                (file.state, file.awaits_event) = (state.clone(), false);
            }
        }
        if differs {
            self.changed.retain(|name: &PathBuf| !names.contains(name));
            self.changed.extend(names);
        }
        differs
    }
}
