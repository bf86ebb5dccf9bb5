//! The problems of a run, and its log: the pane that lists them, and their marks on the pages.

mod card;
mod commands;
mod culprits;
mod cure_list;
#[cfg(test)]
mod cure_tests;
mod cures;
mod detail;
mod diff;
mod excerpt;
mod folding;
mod index;
mod list;
mod location;
mod log;
mod marks;
mod page_numbers;
mod pane;
mod selection;
mod settings;
#[cfg(test)]
mod tests;
mod worker;

use std::{collections::BTreeSet, sync::Arc};

pub use commands::{Command, KEYS};
use cures::{Cures, History, Outcome};
pub use index::ProblemIndex;
use index::RectPt;
use log::LogSearch;
use marks::Marks;
use quoin_live::{Cure, Diagnostic, Kind, Place, Severity, Snapshot};
use selection::SelectedProblem;
pub use settings::{LogSettings, Settings};
use worker::ErrorLocation;
pub use worker::{Effect, Worker};

use crate::window::{document::DocumentView, request::ShellRequest};

/// A selection may open panes, and the page area takes this many frames to find its new size.
const SETTLING_FRAMES: u8 = 3;
/// What is brought into view around a box, in TeX points.
const SURROUNDINGS_PT: f64 = 12.0;
/// After this many errors have been looked for on the pages, one is looked for only when it is selected.
const MOST_UNASKED_SEARCHES: usize = 20;

type Requests = Vec<ShellRequest<Effect>>;

/// Problems are known by their index in the snapshot's diagnostics.
#[derive(Debug, Default)]
pub struct State {
    pub settings: Settings,
    pub log_settings: LogSettings,
    /// The editor shows the problems, and every half-typed command is one.
    pub opens_only_when_asked: bool,
    /// The window has no room to spare. A problem is a card on its page, and the list opens only when asked for.
    is_compact: bool,
    /// The inspector has taken the card's place.
    is_card_hidden: bool,
    is_list_asked_for: bool,
    index: ProblemIndex,
    selection: Option<SelectedProblem>,
    /// The selected error was clicked before its place was known, and is to be shown once it is.
    is_awaited: bool,
    /// The worker is looking for an error on the pages.
    is_locating: bool,
    /// How many it has been asked for since the run ended.
    errors_sought: usize,
    /// The rows of the list: errors, warnings and findings that pass the filters, with the echoes that are unfolded.
    listed: Vec<usize>,
    /// The errors whose echoes are listed.
    unfolded: BTreeSet<usize>,
    /// The row that was selected last, in this run or an earlier one.
    last_row: usize,
    /// The errors of the run in progress that the list does not have: each one's message and place.
    early_errors: Vec<[String; 2]>,
    cures: Cures,
    history: History,
    first_error: Option<usize>,
    marks: Marks,
    search: LogSearch,
    /// The document has had a problem, or the list was asked for. Until then the list stays out of the way.
    is_wanted: bool,
    row_to_show: Option<usize>,
    line_to_show: Option<usize>,
    /// For this many more frames, the selection is kept in view.
    settling: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tab {
    Problems,
    Log,
}

#[derive(Debug)]
pub enum Action {
    Command(Command),
    /// None hides the pane.
    Show(Option<Tab>),
    Resize(f32),
    Select(usize),
    /// Opens the list at its first problem of this severity.
    SelectFirst(Severity),
    SelectFirstFinding,
    /// Opens the inspector at the selected problem's box.
    Inspect,
    /// Lists the echoes of an error, or folds them away.
    Unfold(usize),
    /// The run in progress has had an error, with this message and place.
    Erred([String; 2]),
    /// Shows what a cure does.
    Choose(Cure),
    Apply(Cure),
    Written(Outcome),
    Located(ErrorLocation),
    Filter(Kind),
    SearchLog(String),
    StepInLog(isize),
    Copy(String),
    OpenEditor(Place),
    /// To this row. Another may have been asked for in the same frame.
    ListScrolled(usize),
    LogScrolled(usize),
    Settle,
}

impl State {
    /// The list says all that a run's cards do, and a card could hide the box that was clicked in the log.
    pub fn replaces_cards(&self) -> bool {
        self.has_card() || self.tab().is_some_and(|tab| tab == Tab::Problems || self.selection.is_some())
    }

