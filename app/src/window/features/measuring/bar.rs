//! The bar above the pages while a tool is in use.

use eframe::egui::{Button, Label, Panel, RichText, Sides, Ui};

use super::{Action, Command, CopyFormat, State, Stroke, Tool};
use crate::window::widgets::{
    icons::Icon,
    theme::{Palette, TOOLBAR_HEIGHT},
    units::Unit,
};

impl State {
    pub fn bar(&self, ui: &mut Ui) -> Vec<Action> {
        let mut actions: Vec<Action> = Vec::new();
        let Some(tool) = self.tool else { return actions };
        let text: RichText = match (self.stroke, tool) {
            (Some(stroke), _) => RichText::new(reading(stroke, tool, self.settings.unit)),
            (None, Tool::Ruler) => RichText::new("Drag on a page to measure. Shift keeps it straight.").weak(),
            (None, Tool::Region) => RichText::new("Drag over what you want to copy.").weak(),
        };
        let panel: Panel = Panel::top("tool").exact_size(TOOLBAR_HEIGHT).resizable(false).frame(Palette::of(ui).bar());
        panel.show(ui, |ui: &mut Ui| {
            let left = |ui: &mut Ui| {
                ui.add_space(8.0);
                ui.add(Label::new(text).truncate().selectable(true));
            };
            Sides::new()
                .height(ui.available_height())
                .shrink_left()
                .show(ui, left, |ui: &mut Ui| self.buttons(ui, &mut actions));
        });
        actions
    }

    /// From the right.
    fn buttons(&self, ui: &mut Ui, actions: &mut Vec<Action>) {
        if Icon::Cross.button(ui, Command::PutAway.label()).clicked() {
            actions.push(Action::Command(Command::PutAway));
        }
        if self.tool == Some(Tool::Ruler) {
            return actions.extend(self.settings.unit.menu(ui).map(Action::SetUnit));
        }
        for (name, format) in [("PDF", CopyFormat::Pdf), ("SVG", CopyFormat::Svg), ("PNG", CopyFormat::Png)] {
            let button = ui
                .add_enabled(self.region().is_some(), Button::new(name))
                .accessible_name(Command::Copy(format).label());
            actions.extend(
                button
                    .on_disabled_hover_text("No region is selected.")
                    .clicked()
                    .then_some(Action::Command(Command::Copy(format))),
            );
        }
        ui.label(RichText::new("Copy as").weak());
    }
}

pub fn length(stroke: Stroke, unit: Unit) -> String {
    let [_, _, width, height]: [f64; 4] = stroke.rect_pt();
    unit.rounded(width.hypot(height), 2)
}

fn reading(stroke: Stroke, tool: Tool, unit: Unit) -> String {
    let [_, _, width, height]: [String; 4] = stroke.rect_pt().map(|pt: f64| unit.rounded(pt, 2));
    match tool {
        Tool::Ruler => format!("{}   ({width} across, {height} down)", length(stroke, unit)),
        Tool::Region => format!("{width} × {height}"),
    }
}
