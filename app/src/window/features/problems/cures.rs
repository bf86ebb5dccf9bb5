//! The cures of a run's problems: asking for them, applying one, and taking it back.

use std::{collections::HashMap, sync::Arc};

use quoin_live::{AppliedCure, ApplyError, Cure, Question, Severity, TriedCure};

use super::{Effect, Requests, State};
use crate::window::{
    document::{DocumentView, Notice},
    request::ShellRequest,
};

/// Each holds the files that it changed.
const MOST_UNDONE: usize = 50;
const APPLIED: &str = "The remedy was applied. Go > Undo the Remedy takes it back.";
const NOT_APPLIED: &str = "The remedy was not applied.";
const NOT_UNDONE: &str = "The remedy was not undone.";

/// Of the current snapshot.
#[derive(Debug, Default)]
pub struct Cures {
    /// For each problem that has been asked about: its cures so far, and whether those are all.
    known: HashMap<usize, (Vec<TriedCure>, bool)>,
    /// The one whose edit and pages are shown, if not the first.
    pub chosen: Option<Cure>,
    /// A file is being written, or has been. The cures are then for a text that is no more.
    pub is_spent: bool,
}

/// The cures that have been applied, each with its advice. The latest is last.
pub type History = Vec<(String, Arc<AppliedCure>)>;

/// What the worker has done with the user's files.
#[derive(Debug)]
pub enum Outcome {
    Applied(String, Result<AppliedCure, ApplyError>),
    /// It is for the editor to undo that.
    SentToEditor(Result<(), String>),
    Undone(Result<(), ApplyError>),
}

impl Cures {
    /// With whether more may come.
    pub fn of(&self, problem: usize) -> (&[TriedCure], bool) {
        self.known.get(&problem).map_or((&[], true), |(cures, is_final)| (cures, !is_final))
    }
}

impl State {
    /// The problem that the pane tells about.
    pub(super) fn detailed(&self) -> Option<usize> {
        self.selected().or(self.first_error)
    }

    /// Asks for the cures of the problem that is shown. Once those are known, it asks for those of the next, which is
    /// the likeliest to be clicked. No more than that is done unasked, since trials keep a processor busy.
    pub(super) fn ask_for_cures(&mut self) -> Option<ShellRequest<Effect>> {
        let row: Option<usize> = self.detailed().and_then(|problem: usize| self.row_of(problem));
        let next: Option<usize> =
            self.listed.get(row.map_or(self.last_row.min(self.listed.len().saturating_sub(1)), |it| it + 1)).copied();
        let problem: usize =
            self.detailed().into_iter().chain(next).find(|&problem: &usize| self.cures.of(problem).1)?;
        ((self.has_pane() || self.has_card()) && !self.cures.is_spent)
            .then_some(ShellRequest::Ask(Question::Cures(problem)))
    }

    pub fn on_cures(&mut self, problem: usize, cures: Vec<TriedCure>, is_final: bool) -> Requests {
        self.cures.known.insert(problem, (cures, is_final));
        Vec::from_iter(is_final.then(|| self.ask_for_cures()).flatten())
    }

    pub(super) fn apply_cure(&mut self, cure: Cure, view: DocumentView) -> Requests {
        let Some(snapshot) = view.snapshot().filter(|_| !self.cures.is_spent) else { return Vec::new() };
        self.cures.is_spent = true;
        vec![ShellRequest::Run(Effect::Apply { snapshot: snapshot.clone(), cure })]
    }

    pub(super) fn undo_cure(&mut self) -> Requests {
        Vec::from_iter(self.history.pop().map(|(_, applied)| ShellRequest::Run(Effect::Undo(applied))))
    }

    pub(super) fn on_outcome(&mut self, outcome: Outcome) -> Requests {
        let (text, error): (&str, String) = match outcome {
            Outcome::Applied(advice, Ok(applied)) => {
                self.history.push((advice, Arc::new(applied)));
                self.history.drain(..self.history.len().saturating_sub(MOST_UNDONE));
                let withdrawn = [NOT_APPLIED, NOT_UNDONE].map(|text: &str| ShellRequest::Withdraw(text.into()));
                let hint = (!self.has_pane()).then(|| ShellRequest::Notify(Notice::new(None, APPLIED)));
                return withdrawn.into_iter().chain(hint).collect();
            }
            Outcome::SentToEditor(Ok(())) => return vec![ShellRequest::Withdraw(NOT_APPLIED.into())],
            Outcome::SentToEditor(Err(reason)) => (NOT_APPLIED, reason),
            Outcome::Undone(Ok(())) => return vec![ShellRequest::Withdraw(APPLIED.into())],
            Outcome::Applied(_, Err(error)) => (NOT_APPLIED, error.to_string()),
            Outcome::Undone(Err(error)) => (NOT_UNDONE, error.to_string()),
        };
        self.cures.is_spent = false;
        vec![ShellRequest::Notify(Notice { detail: vec![format!("{error}.")], ..Notice::new(Severity::Error, text) })]
    }
}
