//! The frame and the buttons that all dialogs share.

use eframe::egui::{Align, Button, Frame, Id, Layout, Margin, Modal, RichText, ScrollArea, Sides, Ui, vec2};

use super::{icons::Icon, theme::Palette};

const MARGIN: i8 = 16;
/// Between a dialog's contents and the window's edges, on both sides together.
const SURROUNDINGS: f32 = 64.0;
const TITLE_HEIGHT: f32 = 40.0;

/// It is no wider than the window. Says whether the user has closed it.
pub fn show(ui: &Ui, title: &str, width: f32, body: impl FnOnce(&mut Ui)) -> bool {
    let frame: Frame = Frame::menu(ui.style()).inner_margin(Margin::same(MARGIN));
    let shown = Modal::new(Id::unique(title)).frame(frame).show(ui.ctx(), |ui: &mut Ui| {
        ui.set_width(width.min(ui.ctx().content_rect().width() - SURROUNDINGS));
        ui.spacing_mut().item_spacing = vec2(8.0, 8.0);
        let heading = |ui: &mut Ui| _ = ui.label(RichText::new(title).size(16.0));
        let close = |ui: &mut Ui| Icon::Cross.button(ui, "Close the dialog").clicked();
        let ((), is_closed): ((), bool) = Sides::new().show(ui, heading, close);
        body(ui);
        is_closed
    });
    shown.inner || shown.should_close()
}

/// For a body that may be taller than the window. `rest` is the height of all else below the title.
pub fn scroll_area(ui: &Ui, rest: f32) -> ScrollArea {
    let room: f32 = ui.ctx().content_rect().height() - SURROUNDINGS - TITLE_HEIGHT - rest;
    ScrollArea::vertical().max_height(room).min_scrolled_height(room).auto_shrink([false, true])
}

pub fn primary(ui: &Ui, name: &str) -> Button<'static> {
    let palette: &Palette = Palette::of(ui);
    Button::new(RichText::new(name).color(palette.on_accent)).fill(palette.accent)
}

/// The last row, with `more` at its left. Says whether the answer is yes. A `refusal` greys that out.
pub fn buttons(ui: &mut Ui, yes: &str, refusal: Option<&str>, more: impl FnOnce(&mut Ui)) -> Option<bool> {
    let answer = |ui: &mut Ui| {
        let confirm = ui.add_enabled(refusal.is_none(), primary(ui, yes));
        let is_confirmed: bool = confirm.on_disabled_hover_text(refusal.unwrap_or_default()).clicked();
        is_confirmed.then_some(true).or(ui.button("Cancel").clicked().then_some(false))
    };
    ui.add_space(4.0);
    let row = |ui: &mut Ui| {
        more(ui);
        ui.with_layout(Layout::right_to_left(Align::Center), answer).inner
    };
    ui.horizontal(row).inner
}
