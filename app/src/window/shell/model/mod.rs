//! The window's state, as plain data that a test can drive.
//!
//! It changes only through [`Model::apply`], which does no I/O and starts no thread, but returns [`Effect`]s. The model
//! holds no channel and no handle.
//!
//! An action for a feature is passed on with a read-only view of the document. What the feature asks for is granted
//! in order before `apply` returns, so no frame shows half of a change.

mod action;
mod commands;
mod leave;
mod root_choice;

use std::sync::Arc;

pub use action::{Action, Effect};
use quoin_boxes::Severity;
use quoin_live::{Answer, Snapshot};
pub use root_choice::RootChoice;

use super::{
    command::Command,
    settings::{Change, Preferences, RecentFile, Settings},
};
use crate::window::{
    document::{DocumentView, Notice, OpenDocument, Overhang, RunEvent, RunOutcome, ViewState, Viewport, Zoom},
    features::{exporting, inspector, navigation, problems, reading, sync},
    request::ShellRequest,
};

#[derive(Debug, Default)]
pub struct Model {
    /// As they are stored. Each feature has its own part, which is copied here after every action.
    pub settings: Settings,
    pub document: Option<OpenDocument>,
    /// If what was last opened belongs to several documents.
    pub root_choice: Option<RootChoice>,
    pub viewport: Viewport,
    /// The text of the page field, while it is being edited.
    pub page_entry: Option<String>,
    pub is_typing: bool,
    /// Quoin was started with `--shell-escape`.
    pub has_leave_by_flag: bool,
    /// None until it matters, since it takes a search of the disk.
    pub has_latex: Option<bool>,
    pub problems: problems::State,
    pub inspector: inspector::State,
    pub reading: reading::State,
    pub sync: sync::State,
    pub navigation: navigation::State,
    pub export: exporting::State,
    /// Those that are not a document's.
    notices: Vec<Notice>,
    dismissed: Vec<Notice>,
    /// Empty between actions.
    effects: Vec<Effect>,
}

impl Model {
    pub fn new(settings: Settings) -> Model {
        let stored: Preferences = settings.preferences.clone();
        let mut model: Model = Model { settings, ..Model::default() };
        (model.problems.settings, model.problems.log_settings) = (stored.problems, stored.log);
        model.inspector.settings = stored.inspector;
        model.reading.settings = stored.reading;
        model.sync.settings = stored.sync;
        model.navigation.settings = stored.navigation;
        model
    }

    fn preferences(&self) -> Preferences {
        Preferences {
            log: self.problems.log_settings,
            problems: self.problems.settings.clone(),
            inspector: self.inspector.settings.clone(),
            reading: self.reading.settings.clone(),
            sync: self.sync.settings.clone(),
            navigation: self.navigation.settings.clone(),
            ..self.settings.preferences
        }
    }

