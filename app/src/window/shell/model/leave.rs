//! The user's leave for the documents of a folder to run commands.

use std::path::PathBuf;

use quoin_boxes::DiagnosticKind;
use quoin_live::{Diagnostic, Kind};

use super::{Effect, Model, TabEffect};
use crate::window::shell::settings::Change;

/// What the user is asked, once for each folder.
#[derive(Debug, PartialEq)]
pub struct LeaveQuestion<'a> {
    pub folder: PathBuf,
    /// The first that the document has asked for.
    pub command: &'a str,
}

impl Model {
    fn folder(&self) -> Option<PathBuf> {
        Some(self.document.as_ref()?.path.parent()?.into())
    }

    pub fn allows_commands(&self) -> bool {
        self.has_leave_by_flag || self.folder().and_then(|it: PathBuf| self.settings.leave_for(&it)) == Some(true)
    }

    pub fn leave_question(&self) -> Option<LeaveQuestion<'_>> {
        let is_open = |folder: &PathBuf| !self.has_leave_by_flag && self.settings.leave_for(folder).is_none();
        let folder: PathBuf = self.folder().filter(is_open)?;
        let mut problems = self.view()?.snapshot()?.diagnostics.iter();
        let refusal: &Diagnostic =
            problems.find(|it: &&Diagnostic| it.kind == Kind::Tex(DiagnosticKind::ShellEscape))?;
        Some(LeaveQuestion { folder, command: refusal.message.split_once('`')?.1.rsplit_once("' was not run")?.0 })
    }

    pub(super) fn give_leave(&mut self, is_allowed: bool) {
        let Some(folder) = self.folder() else { return };
        let is_change: bool = self.allows_commands() != is_allowed;
        self.remember(Change::Leave(folder, is_allowed));
        self.effects.extend(is_change.then_some(Effect::InTab(TabEffect::AllowCommands(is_allowed))));
    }
}
