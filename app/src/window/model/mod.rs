//! The window's state. It changes only through [`Model::apply`], which does no I/O and returns what is to be done.

mod commands;
mod document;
mod layout;
mod log;
mod pose;
mod view;

use std::{path::PathBuf, sync::Arc, time::Instant};

pub use document::{Cost, Document, News, Outcome, Report};
pub use layout::{Layout, Sheets, Viewport, Xy, xy};
pub use log::Log;
pub use pose::Pose;
use quoin_boxes::Severity;
use quoin_live::Snapshot;
pub use view::{Place, View, Zoom};

use super::{
    command::Command,
    desktop::Suggestion,
    exporting, inspector,
    navigation::{self, Address},
    problems, reading,
    settings::{Change, Preferences, Recent, Settings},
    shell::Mailbox,
    sync,
};

/// Something to tell the reader, on a card.
#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    /// None for a hint.
    pub severity: Option<Severity>,
    pub text: String,
    /// Shown below the text, in fixed-width type.
    pub detail: Vec<String>,
}

impl Notice {
    pub fn new(severity: impl Into<Option<Severity>>, text: impl Into<String>) -> Notice {
        Notice { severity: severity.into(), text: text.into(), detail: Vec::new() }
    }
}

#[derive(Debug)]
pub enum Action {
    Command(Command),
    /// The path is absolute.
    Open(PathBuf),
    News(News),
    DrawingProblems(Vec<String>),
    /// A page in view has changed its pixels in this frame.
    PageShown(Instant),
    Notify(Notice),
    Dismiss(Notice),
    Resize(Viewport),
    ResizeWindow([f32; 2]),
    ResizeLog(f32),
    Scroll(Xy),
    /// `anchor` is a point of the viewport.
    ZoomBy {
        factor: f64,
        anchor: Xy,
    },
    /// The text of the page field, while it is being edited.
    TypePage(String),
    EnterPage,
    CancelPage,
    /// Scrolls to a rectangle of a page (from 0), unless it is in view: left, top, width and height in TeX points.
    Reveal {
        page: usize,
        rect_pt: [f64; 4],
    },
    Copy(String),
    OpenAddress(Address),
    AskForDestination(Suggestion),
    Problems(problems::Action),
    Inspector(inspector::Action),
    Reading(reading::Action),
    Sync(sync::Action),
    Navigation(navigation::Action),
    Export(exporting::Action),
}

impl From<problems::Action> for Action {
    fn from(action: problems::Action) -> Action {
        Action::Problems(action)
    }
}

impl From<inspector::Action> for Action {
    fn from(action: inspector::Action) -> Action {
        Action::Inspector(action)
    }
}

impl From<reading::Action> for Action {
    fn from(action: reading::Action) -> Action {
        Action::Reading(action)
    }
}

impl From<sync::Action> for Action {
    fn from(action: sync::Action) -> Action {
        Action::Sync(action)
    }
}

impl From<Command> for Action {
    fn from(command: Command) -> Action {
        Action::Command(command)
    }
}

/// What the model needs done in the world.
#[derive(Clone, Debug, PartialEq)]
pub enum Effect {
    Watch(PathBuf),
    Unwatch,
    Stop,
    Rebuild,
    AskForFile,
    AskForDestination(Suggestion),
    OpenAddress(Address),
    OpenExample(super::tour::Example),
    Copy(String),
    Remember(Change),
    Quit,
}

#[derive(Debug, Default)]
pub struct Model {
    pub settings: Settings,
    pub document: Option<Document>,
    pub viewport: Viewport,
    pub page_entry: Option<String>,
    pub problems: problems::State,
    pub inspector: inspector::State,
    pub reading: reading::State,
    pub sync: sync::State,
    pub navigation: navigation::State,
    pub export: exporting::State,
    /// For work done on other threads. None where there is no window.
    pub mailbox: Option<Mailbox>,
    /// What the features have asked for in the course of one action.
    follow_ups: Vec<Action>,
    /// Those that are not a document's.
    notices: Vec<Notice>,
    dismissed: Vec<Notice>,
}

impl Model {
    pub fn new(settings: Settings) -> Model {
        Model { settings, ..Model::default() }
    }

    pub fn sheets(&self) -> Sheets {
        let spread = self.settings.preferences.spread;
        let sheets = |document: &Document| Sheets { count: document.pages().len(), paper: document.paper, spread };
        self.document.as_ref().map(sheets).unwrap_or_default()
    }

    /// Of the last run that came to its end.
    pub fn snapshot(&self) -> Option<&Arc<Snapshot>> {
        self.document.as_ref()?.report.snapshot.as_ref()
    }

    fn view(&self) -> View {
        self.document.as_ref().map(|document| document.view).unwrap_or_default()
    }

    pub fn layout(&self) -> Layout {
        self.view().layout(self.sheets(), self.viewport)
    }

    /// From 0.
    pub fn current_page(&self) -> usize {
        self.view().current_page(&self.layout())
    }

    /// The cards to show, from the top down.
    pub fn notices(&self) -> Vec<Notice> {
        let mut notices = self.notices.clone();
        if let Some(document) = &self.document {
            let detail = document.unlisted_problems();
            if !detail.is_empty() {
                let text = "Something is missing from the pages in view.";
                notices.push(Notice { detail, ..Notice::new(Severity::Warning, text) });
            }
            if self.snapshot().is_none() || !problems::replaces_cards(self) {
                notices.extend_from_slice(&document.report.notices);
            }
        }
        notices.retain(|notice| !self.dismissed.contains(notice));
        notices
    }

