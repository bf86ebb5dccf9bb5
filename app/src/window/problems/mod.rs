//! The problems of a run, and its log: the pane that lists them, and their marks on the pages.

mod catalogue;
mod detail;
mod excerpt;
mod list;
mod location;
mod log;
mod marks;
mod pane;
mod seeker;
mod selection;
#[cfg(test)]
mod tests;

pub use catalogue::{Catalogue, sentence};
use eframe::egui::{Key, KeyboardShortcut, Modifiers};
pub use marks::{on_scroll_bar, over_page};
pub use pane::panes;
use quoin_live::{Kind, Severity};
use selection::Selection;
use serde::{Deserialize, Serialize};

use super::{
    command::{control, plain},
    inspector,
    model::{self, Model},
};

/// A selection may open panes, and the desk takes this many frames to find its new size.
const SETTLING_FRAMES: u8 = 3;
/// What is brought into view around a box, in TeX points.
const SURROUNDINGS_PT: f64 = 12.0;

#[derive(Debug, Default)]
pub struct State {
    selection: Option<Selection>,
    /// The selected error was clicked before its place was known, and is to be shown once it is.
    is_awaited: bool,
    seeker: seeker::Seeker,
    /// The problems that pass the filters, in order.
    listed: Vec<usize>,
    first_error: Option<usize>,
    marks: marks::Marks,
    search: log::Search,
    /// The document has had a problem, or the list was asked for. Until then the list stays out of the way.
    is_wanted: bool,
    row_to_show: Option<usize>,
    line_to_show: Option<usize>,
    settling: u8,
}

