//! The contents and the thumbnails: beside the pages, or in a narrow window as a drawer over them.

use eframe::egui::{Area, Frame, Id, Key, Modifiers, Order, Panel, Rect, Shadow, Ui};

use crate::window::{
    document::DocumentView,
    features::{navigation, reading},
    shell::model::{Action, Model, Sidebar},
    tiles::Tiles,
    widgets::theme::Palette,
};

const CONTENTS_WIDTH: f32 = 240.0;
const MIN_CONTENTS_WIDTH: f32 = 140.0;
const DRAWER_WIDTH: f32 = 300.0;
const THUMBNAILS_WIDTH: f32 = 144.0;

pub fn show(ui: &mut Ui, model: &Model, view: DocumentView, tiles: &mut Tiles, actions: &mut Vec<Action>) {
    let frame: Frame = Frame::new().fill(Palette::of(ui).panel);
    for sidebar in [Sidebar::Contents, Sidebar::Thumbnails].into_iter().filter(|&it: &Sidebar| model.shows(it)) {
        let fill = |ui: &mut Ui| -> Vec<Action> {
            ui.take_available_space();
            match sidebar {
                Sidebar::Contents => model.navigation.contents(ui, view).into_iter().map(Action::Navigation).collect(),
                Sidebar::Thumbnails => {
                    model.reading.thumbnails(ui, view, tiles).into_iter().map(Action::Reading).collect()
                }
            }
        };
        let widths = MIN_CONTENTS_WIDTH..=(ui.available_width() / 2.0).max(MIN_CONTENTS_WIDTH);
        actions.extend(match (sidebar, model.has_drawers()) {
            (Sidebar::Contents, true) => drawer(ui, DRAWER_WIDTH, frame, fill),
            (Sidebar::Thumbnails, true) => drawer(ui, THUMBNAILS_WIDTH, frame, fill),
            (Sidebar::Contents, false) => {
                Panel::left("contents")
                    .default_size(CONTENTS_WIDTH)
                    .size_range(widths)
                    .resizable(true)
                    .frame(frame)
                    .show(ui, fill)
                    .inner
            }
            (Sidebar::Thumbnails, false) => {
                Panel::left("thumbnails")
                    .exact_size(THUMBNAILS_WIDTH)
                    .resizable(false)
                    .frame(frame)
                    .show(ui, fill)
                    .inner
            }
        });
    }
}

/// It closes when a place is chosen in it, at a click on the pages, and at Esc.
fn drawer(ui: &Ui, width: f32, frame: Frame, fill: impl FnOnce(&mut Ui) -> Vec<Action>) -> Vec<Action> {
    let (rect, pages): (Rect, Rect) = ui.available_rect_before_wrap().split_left_right_at_x(ui.cursor().left() + width);
    let frame: Frame = frame.shadow(Shadow { offset: [2, 0], blur: 12, spread: 0, color: Palette::of(ui).shadow });
    let area: Area =
        Area::new(Id::unique(("drawer", width as u32))).order(Order::Foreground).fade_in(false).fixed_pos(rect.min);
    let shown = area.show(ui.ctx(), |ui: &mut Ui| {
        ui.set_clip_rect(rect.with_max_x(pages.right()));
        ui.set_max_size(rect.size());
        frame.show(ui, fill).inner
    });
    let is_choice = |it: &Action| {
        matches!(it, Action::Navigation(navigation::Action::Choose(_)) | Action::Reading(reading::Action::GoTo(_)))
    };
    let is_left: bool = ui.rect_contains_pointer(pages) && ui.input(|input| input.pointer.any_pressed());
    let is_done: bool = is_left
        || shown.inner.iter().any(is_choice)
        || ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape));
    shown.inner.into_iter().chain(is_done.then_some(Action::CloseDrawer)).collect()
}
