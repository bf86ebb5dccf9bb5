//! Which document each buffer belongs to, and opening and closing documents.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, Mutex, Weak},
};

use quoin_live::{Buffer, Buffers, Settings, Snapshot};
use quoin_project::{DocumentSearch, folder_of, is_same_file, read_file};

use super::{Server, SharedServer, editing::BufferState};
use crate::lsp::{
    buffer::OpenBuffer, client::MessageLevel, document::ServedDocument, follower::DocumentNews, standing,
};
use crate::remembered;

impl Server {
    pub(super) fn document_of(&self, uri: &str) -> Option<&ServedDocument> {
        let id: u64 = self.states.get(uri)?.document?;
        self.documents.iter().find(|served: &&ServedDocument| served.id == id)
    }

    /// Gives a buffer to its document, which is opened if need be.
    pub(super) fn find_document(&mut self, index: usize) {
        if let Some(root) = self.root_of(&self.buffers[index]) {
            self.join(index, &root);
        }
    }

    /// For a buffer of no document. This is asked at each key, so it does not look at other files.
    pub(super) fn stand_alone_if_fit(&mut self, index: usize) {
        let buffer: &OpenBuffer = &self.buffers[index];
        if self.is_fit_to_stand_alone(buffer) {
            self.join(index, &buffer.path.clone());
        }
    }

    /// Beside an open document, a text with no end is more likely a new chapter than plain TeX.
    fn is_fit_to_stand_alone(&self, buffer: &OpenBuffer) -> bool {
        let (path, text): (&Path, &[u8]) = (&buffer.path, buffer.text().as_bytes());
        let is_around = |it: &ServedDocument| it.root() != path && path.starts_with(folder_of(it.root()));
        standing::is_whole(path, text) || standing::may_be_plain(path, text) && !self.documents.iter().any(is_around)
    }

    fn root_of(&self, buffer: &OpenBuffer) -> Option<PathBuf> {
        let (path, text): (&Path, &[u8]) = (&buffer.path, buffer.text().as_bytes());
        if let Some(last) = self.documents.last().filter(|_| quoin_live::language::is_format_source(path)) {
            return Some(last.root().into());
        }
        let warn_if_new = |message: String| {
            if self.document_of(&buffer.uri).is_none() {
                self.outlets.client.show(MessageLevel::Warning, &message);
            }
        };
        match quoin_project::find_root_of_text(path, text) {
            Ok(root) if root != path => return Some(root),
            Ok(_) => {}
            Err(error) => warn_if_new(error.to_string()),
        }
        let read = |file: &Path| {
            let buffered: Option<Arc<[u8]>> = self.overlay.of_file(file).map(|it: &Buffer| it.bytes.clone());
            buffered.or_else(|| read_file(file).ok())
        };
        let mut search: DocumentSearch = DocumentSearch::new(&read);
        let is_whole: bool = standing::is_whole(path, text);
        let own: Option<&ServedDocument> = self.document_of(&buffer.uri).filter(|it| is_whole || it.root() != path);
        let reads_it = |served: &&ServedDocument| {
            served.snapshot.as_deref().is_some_and(|snapshot: &Snapshot| snapshot.sources.id_of(path).is_some())
                || search.is_read_by(path, served.root())
        };
        let others = self.documents.iter().rev().filter(|served: &&ServedDocument| served.root() != path);
        if let Some(reader) = own.into_iter().chain(others).find(reads_it) {
            return Some(reader.root().into());
        }
        match &search.documents_of(path)[..] {
            [] => self.is_fit_to_stand_alone(buffer).then(|| path.into()),
            [root] => Some(root.clone()),
            roots => remembered::root_of(path, roots).map_err(|error| warn_if_new(error.to_string())).ok(),
        }
    }

    fn join(&mut self, index: usize, root: &Path) {
        let open: Option<u64> = self.documents.iter().find(|it| is_same_file(it.root(), root)).map(|it| it.id);
        let id: Option<u64> = open.or_else(|| self.open_document(root, (self.settings_for)(root)));
        self.assign(index, id);
    }