    /// None on the start page.
    pub fn view(&self) -> Option<DocumentView<'_>> {
        view_of(&self.document, self.viewport, &self.settings, self.problems.overhang())
    }

    /// The cards to show, from the top down.
    pub fn notices(&self) -> Vec<Notice> {
        let mut notices: Vec<Notice> = self.notices.clone();
        if let Some(document) = &self.document {
            let detail: Vec<String> = document.unlisted_problems();
            if !detail.is_empty() {
                let text: &str = "Something is missing from the pages in view.";
                notices.push(Notice { detail, ..Notice::new(Severity::Warning, text) });
            }
            if document.report.snapshot.is_none() || !(self.problems.replaces_cards() || self.sync.is_beside_editor) {
                notices.extend_from_slice(&document.report.notices);
            }
        }
        notices.retain(|notice| !self.dismissed.contains(notice));
        notices
    }

    pub fn apply(&mut self, action: Action) -> Vec<Effect> {
        let (preferences, visit): (Preferences, Option<RecentFile>) = (self.preferences(), self.visit());
        self.change(action);
        let preferences: Option<Preferences> = Some(self.preferences()).filter(|now| *now != preferences);
        let visit: Option<RecentFile> = self.visit().filter(|now| Some(now) != visit.as_ref());
        for change in preferences.map(Change::Preferences).into_iter().chain(visit.map(Change::Visit)) {
            self.remember(change);
        }
        std::mem::take(&mut self.effects)
    }

    fn remember(&mut self, change: Change) {
        self.settings.apply(change.clone());
        self.effects.push(Effect::Remember(change));
    }

    /// A file is remembered once it has proved readable, so that a mistyped name is not.
    fn visit(&self) -> Option<RecentFile> {
        let document: &OpenDocument = self.document.as_ref()?;
        let was_read: bool =
            !document.pages().is_empty() || document.outcome.is_some_and(|end| end != RunOutcome::Failed);
        was_read.then(|| RecentFile { path: document.path.clone(), view: document.view })
    }

    fn change(&mut self, action: Action) {
        let view: Option<DocumentView> =
            view_of(&self.document, self.viewport, &self.settings, self.problems.overhang());
        match (action, view) {
            (Action::Command(command), _) => self.obey(command),
            (Action::Open(path), _) => self.effects.push(Effect::FindRoot(path)),
            (Action::OpenRoot(path), _) => {
                self.effects.push(Effect::Watch(path.clone()));
                self.replace_document(Some(OpenDocument::new(path.clone(), self.settings.view_of(&path))));
            }
            (Action::FoundRoots(choice), _) => self.root_choice = Some(choice),
            (Action::ChooseRoot(root), _) => self.choose_root(root),
            (Action::Run(event, index), _) => self.record(event, *index.unwrap_or_default()),
            (Action::Answered(about, answer), view) => {
                if view.and_then(DocumentView::snapshot).is_some_and(|current| Arc::as_ptr(current) == about.as_ptr()) {
                    self.on_answer(answer);
                }
            }
            (Action::GiveLeave(is_allowed), _) => self.give_leave(is_allowed),
            (Action::Linked, _) => (self.sync.is_beside_editor, self.problems.opens_only_when_asked) = (true, true),
            (Action::LatexIsInstalled(is_installed), _) => self.has_latex = Some(is_installed),
            (Action::DrawingProblems(found), _) => self.change_document(|document| document.drawing_problems = found),
            (Action::PageShown(at), _) => self.change_document(|document| document.note_shown(at)),
            (Action::Notify(notice), _) if self.notices.contains(&notice) => {}
            (Action::Notify(notice), _) => self.notices.push(notice),
            (Action::Dismiss(notice), _) if self.notices.contains(&notice) => self.notices.retain(|it| *it != notice),
            (Action::Dismiss(notice), _) => self.dismissed.push(notice),
            (Action::Copy(text), _) => self.effects.push(Effect::Copy(text)),
            (Action::Resize(viewport), _) => self.viewport = viewport,
            (Action::ResizeWindow(size), _) => self.settings.preferences.window_size = size,
            (Action::Typing(is_typing), _) => self.is_typing = is_typing,
            (Action::Scroll(distance), _) => self.move_view(|view| view.scrolled(distance)),
            (Action::ZoomBy { factor, anchor }, _) => {
                self.move_view(|view| view.zoomed_at(Zoom::Scale(view.layout().scale * factor), anchor));
            }
            (Action::TypePage(text), _) => self.page_entry = Some(text),
            (Action::EnterPage, _) => {
                if let Some(number) = self.page_entry.take().and_then(|text| text.trim().parse::<usize>().ok()) {
                    self.jump_to(number.saturating_sub(1));
                }
            }
            (Action::CancelPage, _) => self.page_entry = None,
            (Action::Problems(action), Some(view)) => {
                let requests = self.problems.apply(action, view);
                self.grant(requests, Effect::Problems);
            }
            (Action::Inspector(action), Some(view)) => {
                let requests = self.inspector.apply(action, view);
                self.grant(requests, |never| match never {});
            }
            (Action::Reading(action), Some(view)) => {
                let requests = self.reading.apply(action, view);
                self.grant(requests, Effect::Reading);
            }
            (Action::Navigation(action), Some(view)) => {
                let requests = self.navigation.apply(action, view);
                self.grant(requests, Effect::Navigation);
            }
            (Action::Sync(action), view) => {
                let requests = self.sync.apply(action, view);
                self.grant(requests, Effect::Sync);
            }
            (Action::Export(action), view) => {
                let requests = self.export.apply(action, view);
                self.grant(requests, Effect::Export);
            }
            // A worker's answer may come after its document was closed.
            (Action::Problems(_) | Action::Inspector(_) | Action::Reading(_) | Action::Navigation(_), None) => {}
        }
    }

    fn on_answer(&mut self, answer: Answer) {
        match answer {
            Answer::Cures { problem, cures, is_final, .. } => {
                let requests = self.problems.on_cures(problem, cures, is_final);
                self.grant(requests, Effect::Problems);
            }
            Answer::Why { page, path, reasons, .. } => self.inspector.on_reasons(page, path, reasons),
            _ => {}
        }
    }

    /// Does what a feature has asked for.
    fn grant<E>(&mut self, requests: impl IntoIterator<Item = ShellRequest<E>>, wrap: fn(E) -> Effect) {
        for request in requests {
            match request {
                ShellRequest::Run(effect) => self.effects.push(wrap(effect)),
                ShellRequest::ScrollBy(distance) => self.change(Action::Scroll(distance)),
                ShellRequest::ScrollTo(position) => self.change_document(|document| document.view.place = position),
                ShellRequest::Reveal { page, rect_pt } => self.move_view(|view| view.revealing(page, rect_pt)),
                ShellRequest::TurnPages(degrees) => self.change_document(|document| document.turn_pages(degrees)),
                ShellRequest::AskForPage => self.obey(Command::AskForPage),
                ShellRequest::OpenSearch => self.obey(Command::Reading(reading::Command::Find)),
                ShellRequest::Inspect(address) => self.change(Action::Inspector(inspector::Action::Inspect(address))),
                ShellRequest::OpenEditor(place) => self.change(Action::Sync(sync::Action::Edit(place))),
                ShellRequest::Ask(question) => {
                    let snapshot: Option<Arc<Snapshot>> = self.view().and_then(DocumentView::snapshot).cloned();
                    self.effects.extend(snapshot.map(|snapshot: Arc<Snapshot>| Effect::Ask(snapshot, question)));
                }
                ShellRequest::OpenUrl(url) => self.effects.push(Effect::OpenUrl(url)),
                ShellRequest::Copy(text) => self.effects.push(Effect::Copy(text)),
                ShellRequest::Notify(notice) => self.change(Action::Notify(notice)),
                ShellRequest::Withdraw(text) => self.notices.retain(|notice| notice.text != text),
            }
        }
    }

    fn replace_document(&mut self, document: Option<OpenDocument>) {
        self.document = document;
        (self.page_entry, self.root_choice) = (None, None);
        self.dismissed.clear();
        self.notices.retain(|notice| notice.severity == Some(Severity::Warning));
        let view: Option<DocumentView> =
            view_of(&self.document, self.viewport, &self.settings, self.problems.overhang());
        self.problems.on_new_document(view);
        self.inspector.on_new_document(view);
        self.reading.on_new_document();
        self.navigation.on_new_document();
        self.export.on_new_document();
        let requests = self.sync.on_new_document(view);
        self.grant(requests, Effect::Sync);
    }

    fn record(&mut self, event: RunEvent, index: problems::ProblemIndex) {
        let Some(document) = &mut self.document else { return };
        let is_repeat: bool = document.outcome.is_some() && matches!(event, RunEvent::Done { .. });
        let is_end: bool = matches!(event, RunEvent::Done { .. } | RunEvent::Failed(_));
        if matches!(event, RunEvent::Started | RunEvent::Cancelled) {
            self.problems.on_run_start();
        }
        document.record(event);
        // An error that was dismissed, mended and made again is shown again.
        let is_mended = |notice: &Notice| !document.report.notices.contains(notice);
        self.dismissed.retain(|notice| notice.severity != Some(Severity::Error) || !is_mended(notice));
        if is_repeat {
            // Whoever has saved needs no more hints.
            self.notices.retain(|notice| notice.severity.is_some());
        }
        if is_end {
            self.on_run_end(index);
        }
    }

    /// Every feature learns of the new snapshot before any request is granted, since one may be for another feature.
    fn on_run_end(&mut self, index: problems::ProblemIndex) {
        let Some(view) = view_of(&self.document, self.viewport, &self.settings, self.problems.overhang()) else {
            return;
        };
        self.inspector.on_run_end(view);
        let problems = self.problems.on_run_end(index, view);
        let reading = self.reading.on_run_end(view);
        let sync = self.sync.on_run_end(view);
        let navigation = self.navigation.on_run_end(view);
        self.grant(problems, Effect::Problems);
        self.grant(reading, Effect::Reading);
        self.grant(sync, Effect::Sync);
        self.grant(navigation, Effect::Navigation);
    }

    fn change_document(&mut self, change: impl FnOnce(&mut OpenDocument)) {
        if let Some(document) = &mut self.document {
            change(document);
        }
    }

    fn move_view(&mut self, movement: impl FnOnce(DocumentView) -> ViewState) {
        if let Some(moved) = self.view().map(movement) {
            self.change_document(|document| document.view = moved);
        }
    }

    /// Goes to a page in such a way that Back undoes it.
    fn jump_to(&mut self, page: usize) {
        let Some((from, to)) = self.view().map(|view| (view.position(), view.at_page(page))) else { return };
        self.navigation.note_jump(from, to.place);
        self.change_document(|document| document.view = to);
    }
}

/// Borrows only these fields, so that a feature's state can be changed meanwhile.
fn view_of<'a>(
    document: &'a Option<OpenDocument>,
    viewport: Viewport,
    settings: &Settings,
    overhang: Option<Overhang>,
) -> Option<DocumentView<'a>> {
    let Preferences { spread, dark_pages, .. } = settings.preferences;
    Some(DocumentView {
        document: document.as_ref()?,
        viewport,
        has_facing_pages: spread,
        has_dark_pages: dark_pages,
        overhang,
    })
}
