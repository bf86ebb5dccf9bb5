//! Search, selection, thumbnails and the magnifier. All work from the DVI pages, and so for any file.

#[cfg(test)]
mod benchmark;
mod magnifier;
mod reader;
mod search;
mod search_bar;
mod selection;
#[cfg(test)]
mod tests;
mod texts;
mod thumbnails;

use eframe::egui::{Color32, Context, Event, Key, KeyboardShortcut, Modifiers, Response, Ui};
use quoin_render::{PageText, TextRect};
use search::Search;
use selection::Selection;
use serde::{Deserialize, Serialize};
use texts::Texts;

use super::{
    command::{self, control, plain},
    model::{self, Model},
    tiles::Tiles,
    ui::PageView,
};

#[derive(Debug, Default)]
pub struct State {
    texts: Texts,
    search: Search,
    selection: Selection,
    is_magnifying: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub thumbnails: bool,
}

#[derive(Debug)]
pub enum Action {
    /// Pages count from 0.
    GoTo(usize),
    WantText(usize),
    Text(texts::Key, PageText),
    Search(search::Action),
    Select(selection::Action),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Find,
    FindNext,
    FindPrevious,
    Copy,
    SelectAll,
    ToggleThumbnails,
    ToggleMagnifier,
    /// Puts away the magnifier, or else the search, or else the selection.
    Dismiss,
}

pub const KEYS: &[(KeyboardShortcut, Command)] = &[
    (control(Key::F), Command::Find),
    (KeyboardShortcut::new(Modifiers::SHIFT, Key::F3), Command::FindPrevious),
    (plain(Key::F3), Command::FindNext),
    (control(Key::C), Command::Copy),
    (control(Key::A), Command::SelectAll),
    (control(Key::T), Command::ToggleThumbnails),
    (plain(Key::M), Command::ToggleMagnifier),
    (plain(Key::Escape), Command::Dismiss),
];

pub const MENU: &[&[Command]] = &[
    &[Command::Find, Command::FindNext, Command::FindPrevious],
    &[Command::Copy, Command::SelectAll],
    &[Command::ToggleThumbnails, Command::ToggleMagnifier],
];

impl Command {
    pub fn label(self) -> &'static str {
        match self {
            Command::Find => "Find…",
            Command::FindNext => "Find Next",
            Command::FindPrevious => "Find Previous",
            Command::Copy => "Copy Text",
            Command::SelectAll => "Select All",
            Command::ToggleThumbnails => "Thumbnails",
            Command::ToggleMagnifier => "Magnifier",
            Command::Dismiss => "Dismiss",
        }
    }
}

impl From<Command> for model::Action {
    fn from(command: Command) -> model::Action {
        command::Command::Reading(command).into()
    }
}

pub fn allows(model: &Model, command: Command) -> bool {
    let state = &model.reading;
    // A text field has its own use for these keys.
    let is_typing = || model.mailbox.as_ref().is_some_and(|mailbox| mailbox.ctx.text_edit_focused());
    let has_selection = state.selection.range().is_some();
    model.sheets().count > 0
        && match command {
            Command::Find | Command::ToggleThumbnails | Command::ToggleMagnifier => true,
            Command::FindNext | Command::FindPrevious => state.search.can_step(),
            Command::Copy => has_selection && !is_typing(),
            Command::SelectAll => !is_typing(),
            Command::Dismiss => {
                model.page_entry.is_none() && (state.is_magnifying || state.search.is_open || has_selection)
            }
        }
}

pub fn is_on(model: &Model, command: Command) -> bool {
    match command {
        Command::ToggleThumbnails => model.settings.preferences.reading.thumbnails,
        Command::ToggleMagnifier => model.reading.is_magnifying,
        _ => false,
    }
}

pub fn obey(model: &mut Model, command: Command) -> Vec<model::Action> {
    let state = &mut model.reading;
    match command {
        Command::Find => search::open(model),
        Command::FindNext => search::step(model, 1),
        Command::FindPrevious => search::step(model, -1),
        Command::Copy => selection::copy(model),
        Command::SelectAll => selection::select_all(model),
        Command::ToggleThumbnails => model.settings.preferences.reading.thumbnails ^= true,
        Command::ToggleMagnifier => state.is_magnifying ^= true,
        Command::Dismiss if state.is_magnifying => state.is_magnifying = false,
        Command::Dismiss if state.search.is_open => search::apply(model, search::Action::Close),
        Command::Dismiss => state.selection = Selection::default(),
    }
    Vec::from_iter(search::reveal(model))
}

pub fn apply(model: &mut Model, action: Action) -> Vec<model::Action> {
    match action {
        Action::GoTo(page) => model.document.iter_mut().for_each(|document| document.view.go_to(page)),
        Action::WantText(page) => texts::request(model, page),
        Action::Text(key, text) => model.reading.texts.receive(key, text),
        Action::Search(action) => search::apply(model, action),
        Action::Select(action) => selection::apply(model, action),
    }
    Vec::from_iter(search::reveal(model))
}

/// The document has a new snapshot, or none any more.
pub fn on_snapshot(model: &mut Model) -> Vec<model::Action> {
    if model.document.as_ref().is_none_or(|document| document.outcome.is_none()) {
        model.reading = State::default();
    } else {
        selection::drop_if_changed(model);
        search::refresh(model);
    }
    Vec::new()
}

pub fn panes(ui: &mut Ui, model: &Model, tiles: Option<&mut Tiles>, actions: &mut Vec<model::Action>) {
    let Some((document, tiles)) = model.document.as_ref().zip(tiles) else { return };
    if model.settings.preferences.reading.thumbnails {
        thumbnails::show(ui, model, document, tiles, actions);
    }
    if model.reading.search.is_open {
        search_bar::show(ui, model, actions);
    }
    if asks_to_copy(ui.ctx()) && allows(model, Command::Copy) {
        actions.push(Command::Copy.into());
    }
}

/// The system's keys for copying arrive as an event of their own.
fn asks_to_copy(ctx: &Context) -> bool {
    ctx.input(|input| input.events.contains(&Event::Copy))
}

pub fn over_page(ui: &Ui, model: &Model, page: &PageView, actions: &mut Vec<model::Action>) {
    let state = &model.reading;
    let is_needed = page.pointer_pt().is_some()
        || state.selection.touches(page.index)
        || search::matches_on(model, page.index).next().is_some();
    if !is_needed {
        return;
    }
    match texts::get(model, page.index) {
        None => actions.push(Action::WantText(page.index).into()),
        Some(None) => {}
        Some(Some(text)) => {
            search_bar::highlight(model, page, text);
            selection::show(ui, model, page, text, actions);
        }
    }
}

pub fn over_desk(ui: &mut Ui, model: &Model, desk: &Response, tiles: &mut Tiles, actions: &mut Vec<model::Action>) {
    selection::follow_desk(ui, model, desk, actions);
    magnifier::show(ui, model, desk, tiles);
}

/// Whether a drag with the primary button is taken, and so does not move the pages.
pub fn takes_drag(model: &Model) -> bool {
    model.reading.selection.is_held
}

/// Left, top, width and height.
fn rect_pt(rect: TextRect) -> [f64; 4] {
    [rect.left, rect.top, rect.right - rect.left, rect.bottom - rect.top].map(f64::from)
}

fn tint(page: &PageView, rects: impl Iterator<Item = TextRect>, colour: Color32) {
    for rect in rects.map(|rect| page.on_screen(rect_pt(rect))) {
        if page.painter.clip_rect().intersects(rect) {
            page.painter.rect_filled(rect, 0, colour);
        }
    }
}
