//! A text field of one line.

use eframe::egui::{Color32, Frame, Id, Margin, TextEdit, Ui};

use super::theme::{Palette, RADIUS};

/// Its outline shows whether it has the keyboard.
pub fn text_field<'a>(ui: &Ui, id: Id, text: &'a mut String, margin: Margin) -> TextEdit<'a> {
    let palette: &Palette = Palette::of(ui);
    let outline: Color32 = if ui.memory(|memory| memory.has_focus(id)) { palette.accent } else { palette.line };
    let frame: Frame = Frame::new().fill(palette.field).stroke((1.0, outline)).corner_radius(RADIUS);
    TextEdit::singleline(text).id(id).frame(frame.inner_margin(margin))
}