impl State {
    fn selected(&self) -> Option<usize> {
        self.selection.as_ref().map(|selection| selection.problem)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub open: bool,
    /// The names of the kinds that are filtered out.
    pub hidden: Vec<String>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { open: true, hidden: Vec::new() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tab {
    Problems,
    Log,
}

#[derive(Debug)]
pub enum Action {
    /// None hides the pane.
    Show(Option<Tab>),
    Select(usize),
    /// Opens the list at its first problem of this severity.
    SelectFirst(Severity),
    Found(seeker::Finding),
    Filter(Kind),
    SearchLog(String),
    StepInLog(isize),
    ListScrolled,
    LogScrolled,
    Settle,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Toggle,
    Next,
    Previous,
    Deselect,
}

pub const KEYS: &[(KeyboardShortcut, Command)] = &[
    (control(Key::M), Command::Toggle),
    (KeyboardShortcut::new(Modifiers::SHIFT, Key::F8), Command::Previous),
    (plain(Key::F8), Command::Next),
    (plain(Key::Escape), Command::Deselect),
];
pub const MENU: &[&[Command]] = &[&[Command::Previous, Command::Next]];

impl Command {
    pub fn label(self) -> &'static str {
        match self {
            Command::Toggle => "Problems",
            Command::Next => "Next Problem",
            Command::Previous => "Previous Problem",
            Command::Deselect => "Clear the Highlight",
        }
    }
}

/// The tab that is showing.
pub fn tab(model: &Model) -> Option<Tab> {
    let preferences = &model.settings.preferences;
    let list = (preferences.problems.open && model.problems.is_wanted).then_some(Tab::Problems);
    preferences.log.open.then_some(Tab::Log).or(list)
}

/// The list says all that a run's cards do, and a card could hide the box that was clicked in the log.
pub fn replaces_cards(model: &Model) -> bool {
    tab(model).is_some_and(|tab| tab == Tab::Problems || model.problems.selection.is_some())
}

/// Whether the box at `path` of this page, counted from 0, has the selected problem's highlight.
pub fn highlights(model: &Model, page: usize, path: &[u32]) -> bool {
    let Some(selection) = &model.problems.selection else { return false };
    selection.spot.is_some_and(|(index, _)| index == page) && selection.path.as_deref() == Some(path)
}

fn is_hidden(model: &Model, kind: Kind) -> bool {
    model.settings.preferences.problems.hidden.iter().any(|name| name == kind.name())
}

pub fn allows(model: &Model, command: Command) -> bool {
    match command {
        Command::Toggle => model.document.is_some(),
        Command::Next | Command::Previous => !model.problems.listed.is_empty(),
        Command::Deselect => model.problems.selection.is_some() && model.notices().is_empty(),
    }
}

pub fn is_on(model: &Model, command: Command) -> bool {
    command == Command::Toggle && tab(model) == Some(Tab::Problems)
}

pub fn obey(model: &mut Model, command: Command) -> Vec<model::Action> {
    let (listed, selected) = (&model.problems.listed, model.problems.selected());
    let action = match command {
        Command::Toggle => Some(Action::Show((!is_on(model, command)).then_some(Tab::Problems))),
        Command::Next => {
            let later = listed.iter().find(|&&problem| Some(problem) > selected);
            later.or(listed.first()).copied().map(Action::Select)
        }
        Command::Previous => {
            let earlier = listed.iter().rfind(|&&problem| Some(problem) < selected);
            earlier.or(listed.last()).copied().map(Action::Select)
        }
        Command::Deselect => {
            model.problems.selection = None;
            return vec![inspector::Command::Deselect.into()];
        }
    };
    action.into_iter().map(Into::into).collect()
}

pub fn apply(model: &mut Model, action: Action) -> Vec<model::Action> {
    let state = &mut model.problems;
    match action {
        Action::Show(tab) => show(model, tab),
        Action::Select(problem) => return select(model, problem),
        Action::SelectFirst(severity) => return select_first(model, severity),
        Action::Found(finding) => return on_found(model, finding),
        Action::Filter(kind) => {
            set_hidden(model, kind, !is_hidden(model, kind));
        }
        Action::SearchLog(query) => {
            search_log(model, query);
            model.problems.line_to_show = model.problems.search.line();
        }
        Action::StepInLog(by) => {
            state.search.step(by);
            state.line_to_show = state.search.line();
        }
        Action::ListScrolled => state.row_to_show = None,
        Action::LogScrolled => state.line_to_show = None,
        Action::Settle => {
            state.settling = state.settling.saturating_sub(1);
            return reveal(state);
        }
    }
    Vec::new()
}

/// The document has a new snapshot, or none any more.
pub fn on_snapshot(model: &mut Model) -> Vec<model::Action> {
    let (old, snapshot) = (std::mem::take(&mut model.problems), model.snapshot().cloned());
    let is_same_document = model.document.as_ref().is_some_and(|document| document.outcome.is_some());
    let has_problems = snapshot.as_ref().is_some_and(|snapshot| !snapshot.diagnostics.is_empty());
    model.problems.is_wanted = has_problems || old.is_wanted && is_same_document;
    relist(model);
    search_log(model, old.search.query);
    // A new error matters more than the warning that was being looked at.
    let has_new_error = model.problems.first_error.is_some() && old.first_error.is_none();
    let kept = old.selection.filter(|_| !has_new_error).zip(snapshot);
    model.problems.selection = kept.and_then(|(old, snapshot)| selection_of(model, old.carried_to(&snapshot)?));
    seeker::seek(model);
    Vec::new()
}

fn on_found(model: &mut Model, finding: seeker::Finding) -> Vec<model::Action> {
    let Some(problem) = seeker::record(model, finding) else { return Vec::new() };
    relist(model);
    seeker::seek(model);
    if model.problems.selected() != Some(problem) {
        return Vec::new();
    }
    model.problems.selection = selection_of(model, problem);
    Vec::from_iter(model.problems.is_awaited.then(|| Action::Select(problem).into()))
}

fn selection_of(model: &Model, problem: usize) -> Option<Selection> {
    Selection::new(model.snapshot()?, &model.document.as_ref()?.report.catalogue, problem)
}

fn show(model: &mut Model, tab: Option<Tab>) {
    let preferences = &mut model.settings.preferences;
    preferences.log.open = tab == Some(Tab::Log);
    if tab != Some(Tab::Log) {
        preferences.problems.open = tab.is_some();
    }
    model.problems.is_wanted |= tab == Some(Tab::Problems);
}

fn set_hidden(model: &mut Model, kind: Kind, is_hidden: bool) {
    let hidden = &mut model.settings.preferences.problems.hidden;
    hidden.retain(|name| name != kind.name());
    hidden.extend(is_hidden.then(|| kind.name().to_owned()));
    relist(model);
}

fn relist(model: &mut Model) {
    let Some(snapshot) = model.snapshot().cloned() else { return };
    let all = &snapshot.diagnostics;
    let listed: Vec<usize> = (0..all.len()).filter(|&problem| !is_hidden(model, all[problem].kind)).collect();
    let (state, Some(document)) = (&mut model.problems, &model.document) else { return };
    state.first_error = listed.iter().copied().find(|&problem| all[problem].severity() == Severity::Error);
    state.marks = marks::Marks::new(&snapshot, &document.report.catalogue, &listed);
    state.selection.take_if(|selection| listed.binary_search(&selection.problem).is_err());
    state.listed = listed;
}

fn search_log(model: &mut Model, query: String) {
    if let Some(document) = &model.document {
        model.problems.search = log::Search::new(query, &document.report.log);
    }
}

fn select_first(model: &mut Model, severity: Severity) -> Vec<model::Action> {
    let Some(snapshot) = model.snapshot().cloned() else { return Vec::new() };
    let matches = |problem: &usize| snapshot.diagnostics[*problem].severity() == severity;
    let listed = model.problems.listed.iter().copied().find(matches);
    let Some(problem) = listed.or_else(|| (0..snapshot.diagnostics.len()).find(matches)) else { return Vec::new() };
    set_hidden(model, snapshot.diagnostics[problem].kind, false);
    show(model, Some(Tab::Problems));
    select(model, problem)
}

fn select(model: &mut Model, problem: usize) -> Vec<model::Action> {
    let Some(selection) = selection_of(model, problem) else { return Vec::new() };
    match selection.spot.zip(selection.path.as_ref()) {
        Some(((page, _), path)) => inspector::select(model, page, path),
        None if selection.proof.is_some() => inspector::select_unshipped(model, problem),
        None => _ = inspector::obey(model, inspector::Command::Deselect),
    }
    // Only the list's tab can show a box that is on no page.
    if tab(model).is_none() || selection.proof.is_some() {
        show(model, Some(Tab::Problems));
    }
    let (state, catalogue) = (&mut model.problems, model.document.as_ref().map(|found| &found.report.catalogue));
    state.is_awaited = catalogue.is_some_and(|catalogue| catalogue.unsought.contains(&problem));
    state.line_to_show = catalogue.and_then(|catalogue| catalogue.first_log_line(problem));
    state.row_to_show = state.listed.binary_search(&problem).ok();
    (state.selection, state.settling) = (Some(selection), SETTLING_FRAMES);
    seeker::seek(model);
    reveal(&model.problems)
}

fn reveal(state: &State) -> Vec<model::Action> {
    let Some((page, highlight)) = state.selection.as_ref().and_then(|selection| selection.spot) else {
        return Vec::new();
    };
    let around = |[left, top, width, height]: [f64; 4]| {
        [left - SURROUNDINGS_PT, top - SURROUNDINGS_PT, width + 2.0 * SURROUNDINGS_PT, height + 2.0 * SURROUNDINGS_PT]
    };
    // Of a box that is larger than the view, the part to see is what sticks out.
    let rects = [Some(highlight.extent()), highlight.excess].into_iter().flatten();
    rects.map(|rect| model::Action::Reveal { page, rect_pt: around(rect) }).collect()
}
