//! Two views of one document.
//!
//! The half that the user is in has the document's own view and the model's viewport, so no feature knows of halves. The
//! other's are kept here, and the two change places when the user goes over.

use std::mem;

use super::Model;
use crate::window::document::{DocumentView, OpenDocument, TextMoves, ViewState, Viewport};

/// The half that the user is not in.
#[derive(Debug)]
pub struct Split {
    view: ViewState,
    moved_at: u64,
    viewport: Viewport,
    /// It is the upper or the left one.
    pub is_first: bool,
}

impl Model {
    pub fn other_view(&self) -> Option<DocumentView<'_>> {
        let Split { view: state, viewport, .. } = *self.split.as_ref()?;
        Some(DocumentView { state, viewport, ..self.view()? })
    }

    pub(super) fn toggle_split(&mut self) {
        let twin = |it: &OpenDocument| Split {
            view: it.view,
            moved_at: it.moved_at,
            viewport: self.viewport,
            is_first: false,
        };
        self.split = self.document.as_ref().map(twin).filter(|_| self.split.is_none());
    }

    pub(super) fn switch_halves(&mut self) {
        if let Some((split, document)) = self.split.as_mut().zip(self.document.as_mut()) {
            mem::swap(&mut split.view, &mut document.view);
            mem::swap(&mut split.moved_at, &mut document.moved_at);
            mem::swap(&mut split.viewport, &mut self.viewport);
            split.is_first ^= true;
        }
    }

    pub(super) fn in_other_half(&mut self, change: impl FnOnce(&mut Model)) {
        if self.split.is_some() {
            self.switch_halves();
            change(self);
            self.switch_halves();
        }
    }

    /// A half that the user has moved since the old pages were replaced is where they want it.
    pub(super) fn follow_text(&mut self, moves: &TextMoves) {
        let follow = |model: &mut Model| {
            let unmoved: Option<DocumentView> = model.view().filter(|view| view.document.moved_at <= moves.old_edition);
            if let Some(view) = unmoved.map(|view: DocumentView| view.following(moves)) {
                model.change_document(|document: &mut OpenDocument| document.view = view);
            }
        };
        follow(self);
        self.in_other_half(follow);
    }
}
