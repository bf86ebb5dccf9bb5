//! The commands for problems and the log, with their keys.

use eframe::egui::{Key, KeyboardShortcut};

use super::{Requests, State, Tab};
use crate::window::{
    document::DocumentView,
    request::ShellRequest,
    widgets::keys::{control, plain, shift},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Toggle,
    ToggleLog,
    Next,
    Previous,
    Deselect,
    UndoCure,
}

pub const KEYS: &[(KeyboardShortcut, Command)] = &[
    (control(Key::M), Command::Toggle),
    (control(Key::L), Command::ToggleLog),
    (shift(Key::F8), Command::Previous),
    (plain(Key::F8), Command::Next),
    (control(Key::Z), Command::UndoCure),
    (plain(Key::Escape), Command::Deselect),
];

impl Command {
    pub fn label(self) -> &'static str {
        match self {
            Command::Toggle => "Problems",
            Command::ToggleLog => "Log",
            Command::Next => "Next Problem",
            Command::Previous => "Previous Problem",
            Command::Deselect => "Clear the Highlight",
            Command::UndoCure => "Undo the Remedy",
        }
    }
}

impl State {
    pub fn allows(&self, command: Command) -> bool {
        match command {
            Command::Toggle | Command::ToggleLog => true,
            Command::Next | Command::Previous => !self.listed.is_empty(),
            Command::Deselect => self.selection.is_some(),
            Command::UndoCure => !self.history.is_empty(),
        }
    }

    pub fn is_on(&self, command: Command) -> bool {
        match command {
            Command::Toggle => self.tab() == Some(Tab::Problems),
            Command::ToggleLog => self.log_settings.open,
            _ => false,
        }
    }

    pub(super) fn obey(&mut self, command: Command, view: DocumentView) -> Requests {
        let (listed, selected): (&[usize], Option<usize>) =
            (&self.listed, self.selected().and_then(|it| self.row_of(it)));
        match command {
            Command::Toggle => self.show((!self.is_on(command)).then_some(Tab::Problems)),
            Command::ToggleLog => self.log_settings.open ^= true,
            Command::Next => {
                if let Some(&later) = listed.get(selected.map_or(0, |row: usize| row + 1)).or(listed.first()) {
                    return self.select(later, view);
                }
            }
            Command::Previous => {
                if let Some(&earlier) =
                    selected.and_then(|row: usize| listed.get(row.checked_sub(1)?)).or(listed.last())
                {
                    return self.select(earlier, view);
                }
            }
            Command::UndoCure => return self.undo_cure(),
            Command::Deselect => {
                self.selection = None;
                return vec![ShellRequest::Inspect(None)];
            }
        }
        Vec::from_iter(self.ask_for_cures())
    }
}
