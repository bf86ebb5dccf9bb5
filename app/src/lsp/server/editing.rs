//! Opening, changing, saving and closing buffers, and handing their texts to the documents.
//!
//! A text in which the user has just opened a brace, a formula or an environment is held back. The last good pages
//! and problems then stay, and the engine is spared a run that would typeset the rest of the book as an argument. The
//! text goes on once it is closed, saved, or left.

use std::{
    path::PathBuf,
    time::{Duration, Instant},
};

use lsp_server::{ErrorCode, ResponseError};
use serde::Deserialize;
use serde_json::Value;

use super::{Server, pending::PendingRequest, window::CursorSign};
use crate::lsp::{
    balance::Balance,
    buffer::OpenBuffer,
    position::Range,
    request::{invalid_params, param},
    uri,
};

/// After the last key, how long it takes for something open to count as a fault.
const PAUSE: Duration = Duration::from_secs(4);

/// What the server knows of a buffer besides its text.
pub(super) struct BufferState {
    /// The id of the document that it belongs to.
    pub document: Option<u64>,
    /// Of the text that the documents have.
    given_balance: Balance,
    /// Of the text as it was opened. What was open then may be verbatim.
    first_balance: Balance,
    pub held: Option<HeldText>,
}

/// Why a buffer is ahead of the documents.
pub(super) struct HeldText {
    /// What has been opened, such as `{`.
    pub opener: &'static str,
    until: Instant,
}

#[derive(Deserialize)]
struct Opened {
    uri: String,
    version: i64,
    text: String,
}

#[derive(Deserialize)]
struct Change {
    range: Option<Range>,
    text: String,
}

impl Server {
    /// The index of the buffer that `textDocument` names. `None` for one that is no file, which the server passes over.
    pub(super) fn buffer_named(&self, params: &Value) -> Result<Option<usize>, ResponseError> {
        let uri: String = param(&params["textDocument"], "uri")?;
        if let Some(index) = self.buffers.iter().position(|buffer: &OpenBuffer| buffer.uri == uri) {
            return Ok(Some(index));
        }
        let Some(path) = uri::to_path(&uri) else { return Ok(None) };
        let index: Option<usize> = self.buffers.iter().position(|buffer: &OpenBuffer| buffer.path == path);
        index.map(Some).ok_or_else(|| invalid_params(format!("{uri} is not open")))
    }

    pub(super) fn open_buffer(&mut self, params: &Value) -> Result<(), ResponseError> {
        let Opened { uri, version, text } = param(params, "textDocument")?;
        let Some(path): Option<PathBuf> = uri::to_path(&uri) else { return Ok(()) };
        self.forget_buffer(&uri);
        let buffer: OpenBuffer = OpenBuffer::new(uri.clone(), path, version, &text, self.outlets.encoding);
        let (given_balance, first_balance): (Balance, Balance) = (buffer.balance(), buffer.balance());
        self.states.insert(uri, BufferState { document: None, given_balance, first_balance, held: None });
        self.buffers.push(buffer);
        self.give_text(self.buffers.len() - 1);
        self.find_document(self.buffers.len() - 1);
        Ok(())
    }

    pub(super) fn change_buffer(&mut self, params: &Value) -> Result<(), ResponseError> {
        let Some(index) = self.buffer_named(params)? else { return Ok(()) };
        let changes: Vec<Change> = param(params, "contentChanges")?;
        let buffer: &mut OpenBuffer = &mut self.buffers[index];
        buffer.version = param(&params["textDocument"], "version")?;
        let outcome: Result<Option<usize>, String> =
            changes.iter().try_fold(None, |_, change: &Change| buffer.change(change.range, &change.text).map(Some));
        let (uri, balance): (String, Balance) = (buffer.uri.clone(), buffer.balance());
        let Some(state) = self.states.get_mut(&uri) else { return Ok(()) };
        let has_document: bool = state.document.is_some();
        match balance.opened_since(state.given_balance).filter(|_| balance != state.first_balance) {
            Some(opener) => {
                state.held = Some(HeldText { opener, until: Instant::now() + PAUSE });
                _ = self.timer.try_send(());
            }
            None => self.give_text(index),
        }
        self.release_buffers(|other: &str, _| other != uri);
        self.follow_changes(&uri, changes.iter().map(|change: &Change| (change.range, change.text.as_str())));
        if !has_document {
            self.stand_alone_if_fit(index);
        }
        outcome
            .map_err(invalid_params)?
            .into_iter()
            .for_each(|end: usize| self.move_cursor(index, end, CursorSign::Typed));
        Ok(())
    }

    /// A comment that names the root may have been added or changed.
    pub(super) fn save_buffer(&mut self, params: &Value) -> Result<(), ResponseError> {
        let Some(index) = self.buffer_named(params)? else { return Ok(()) };
        self.release_buffers(|_, _| true);
        self.find_document(index);
        Ok(())
    }

    pub(super) fn close_buffer(&mut self, params: &Value) -> Result<(), ResponseError> {
        let Some(index) = self.buffer_named(params)? else { return Ok(()) };
        let uri: String = self.buffers[index].uri.clone();
        let held: Option<HeldText> = self.states.get_mut(&uri).and_then(|state: &mut BufferState| state.held.take());
        held.and(self.document_of(&uri)).into_iter().for_each(|served| self.tell_window(served, None, false));
        self.forget_buffer(&uri);
        self.close_unused_documents();
        self.give_overlay();
        Ok(())
    }

    fn forget_buffer(&mut self, uri: &str) {
        self.refuse_pending(|it: &PendingRequest| it.uri == uri, ErrorCode::ContentModified, "the text was closed");
        self.buffers.retain(|buffer: &OpenBuffer| buffer.uri != uri);
        self.states.remove(uri);
        self.overlay.remove(uri);
    }

    /// Returns when the next is due.
    pub(super) fn release_overdue_buffers(&mut self) -> Option<Instant> {
        self.release_buffers(|_, held: &HeldText| held.until <= Instant::now());
        self.states.values().filter_map(|state: &BufferState| Some(state.held.as_ref()?.until)).min()
    }

    /// Hands on the texts that were held back, and that `is_due` picks by their URI.
    pub(super) fn release_buffers(&mut self, is_due: impl Fn(&str, &HeldText) -> bool) {
        for index in 0..self.buffers.len() {
            let uri: &str = &self.buffers[index].uri;
            if self.states.get(uri).and_then(|it: &BufferState| it.held.as_ref()).is_some_and(|it| is_due(uri, it)) {
                self.give_text(index);
                self.document_of(&self.buffers[index].uri).into_iter().for_each(|it| self.tell_window(it, None, false));
            }
        }
    }

    fn give_text(&mut self, index: usize) {
        let replaced: Option<std::ops::Range<usize>> = self.buffers[index].take_change();
        let buffer @ OpenBuffer { uri, path, version, .. } = &self.buffers[index];
        match replaced {
            Some(replaced) => self.overlay.set_edited(uri, path, *version, buffer.saved_bytes(), replaced),
            None => self.overlay.set(uri, path, *version, buffer.saved_bytes()),
        }
        self.give_overlay();
        if let Some(state) = self.states.get_mut(&buffer.uri) {
            (state.given_balance, state.held) = (buffer.balance(), None);
        }
    }

    /// Every document gets every buffer, since it may come to read any file.
    fn give_overlay(&self) {
        self.documents.iter().for_each(|served| served.document.set_buffers(self.overlay.clone()));
    }
}
