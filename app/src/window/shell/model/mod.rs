//! The window's state, as plain data that a test can drive.
//!
//! It changes only through [`Model::apply`], which does no I/O and starts no thread, but returns [`Effect`]s. The model
//! holds no channel and no handle.
//!
//! An action for a feature is passed on with a read-only view of the document. What the feature asks for is granted
//! in order before `apply` returns, so no frame shows half of a change.

mod action;
mod commands;
mod features;
mod leave;
mod panes;
mod refusals;
mod root_choice;
mod split;
mod vim;

use std::sync::Arc;

pub use action::{Action, Effect, TabEffect};
pub use panes::Sidebar;
use quoin_boxes::Severity;
pub use root_choice::RootChoice;
pub use split::Split;

use super::settings::{Change, Preferences, RecentFile, Settings};
use crate::window::{
    document::{DocumentView, Notice, OpenDocument, Overhang, RunOutcome, ViewState, Viewport, WindowWidth, Zoom},
    features::{
        changes, cropping, exporting, inspector, measuring, navigation, popups, presenting, printing, problems,
        reading, sync,
    },
};

/// The shell's own.
#[derive(Clone, Debug, PartialEq)]
pub enum Dialog {
    /// With what has been typed, and the row that Enter would choose.
    Palette(String, usize),
    Keys,
    /// With a chapter's file, and the heading that is still to be scrolled to.
    Manual(&'static str, Option<String>),
    Settings,
}

#[derive(Debug, Default)]
pub struct Model {
    /// As they are stored. Each feature has its own part, which is copied here after every action.
    pub settings: Settings,
    pub document: Option<OpenDocument>,
    /// If what was last opened belongs to several documents.
    pub root_choice: Option<RootChoice>,
    /// In a split view, that of the half that the user is in.
    pub viewport: Viewport,
    pub split: Option<Split>,
    pub width: WindowWidth,
    /// The sidebar that lies over the pages of a narrow window.
    pub drawer: Option<Sidebar>,
    pub dialog: Option<Dialog>,
    pub is_full_screen: bool,
    pub has_other_tabs: bool,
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
    pub changes: changes::State,
    pub cropping: cropping::State,
    pub measuring: measuring::State,
    pub popups: popups::State,
    pub presenting: presenting::State,
    pub printing: printing::State,
    /// The start of a command of Vim's, such as `12g`.
    vim_prefix: String,
    /// Those that are not a document's.
    notices: Vec<Notice>,
    dismissed: Vec<Notice>,
    /// Empty between actions.
    effects: Vec<Effect>,
}

impl Model {
    pub fn new(settings: Settings) -> Model {
        let mut model: Model = Model { settings, ..Model::default() };
        model.hand_out_preferences();
        model
    }

    /// Of a change that another tab has made.
    pub fn learn(&mut self, change: Change) -> Option<TabEffect> {
        let (had_leave, filters): (bool, problems::Settings) = (self.allows_commands(), self.problems.settings.clone());
        self.settings.apply(change);
        self.hand_out_preferences();
        if !self.inspector.settings.open {
            self.inspector.close();
        }
        if let Some(view) = self.display().of(&self.document).filter(|_| self.problems.settings != filters) {
            self.problems.relist(view);
        }
        (self.allows_commands() != had_leave).then_some(TabEffect::AllowCommands(!had_leave))
    }

    fn hand_out_preferences(&mut self) {
        let stored: Preferences = self.settings.preferences.clone();
        (self.problems.settings, self.problems.log_settings) = (stored.problems, stored.log);
        self.inspector.settings = stored.inspector;
        self.reading.settings = stored.reading;
        self.sync.settings = stored.sync;
        self.navigation.settings = stored.navigation;
        self.changes.settings = stored.changes;
        self.cropping.settings = stored.cropping;
        self.measuring.settings = stored.measuring;
        self.popups.settings = stored.popups;
        self.printing.settings = stored.printing;
        self.problems.set_compact(self.is_compact());
    }

