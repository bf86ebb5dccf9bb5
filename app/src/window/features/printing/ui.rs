//! The dialog for printing.

use eframe::egui::{ComboBox, DragValue, Grid, Id, Label, RichText, Ui};

use super::{Action, PrintChoices, State};
use crate::window::{
    desktop::{PrintJob, Sides},
    document::DocumentView,
    widgets::{
        dialog, page_choice,
        theme::{CONTROL_HEIGHT, Palette},
        wording::counted,
    },
};

const WIDTH: f32 = 420.0;
const MOST_COPIES: u32 = 999;
const NO_PRINTER: &str = "No printer was found. Open the pages in your PDF viewer, and print them from there.";

impl State {
    pub fn dialog(&self, ui: &Ui, view: Option<DocumentView>) -> Vec<Action> {
        let mut actions: Vec<Action> = Vec::new();
        if let Some((choices, view)) = self.choices.as_ref().zip(view) {
            let body = |ui: &mut Ui| ask(ui, view, self.printers.as_deref(), choices, &mut actions);
            let is_closed: bool = dialog::show(ui, "Print", WIDTH, body);
            actions.extend(is_closed.then_some(Action::Cancel));
        }
        actions
    }
}

fn ask(ui: &mut Ui, view: DocumentView, printers: Option<&[String]>, before: &PrintChoices, actions: &mut Vec<Action>) {
    let (palette, mut choices): (&Palette, PrintChoices) = (Palette::of(ui), before.clone());
    let rows = |ui: &mut Ui| {
        ui.label("Pages");
        let is_entered: bool =
            ui.horizontal(|ui: &mut Ui| page_choice::show(ui, view, &mut choices.pages, "Pages to print")).inner;
        ui.end_row();
        printers
            .into_iter()
            .filter(|it| !it.is_empty())
            .for_each(|printers: &[String]| job(ui, printers, &mut choices.job));
        is_entered
    };
    let is_entered: bool = Grid::new("print").min_col_width(64.0).min_row_height(CONTROL_HEIGHT).show(ui, rows).inner;
    let numbers: Result<Vec<usize>, String> = page_choice::numbers(view, &choices.pages);
    let lack: Option<&str> =
        printers.map_or(Some("Looking for printers…"), |it: &[String]| it.is_empty().then_some(NO_PRINTER));
    let remark: RichText = match (&numbers, lack) {
        (Err(fault), _) => RichText::new(fault).color(palette.error),
        (_, Some(lack)) => RichText::new(lack).weak(),
        (Ok(numbers), None) => RichText::new(format!("{}.", counted(numbers.len(), "page"))).weak(),
    };
    let caution: Option<RichText> = view.document.caution().map(|it: String| RichText::new(it).color(palette.warning));
    [remark].into_iter().chain(caution).for_each(|text: RichText| _ = ui.add(Label::new(text.small()).wrap()));
    actions.extend((choices != *before).then_some(Action::Edit(choices)));
    let viewer = |ui: &mut Ui| {
        let button = ui.button("Open in PDF Viewer").on_hover_text("To print through the system’s own dialog");
        actions.extend(button.clicked().then_some(Action::OpenInViewer));
    };
    let answer: Option<bool> = dialog::buttons(ui, "Send to Printer", numbers.err().as_deref().or(lack), viewer);
    actions.extend(
        answer.or(is_entered.then_some(true)).map(|is_yes: bool| if is_yes { Action::Print } else { Action::Cancel }),
    );
}

fn job(ui: &mut Ui, printers: &[String], job: &mut PrintJob) {
    let (label, shown): (Id, String) = (ui.label("Printer").id, job.printer.clone());
    let list =
        |ui: &mut Ui| printers.iter().for_each(|it: &String| _ = ui.selectable_value(&mut job.printer, it.clone(), it));
    ComboBox::from_id_salt("printer")
        .selected_text(shown)
        .width(280.0)
        .truncate()
        .show_ui(ui, list)
        .response
        .labelled_by(label);
    ui.end_row();
    let label: Id = ui.label("Copies").id;
    ui.add(DragValue::new(&mut job.copies).range(1..=MOST_COPIES)).labelled_by(label);
    ui.end_row();
    ui.label("Sides");
    let sides: [(Sides, &str); 3] = [(Sides::AsPrinter, "As the Printer"), (Sides::One, "One"), (Sides::Two, "Both")];
    ui.horizontal(|ui: &mut Ui| sides.map(|(sides, name)| ui.selectable_value(&mut job.sides, sides, name)));
    ui.end_row();
    ui.label("Size");
    let sizes: [(bool, &str); 2] = [(false, "Actual Size"), (true, "Fit the Paper")];
    ui.horizontal(|ui: &mut Ui| sizes.map(|(fits, name)| ui.selectable_value(&mut job.fits_paper, fits, name)));
    ui.end_row();
}
