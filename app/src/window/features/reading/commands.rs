//! The commands for reading, with their keys.

use eframe::egui::{Key, KeyboardShortcut};

use super::{SearchAction, State, selection::TextSelection, worker::TextTask};
use crate::window::{
    document::DocumentView,
    widgets::keys::{control, plain, shift},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Find,
    FindNext,
    FindPrevious,
    Copy,
    SelectAll,
    ToggleThumbnails,
    ToggleMagnifier,
    /// Puts away the magnifier, or else the search, or else the selection.
    Dismiss,
}

pub const KEYS: &[(KeyboardShortcut, Command)] = &[
    (control(Key::F), Command::Find),
    (shift(Key::F3), Command::FindPrevious),
    (plain(Key::F3), Command::FindNext),
    (control(Key::C), Command::Copy),
    (control(Key::A), Command::SelectAll),
    (control(Key::T), Command::ToggleThumbnails),
    (plain(Key::M), Command::ToggleMagnifier),
    (plain(Key::Escape), Command::Dismiss),
];

impl Command {
    pub fn label(self) -> &'static str {
        match self {
            Command::Find => "Find…",
            Command::FindNext => "Find Next",
            Command::FindPrevious => "Find Previous",
            Command::Copy => "Copy Text",
            Command::SelectAll => "Select All",
            Command::ToggleThumbnails => "Thumbnails",
            Command::ToggleMagnifier => "Magnifier",
            Command::Dismiss => "Dismiss",
        }
    }
}

impl State {
    pub fn allows(&self, command: Command) -> bool {
        let has_selection: bool = self.selection.range().is_some();
        match command {
            Command::Find | Command::SelectAll | Command::ToggleThumbnails | Command::ToggleMagnifier => true,
            Command::FindNext | Command::FindPrevious => self.search.can_step(),
            Command::Copy => has_selection,
            Command::Dismiss => self.is_magnifying || self.search.is_open || has_selection,
        }
    }

    pub fn is_on(&self, command: Command) -> bool {
        command == Command::ToggleMagnifier && self.is_magnifying
    }

    pub(super) fn obey(&mut self, command: Command, view: DocumentView) -> Option<TextTask> {
        match command {
            _ if !self.allows(command) => {}
            Command::Find => return self.search.open(view),
            Command::FindNext => return self.search.step(1, view),
            Command::FindPrevious => return self.search.step(-1, view),
            Command::Copy => return self.selection.span(view).map(TextTask::Copy),
            Command::SelectAll => self.selection.select_all(view),
            Command::ToggleThumbnails => self.settings.thumbnails ^= true,
            Command::ToggleMagnifier => self.is_magnifying ^= true,
            Command::Dismiss if self.is_magnifying => self.is_magnifying = false,
            Command::Dismiss if self.search.is_open => return self.search.apply(SearchAction::Close, view),
            Command::Dismiss => self.selection = TextSelection::default(),
        }
        None
    }
}