    /// If the buffer was a document of its own that has OUT, the new one takes that over.
    fn assign(&mut self, index: usize, id: Option<u64>) {
        let buffer: &OpenBuffer = &self.buffers[index];
        let Some(state) = self.states.get_mut(&buffer.uri).filter(|it: &&mut BufferState| it.document != id) else {
            return;
        };
        state.document = id;
        if let (Some(output), Some(served)) = (&self.outlets.output, self.document_of(&buffer.uri)) {
            let mut root = output.root();
            if root.as_ref().is_none_or(|root: &PathBuf| *root == buffer.path) {
                *root = Some(served.root().into());
            }
        }
        self.close_unused_documents();
        self.document_of(&self.buffers[index].uri).into_iter().for_each(|served| self.tell_window(served, None, false));
    }

    pub(super) fn open_document(&mut self, root: &Path, settings: Settings) -> Option<u64> {
        self.documents_opened += 1;
        let (id, shared): (u64, Weak<Mutex<Server>>) = (self.documents_opened, self.shared.clone());
        let inform =
            move |news: DocumentNews| shared.upgrade().is_some_and(|it| SharedServer(it).lock().learn(id, news));
        match ServedDocument::open(id, root, settings, &self.overlay, self.outlets.clone(), Box::new(inform)) {
            Ok(served) => self.documents.push(served),
            Err(error) => {
                self.outlets.client.show(MessageLevel::Error, &format!("cannot start a thread: {error}"));
                return None;
            }
        }
        Some(id)
    }

    /// The last one stays, since editors close one chapter before they open the next.
    pub(super) fn close_unused_documents(&mut self) {
        let count: usize = self.documents.len();
        let is_used = |id: u64| self.states.values().any(|state: &BufferState| state.document == Some(id));
        while let Some(index) =
            self.documents.iter().position(|it| !is_used(it.id)).filter(|_| self.documents.len() > 1)
        {
            self.documents.remove(index).close();
        }
        // The window may have been showing one of them.
        self.documents
            .last()
            .filter(|_| self.documents.len() < count)
            .into_iter()
            .for_each(|it| self.tell_window(it, None, false));
    }

    /// Says whether a buffer of the document has been opened, changed or closed since its last outcome.
    fn learn(&mut self, id: u64, news: DocumentNews) -> bool {
        let Some(served) = self.documents.iter_mut().find(|it: &&mut ServedDocument| it.id == id) else { return false };
        let (outcome, buffers) = match news {
            DocumentNews::Outcome(outcome, buffers) => (outcome, buffers),
            DocumentNews::Answered(snapshot, answer) => {
                self.show_answer(snapshot, answer);
                return false;
            }
        };
        served.snapshot = outcome.clone().ok();
        let old: Buffers = served.typeset.replace(buffers.clone()).unwrap_or_default();
        let adopts: bool = outcome.as_deref().is_ok_and(|snapshot: &Snapshot| self.adopt_parts(id, snapshot));
        self.retry_requests(id);
        self.settle_cursor(id);
        let is_own = |it: &Buffer| self.states.get(&*it.name).is_none_or(|it| it.document.is_none_or(|own| own == id));
        let is_missing_from =
            |all: &Buffers, one: &Buffer| all.iter().all(|it| (&it.name, it.version) != (&one.name, one.version));
        adopts
            || buffers.iter().any(|buffer: &Buffer| is_missing_from(&old, buffer) && is_own(buffer))
            || old.iter().any(|buffer: &Buffer| is_missing_from(buffers, buffer) && is_own(buffer))
    }

    /// Takes in the buffers that a run has read, and that had no document or only stood in for one.
    fn adopt_parts(&mut self, id: u64, snapshot: &Snapshot) -> bool {
        let is_part = |buffer: &OpenBuffer| {
            let is_stand_in = |own: &ServedDocument| {
                own.id != id && own.root() == buffer.path && !standing::is_whole(&buffer.path, buffer.text().as_bytes())
            };
            let is_it = |path: &Path| path.file_name() == buffer.path.file_name() && is_same_file(path, &buffer.path);
            self.document_of(&buffer.uri).is_none_or(is_stand_in)
                && snapshot.sources.iter().any(|(_, source)| source.path.as_deref().is_some_and(is_it))
        };
        let parts: Vec<usize> =
            (0..self.buffers.len()).filter(|&index: &usize| is_part(&self.buffers[index])).collect();
        parts.iter().for_each(|&index: &usize| self.assign(index, Some(id)));
        !parts.is_empty()
    }
}
