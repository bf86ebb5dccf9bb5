//! File > Export: what to write, then where, then the work itself, which is that of `quoin build`.

mod choices;
mod export;
#[cfg(test)]
mod tests;
mod ui;
mod worker;

use std::path::PathBuf;

use choices::ExportChoices;
use export::{Export, ExportEnd};
use quoin_live::Severity;
pub use worker::{Effect, Worker};

use crate::window::{
    desktop::DialogAnswer,
    document::{DocumentView, Notice},
    request::ShellRequest,
    widgets::page_choice,
};

const NO_DIALOG: &str = "There is no file dialog on this system. Install xdg-desktop-portal or zenity, or export \
                         with `quoin build FILE -o OUT`.";

#[derive(Debug, Default)]
pub struct State {
    /// It is offered again the next time.
    choices: ExportChoices,
    stage: Stage,
    /// The text of the notice on how the last export ended.
    last_notice: Option<String>,
}

#[derive(Debug, Default)]
enum Stage {
    #[default]
    Idle,
    AskingWhat,
    AskingWhere,
    AskingToReplace(Export, Vec<PathBuf>),
    Writing {
        export: Export,
        pages_done: usize,
        is_cancelled: bool,
    },
}

#[derive(Debug)]
pub enum Action {
    Begin,
    Edit(ExportChoices),
    /// Says yes to the dialog that is open.
    Confirm,
    Cancel,
    Answered(DialogAnswer),
    Progress(usize),
    Ended(ExportEnd),
}

impl State {
    pub fn is_idle(&self) -> bool {
        matches!(self.stage, Stage::Idle)
    }

    /// An export that is being written outlasts its document, so there may be no `view`.
    pub fn apply(&mut self, action: Action, view: Option<DocumentView>) -> Option<ShellRequest<Effect>> {
        match (action, &mut self.stage) {
            (Action::Begin, Stage::Idle) => {
                self.stage = Stage::AskingWhat;
                if view.is_some_and(|view: DocumentView| !self.choices.format.suits(view)) {
                    self.choices.format = ExportChoices::default().format;
                }
                return self.last_notice.take().map(ShellRequest::Withdraw);
            }
            (Action::Edit(choices), Stage::AskingWhat) => self.choices = choices,
            (Action::Confirm, Stage::AskingWhat) => return self.ask_where(view?),
            (Action::Confirm, Stage::AskingToReplace(export, _)) => {
                let export: Export = Export { may_replace: true, ..export.clone() };
                return Some(self.start(export));
            }
            (Action::Answered(DialogAnswer::Chosen(path)), Stage::AskingWhere) => {
                return Some(match self.export_to(path, view) {
                    Ok(export) => self.start(export),
                    Err(reason) => self.end(Notice::new(Severity::Error, format!("Nothing was exported. {reason}"))),
                });
            }
            (Action::Answered(DialogAnswer::NoDialog), Stage::AskingWhere) => {
                return Some(self.end(Notice::new(Severity::Error, NO_DIALOG)));
            }
            (Action::Progress(now), Stage::Writing { pages_done, .. }) => *pages_done = now,
            (Action::Cancel, Stage::Writing { is_cancelled, .. }) => {
                *is_cancelled = true;
                return Some(ShellRequest::Run(Effect::Cancel));
            }
            (Action::Cancel, _) | (Action::Answered(DialogAnswer::Cancelled), Stage::AskingWhere) => {
                self.stage = Stage::Idle
            }
            (Action::Ended(ExportEnd::WouldReplace(files)), Stage::Writing { export, .. }) => {
                self.stage = Stage::AskingToReplace(export.clone(), files);
            }
            (Action::Ended(ExportEnd::Finished(notice)), _) => return Some(self.end(notice)),
            _ => {}
        }
        None
    }

    /// What was being asked about the old document is dropped. What is being written is finished.
    pub fn on_new_document(&mut self) {
        self.choices.pages.clear();
        if matches!(self.stage, Stage::AskingWhat | Stage::AskingWhere) {
            self.stage = Stage::Idle;
        }
    }

    fn ask_where(&mut self, view: DocumentView) -> Option<ShellRequest<Effect>> {
        let count: usize = view.document.finished_count();
        let numbers: Vec<usize> = page_choice::numbers(view, &self.choices.pages).ok()?;
        self.stage = Stage::AskingWhere;
        Some(ShellRequest::Run(Effect::AskForDestination(self.choices.suggest(&view.document.path, &numbers, count))))
    }

    /// The document may have been saved while the file dialog was open, and its latest pages are the ones to write.
    fn export_to(&self, chosen: PathBuf, view: Option<DocumentView>) -> Result<Export, String> {
        let latest = view.and_then(|view: DocumentView| view.document.finished());
        let (view, snapshot) = view.zip(latest).ok_or("The document has no pages any more.")?;
        Ok(Export {
            document: view.document.path.clone(),
            snapshot: snapshot.clone(),
            choices: self.choices.clone(),
            numbers: page_choice::numbers(view, &self.choices.pages)?,
            chosen,
            may_replace: false,
        })
    }

    fn start(&mut self, export: Export) -> ShellRequest<Effect> {
        self.stage = Stage::Writing { export: export.clone(), pages_done: 0, is_cancelled: false };
        ShellRequest::Run(Effect::Write(export))
    }

    fn end(&mut self, notice: Notice) -> ShellRequest<Effect> {
        (self.stage, self.last_notice) = (Stage::Idle, Some(notice.text.clone()));
        ShellRequest::Notify(notice)
    }
}
