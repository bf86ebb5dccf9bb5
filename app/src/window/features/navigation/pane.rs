//! The contents pane. Only the rows in view are laid out.

use eframe::egui::{
    Align2, Frame, Id, Label, Margin, Rect, RichText, Role, ScrollArea, Sense, TextStyle, TextWrapMode, Ui, WidgetInfo,
    WidgetText, pos2, vec2,
};

use super::{Action, State, contents};
use crate::window::{
    document::DocumentView,
    widgets::{
        icons::Icon,
        theme::{CONTROL_HEIGHT, Palette, RADIUS},
        wording::in_visual_order,
    },
};

const INDENT: f32 = 14.0;
const DEEPEST_INDENT: usize = 5;
const FOLD_WIDTH: f32 = 22.0;
const PADDING: f32 = 8.0;
const NO_OUTLINE: &str = "This document has no outline. In LaTeX, the hyperref package makes one from the headings.";

impl State {
    /// Fills a sidebar.
    pub fn contents(&self, ui: &mut Ui, view: DocumentView) -> Vec<Action> {
        let mut actions: Vec<Action> = Vec::new();
        if !self.index.headings.is_empty() {
            Frame::new().inner_margin(Margin::same(4)).show(ui, |ui: &mut Ui| list(ui, self, view, &mut actions));
        } else if view.snapshot().is_some() {
            let advice = Label::new(RichText::new(NO_OUTLINE).small().weak()).wrap();
            Frame::new().inner_margin(16).show(ui, |ui| ui.add(advice));
        }
        actions
    }
}

fn list(ui: &mut Ui, state: &State, view: DocumentView, actions: &mut Vec<Action>) {
    let rows = contents::rows(state);
    let current = contents::current_row(state, view, &rows);
    let mut area = ScrollArea::vertical().auto_shrink(false);
    // The list follows the section being read, and is otherwise free to be scrolled.
    let (id, heading) = (Id::unique("contents followed"), current.map(|row| rows[row]));
    let (followed, offset) = ui.data(|data| data.get_temp::<(Option<usize>, f32)>(id)).unwrap_or_default();
    if followed != heading {
        let top = current.unwrap_or(0) as f32 * CONTROL_HEIGHT;
        let least = top + 2.0 * CONTROL_HEIGHT - ui.available_height();
        area = area.vertical_scroll_offset(offset.max(least).min(top - CONTROL_HEIGHT).max(0.0));
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    let output = area.show_rows(ui, CONTROL_HEIGHT, rows.len(), |ui, shown| {
        let clicks = shown.filter_map(|index| row(ui, state, view, rows[index], current == Some(index)));
        actions.extend(clicks);
    });
    ui.data_mut(|data| data.insert_temp(id, (heading, output.state.clamped_offset().y)));
}

fn row(ui: &mut Ui, state: &State, view: DocumentView, index: usize, is_current: bool) -> Option<Action> {
    let (palette, heading) = (Palette::of(ui), &state.index.headings[index]);
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), CONTROL_HEIGHT), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::TreeItem, true, is_current, &heading.title));
    if is_current {
        ui.painter().rect_filled(rect, RADIUS, ui.visuals().selection.bg_fill);
    } else if response.hovered() || response.has_focus() {
        ui.painter().rect_filled(rect, RADIUS, palette.hover);
    }
    let number = heading.spot().map(|spot| view.names().of(spot.page)).unwrap_or_default();
    let (end, font) = (rect.right_center() - vec2(PADDING, 0.0), TextStyle::Small.resolve(ui.style()));
    let number = ui.painter().text(end, Align2::RIGHT_CENTER, number, font, palette.weak);
    let left = rect.left() + heading.depth.min(DEEPEST_INDENT) as f32 * INDENT + FOLD_WIDTH;
    let room = (number.left() - PADDING - left).max(0.0);
    let title = WidgetText::from(in_visual_order(&heading.title)).into_galley(
        ui,
        Some(TextWrapMode::Truncate),
        room,
        TextStyle::Body,
    );
    let response = if title.elided { response.on_hover_text(&heading.title) } else { response };
    ui.painter().galley(pos2(left, rect.center().y - title.size().y / 2.0), title, palette.text);

    let handle = Rect::from_x_y_ranges(left - FOLD_WIDTH..=left, rect.y_range());
    let is_toggled = heading.has_children && fold(ui, state, index, handle);
    is_toggled.then_some(Action::ToggleFold(index)).or(response.clicked().then_some(Action::Choose(index)))
}

/// Whether it was clicked.
fn fold(ui: &Ui, state: &State, index: usize, rect: Rect) -> bool {
    let (palette, heading) = (Palette::of(ui), &state.index.headings[index]);
    let (icon, verb) = if contents::is_open(state, heading) { (Icon::Down, "Fold") } else { (Icon::Right, "Unfold") };
    let response = ui.interact(rect, ui.scope_id().with(("fold", index)), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("{verb} {}", heading.title)));
    let is_lit = response.hovered() || response.has_focus();
    icon.paint(ui.painter(), rect.center(), if is_lit { palette.accent } else { palette.weak });
    response.clicked()
}