    fn has_card(&self) -> bool {
        self.is_compact && self.selection.is_some() && !self.is_card_hidden
    }

    pub fn has_pane(&self) -> bool {
        self.tab().is_some()
    }

    pub fn set_compact(&mut self, is_compact: bool) {
        self.is_list_asked_for &= std::mem::replace(&mut self.is_compact, is_compact) == is_compact;
    }

    /// Takes the pane out of a compact window.
    pub fn fold_away(&mut self) {
        (self.is_list_asked_for, self.log_settings.open) = (false, false);
    }

    /// The path of the selected problem's box, if it is on this page.
    pub fn highlighted_box(&self, page: usize) -> Option<&[u32]> {
        let selection: &SelectedProblem = self.selection.as_ref()?;
        selection.path.as_deref().filter(|_| selection.spot.is_some_and(|(index, _)| index == page))
    }

    pub fn apply(&mut self, action: Action, view: DocumentView) -> Requests {
        match action {
            Action::Command(command) => return self.obey(command, view),
            Action::Show(tab) => {
                self.show(tab);
                return Vec::from_iter(self.ask_for_cures());
            }
            Action::Resize(height) => self.log_settings.size = height,
            Action::Select(problem) => return self.select(problem, view),
            Action::SelectFirst(severity) => {
                return self.select_first(|kind: Kind| kind.severity() == severity && !kind.is_finding(), view);
            }
            Action::SelectFirstFinding => return self.select_first(Kind::is_finding, view),
            Action::Inspect => {
                self.is_card_hidden = true;
                let address = self.selection.as_ref().and_then(SelectedProblem::box_address);
                self.settling = SETTLING_FRAMES;
                return vec![ShellRequest::OpenInspector, ShellRequest::Inspect(address)];
            }
            Action::Unfold(problem) => {
                self.unfolded = &self.unfolded ^ &BTreeSet::from([problem]);
                self.relist(view);
            }
            Action::Erred(error) => self.note_early_error(error, view),
            Action::Choose(cure) => self.cures.chosen = Some(cure),
            Action::Apply(cure) => return self.apply_cure(cure, view),
            Action::Written(outcome) => return self.on_outcome(outcome),
            Action::Located(found) => return self.on_located(found, view),
            Action::Filter(kind) => {
                self.settings.set_hidden(kind, !self.settings.is_hidden(kind));
                self.relist(view);
            }
            Action::SearchLog(query) => {
                self.search = LogSearch::new(query, &view.document.report.log);
                self.line_to_show = self.search.line();
            }
            Action::StepInLog(by) => {
                self.search.step(by);
                self.line_to_show = self.search.line();
            }
            Action::Copy(text) => return vec![ShellRequest::Copy(text)],
            Action::OpenEditor(place) => return vec![ShellRequest::OpenEditor(place)],
            Action::ListScrolled(row) => self.row_to_show = self.row_to_show.filter(|&it: &usize| it != row),
            Action::LogScrolled(line) => self.line_to_show = self.line_to_show.filter(|&it: &usize| it != line),
            Action::Settle => {
                self.settling = self.settling.saturating_sub(1);
                return self.reveal(view);
            }
        }
        Vec::new()
    }

    pub fn on_new_document(&mut self, view: Option<DocumentView>) {
        let old: State = self.reset();
        if let Some(view) = view {
            self.search = LogSearch::new(old.search.query, &view.document.report.log);
        }
    }

    pub fn on_run_start(&mut self) {
        self.early_errors.clear();
    }

    fn note_early_error(&mut self, error: [String; 2], view: DocumentView) {
        let is_listed = |snapshot: &Arc<Snapshot>| {
            let mut errors = snapshot.diagnostics.iter().filter(|it: &&Diagnostic| it.severity() == Severity::Error);
            errors.any(|it: &Diagnostic| it.message == error[0])
        };
        if !self.early_errors.contains(&error) && !view.snapshot().is_some_and(is_listed) {
            self.early_errors.push(error);
            self.is_wanted |= !self.opens_only_when_asked;
        }
    }

