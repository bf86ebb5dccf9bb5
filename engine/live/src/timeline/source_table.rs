//! The sources that a timeline has read, each under a number that it keeps through its edits.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use quoin_boxes::FileId;
use quoin_persist::Persist;
use quoin_project::{LoadedFile, name_key};
use quoin_tex::{Numbering, Replacement};
use rustc_hash::{FxHashMap, FxHashSet};

use super::difference::{self, FileEdit};
use crate::{Buffers, Source, Sources, files::FileOrigin};

#[derive(Clone, Persist)]
struct NumberedSource {
    /// As the log has it.
    name: PathBuf,
    origin: FileOrigin,
    source: Arc<Source>,
}

#[derive(Clone, Default, Persist)]
pub(crate) struct SourceTable {
    entries: Vec<Option<NumberedSource>>,
    by_name: FxHashMap<Vec<u8>, Vec<FileId>>,
    vacant: Vec<FileId>,
}

impl SourceTable {
    pub fn get(&self, id: FileId) -> Option<&Arc<Source>> {
        self.entries.get(usize::from(id.0))?.as_ref().map(|entry| &entry.source)
    }

    /// A file that is read many times keeps its number for as long as it keeps its text. Once the numbers run out,
    /// further files get the one that stands for no file.
    pub fn number(&mut self, file: &LoadedFile, origin: FileOrigin, folder: &Path) -> FileId {
        let is_same = |bytes: &Arc<[u8]>| Arc::ptr_eq(bytes, &file.bytes) || *bytes == file.bytes;
        let is_it = |id: &&FileId| {
            let entry = self.entries[usize::from(id.0)].as_ref();
            entry.is_some_and(|entry| entry.origin == origin && is_same(&entry.source.bytes))
        };
        if let Some(&id) =
            self.by_name.get(file.name.as_os_str().as_encoded_bytes()).and_then(|ids| ids.iter().find(is_it))
        {
            return id;
        }
        let id = match self.vacant.pop() {
            Some(id) => id,
            None if self.entries.len() == usize::from(u16::MAX) => return FileId(u16::MAX),
            None => {
                self.entries.push(None);
                FileId((self.entries.len() - 1) as u16)
            }
        };
        let name = name_key(file.name.strip_prefix(folder).unwrap_or(&file.name));
        let source = Arc::new(Source::new(name.to_string_lossy().into(), file.path.clone(), file.bytes.clone()));
        self.entries[usize::from(id.0)] = Some(NumberedSource { name: file.name.clone(), origin, source });
        self.by_name.entry(file.name.as_os_str().as_encoded_bytes().into()).or_default().push(id);
        id
    }

    /// Takes over the texts that `current` gives for a name and its source, and says what has changed in each.
    pub(super) fn update(
        &mut self,
        origin: FileOrigin,
        current: impl FnMut(&Path, &Source) -> Option<Arc<[u8]>>,
    ) -> Vec<(FileId, FileEdit)> {
        self.update_with(None, origin, current)
    }

    /// As [`Self::update`], but texts are not compared where `buffers` know the change.
    pub(super) fn update_with(
        &mut self,
        buffers: Option<&Buffers>,
        origin: FileOrigin,
        mut current: impl FnMut(&Path, &Source) -> Option<Arc<[u8]>>,
    ) -> Vec<(FileId, FileEdit)> {
        let entries = (0..).map(FileId).zip(&mut self.entries).filter_map(|(id, entry)| Some((id, entry.as_mut()?)));
        let mut edits = Vec::new();
        for (id, entry) in entries.filter(|(_, entry)| entry.origin == origin) {
            let old = &entry.source;
            let Some(bytes) = current(&entry.name, old).filter(|bytes| !Arc::ptr_eq(bytes, &old.bytes)) else {
                continue;
            };
            let known: Option<Replacement> = buffers.and_then(|it: &Buffers| it.replacement(&old.bytes, &bytes));
            let mut changes = known.map_or_else(|| difference::changes(&old.bytes, &bytes), |it: Replacement| vec![it]);
            let numbering = old.numbering.edited(&changes).unwrap_or_else(|| {
                changes = vec![Replacement { old: 0..old.bytes.len(), new_length: bytes.len() }];
                Numbering::new(bytes.len())
            });
            edits.push((id, FileEdit::new(changes, &old.bytes, &bytes)));
            entry.source = Arc::new(old.revised(bytes, numbering));
        }
        edits
    }

    pub fn keep_only(&mut self, used: &FxHashSet<FileId>) {
        for (id, entry) in (0..).map(FileId).zip(&mut self.entries) {
            if entry.take_if(|_| !used.contains(&id)).is_some() {
                self.vacant.push(id);
            }
        }
        self.by_name.retain(|_, ids| {
            ids.retain(|id| used.contains(id));
            !ids.is_empty()
        });
    }

    /// In the order of their numbers.
    pub fn all(&self) -> Sources {
        self.sources((0..self.entries.len() as u16).map(FileId))
    }

    pub fn sources(&self, in_order_of_reading: impl Iterator<Item = FileId>) -> Sources {
        let mut sources = Sources::default();
        for id in in_order_of_reading {
            if let Some(source) = self.get(id) {
                sources.insert(id, source);
            }
        }
        sources
    }
}
