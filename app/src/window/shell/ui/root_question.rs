//! The dialog that asks which of several documents to show.

use std::path::{Path, PathBuf};

use eframe::egui::{Align, Button, Frame, Id, Layout, Margin, Modal, RichText, ScrollArea, Ui, vec2};

use crate::window::{
    shell::model::{Action, Model, RootChoice},
    widgets::paths,
};

const WIDTH: f32 = 440.0;
const ROW_HEIGHT: f32 = 32.0;
/// Of all that stands above and below the list, with a margin.
const FRAME_HEIGHT: f32 = 200.0;

pub fn show(ui: &Ui, model: &Model) -> Option<Action> {
    let choice: &RootChoice = model.root_choice.as_ref().filter(|choice: &&RootChoice| choice.is_asked)?;
    let frame: Frame = Frame::menu(ui.style()).inner_margin(Margin::same(16));
    let shown = Modal::new(Id::unique("root")).frame(frame).show(ui.ctx(), |ui: &mut Ui| question(ui, choice));
    let is_closed: bool = shown.should_close();
    shown.inner.or(is_closed.then_some(Action::ChooseRoot(None)))
}

fn question(ui: &mut Ui, choice: &RootChoice) -> Option<Action> {
    ui.set_width(WIDTH);
    ui.spacing_mut().item_spacing = vec2(8.0, 8.0);
    let relation: &str = if choice.is_folder { "has" } else { "is part of" };
    ui.label(format!("{} {relation} several documents. Which do you want to see?", paths::name(&choice.path)));
    let list: ScrollArea = ScrollArea::vertical().max_height(ui.ctx().viewport_rect().height() - FRAME_HEIGHT);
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
