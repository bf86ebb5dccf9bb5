//! Which panes are shown. Where room is short, the pages keep it.

use super::{Action, Model};
use crate::window::{
    document::{Notice, WindowWidth},
    features::{navigation, reading},
};

const BARE_HINT: &str = "F7 brings the bars back. The toolbar shows while you point at the top of the window.";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sidebar {
    Contents,
    Thumbnails,
}

impl Model {
    /// The start page always has its menus.
    pub fn is_bare(&self) -> bool {
        self.settings.preferences.bare && self.document.is_some()
    }

    /// A problem is then a card, and there is at most one pane below the pages.
    pub fn is_compact(&self) -> bool {
        self.settings.preferences.bare || self.width < WindowWidth::Wide
    }

    /// The sidebars then open over the pages, one at a time, and the settings keep what a wide window shows.
    pub fn has_drawers(&self) -> bool {
        self.settings.preferences.bare || self.width == WindowWidth::Narrow
    }

    pub fn shows(&self, sidebar: Sidebar) -> bool {
        match sidebar {
            _ if self.has_drawers() => self.drawer == Some(sidebar),
            Sidebar::Contents => self.navigation.settings.contents,
            Sidebar::Thumbnails => self.reading.settings.thumbnails,
        }
    }

    pub(super) fn toggle(&mut self, sidebar: Sidebar) {
        match sidebar {
            _ if self.has_drawers() => self.drawer = Some(sidebar).filter(|_| !self.shows(sidebar)),
            Sidebar::Contents => {
                self.change(Action::Navigation(navigation::Action::Command(navigation::Command::ToggleContents)))
            }
            Sidebar::Thumbnails => {
                self.change(Action::Reading(reading::Action::Command(reading::Command::ToggleThumbnails)))
            }
        }
    }

    pub(super) fn fit(&mut self, width: WindowWidth) {
        (self.width, self.drawer) = (width, None);
        self.problems.set_compact(self.is_compact());
    }

    pub(super) fn toggle_bare(&mut self) {
        self.settings.preferences.bare ^= true;
        self.fit(self.width);
        self.notices.retain(|notice: &Notice| notice.text != BARE_HINT);
        if self.is_bare() {
            self.problems.fold_away();
            self.inspector.close();
            self.notices.push(Notice::new(None, BARE_HINT));
        }
    }

    /// In a compact window, a pane that `change` opens takes the place of the other.
    pub(super) fn with_room_for_pages(&mut self, change: impl FnOnce(&mut Model)) {
        let was_alone: bool = self.inspector.settings.open && !self.problems.has_pane();
        change(self);
        if self.is_compact() && self.inspector.settings.open && self.problems.has_pane() {
            if was_alone { self.inspector.close() } else { self.problems.fold_away() }
        }
    }
}
