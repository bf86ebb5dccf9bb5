//! A button that opens a menu.

use eframe::egui::{Button, Response, Style, Ui, containers::menu, vec2};

const WIDTH: f32 = 232.0;

pub fn drop_down(ui: &mut Ui, button: Button, entries: impl FnOnce(&mut Ui)) -> Response {
    let menu = menu::MenuButton::from_button(button.frame_when_inactive(false));
    let (response, _) = menu.config(menu::MenuConfig::new().style(restyle)).ui(ui, |ui| {
        ui.set_min_width(WIDTH);
        entries(ui);
    });
    response
}

fn restyle(style: &mut Style) {
    menu::menu_style(style);
    style.spacing.button_padding = vec2(8.0, 0.0);
    style.spacing.item_spacing.y = 0.0;
    style.spacing.interact_size.y = 24.0;
}
