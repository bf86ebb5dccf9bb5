//! When a command cannot be given, and the sentence that says why.

use super::Model;
use crate::window::{
    document::{DocumentView, MAX_SCALE, MIN_SCALE},
    features::{measuring, navigation, problems, reading},
    shell::command::Command,
};

const NO_PAGES: &str = "The document has no pages yet.";

fn unless(is_allowed: bool, reason: &'static str) -> Option<&'static str> {
    (!is_allowed).then_some(reason)
}

impl Model {
    pub fn allows(&self, command: Command) -> bool {
        !self.is_key_taken(command) && self.refusal(command).is_none()
    }

    /// Whether a text field or a card has the first claim to the command's key.
    fn is_key_taken(&self, command: Command) -> bool {
        match command {
            Command::Reading(reading::Command::Copy | reading::Command::SelectAll) => self.is_typing,
            Command::Reading(reading::Command::Dismiss) => self.page_entry.is_some(),
            Command::Problems(problems::Command::Deselect) => !self.notices().is_empty(),
            _ => false,
        }
    }

    pub fn refusal(&self, command: Command) -> Option<&'static str> {
        match command {
            Command::Open | Command::OpenTour | Command::Quit | Command::ToggleFullScreen => None,
            Command::Settings | Command::Palette | Command::ShowKeys | Command::ShowManual => None,
            Command::Theme(_) | Command::ToggleDarkPages | Command::ToggleSpread | Command::ToggleCrop => None,
            Command::TogglePopups | Command::ToggleVimKeys | Command::Sync(_) | Command::Changes(_) => None,
            Command::OpenLatexExample => unless(self.has_latex == Some(true), "LaTeX is not installed."),
            Command::ChooseRoot => {
                unless(self.root_choice.is_some(), "The file that you opened is not part of several documents.")
            }
            Command::ClearRecent => unless(!self.settings.recent.is_empty(), "There are no recent files."),
            Command::NextTab | Command::PreviousTab => unless(self.has_other_tabs, "No other document is open."),
            _ => self.view().map_or(Some("No document is open."), |view: DocumentView| self.refusal_in(view, command)),
        }
    }

    fn refusal_in(&self, view: DocumentView, command: Command) -> Option<&'static str> {
        let row = || view.grid().row_of(view.current_page());
        let is_dvi = || quoin_dvi::Document::is_file_name(&view.document.path);
        let unfinished = || unless(view.document.finished().is_some(), "No run has finished any pages yet.");
        match command {
            Command::CopyPath | Command::Reload | Command::Close | Command::ToggleBare => None,
            Command::Program(_) => unless(!is_dvi(), "A DVI file has been typeset already."),
            Command::ToggleCommands => {
                unless(!self.has_leave_by_flag, "Quoin was started with leave for every document.")
            }
            Command::Stop => unless(view.document.progress.is_some(), "Nothing is being typeset."),
            Command::Export => unfinished().or(unless(self.export.is_idle(), "An export is in progress.")),
            Command::Print => unfinished().or(unless(self.printing.is_idle(), "Pages are being sent to the printer.")),
            Command::Problems(own @ problems::Command::UndoCure) => {
                unless(self.problems.allows(own), "No remedy has been applied.")
            }
            Command::Problems(own) => unless(self.problems.allows(own), "No problem is listed."),
            Command::Inspector(own) => unless(self.inspector.allows(own), "No node is selected in the inspector."),
            Command::Navigation(own @ navigation::Command::Forward) => {
                unless(self.navigation.allows(own), "You have not gone back.")
            }
            Command::Navigation(own) => {
                unless(self.navigation.allows(own), "You have not followed a link or gone to a page.")
            }
            _ if view.pages().is_empty() => Some(NO_PAGES),
            Command::ZoomIn => unless(view.layout().scale < MAX_SCALE, "This is the largest zoom."),
            Command::ZoomOut => unless(view.layout().scale > MIN_SCALE, "This is the smallest zoom."),
            Command::PreviousPage => unless(row() > 0, "This is the first page."),
            Command::NextPage => unless(row() + 1 < view.grid().rows(), "This is the last page."),
            Command::SwitchHalf => unless(self.split.is_some(), "The view is not split."),
            Command::Reading(own @ reading::Command::Copy) => unless(self.reading.allows(own), "No text is selected."),
            Command::Reading(own) => unless(self.reading.allows(own), "Nothing has been found."),
            Command::Measuring(own @ measuring::Command::ToggleMargins) => {
                unless(self.measuring.allows(own, view), "A DVI file keeps no boxes. Open the TeX file.")
            }
            Command::Measuring(own) => unless(self.measuring.allows(own, view), "No region is selected."),
            _ => None,
        }
    }
}
