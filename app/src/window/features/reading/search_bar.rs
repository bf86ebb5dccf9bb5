//! The search's field and count, and its highlights on the pages.

use eframe::egui::{
    Align, Align2, Color32, Id, Key, Layout, Margin, Panel, RichText, StrokeKind, TextEdit, Ui,
    text::{CCursor, CCursorRange},
};
use quoin_render::PageText;

use super::{Action, Command, KEYS, SearchAction, rect_pt, search::TextSearch, tint};
use crate::window::{
    document::DocumentView,
    widgets::{
        field::text_field,
        icons::Icon,
        keys::describe_keys,
        page_on_screen::PageOnScreen,
        theme::{Palette, TOOLBAR_HEIGHT},
    },
};

/// The source of the field's id.
pub const SEARCH_FIELD: &str = "search text";
const FIELD_WIDTH: f32 = 280.0;
/// Beside the field, for the buttons and the count.
const CONTROLS_WIDTH: f32 = 232.0;
const MATCH: Color32 = Color32::from_rgb(0xff, 0xd0, 0x00);
const CURRENT_MATCH: Color32 = Color32::from_rgb(0xff, 0x80, 0x00);

pub fn show(ui: &mut Ui, search: &TextSearch, actions: &mut Vec<Action>) {
    let panel = Panel::top("search").exact_size(TOOLBAR_HEIGHT).resizable(false).frame(Palette::of(ui).bar());
    panel.show(ui, |ui| {
        ui.horizontal_centered(|ui| {
            field(ui, search, actions);
            for (icon, command) in [(Icon::Up, Command::FindPrevious), (Icon::Down, Command::FindNext)] {
                let button = ui.add_enabled(search.can_step(), |ui: &mut Ui| icon.button(ui, command.label()));
                let keys = describe_keys(ui.ctx(), KEYS, command);
                if button
                    .on_disabled_hover_text("Nothing has been found.")
                    .on_hover_text(format!("{}   {keys}", command.label()))
                    .clicked()
                {
                    actions.push(Action::Command(command));
                }
            }
            ui.add_space(4.0);
            ui.label(RichText::new(count(search)).weak());
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if Icon::Cross.button(ui, "Close the search").clicked() {
                    actions.push(Action::Search(SearchAction::Close));
                }
            });
        });
    });
}

fn field(ui: &mut Ui, search: &TextSearch, actions: &mut Vec<Action>) {
    let (id, mut text): (Id, String) = (Id::unique(SEARCH_FIELD), search.typed.clone());
    let field: TextEdit = text_field(ui, id, &mut text, Margin::symmetric(8, 3));
    let width = (ui.available_width() - CONTROLS_WIDTH).clamp(64.0, FIELD_WIDTH);
    let field = field.hint_text("Find in the pages").return_key(None).align(Align2::LEFT_CENTER);
    let mut output = field.desired_width(width).show(ui);
    let response = (*output.response).clone().accessible_name("Search text");
    if search.wants_focus {
        response.request_focus();
        let all = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
        output.state.cursor.set_char_range(Some(all));
        output.state.store(ui.ctx(), id);
        actions.push(Action::Search(SearchAction::Focused));
    }
    if response.changed() {
        actions.push(Action::Search(SearchAction::Type(text)));
    }
    if response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
        let goes_back = ui.input(|input| input.modifiers.shift);
        actions.push(Action::Command(if goes_back { Command::FindPrevious } else { Command::FindNext }));
    }
}

fn count(search: &TextSearch) -> String {
    let Some(found) = &search.found else {
        return if search.is_busy() { "Searching…" } else { "" }.to_owned();
    };
    let more = if found.is_complete { "" } else { "…" };
    match search.current {
        Some(current) => format!("{} of {}{more}", current + 1, found.matches.len()),
        None if found.is_complete => "No matches".to_owned(),
        None => "Searching…".to_owned(),
    }
}

pub fn highlight(search: &TextSearch, view: DocumentView, page: &PageOnScreen, text: &PageText) {
    for (number, found) in search.matches_on(page.index, view) {
        let rects = || text.rects(found.chars.clone());
        if search.current == Some(number) {
            tint(page, rects(), CURRENT_MATCH.gamma_multiply(0.35));
            for rect in rects() {
                page.painter.rect_stroke(page.on_screen(rect_pt(rect)), 1, (1.5, CURRENT_MATCH), StrokeKind::Outside);
            }
        } else {
            tint(page, rects(), MATCH.gamma_multiply(0.32));
        }
    }
}
