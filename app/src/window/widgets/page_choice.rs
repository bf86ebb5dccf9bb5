//! The row of a dialog in which pages are chosen by their printed numbers.

use eframe::egui::{Id, Key, Margin, Modifiers, Response, Ui, vec2};

use super::field::text_field;
use crate::window::document::DocumentView;

const WIDTH: f32 = 160.0;

/// `name` is what a screen reader calls the field. Says whether Enter was pressed in it.
pub fn show(ui: &mut Ui, view: DocumentView, text: &mut String, name: &str) -> bool {
    let id: Id = Id::unique(name);
    for (label, pages) in [("All", String::new()), ("This Page", view.names().unique(view.current_page()))] {
        ui.selectable_value(text, pages, label);
    }
    let has_focus: bool = ui.memory(|memory| memory.has_focus(id));
    let is_entered: bool = has_focus && ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter));
    let field = text_field(ui, id, text, Margin::symmetric(8, 4))
        .hint_text("such as 1,4-6")
        .desired_width(WIDTH)
        .min_size(vec2(WIDTH, 0.0));
    let field: Response = ui.add(field).accessible_name(name);
    if ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
    }
    is_entered
}

/// The chosen pages among those that can be written, counted from 1, or a sentence on why there are none.
pub fn numbers(view: DocumentView, text: &str) -> Result<Vec<usize>, String> {
    let count: usize = view.document.finished_count();
    let numbers: Vec<usize> =
        view.names().listed(text)?.into_iter().map(|page| page + 1).filter(|&it| it <= count).collect();
    if numbers.is_empty() { Err("The last finished run has none of these pages.".into()) } else { Ok(numbers) }
}
