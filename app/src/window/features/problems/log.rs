//! The tab with TeX's log.

use eframe::egui::{
    Align, Button, Color32, CursorIcon, Id, Key, Label, Margin, Modifiers, RichText, ScrollArea, Sense, TextEdit,
    TextFormat, TextStyle, Ui, text::LayoutJob,
};

use super::{Action, State, detail, pane::scroll_to_row};
use crate::window::{
    document::{DocumentView, RunLog},
    widgets::{field::text_field, icons::Icon, keys::scroll_by_keys, theme::Palette},
};

const LINE_GAP: f32 = 2.0;
const FIELD_WIDTH: f32 = 200.0;
/// What the field leaves for the count of matches.
const COUNT_WIDTH: f32 = 80.0;

/// A search of the log's lines, which ignores the case of ASCII letters.
#[derive(Debug, Default)]
pub struct LogSearch {
    pub query: String,
    lines: Vec<usize>,
    current: usize,
}

impl LogSearch {
    pub fn new(query: String, log: &RunLog) -> LogSearch {
        let sought = query.to_ascii_lowercase();
        let lines = 0..if query.is_empty() { 0 } else { log.line_count() };
        let lines = lines.filter(|&line| log.line(line).to_ascii_lowercase().contains(&sought)).collect();
        LogSearch { query, lines, current: 0 }
    }

    pub fn line(&self) -> Option<usize> {
        self.lines.get(self.current).copied()
    }

    pub fn step(&mut self, by: isize) {
        self.current = (self.current as isize + by).rem_euclid(self.lines.len().max(1) as isize) as usize;
    }
}

/// From the right.
pub fn tools(ui: &mut Ui, state: &State, view: DocumentView, actions: &mut Vec<Action>) {
    let (search, log) = (&state.search, &view.document.report.log);
    let copy = ui.add_enabled(log.line_count() > 0, Button::new("Copy").frame_when_inactive(false));
    if copy.on_disabled_hover_text("Nothing has been logged.").clicked() {
        actions.push(Action::Copy(log.text().to_owned()));
    }
    for (icon, name, by) in [(Icon::Down, "Next in the log", 1), (Icon::Up, "Previous in the log", -1)] {
        if ui
            .add_enabled(search.line().is_some(), |ui: &mut Ui| icon.button(ui, name))
            .on_disabled_hover_text("Nothing has been found.")
            .clicked()
        {
            actions.push(Action::StepInLog(by));
        }
    }
    let mut query = search.query.clone();
    let field: TextEdit = text_field(ui, Id::unique("log search"), &mut query, Margin::symmetric(8, 3));
    let width = (ui.available_width() - COUNT_WIDTH).clamp(24.0, FIELD_WIDTH);
    let response = ui.add(field.hint_text("Search").desired_width(width)).accessible_name("Search the log");
    if response.changed() {
        actions.push(Action::SearchLog(query));
    }
    if response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
        actions.push(Action::StepInLog(if ui.input(|input| input.modifiers.shift) { -1 } else { 1 }));
        response.request_focus();
    }
    if !search.query.is_empty() {
        let count = search.line().map(|_| format!("{} of {}", search.current + 1, search.lines.len()));
        ui.add_space(4.0);
        ui.add(Label::new(RichText::new(count.as_deref().unwrap_or("No match")).weak()).truncate());
    }
}

pub fn lines(ui: &mut Ui, state: &State, view: DocumentView, actions: &mut Vec<Action>) {
    let (palette, report) = (Palette::of(ui), &view.document.report);
    if report.log.line_count() == 0 {
        return detail::placeholder(ui, "Nothing has been logged.");
    }
    let height = ui.text_style_height(&TextStyle::Monospace);
    ui.spacing_mut().item_spacing.y = LINE_GAP;
    let area = ScrollArea::both().id_salt("log").auto_shrink(false).min_scrolled_height(0.0);
    area.content_margin(Margin::symmetric(16, 8)).show_rows(ui, height, report.log.line_count(), |ui, rows| {
        scroll_by_keys(ui, Modifiers::COMMAND);
        if let Some(line) = state.line_to_show {
            let is_in_view = (rows.start + 1..rows.end.saturating_sub(2)).contains(&line);
            scroll_to_row(ui, line, rows.start, height, (!is_in_view).then_some(Align::Center));
            actions.push(Action::LogScrolled(line));
        }
        for row in rows {
            let problem = state.index.at_log_line(row);
            let diagnostic = problem.and_then(|problem| report.snapshot.as_ref()?.diagnostics.get(problem));
            let colour = diagnostic.map_or(palette.text, |diagnostic| palette.severity(diagnostic.severity()));
            if problem.is_some() && problem == state.selected() {
                let top = ui.cursor().top() - LINE_GAP / 2.0;
                let band = ui.clip_rect().with_min_y(top).with_max_y(top + height + LINE_GAP);
                ui.painter().rect_filled(band, 0, palette.accent.gamma_multiply(0.1));
            }
            let label = Label::new(styled(ui, report.log.line(row), colour, &state.search, row)).extend();
            let Some(problem) = problem else {
                ui.add(label.selectable(true));
                continue;
            };
            if ui.add(label.selectable(true).sense(Sense::click())).on_hover_cursor(CursorIcon::PointingHand).clicked()
            {
                actions.push(Action::Select(problem));
            }
        }
    });
}

fn styled(ui: &Ui, text: &str, colour: Color32, search: &LogSearch, row: usize) -> LayoutJob {
    let plain = TextFormat::simple(TextStyle::Monospace.resolve(ui.style()), colour);
    let opacity = if search.line() == Some(row) { 0.45 } else { 0.18 };
    let found = TextFormat { background: Palette::of(ui).accent.gamma_multiply(opacity), ..plain.clone() };
    let (mut job, mut done) = (LayoutJob::default(), 0);
    if !search.query.is_empty() {
        for (start, matched) in text.to_ascii_lowercase().match_indices(&search.query.to_ascii_lowercase()) {
            job.append(&text[done..start], 0.0, plain.clone());
            done = start + matched.len();
            job.append(&text[start..done], 0.0, found.clone());
        }
    }
    job.append(&text[done..], 0.0, plain);
    job
}
