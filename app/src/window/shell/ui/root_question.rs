//! The dialog that asks which of several documents to show.

use std::path::{Path, PathBuf};

use eframe::egui::{Align, Button, Layout, RichText, ScrollArea, Ui, vec2};

use crate::window::{
    shell::model::{Action, Model, RootChoice},
    widgets::{dialog, paths},
};

const WIDTH: f32 = 440.0;
const ROW_HEIGHT: f32 = 32.0;
/// Of all that stands above and below the list.
const REST_HEIGHT: f32 = 96.0;

pub fn show(ui: &Ui, model: &Model) -> Option<Action> {
    let choice: &RootChoice = model.root_choice.as_ref().filter(|choice: &&RootChoice| choice.is_asked)?;
    let mut answer: Option<Action> = None;
    let is_closed: bool = dialog::show(ui, "Which Document?", WIDTH, |ui: &mut Ui| answer = question(ui, choice));
    answer.or(is_closed.then_some(Action::ChooseRoot(None)))
}

fn question(ui: &mut Ui, choice: &RootChoice) -> Option<Action> {
    let relation: &str = if choice.is_folder { "has" } else { "is part of" };
    ui.label(format!("{} {relation} several documents. Which do you want to see?", paths::name(&choice.path)));
    let list: ScrollArea = dialog::scroll_area(ui, REST_HEIGHT);
    let rows = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.y = 4.0;
        choice.roots.iter().fold(None, |chosen, root: &PathBuf| if row(ui, root) { Some(root.clone()) } else { chosen })
    };
    let chosen: Option<PathBuf> = list.show(ui, rows).inner;
    let foot = |ui: &mut Ui| {
        if !choice.is_folder {
            ui.label(RichText::new("Quoin remembers this. File > Choose Document asks again.").small().weak());
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui: &mut Ui| ui.button("Cancel").clicked()).inner
    };
    let is_cancelled: bool = ui.horizontal(foot).inner;
    (chosen.is_some() || is_cancelled).then_some(Action::ChooseRoot(chosen))
}

/// Says whether it was clicked.
fn row(ui: &mut Ui, root: &Path) -> bool {
    let folder: RichText = RichText::new(paths::short_folder(root)).small().weak();
    let button: Button = Button::new(paths::name(root)).right_text(folder).truncate();
    ui.add(button.min_size(vec2(ui.available_width(), ROW_HEIGHT))).on_hover_text(paths::full(root)).clicked()
}
