//! The filters and the list of problems.

use eframe::egui::{
    Button, Color32, Frame, Margin, RichText, Role, ScrollArea, Sense, TextStyle, TextWrapMode, Ui, WidgetInfo,
    WidgetText, pos2, vec2,
};
use quoin_live::Snapshot;

use super::{
    Action, State, detail,
    index::{file_and_line, kind_label},
    pane::scroll_to_row,
};
use crate::window::widgets::{
    theme::{Palette, SMALL_CONTROL_HEIGHT},
    wording::sentence,
};

const ROW_HEIGHT: f32 = 44.0;
const INDENT: f32 = 32.0;
const PADDING: f32 = 16.0;

pub fn show(ui: &mut Ui, state: &State, snapshot: &Snapshot, actions: &mut Vec<Action>) {
    ui.spacing_mut().item_spacing.y = 0.0;
    Frame::new().inner_margin(Margin::symmetric(8, 4)).show(ui, |ui| filters(ui, state, actions));
    if state.listed.is_empty() {
        return detail::placeholder(ui, "The filters hide every problem.");
    }
    let area = ScrollArea::vertical().id_salt("problems").auto_shrink(false).min_scrolled_height(0.0);
    area.show_rows(ui, ROW_HEIGHT, state.listed.len(), |ui, rows| {
        if let Some(row) = state.row_to_show {
            scroll_to_row(ui, row, rows.start, ROW_HEIGHT, None);
            actions.push(Action::ListScrolled);
        }
        for &problem in &state.listed[rows] {
            let location = state.index.location(problem);
            if row(ui, snapshot, problem, location.map(|found| found.page), state.selected() == Some(problem)) {
                actions.push(Action::Select(problem));
            }
        }
    });
}

fn filters(ui: &mut Ui, state: &State, actions: &mut Vec<Action>) {
    ui.spacing_mut().item_spacing.y = 4.0;
    ui.horizontal_wrapped(|ui| {
        for &(kind, count) in &state.index.counts {
            let (palette, is_hidden) = (Palette::of(ui), state.settings.is_hidden(kind));
            let text = RichText::new(format!("{}  {count}", kind_label(kind))).small();
            let colour = palette.severity(kind.severity());
            let chip = match is_hidden {
                true => Button::new(text.weak().strikethrough()).fill(Color32::TRANSPARENT),
                false => Button::new(text.color(colour)).fill(colour.gamma_multiply(0.1)),
            };
            let response = ui.add(chip.corner_radius(SMALL_CONTROL_HEIGHT / 2.0).wrap_mode(TextWrapMode::Extend));
            if response.on_hover_text(if is_hidden { "Show these" } else { "Hide these" }).clicked() {
                actions.push(Action::Filter(kind));
            }
        }
    });
}

/// Returns whether it was clicked.
fn row(ui: &mut Ui, snapshot: &Snapshot, problem: usize, page: Option<usize>, is_selected: bool) -> bool {
    let (palette, diagnostic) = (Palette::of(ui), &snapshot.diagnostics[problem]);
    let has_box = diagnostic.report.as_ref().is_some_and(|report| report.subject.is_some());
    let page = page.map(|page| format!("page {}", page + 1)).or(has_box.then(|| "never shipped".to_owned()));
    let place = file_and_line(diagnostic, snapshot).into_iter().chain(page).collect::<Vec<_>>().join(" · ");
    let message = sentence(&diagnostic.message);

    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::ListItem, true, is_selected, format!("{message}, {place}")));
    if is_selected {
        ui.painter().rect_filled(rect, 0, ui.visuals().selection.bg_fill);
    } else if response.hovered() || response.has_focus() {
        ui.painter().rect_filled(rect, 0, palette.hover);
    }
    let dot = pos2(rect.left() + 20.0, rect.top() + 14.0);
    ui.painter().circle_filled(dot, 4.0, palette.severity(diagnostic.severity()));
    for (text, style, colour, down) in
        [(&message, TextStyle::Body, palette.text, 5.0), (&place, TextStyle::Small, palette.weak, 23.0)]
    {
        let room = rect.width() - INDENT - PADDING;
        let galley = WidgetText::from(text).into_galley(ui, Some(TextWrapMode::Truncate), room, style);
        ui.painter().galley(rect.min + vec2(INDENT, down), galley, colour);
    }
    response.clicked()
}