    pub fn apply(&mut self, action: Action) -> Vec<Effect> {
        let (preferences, visit) = (self.settings.preferences.clone(), self.visit());
        let mut effects = Vec::from_iter(self.change(action));
        while !self.follow_ups.is_empty() {
            for action in std::mem::take(&mut self.follow_ups) {
                effects.extend(self.change(action));
            }
        }
        let preferences = Some(self.settings.preferences.clone()).filter(|now| *now != preferences);
        let visit = self.visit().filter(|now| Some(now) != visit.as_ref());
        for change in preferences.map(Change::Preferences).into_iter().chain(visit.map(Change::Visit)) {
            self.settings.apply(change.clone());
            effects.push(Effect::Remember(change));
        }
        effects
    }

    /// A file is remembered once it has proved readable, so that a mistyped name is not.
    fn visit(&self) -> Option<Recent> {
        let document = self.document.as_ref()?;
        let was_read = !document.pages().is_empty() || document.outcome.is_some_and(|end| end != Outcome::Failed);
        was_read.then(|| Recent { path: document.path.clone(), view: document.view })
    }

    fn change(&mut self, action: Action) -> Option<Effect> {
        match action {
            Action::Command(command) => return self.obey(command),
            Action::Open(path) => {
                self.replace_document(Some(Document::new(path.clone(), self.settings.view_of(&path))));
                return Some(Effect::Watch(path));
            }
            Action::News(news) => self.hear(news),
            Action::DrawingProblems(problems) => self.document.as_mut()?.drawing_problems = problems,
            Action::PageShown(at) => self.document.as_mut()?.note_shown(at),
            Action::Notify(notice) if self.notices.contains(&notice) => {}
            Action::Notify(notice) => self.notices.push(notice),
            Action::Dismiss(notice) if self.notices.contains(&notice) => self.notices.retain(|other| *other != notice),
            Action::Dismiss(notice) => self.dismissed.push(notice),
            Action::Resize(viewport) => self.viewport = viewport,
            Action::ResizeWindow(size) => self.preferences().window_size = size,
            Action::ResizeLog(size) => self.preferences().log.size = size,
            Action::Scroll(distance) => self.scroll(distance),
            Action::ZoomBy { factor, anchor } => self.zoom(Zoom::Scale(self.layout().scale * factor), anchor),
            Action::TypePage(text) => self.page_entry = Some(text),
            Action::EnterPage => {
                let number: usize = self.page_entry.take()?.trim().parse().ok()?;
                navigation::jump(self, |model| model.go_to(number.saturating_sub(1)));
            }
            Action::CancelPage => self.page_entry = None,
            Action::Reveal { page, rect_pt } => self.reveal(page, rect_pt),
            Action::Copy(text) => return Some(Effect::Copy(text)),
            Action::OpenAddress(address) => return Some(Effect::OpenAddress(address)),
            Action::AskForDestination(suggestion) => return Some(Effect::AskForDestination(suggestion)),
            Action::Problems(action) => self.follow(|model| problems::apply(model, action)),
            Action::Inspector(action) => self.follow(|model| inspector::apply(model, action)),
            Action::Reading(action) => self.follow(|model| reading::apply(model, action)),
            Action::Sync(action) => self.follow(|model| sync::apply(model, action)),
            Action::Navigation(action) => self.follow(|model| navigation::apply(model, action)),
            Action::Export(action) => self.follow(|model| exporting::apply(model, action)),
        }
        None
    }

    fn follow(&mut self, feature: impl FnOnce(&mut Model) -> Vec<Action>) {
        let actions = feature(self);
        self.follow_ups.extend(actions);
    }

    fn announce_snapshot(&mut self) {
        for feature in [
            inspector::on_snapshot,
            problems::on_snapshot,
            reading::on_snapshot,
            sync::on_snapshot,
            navigation::on_snapshot,
        ] {
            self.follow(feature);
        }
    }

    fn replace_document(&mut self, document: Option<Document>) {
        self.document = document;
        self.page_entry = None;
        self.dismissed.clear();
        exporting::on_new_document(self);
        self.notices.retain(|notice| notice.severity == Some(Severity::Warning));
        self.announce_snapshot();
    }

    fn hear(&mut self, news: News) {
        let Some(document) = &mut self.document else { return };
        let is_repeat = document.outcome.is_some() && matches!(news, News::Done { .. });
        let is_end = matches!(news, News::Done { .. } | News::Failed(_));
        document.hear(news);
        // An error that was dismissed, mended and made again is shown again.
        let is_mended = |notice: &Notice| !document.report.notices.contains(notice);
        self.dismissed.retain(|notice| notice.severity != Some(Severity::Error) || !is_mended(notice));
        if is_repeat {
            // Whoever has saved needs no more hints.
            self.notices.retain(|notice| notice.severity.is_some());
        }
        if is_end {
            self.announce_snapshot();
        }
    }

    fn preferences(&mut self) -> &mut Preferences {
        &mut self.settings.preferences
    }
}
