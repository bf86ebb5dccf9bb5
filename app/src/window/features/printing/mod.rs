//! File > Print: the dialog, and the PDF that goes to a printer's queue or to the system's viewer.

#[cfg(test)]
mod tests;
mod ui;
mod worker;

use quoin_live::Severity;
use serde::{Deserialize, Serialize};
use worker::Printout;
pub use worker::{Effect, Worker};

use crate::window::{
    desktop::{PrintJob, Sides},
    document::{DocumentView, Notice},
    request::ShellRequest,
    widgets::page_choice,
};

#[derive(Debug, Default)]
pub struct State {
    pub settings: Settings,
    /// While the dialog is open.
    choices: Option<PrintChoices>,
    /// `None` while they are being looked for.
    printers: Option<Vec<String>>,
    is_sending: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// The one that was last used.
    printer: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct PrintChoices {
    job: PrintJob,
    /// As typed. Blank for all.
    pages: String,
}

#[derive(Debug)]
pub enum Action {
    Begin,
    FoundPrinters(Vec<String>),
    Edit(PrintChoices),
    Print,
    OpenInViewer,
    Cancel,
    Ended(Notice),
}

impl State {
    pub fn is_idle(&self) -> bool {
        self.choices.is_none() && !self.is_sending
    }

    /// A job that is being sent outlasts its document, so there may be no `view`.
    pub fn apply(&mut self, action: Action, view: Option<DocumentView>) -> Option<ShellRequest<Effect>> {
        match action {
            Action::Begin => {
                let title: String = view?.document.path.file_stem()?.to_string_lossy().into_owned();
                let job: PrintJob =
                    PrintJob { printer: String::new(), title, copies: 1, sides: Sides::AsPrinter, fits_paper: false };
                (self.choices, self.printers) = (Some(PrintChoices { job, pages: String::new() }), None);
                return Some(ShellRequest::Run(Effect::FindPrinters));
            }
            Action::FoundPrinters(printers) => {
                let first: Option<&String> =
                    printers.iter().find(|it: &&String| **it == self.settings.printer).or(printers.first());
                self.choices.as_mut()?.job.printer = first.cloned().unwrap_or_default();
                self.printers = Some(printers);
            }
            Action::Edit(choices) => *self.choices.as_mut()? = choices,
            Action::Print if self.choices.as_ref()?.job.printer.is_empty() => {}
            Action::Print => {
                self.settings.printer.clone_from(&self.choices.as_ref()?.job.printer);
                return self.send(view?, Effect::Print);
            }
            Action::OpenInViewer => return self.send(view?, Effect::OpenInViewer),
            Action::Cancel => self.choices = None,
            Action::Ended(notice) => {
                self.is_sending = false;
                return Some(ShellRequest::Notify(notice));
            }
        }
        None
    }

    pub fn on_new_document(&mut self) {
        self.choices = None;
    }

    fn send(&mut self, view: DocumentView, effect: fn(Printout) -> Effect) -> Option<ShellRequest<Effect>> {
        let numbers: Vec<usize> = page_choice::numbers(view, &self.choices.as_ref()?.pages).ok()?;
        let (document, snapshot) = (view.document.path.clone(), view.document.finished()?.clone());
        let printout: Printout = Printout { document, snapshot, numbers, job: self.choices.take()?.job };
        self.is_sending = true;
        Some(ShellRequest::Run(effect(printout)))
    }
}

fn failure(reason: &str) -> Notice {
    Notice { detail: vec![reason.to_owned()], ..Notice::new(Severity::Error, "Nothing was printed.") }
}
