//! The row of the pane with the search and the switch for bookkeeping nodes.

use eframe::egui::{Align2, Button, Id, Key, Margin, Response, RichText, Sides, TextEdit, Ui};
use quoin_live::tree::Item;

use super::{Action, Command, tree_view::TreeView};
use crate::window::widgets::{field::text_field, icons::Icon};

const BOOKKEEPING_LEGEND: &str = "Also list what takes no room: colours, links, marks, penalties and empty boxes";

pub fn show(ui: &mut Ui, tree_view: &TreeView, actions: &mut Vec<Action>) {
    ui.spacing_mut().item_spacing.x = 2.0;
    ui.spacing_mut().button_padding.x = 6.0;
    let sides: Sides = Sides::new().spacing(6.0).shrink_left();
    let (typed, pressed): (Option<Action>, Option<Action>) =
        sides.show(ui, |ui: &mut Ui| field(ui, tree_view), |ui: &mut Ui| controls(ui, tree_view));
    actions.extend(typed.into_iter().chain(pressed));
}

fn field(ui: &mut Ui, tree_view: &TreeView) -> Option<Action> {
    let mut text: String = tree_view.search.typed.clone();
    let field: TextEdit = text_field(ui, Id::unique("node search"), &mut text, Margin::symmetric(6, 2));
    let field: TextEdit =
        field.hint_text("Find a word, figure, \\parskip…").return_key(None).align(Align2::LEFT_CENTER);
    let response: Response = ui.add(field.desired_width(f32::INFINITY)).accessible_name("Find a node");
    if response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
        return Some(Action::StepInSearch(if ui.input(|input| input.modifiers.shift) { -1 } else { 1 }));
    }
    response.changed().then_some(Action::Search(text))
}

/// From right to left. While there is a search, its buttons take the place of the switch.
fn controls(ui: &mut Ui, tree_view: &TreeView) -> Option<Action> {
    if tree_view.search.typed.is_empty() {
        let switch: Response = ui.add(Button::selectable(tree_view.lists_bookkeeping, "Bookkeeping"));
        return switch.on_hover_text(BOOKKEEPING_LEGEND).clicked().then_some(Action::Command(Command::Bookkeeping));
    }
    let mut action: Option<Action> =
        Icon::Cross.button(ui, "Clear the search").clicked().then(|| Action::Search(String::new()));
    for (icon, label, steps) in [(Icon::Down, "Next node found", 1), (Icon::Up, "Previous node found", -1)] {
        if ui
            .add_enabled(tree_view.search.has_matches(), |ui: &mut Ui| icon.button(ui, label))
            .on_disabled_hover_text("Nothing has been found.")
            .clicked()
        {
            action = Some(Action::StepInSearch(steps));
        }
    }
    ui.label(RichText::new(tree_view.search.count(tree_view.selected().map(Item::id))).weak());
    action
}
