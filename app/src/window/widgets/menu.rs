//! A button that opens a menu.

use eframe::egui::{Button, Response, ScrollArea, Style, Ui, containers::menu, vec2};

use super::theme::TOOLBAR_HEIGHT;

const WIDTH: f32 = 248.0;

pub fn drop_down(ui: &mut Ui, button: Button, entries: impl FnOnce(&mut Ui)) -> Response {
    let menu = menu::MenuButton::from_button(button.frame_when_inactive(false));
    let (response, _) =
        menu.config(menu::MenuConfig::new().style(restyle)).ui(ui, |ui: &mut Ui| scrolling(ui, entries));
    response
}

/// For the inside of a menu, which may be taller than the window.
pub fn scrolling(ui: &mut Ui, entries: impl FnOnce(&mut Ui)) {
    let room: f32 = ui.ctx().content_rect().height() - TOOLBAR_HEIGHT - 16.0;
    ui.set_min_width(WIDTH);
    ScrollArea::vertical().max_height(room).min_scrolled_height(room).show(ui, entries);
}

fn restyle(style: &mut Style) {
    menu::menu_style(style);
    style.spacing.button_padding = vec2(8.0, 0.0);
    style.spacing.item_spacing.y = 0.0;
    style.spacing.interact_size.y = 24.0;
}
