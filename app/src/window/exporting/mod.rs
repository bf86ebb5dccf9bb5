//! File > Export: what to write, then where, then the work itself, which is that of `quoin build`.

mod job;
mod request;
#[cfg(test)]
mod tests;
mod ui;

use std::{
    path::PathBuf,
    sync::{Arc, atomic::Ordering},
};

use job::{End, Job};
use quoin_live::Severity;
use request::Request;
pub use ui::{dialogs, progress};

use super::{
    desktop::Answer,
    model::{self, Model, Notice},
};

const NO_DIALOG: &str = "There is no file dialog on this system. Install xdg-desktop-portal or zenity, or export \
                         with `quoin build FILE -o OUT`.";

#[derive(Debug, Default)]
pub struct State {
    /// It is offered again the next time.
    request: Request,
    stage: Stage,
    /// On how the last export ended.
    notice: Option<Notice>,
}

#[derive(Debug, Default)]
enum Stage {
    #[default]
    Idle,
    AskingWhat,
    AskingWhere,
    AskingToReplace(Job, Vec<PathBuf>),
    /// With the number of pages that are done.
    Writing(Job, usize),
}

#[derive(Debug)]
pub enum Action {
    Edit(Request),
    /// Says yes to the dialog that is open.
    Confirm,
    Cancel,
    Answered(Answer),
    Progress(usize),
    Ended(End),
}

impl From<Action> for model::Action {
    fn from(action: Action) -> model::Action {
        model::Action::Export(action)
    }
}

/// Those of the last run that came to its end.
fn page_count(model: &Model) -> usize {
    model.snapshot().map_or(0, |snapshot| snapshot.pages.len())
}

pub fn can_begin(model: &Model) -> bool {
    matches!(model.export.stage, Stage::Idle) && page_count(model) > 0
}

pub fn begin(model: &mut Model) -> Vec<model::Action> {
    model.export.stage = Stage::AskingWhat;
    let shown = model.export.notice.take().filter(|notice| model.notices().contains(notice));
    Vec::from_iter(shown.map(model::Action::Dismiss))
}

pub fn apply(model: &mut Model, action: Action) -> Vec<model::Action> {
    Vec::from_iter(change(model, action))
}

fn change(model: &mut Model, action: Action) -> Option<model::Action> {
    let state = &mut model.export;
    match (action, &mut state.stage) {
        (Action::Edit(request), Stage::AskingWhat) => state.request = request,
        (Action::Confirm, Stage::AskingWhat) => return ask_where(model),
        (Action::Confirm, Stage::AskingToReplace(job, _)) => {
            let job = Job { may_replace: true, ..job.clone() };
            start(model, job);
        }
        (Action::Answered(Answer::Chosen(path)), Stage::AskingWhere) => match job(model, path) {
            Ok(job) => start(model, job),
            Err(reason) => {
                return Some(end(model, Notice::new(Severity::Error, format!("Nothing was exported. {reason}"))));
            }
        },
        (Action::Answered(Answer::NoDialog), Stage::AskingWhere) => {
            return Some(end(model, Notice::new(Severity::Error, NO_DIALOG)));
        }
        (Action::Progress(now), Stage::Writing(_, done)) => *done = now,
        (Action::Cancel, Stage::Writing(job, _)) => job.is_cancelled.store(true, Ordering::Relaxed),
        (Action::Cancel, _) | (Action::Answered(Answer::Cancelled), Stage::AskingWhere) => state.stage = Stage::Idle,
        (Action::Ended(End::WouldReplace(files)), Stage::Writing(job, _)) => {
            state.stage = Stage::AskingToReplace(job.clone(), files);
        }
        (Action::Ended(End::Told(notice)), _) => return Some(end(model, notice)),
        _ => {}
    }
    None
}

fn ask_where(model: &mut Model) -> Option<model::Action> {
    let (count, request) = (page_count(model), &model.export.request);
    let suggestion = request.suggest(&model.document.as_ref()?.path, &request.numbers(count).ok()?, count);
    model.export.stage = Stage::AskingWhere;
    Some(model::Action::AskForDestination(suggestion))
}

/// The document may have been saved while the file dialog was open, and its latest pages are the ones to write.
fn job(model: &Model, chosen: PathBuf) -> Result<Job, String> {
    let latest = model.snapshot().filter(|snapshot| !snapshot.pages.is_empty());
    let (document, snapshot) = model.document.as_ref().zip(latest).ok_or("The document has no pages any more.")?;
    Ok(Job {
        document: document.path.clone(),
        snapshot: snapshot.clone(),
        request: model.export.request.clone(),
        numbers: model.export.request.numbers(snapshot.pages.len())?,
        chosen,
        may_replace: false,
        is_cancelled: Arc::default(),
    })
}

fn start(model: &mut Model, job: Job) {
    model.export.stage = Stage::Writing(job.clone(), 0);
    if let Some(mailbox) = &model.mailbox {
        job.spawn(mailbox.clone());
    }
}

fn end(model: &mut Model, notice: Notice) -> model::Action {
    (model.export.stage, model.export.notice) = (Stage::Idle, Some(notice.clone()));
    model::Action::Notify(notice)
}

/// What was being asked about the old document is dropped. What is being written is finished.
pub fn on_new_document(model: &mut Model) {
    let state = &mut model.export;
    state.request.pages.clear();
    if matches!(state.stage, Stage::AskingWhat | Stage::AskingWhere) {
        state.stage = Stage::Idle;
    }
}
