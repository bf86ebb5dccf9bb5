//! Search, selection, thumbnails, the magnifier and the word count. All work from the finished pages, and so for any file.

mod commands;
mod magnifier;
mod search;
mod search_bar;
mod selection;
#[cfg(test)]
mod tests;
mod text_cache;
mod thumbnails;
mod word_count;
mod worker;

pub use commands::{Command, KEYS};
use eframe::egui::{Color32, Response, Ui};
use quoin_render::{PageText, TextRect};
pub use search::SearchAction;
use search::{Match, TextSearch};
pub use search_bar::SEARCH_FIELD;
use selection::{SelectionAction, TextSelection};
use serde::{Deserialize, Serialize};
use text_cache::{TextCache, TextKey};
use word_count::WordCount;
use worker::TextTask;
pub use worker::{Effect, Worker};

use crate::window::{
    document::{DocumentView, Spot, Xy},
    page_lines,
    request::ShellRequest,
    widgets::page_on_screen::PageOnScreen,
};

#[derive(Debug, Default)]
pub struct State {
    pub settings: Settings,
    texts: TextCache,
    search: TextSearch,
    selection: TextSelection,
    is_magnifying: bool,
    /// While its dialog is open. `Some(None)` is on its way.
    word_count: Option<Option<WordCount>>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub thumbnails: bool,
}

/// Pages count from 0.
#[derive(Debug)]
pub enum Action {
    Command(Command),
    GoTo(usize),
    Scroll(Xy),
    WantText(usize),
    Text(TextKey, PageText),
    Search(SearchAction),
    Select(SelectionAction),
    /// With the headings that get a count of their own.
    CountWords(Vec<(String, Spot)>),
    Counted(WordCount),
    CloseCount,
}

impl State {
    pub fn apply(&mut self, action: Action, view: DocumentView) -> Vec<ShellRequest<Effect>> {
        let mut requests: Vec<ShellRequest<Effect>> = Vec::new();
        let mut task: Option<TextTask> = None;
        match action {
            Action::Command(command) => task = self.obey(command, view),
            Action::GoTo(page) => requests.push(ShellRequest::ScrollTo(view.at_page(page).place)),
            Action::Scroll(distance) => requests.push(ShellRequest::ScrollBy(distance)),
            Action::WantText(page) => task = self.texts.request(page, view),
            Action::Text(key, text) => self.texts.receive(key, text),
            Action::Search(action) => task = self.search.apply(action, view),
            Action::Select(action) => self.selection.apply(action, view),
            Action::CountWords(headings) => {
                self.word_count = Some(None);
                task = Some(TextTask::Count(word_count::Request::new(view, headings, self.selection.span(view))));
            }
            Action::Counted(count) => self.word_count = self.word_count.take().map(|_| Some(count)),
            Action::CloseCount => self.word_count = None,
        }
        requests.extend(task.map(|task| run(task, view)));
        requests.extend(self.reveal_match(view));
        requests
    }

    pub fn on_new_document(&mut self) {
        *self = State { settings: self.settings.clone(), ..State::default() };
    }

    pub fn on_run_end(&mut self, view: DocumentView) -> Option<ShellRequest<Effect>> {
        self.selection.drop_if_changed(view);
        self.search.refresh(view).map(|task| run(task, view))
    }

    /// Brings the current match into view, if that was asked for, as soon as its place is known.
    fn reveal_match(&mut self, view: DocumentView) -> Option<ShellRequest<Effect>> {
        let Match { page, chars } = self.search.match_to_reveal()?.clone();
        if let Some(task) = self.texts.request(page, view) {
            return Some(run(task, view));
        }
        let rect: Option<TextRect> = self.texts.get(page, view)??.rects(chars).next();
        self.search.wants_reveal = false;
        Some(ShellRequest::Reveal { page, rect_pt: rect_pt(rect?) })
    }

    pub fn search_bar(&self, ui: &mut Ui) -> Vec<Action> {
        let mut actions: Vec<Action> = Vec::new();
        if self.search.is_open {
            search_bar::show(ui, &self.search, &mut actions);
        }
        actions
    }

    /// Comes before [`State::over_page`], so that a click on text makes a selection after this has cleared the old one.
    pub fn follow_pointer(&self, ui: &Ui, page_area: &Response) -> Option<Action> {
        selection::follow_pointer(ui, &self.selection, page_area)
    }

    pub fn over_page(&self, ui: &Ui, view: DocumentView, page: &PageOnScreen) -> Vec<Action> {
        let is_needed: bool = page.pointer_pt().is_some()
            || self.selection.touches(page.index)
            || self.search.matches_on(page.index, view).next().is_some();
        if !is_needed {
            return Vec::new();
        }
        match self.texts.get(page.index, view) {
            None => vec![Action::WantText(page.index)],
            Some(None) => Vec::new(),
            Some(Some(text)) => {
                search_bar::highlight(&self.search, view, page, text);
                selection::show(ui, &self.selection, view, page, text).into_iter().map(Action::Select).collect()
            }
        }
    }

    /// Whether a drag with the primary button is taken, and so does not move the pages.
    pub fn takes_drag(&self) -> bool {
        self.selection.is_held
    }

    /// None while a search is in progress.
    #[cfg(test)]
    pub fn match_count(&self) -> Option<usize> {
        (!self.search.is_busy()).then(|| self.search.matches().len())
    }
}

fn run(task: TextTask, view: DocumentView) -> ShellRequest<Effect> {
    ShellRequest::Run(Effect { task, font_generation: view.document.font_generation })
}

/// Left, top, width and height.
fn rect_pt(rect: TextRect) -> [f64; 4] {
    page_lines::rect_of(page_lines::edges_of(rect))
}

fn tint(page: &PageOnScreen, rects: impl Iterator<Item = TextRect>, colour: Color32) {
    for rect in rects.map(|rect| page.on_screen(rect_pt(rect))) {
        if page.painter.clip_rect().intersects(rect) {
            page.painter.rect_filled(rect, 0, colour);
        }
    }
}
