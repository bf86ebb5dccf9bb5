//! The server's side of the window: telling it where the user is, and passing its wishes on to the editor.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, MutexGuard},
    time::Duration,
};

use crossbeam_channel::{Receiver, Sender};
use lsp_server::{Request, RequestId, Response, ResponseError};
use quoin_boxes::FileId;
use quoin_live::{Cure, Edit, Place, Program, Settings, Snapshot, Sources};
use quoin_project::{is_same_file, read_file};
use serde_json::{Value, json};

use super::{Server, SharedServer, editing::BufferState};
use crate::{
    editor_link::{Focus, LinkedEditor, SharedDocument, ToWindow},
    lsp::{
        buffer::OpenBuffer,
        cures,
        document::ServedDocument,
        places::Places,
        position::{Location, Position},
        request::{invalid_params, param},
    },
};

/// Shows the cursor's place, and opens the window if it has been closed.
pub(super) const SHOW_COMMAND: &str = "quoin.show";
/// For the editor to make an edit. Emacs asks its user first.
const EDITOR_PATIENCE: Duration = Duration::from_secs(60);

/// How the server has learnt where the cursor is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum CursorSign {
    Typed,
    Moved,
    AskedFor,
}

pub(super) struct Cursor {
    uri: String,
    offset: usize,
    /// The next snapshot may have it elsewhere on the pages.
    is_provisional: bool,
}

impl Server {
    pub(super) fn move_cursor(&mut self, index: usize, offset: usize, sign: CursorSign) {
        let uri: String = self.buffers[index].uri.clone();
        let has_stayed: bool = self.cursor.as_ref().is_some_and(|it: &Cursor| it.uri == uri && it.offset == offset);
        // Editors repeat their requests, and the user may have scrolled away on purpose.
        if !has_stayed || sign != CursorSign::Moved {
            self.cursor = Some(Cursor { uri, offset, is_provisional: true });
            self.tell_cursor(sign == CursorSign::AskedFor);
        }
    }

    /// From parameters with a `textDocument`, and a `position` or a `range`.
    pub(super) fn take_cursor(&mut self, params: &Value, sign: CursorSign) -> Result<(), ResponseError> {
        let Some(index) = self.buffer_named(params)? else { return Ok(()) };
        let position: Position = param(&params["range"], "start").or_else(|_| param(params, "position"))?;
        self.move_cursor(index, self.buffers[index].offset(position).map_err(invalid_params)?, sign);
        Ok(())
    }

    pub(super) fn execute_command(&mut self, params: &Value) -> Result<Value, ResponseError> {
        let command: String = param(params, "command")?;
        if command != SHOW_COMMAND {
            return Err(invalid_params(format!("there is no command `{command}`")));
        }
        match params["arguments"].get(0) {
            Some(place) => self.take_cursor(place, CursorSign::AskedFor)?,
            None if self.cursor.as_ref().is_some_and(|it| self.document_of(&it.uri).is_some()) => {
                self.tell_cursor(true)
            }
            None => self.documents.last().into_iter().for_each(|served| self.tell_window(served, None, true)),
        }
        Ok(Value::Null)
    }

    /// After a document's run has ended.
    pub(super) fn settle_cursor(&mut self, id: u64) {
        let is_due = |it: &Cursor| it.is_provisional && self.document_of(&it.uri).is_some_and(|own| own.id == id);
        if self.cursor.as_ref().is_some_and(is_due) {
            self.tell_cursor(false);
        }
    }

    fn tell_cursor(&mut self, is_asked_for: bool) {
        let Some(Cursor { uri, offset, .. }) = self.cursor.as_ref().filter(|_| self.outlets.window.is_some()) else {
            return;
        };
        let Some(served) = self.document_of(uri) else { return };
        let in_snapshot = |snapshot: &Arc<Snapshot>| {
            let buffer: &OpenBuffer = self.buffers.iter().find(|buffer: &&OpenBuffer| buffer.uri == *uri)?;
            let (file, offset): (FileId, usize) = self.places(snapshot).in_source(buffer, *offset)?;
            Some((snapshot.clone(), snapshot.sources.place_of_byte(file, offset)?))
        };
        self.tell_window(served, served.snapshot.as_ref().and_then(in_snapshot), is_asked_for);
        let is_running: bool = served.is_running(&self.overlay);
        self.cursor.iter_mut().for_each(|cursor: &mut Cursor| cursor.is_provisional = is_running);
    }