    fn preferences(&self) -> Preferences {
        Preferences {
            log: self.problems.log_settings,
            problems: self.problems.settings.clone(),
            inspector: self.inspector.settings.clone(),
            reading: self.reading.settings.clone(),
            sync: self.sync.settings.clone(),
            navigation: self.navigation.settings.clone(),
            changes: self.changes.settings.clone(),
            cropping: self.cropping.settings.clone(),
            measuring: self.measuring.settings.clone(),
            popups: self.popups.settings.clone(),
            printing: self.printing.settings.clone(),
            ..self.settings.preferences
        }
    }

    /// None on the start page.
    pub fn view(&self) -> Option<DocumentView<'_>> {
        self.display().of(&self.document)
    }

    fn display(&self) -> Display {
        let Preferences { spread, dark_pages, .. } = self.settings.preferences;
        Display {
            viewport: self.viewport,
            spread,
            dark_pages,
            is_cropped: self.cropping.settings.on,
            overhang: self.problems.overhang(),
        }
    }

    /// It has no document, and nothing to ask or to finish.
    pub fn is_empty(&self) -> bool {
        let is_asking: bool = self.root_choice.as_ref().is_some_and(|choice: &RootChoice| choice.is_asked);
        self.document.is_none() && !is_asking && self.export.is_idle() && self.printing.is_idle()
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
        self.with_room_for_pages(|model: &mut Model| model.change(action));
        self.keep_up();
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
        match (action, self.display().of(&self.document)) {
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
                self.page_entry.take().into_iter().for_each(|typed: String| self.go_to_named(&typed))
            }
            (Action::CancelPage, _) => self.page_entry = None,
            (Action::Fit(width), _) => self.fit(width),
            (Action::FillsScreen(is_full_screen), _) => self.is_full_screen = is_full_screen,
            (Action::InOtherHalf(action), _) => self.in_other_half(|model: &mut Model| model.change(*action)),
            (Action::CloseDrawer, _) => self.drawer = None,
            (Action::Dialog(dialog), _) => self.dialog = dialog,
            (Action::Vim(character), _) => self.type_for_vim(character),
            (Action::ShowTab(tab), _) => self.effects.push(Effect::ShowTab(tab)),
            (Action::CloseTab(tab), _) => self.effects.push(Effect::CloseTab(tab)),
            (Action::OpenUrl(url), _) => self.effects.push(Effect::OpenUrl(url)),
            (Action::Cropped(cropping::Measured(crops)), _) => {
                self.change_document(|document| document.crop_pages(crops))
            }
            (action, _) => self.pass_on(action),
        }
    }

    fn change_document(&mut self, change: impl FnOnce(&mut OpenDocument)) {
        if let Some(document) = &mut self.document {
            change(document);
        }
    }

    fn move_view(&mut self, movement: impl FnOnce(DocumentView) -> ViewState) {
        if let Some(moved) = self.view().map(movement) {
            self.change_document(|document| document.move_view(moved));
        }
    }

    /// Goes to a page in such a way that Back undoes it.
    fn jump_to(&mut self, page: usize) {
        let Some((from, to)) = self.view().map(|view| (view.position(), view.at_page(page))) else { return };
        self.navigation.note_jump(from, to.place);
        self.change_document(|document| document.move_view(to));
    }

    /// Goes to the page with this printed number, or says that there is none.
    fn go_to_named(&mut self, typed: &str) {
        let Some(names) = self.view().map(DocumentView::names).filter(|_| !typed.trim().is_empty()) else { return };
        let nearest = || names.named_or_last(typed).or((typed.trim() == "0").then_some(0));
        match names.named(typed).map(|pages| *pages.start()).or_else(nearest) {
            Some(page) => self.jump_to(page),
            None => self.change(Action::Notify(Notice::new(None, names.complaint(typed.trim())))),
        }
    }
}

/// How a document is shown. It borrows nothing, so that a feature's state can be changed while a view is in use.
struct Display {
    viewport: Viewport,
    spread: bool,
    dark_pages: bool,
    is_cropped: bool,
    overhang: Option<Overhang>,
}

impl Display {
    fn of(self, document: &Option<OpenDocument>) -> Option<DocumentView<'_>> {
        let document: &OpenDocument = document.as_ref()?;
        Some(DocumentView {
            document,
            state: document.view,
            viewport: self.viewport,
            has_facing_pages: self.spread,
            has_dark_pages: self.dark_pages,
            has_cropped_margins: self.is_cropped,
            overhang: self.overhang,
        })
    }
}