    pub fn on_run_end(&mut self, index: ProblemIndex, view: DocumentView) -> Requests {
        let old: State = self.reset();
        (self.index, self.history, self.last_row) = (index, old.history, old.last_row);
        (self.is_list_asked_for, self.is_card_hidden) = (old.is_list_asked_for, old.is_card_hidden);
        let has_problems: bool = self.index.counts.iter().any(|(kind, _)| !kind.is_finding());
        self.is_wanted = old.is_wanted || has_problems && !self.opens_only_when_asked;
        self.search = LogSearch::new(old.search.query, &view.document.report.log);
        self.relist(view);
        // A new error matters more than the warning that was being looked at.
        let has_new_error: bool = self.first_error.is_some() && old.first_error.is_none();
        let kept: Option<SelectedProblem> = old.selection.filter(|_| !has_new_error && !old.cures.is_spent);
        self.selection = kept.and_then(|old| self.selection_of(old.carried_to(view.snapshot()?)?, view));
        self.locate_next(view).into_iter().chain(self.ask_for_cures()).collect()
    }

    /// Forgets all but the settings, and returns what was known.
    fn reset(&mut self) -> State {
        let State { log_settings, opens_only_when_asked, is_compact, .. } = *self;
        let fresh: State = State {
            settings: self.settings.clone(),
            log_settings,
            opens_only_when_asked,
            is_compact,
            ..State::default()
        };
        std::mem::replace(self, fresh)
    }

    /// The tab that is showing.
    fn tab(&self) -> Option<Tab> {
        let is_wanted: bool = if self.is_compact { self.is_list_asked_for } else { self.is_wanted };
        let list: Option<Tab> = (self.settings.open && is_wanted).then_some(Tab::Problems);
        self.log_settings.open.then_some(Tab::Log).or(list)
    }

    fn show(&mut self, tab: Option<Tab>) {
        self.log_settings.open = tab == Some(Tab::Log);
        if tab != Some(Tab::Log) {
            self.settings.open = tab.is_some();
        }
        self.is_wanted |= tab == Some(Tab::Problems);
        self.is_list_asked_for |= tab == Some(Tab::Problems);
    }

    pub fn relist(&mut self, view: DocumentView) {
        let Some(snapshot) = view.snapshot() else { return };
        let all: &[Diagnostic] = &snapshot.diagnostics;
        let passing: Vec<usize> =
            (0..all.len()).filter(|&problem| !self.settings.is_hidden(all[problem].kind)).collect();
        let folding = &self.index.folding;
        let has_row = |&problem: &usize| {
            folding.leader(problem) == problem || self.settings.is_hidden(all[folding.leader(problem)].kind)
        };
        let mut leaders: Vec<usize> = passing.iter().copied().filter(has_row).collect();
        leaders.sort_by_key(|&problem: &usize| std::cmp::Reverse(all[problem].severity()));
        let echoes = |leader: usize| if self.unfolded.contains(&leader) { folding.echoes(leader) } else { &[] };
        self.listed = leaders
            .into_iter()
            .flat_map(|leader: usize| [leader].into_iter().chain(echoes(leader).iter().copied()))
            .collect();
        self.first_error = self.listed.first().copied().filter(|&problem| all[problem].severity() == Severity::Error);
        self.marks = Marks::new(snapshot, &self.index, &passing);
        self.selection.take_if(|selection| passing.binary_search(&selection.problem).is_err());
    }

    /// Its own row, or the one that it is folded into.
    fn row_of(&self, problem: usize) -> Option<usize> {
        let own = |problem: usize| self.listed.iter().position(|&listed: &usize| listed == problem);
        own(problem).or_else(|| own(self.index.folding.leader(problem)))
    }

    fn selected(&self) -> Option<usize> {
        self.selection.as_ref().map(|selection| selection.problem)
    }

    fn selection_of(&self, problem: usize, view: DocumentView) -> Option<SelectedProblem> {
        SelectedProblem::new(view.snapshot()?, &self.index, problem)
    }