    pub(super) fn tell_window(
        &self,
        served: &ServedDocument,
        cursor: Option<(Arc<Snapshot>, Place)>,
        is_asked_for: bool,
    ) {
        let Some(window) = &self.outlets.window else { return };
        let mut own = self.states.values().filter(|state: &&BufferState| state.document == Some(served.id));
        let open: Option<&'static str> = own.find_map(|state: &BufferState| Some(state.held.as_ref()?.opener));
        _ = window.send(ToWindow::Focus(Focus { root: served.root().into(), cursor, open, is_asked_for }));
    }

    fn places<'a>(&'a self, snapshot: &'a Snapshot) -> Places<'a> {
        Places { sources: &snapshot.sources, buffers: &self.buffers, encoding: self.outlets.encoding }
    }

    fn ask_editor(&mut self, method: &str, params: Value) -> Receiver<Response> {
        let (sender, receiver): (Sender<Response>, Receiver<Response>) = crossbeam_channel::bounded(1);
        self.requests_sent = self.requests_sent.wrapping_add(1);
        let id: RequestId = self.requests_sent.into();
        self.awaited.insert(id.clone(), sender);
        self.outlets.client.send(Request { id, method: method.into(), params });
        receiver
    }

    /// `Ok(None)` if the cure is to be written to the disk.
    fn send_cure(&mut self, snapshot: &Snapshot, cure: &Cure) -> Result<Option<Receiver<Response>>, String> {
        let places: Places = self.places(snapshot);
        let open: Vec<&OpenBuffer> = cure.edits.iter().filter_map(|edit: &Edit| places.buffer_of(edit.file)).collect();
        if open.is_empty() || self.capabilities["workspace"]["applyEdit"] != true {
            let is_unsaved = |it: &&OpenBuffer| read_file(&it.path).ok() != Some(it.saved_bytes());
            let refusal =
                |it: &OpenBuffer| Err(format!("Save {} first: your editor takes no edits", it.path.display()));
            return open.into_iter().find(is_unsaved).map_or(Ok(None), refusal);
        }
        let edit: Value =
            cures::workspace_edit(cure, places, &self.capabilities).ok_or("The text has changed in the meantime")?;
        Ok(Some(self.ask_editor("workspace/applyEdit", json!({ "label": cure.advice, "edit": edit }))))
    }
}

impl LinkedEditor for SharedServer {
    fn document(&self, root: &Path) -> Option<Arc<SharedDocument>> {
        self.lock().documents.iter().find(|it: &&ServedDocument| is_same_file(it.root(), root))?.shared.clone()
    }

    fn reopen(&self, root: &Path, program: Option<Program>) -> Option<Arc<SharedDocument>> {
        let mut server: MutexGuard<Server> = self.lock();
        let index: usize = server.documents.iter().position(|it: &ServedDocument| is_same_file(it.root(), root))?;
        let root: PathBuf = server.documents[index].root().into();
        let mut settings: Settings = (server.settings_for)(&root);
        (settings.program, settings.format, settings.chooses_program) = (program, None, true);
        let (id, old): (u64, ServedDocument) = (server.open_document(&root, settings)?, server.documents.remove(index));
        let own = server.states.values_mut().filter(|state: &&mut BufferState| state.document == Some(old.id));
        own.for_each(|state: &mut BufferState| state.document = Some(id));
        old.close();
        server.documents.last()?.shared.clone()
    }

    fn show(&self, sources: &Sources, place: Place) -> bool {
        let mut server: MutexGuard<Server> = self.lock();
        let offset: Option<usize> = sources.get(place.file).map(|it| it.offset_of(place.line, place.column));
        let location: Option<Location> = offset.and_then(|at: usize| {
            Places { sources, buffers: &server.buffers, encoding: server.outlets.encoding }.location(place.file, at..at)
        });
        let Some(Location { uri, range }) = location.filter(|_| server.shows_documents) else { return false };
        server.ask_editor("window/showDocument", json!({ "uri": uri, "takeFocus": true, "selection": range }));
        true
    }

    fn apply(&self, snapshot: &Snapshot, cure: &Cure) -> Option<Result<(), String>> {
        let sent: Result<Receiver<Response>, String> = self.lock().send_cure(snapshot, cure).transpose()?;
        Some(sent.and_then(|answer: Receiver<Response>| {
            let response: Response = answer.recv_timeout(EDITOR_PATIENCE).map_err(|_| "Your editor did not answer")?;
            match response.response_result {
                // Older editors answer with null.
                Ok(result) if result["applied"] != false => Ok(()),
                Ok(result) => Err(result["failureReason"].as_str().unwrap_or("Your editor refused the edit").into()),
                Err(fault) => Err(fault.message),
            }
        }))
    }
}
