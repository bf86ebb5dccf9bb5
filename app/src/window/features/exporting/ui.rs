//! The export's dialogs, and its progress in the status line.

use std::path::PathBuf;

use eframe::egui::{
    Align, Button, Frame, Grid, Id, Key, Label, Layout, Margin, Modal, Modifiers, ProgressBar, Response, RichText,
    TextEdit, Ui,
};

use super::{
    Action, Stage, State,
    choices::{ExportChoices, FileFormat},
    page_count,
};
use crate::window::{
    document::DocumentView,
    widgets::{
        paths,
        theme::{CONTROL_HEIGHT, Palette, RADIUS},
        wording::counted,
    },
};

const DIALOG_WIDTH: f32 = 420.0;
const RESOLUTIONS: [u32; 4] = [96, 144, 300, 600];
const FILES_SHOWN: usize = 5;

impl State {
    pub fn dialogs(&self, ui: &Ui, view: Option<DocumentView>) -> Vec<Action> {
        let mut actions: Vec<Action> = Vec::new();
        match (&self.stage, view) {
            (Stage::AskingWhat, Some(view)) => {
                modal(ui, "Export", &mut actions, |ui, actions| ask_what(ui, &self.choices, view, actions));
            }
            (Stage::AskingToReplace(_, files), _) => {
                let title: String = format!("Replace {}?", counted(files.len(), "file"));
                modal(ui, &title, &mut actions, |ui, actions| ask_to_replace(ui, files, actions));
            }
            _ => {}
        }
        actions
    }

    /// For the status line, from the right.
    pub fn progress(&self, ui: &mut Ui) -> Option<Action> {
        let Stage::Writing { export, pages_done, is_cancelled } = &self.stage else { return None };
        ui.add_space(8.0);
        let cancel: Response = ui.add_enabled(!is_cancelled, Button::new("Cancel Export"));
        let bar = ProgressBar::new(*pages_done as f32 / export.numbers.len() as f32).fill(Palette::of(ui).accent);
        ui.visuals_mut().extreme_bg_color = Palette::of(ui).line;
        ui.add(bar.desired_width(80.0).desired_height(6.0));
        ui.label(format!("Exporting {pages_done} of {}", export.numbers.len()));
        cancel.clicked().then_some(Action::Cancel)
    }
}

fn modal(ui: &Ui, title: &str, actions: &mut Vec<Action>, body: impl FnOnce(&mut Ui, &mut Vec<Action>)) {
    let frame = Frame::menu(ui.style()).inner_margin(Margin::same(16));
    let shown = Modal::new(Id::unique(title)).frame(frame).show(ui.ctx(), |ui| {
        ui.set_width(DIALOG_WIDTH);
        ui.spacing_mut().item_spacing = [8.0, 8.0].into();
        ui.label(RichText::new(title).size(16.0));
        body(ui, actions);
    });
    actions.extend(shown.should_close().then_some(Action::Cancel));
}

fn ask_what(ui: &mut Ui, before: &ExportChoices, view: DocumentView, actions: &mut Vec<Action>) {
    let (palette, mut choices) = (Palette::of(ui), before.clone());
    let grid = Grid::new("export").min_col_width(72.0).min_row_height(CONTROL_HEIGHT);
    let is_entered = grid.show(ui, |ui| fields(ui, view, &mut choices)).inner;
    let numbers = choices.numbers(page_count(view));
    ui.label(match &numbers {
        Ok(numbers) => RichText::new(summary(choices.format, numbers.len())).small().weak(),
        Err(fault) => RichText::new(fault).small().color(palette.error),
    });
    if let Some(caution) = caution(view) {
        ui.add(Label::new(RichText::new(caution).small().color(palette.warning)).wrap());
    }
    actions.extend((choices != *before).then_some(Action::Edit(choices)));
    let answer = buttons(ui, "Choose a File…", numbers.is_ok()).or(is_entered.then_some(Action::Confirm));
    actions.extend(answer);
}

/// Whether Enter was pressed among the pages.
fn fields(ui: &mut Ui, view: DocumentView, choices: &mut ExportChoices) -> bool {
    ui.label("Format");
    ui.horizontal(|ui| {
        for format in FileFormat::ALL.into_iter().filter(|format: &FileFormat| format.suits(view)) {
            ui.selectable_value(&mut choices.format, format, format.name());
        }
    });
    ui.end_row();
    ui.label("Pages");
    let is_entered = ui.horizontal(|ui| pages(ui, view, &mut choices.pages)).inner;
    ui.end_row();
    ui.add_enabled_ui(choices.format == FileFormat::Png, |ui| ui.label("Resolution"));
    ui.add_enabled_ui(choices.format == FileFormat::Png, |ui| {
        ui.horizontal(|ui| RESOLUTIONS.map(|dpi| ui.selectable_value(&mut choices.dpi, dpi, format!("{dpi} dpi"))))
    });
    ui.end_row();
    is_entered
}

fn pages(ui: &mut Ui, view: DocumentView, text: &mut String) -> bool {
    let (palette, id) = (Palette::of(ui), Id::unique("pages to export"));
    for (name, pages) in [("All", String::new()), ("This Page", (view.current_page() + 1).to_string())] {
        ui.selectable_value(text, pages, name);
    }
    let has_focus = ui.memory(|memory| memory.has_focus(id));
    let is_entered = has_focus && ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter));
    let outline = if has_focus { palette.accent } else { palette.line };
    let frame = Frame::new().fill(palette.field).stroke((1.0, outline)).corner_radius(RADIUS);
    let field = TextEdit::singleline(text).id(id).frame(frame.inner_margin(Margin::symmetric(8, 4)));
    let field = ui.add(field.hint_text("such as 1,4-6").desired_width(180.0)).accessible_name("Pages to export");
    if ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
    }
    is_entered
}

fn summary(format: FileFormat, pages: usize) -> String {
    if format.holds_one_page() && pages > 1 {
        format!("{pages} files, one for each page. In their name, %d stands for its number.")
    } else {
        format!("{} in one file.", counted(pages, "page"))
    }
}

fn caution(view: DocumentView) -> Option<String> {
    let document = view.document;
    if document.report.died_early {
        Some(format!("The last run ended early, after {}.", counted(page_count(view), "page")))
    } else if document.progress.is_some() {
        Some("A run is in progress. Until it ends, the pages are those of the run before.".to_owned())
    } else {
        (document.report.errors > 0).then(|| format!("The document has {}.", counted(document.report.errors, "error")))
    }
}

fn ask_to_replace(ui: &mut Ui, files: &[PathBuf], actions: &mut Vec<Action>) {
    for file in files.iter().take(FILES_SHOWN) {
        ui.add(Label::new(RichText::new(paths::name(file)).monospace()).truncate()).on_hover_text(paths::full(file));
    }
    if files.len() > FILES_SHOWN {
        ui.label(RichText::new(format!("and {} more", files.len() - FILES_SHOWN)).small().weak());
    }
    actions.extend(buttons(ui, "Replace", true));
}

fn buttons(ui: &mut Ui, yes: &str, is_valid: bool) -> Option<Action> {
    let palette = Palette::of(ui);
    let row = |ui: &mut Ui| {
        let yes = Button::new(RichText::new(yes).color(palette.on_accent)).fill(palette.accent);
        let is_confirmed = ui.add_enabled(is_valid, yes).clicked();
        is_confirmed.then_some(Action::Confirm).or(ui.button("Cancel").clicked().then_some(Action::Cancel))
    };
    ui.add_space(4.0);
    ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), row).inner).inner
}
