//! The export's dialogs, and its progress in the status line.

use std::path::PathBuf;

use eframe::egui::{Button, Grid, Label, ProgressBar, Response, RichText, Ui};

use super::{
    Action, Stage, State,
    choices::{ExportChoices, FileFormat},
};
use crate::window::{
    document::DocumentView,
    widgets::{
        dialog, page_choice, paths,
        theme::{CONTROL_HEIGHT, Palette},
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
    let is_closed: bool = dialog::show(ui, title, DIALOG_WIDTH, |ui: &mut Ui| body(ui, actions));
    actions.extend(is_closed.then_some(Action::Cancel));
}

fn ask_what(ui: &mut Ui, before: &ExportChoices, view: DocumentView, actions: &mut Vec<Action>) {
    let (palette, mut choices) = (Palette::of(ui), before.clone());
    let grid = Grid::new("export").min_col_width(72.0).min_row_height(CONTROL_HEIGHT);
    let is_entered = grid.show(ui, |ui| fields(ui, view, &mut choices)).inner;
    let numbers = page_choice::numbers(view, &choices.pages);
    ui.label(match &numbers {
        Ok(numbers) => RichText::new(summary(choices.format, numbers.len())).small().weak(),
        Err(fault) => RichText::new(fault).small().color(palette.error),
    });
    if let Some(caution) = view.document.caution() {
        ui.add(Label::new(RichText::new(caution).small().color(palette.warning)).wrap());
    }
    actions.extend((choices != *before).then_some(Action::Edit(choices)));
    let answer = buttons(ui, "Choose a File…", numbers.err().as_deref()).or(is_entered.then_some(Action::Confirm));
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
    let is_entered = ui.horizontal(|ui| page_choice::show(ui, view, &mut choices.pages, "Pages to export")).inner;
    ui.end_row();
    if choices.format == FileFormat::Png {
        ui.label("Resolution");
        ui.horizontal(|ui| RESOLUTIONS.map(|dpi| ui.selectable_value(&mut choices.dpi, dpi, format!("{dpi} dpi"))));
        ui.end_row();
    }
    is_entered
}

fn summary(format: FileFormat, pages: usize) -> String {
    if format.holds_one_page() && pages > 1 {
        format!("{pages} files, one for each page. In their name, %d stands for its position.")
    } else {
        format!("{} in one file.", counted(pages, "page"))
    }
}

fn ask_to_replace(ui: &mut Ui, files: &[PathBuf], actions: &mut Vec<Action>) {
    for file in files.iter().take(FILES_SHOWN) {
        ui.add(Label::new(RichText::new(paths::name(file)).monospace()).truncate()).on_hover_text(paths::full(file));
    }
    if files.len() > FILES_SHOWN {
        ui.label(RichText::new(format!("and {} more", files.len() - FILES_SHOWN)).small().weak());
    }
    actions.extend(buttons(ui, "Replace", None));
}

fn buttons(ui: &mut Ui, yes: &str, refusal: Option<&str>) -> Option<Action> {
    dialog::buttons(ui, yes, refusal, |_| {}).map(|is_yes: bool| if is_yes { Action::Confirm } else { Action::Cancel })
}
