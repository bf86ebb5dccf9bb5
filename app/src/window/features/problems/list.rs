//! The filters and the list of problems.

use eframe::egui::{
    Button, Color32, Frame, Margin, Rect, Response, RichText, Role, ScrollArea, Sense, TextStyle, TextWrapMode, Ui,
    WidgetInfo, WidgetText, pos2, vec2,
};
use quoin_live::{Kind, Snapshot};

use super::{
    Action, State, detail,
    index::{file_and_line, kind_label},
    page_numbers,
    pane::scroll_to_row,
};
use crate::window::{
    document::{DocumentView, PageNames},
    widgets::{
        theme::{Palette, SMALL_CONTROL_HEIGHT},
        wording::headline,
    },
};

const ROW_HEIGHT: f32 = 44.0;
const INDENT: f32 = 32.0;
const PADDING: f32 = 16.0;
/// They stand above the list, and must leave room for it.
const MOST_EARLY_ERRORS: usize = 3;

pub fn show(ui: &mut Ui, state: &State, view: DocumentView, snapshot: &Snapshot, actions: &mut Vec<Action>) {
    ui.spacing_mut().item_spacing.y = 0.0;
    Frame::new().inner_margin(Margin::symmetric(8, 4)).show(ui, |ui| filters(ui, state, actions));
    early_errors(ui, state);
    if state.listed.is_empty() {
        return detail::placeholder(ui, "The filters hide every problem.");
    }
    let area = ScrollArea::vertical().id_salt("problems").auto_shrink(false).min_scrolled_height(0.0);
    area.show_rows(ui, ROW_HEIGHT, state.listed.len(), |ui, rows| {
        if let Some(row) = state.row_to_show {
            scroll_to_row(ui, row, rows.start, ROW_HEIGHT, None);
            actions.push(Action::ListScrolled(row));
        }
        let selected: Option<usize> = state.selected().and_then(|problem: usize| state.row_of(problem));
        rows.for_each(|row: usize| {
            problem_row(ui, state, view.names(), snapshot, state.listed[row], selected == Some(row), actions)
        });
    });
}

/// Those of the run in progress. They are known only by their words until it ends.
pub fn early_errors(ui: &mut Ui, state: &State) {
    for [message, place] in state.early_errors.iter().take(MOST_EARLY_ERRORS) {
        let colour: Color32 = Palette::of(ui).error;
        Row { message: headline(message), place: format!("{place} · still typesetting"), colour, is_echo: false }
            .show(ui, false);
    }
}

pub fn kind_colour(ui: &Ui, kind: Kind) -> Color32 {
    if kind.is_finding() { Palette::of(ui).accent } else { Palette::of(ui).severity(kind.severity()) }
}

fn filters(ui: &mut Ui, state: &State, actions: &mut Vec<Action>) {
    ui.spacing_mut().item_spacing.y = 4.0;
    ui.horizontal_wrapped(|ui| {
        for &(kind, count) in &state.index.counts {
            let is_hidden: bool = state.settings.is_hidden(kind);
            let text = RichText::new(format!("{}  {count}", kind_label(kind))).small();
            let colour = kind_colour(ui, kind);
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

fn problem_row(
    ui: &mut Ui,
    state: &State,
    names: PageNames,
    snapshot: &Snapshot,
    problem: usize,
    is_selected: bool,
    actions: &mut Vec<Action>,
) {
    let (diagnostic, folding) = (&snapshot.diagnostics[problem], &state.index.folding);
    let has_box = diagnostic.report.as_ref().is_some_and(|report| report.subject.is_some());
    let pages = state.index.location(problem).map(|found| {
        let first: String = names.of(found.page);
        let last: Option<String> =
            folding.last_page(problem).map(|it: usize| names.of(it - 1)).filter(|it| *it != first);
        last.map_or(format!("page {first}"), |last: String| format!("pages {first}–{last}"))
    });
    let pages: Option<String> = pages.or(has_box.then(|| "never shipped".to_owned()));
    let place: String = file_and_line(diagnostic, snapshot).into_iter().chain(pages).collect::<Vec<_>>().join(" · ");
    let (colour, is_echo): (Color32, bool) = (kind_colour(ui, diagnostic.kind), folding.leader(problem) != problem);
    let name = diagnostic
        .report
        .as_ref()
        .and_then(|report| report.names.first())
        .filter(|_| matches!(diagnostic.kind, Kind::Tex(_)));
    let message: String =
        page_numbers::message(diagnostic, names) + &name.map_or(String::new(), |name: &String| format!(" \\{name}"));
    let response: Response = Row { message, place, colour, is_echo }.show(ui, is_selected);
    if response.clicked() {
        actions.push(Action::Select(problem));
    }
    if let count @ 1.. = folding.echoes(problem).len() {
        let text: String = if state.unfolded.contains(&problem) { "Fold".to_owned() } else { format!("{count} more") };
        let corner: Rect = Rect::from_min_max(
            response.rect.right_bottom() - vec2(80.0, 23.0),
            response.rect.right_bottom() - vec2(12.0, 3.0),
        );
        let button: Response = ui.place(corner, Button::new(RichText::new(text).small().weak()).small());
        if button.on_hover_text("The errors that this one set off").clicked() {
            actions.push(Action::Unfold(problem));
        }
    }
}

struct Row {
    message: String,
    place: String,
    colour: Color32,
    is_echo: bool,
}

impl Row {
    fn show(&self, ui: &mut Ui, is_selected: bool) -> Response {
        let (Row { message, place, .. }, palette): (&Row, &Palette) = (self, Palette::of(ui));
        let (mut rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
        response.widget_info(|| WidgetInfo::selected(Role::ListItem, true, is_selected, format!("{message}, {place}")));
        if is_selected {
            ui.painter().rect_filled(rect, 0, ui.visuals().selection.bg_fill);
        } else if response.hovered() || response.has_focus() {
            ui.painter().rect_filled(rect, 0, palette.hover);
        }
        rect.min.x += if self.is_echo { PADDING } else { 0.0 };
        ui.painter().circle_filled(
            pos2(rect.left() + 20.0, rect.top() + 14.0),
            if self.is_echo { 2.5 } else { 4.0 },
            self.colour,
        );
        for (text, style, colour, down) in
            [(message, TextStyle::Body, palette.text, 5.0), (place, TextStyle::Small, palette.weak, 23.0)]
        {
            let room = rect.width() - INDENT - PADDING;
            let galley = WidgetText::from(text).into_galley(ui, Some(TextWrapMode::Truncate), room, style);
            ui.painter().galley(rect.min + vec2(INDENT, down), galley, colour);
        }
        response
    }
}