    fn select_first(&mut self, is_meant: impl Fn(Kind) -> bool, view: DocumentView) -> Requests {
        let Some(snapshot) = view.snapshot() else { return Vec::new() };
        let matches = |problem: &usize| is_meant(snapshot.diagnostics[*problem].kind);
        let listed: Option<usize> = self.listed.iter().copied().find(matches);
        let Some(problem) = listed.or_else(|| (0..snapshot.diagnostics.len()).find(matches)) else { return Vec::new() };
        self.settings.set_hidden(snapshot.diagnostics[problem].kind, false);
        self.relist(view);
        self.show(Some(Tab::Problems));
        self.select(problem, view)
    }

    fn select(&mut self, problem: usize, view: DocumentView) -> Requests {
        let Some(selection) = self.selection_of(problem, view) else { return Vec::new() };
        let inspect: ShellRequest<Effect> = ShellRequest::Inspect(selection.box_address());
        // Only the list's tab can show a box that is on no page.
        if !self.is_compact && (self.tab().is_none() || selection.unshipped.is_some()) {
            self.show(Some(Tab::Problems));
        }
        self.is_awaited = self.index.unlocated.contains(&problem);
        self.line_to_show = self.index.first_log_line(problem);
        self.row_to_show = self.row_of(problem);
        (self.last_row, self.cures.chosen) = (self.row_to_show.unwrap_or(0), None);
        (self.selection, self.settling, self.is_card_hidden) = (Some(selection), SETTLING_FRAMES, false);
        [inspect]
            .into_iter()
            .chain(self.locate_next(view))
            .chain(self.ask_for_cures())
            .chain(self.reveal(view))
            .collect()
    }

    fn reveal(&self, view: DocumentView) -> Requests {
        let Some((page, highlight)) = self.selection.as_ref().and_then(|selection| selection.spot) else {
            return Vec::new();
        };
        let around = |[left, top, width, height]: RectPt| {
            [
                left - SURROUNDINGS_PT,
                top - SURROUNDINGS_PT,
                width + 2.0 * SURROUNDINGS_PT,
                height + 2.0 * SURROUNDINGS_PT,
            ]
        };
        // Of a box that is larger than the view, the part to see is what sticks out.
        let [left, top, width, height]: RectPt = highlight.extent();
        let card_pt: f64 = card::height_in(view.viewport.size.y) / view.layout().points_per_pt();
        let with_card: Option<RectPt> = self.has_card().then_some([left, top, width, height + card_pt]);
        let rects = [with_card, Some(highlight.extent()), highlight.excess].into_iter().flatten();
        rects.map(|rect| ShellRequest::Reveal { page, rect_pt: around(rect) }).collect()
    }

    /// Has the worker look for the next error, unless it is busy. The selected error goes first.
    fn locate_next(&mut self, view: DocumentView) -> Option<ShellRequest<Effect>> {
        let snapshot: &Arc<Snapshot> = view.snapshot().filter(|_| !self.is_locating)?;
        let unlocated: &BTreeSet<usize> = &self.index.unlocated;
        let unasked: Option<usize> = unlocated.first().copied().filter(|_| self.errors_sought < MOST_UNASKED_SEARCHES);
        let problem: usize = self.selected().filter(|problem| unlocated.contains(problem)).or(unasked)?;
        (self.is_locating, self.errors_sought) = (true, self.errors_sought + 1);
        Some(ShellRequest::Run(Effect::Locate { snapshot: snapshot.clone(), problem }))
    }

    fn on_located(
        &mut self,
        ErrorLocation { snapshot, problem, location }: ErrorLocation,
        view: DocumentView,
    ) -> Requests {
        if view.snapshot().is_none_or(|current| Arc::as_ptr(current) != snapshot.as_ptr()) {
            return Vec::new();
        }
        self.index.place(problem, location);
        self.is_locating = false;
        self.relist(view);
        if self.selected() == Some(problem) {
            if self.is_awaited {
                return self.select(problem, view);
            }
            self.selection = self.selection_of(problem, view);
        }
        Vec::from_iter(self.locate_next(view))
    }
}
