//! The card that asks whether a document may run commands.

use eframe::egui::{Align2, Area, Frame, Id, Label, Margin, Order, Rect, RichText, ScrollArea, Ui, vec2};

use crate::window::{
    shell::model::{Action, Model},
    widgets::paths,
};

const MAX_WIDTH: f32 = 520.0;
const MAX_COMMAND_HEIGHT: f32 = 120.0;
const MARGIN: Margin = Margin::same(14);

pub fn show(ui: &Ui, page_area: Rect, model: &Model, actions: &mut Vec<Action>) {
    let Some(question) = model.leave_question() else { return };
    let area: Area = Area::new(Id::unique(("leave", question.command))).order(Order::Middle).fade_in(false);
    let width: f32 = (page_area.width() - 48.0).min(MAX_WIDTH);
    area.pivot(Align2::CENTER_TOP).fixed_pos(page_area.center_top() + vec2(0.0, 16.0)).show(ui.ctx(), |ui| {
        Frame::menu(ui.style()).inner_margin(MARGIN).show(ui, |ui: &mut Ui| {
            ui.set_width(width - MARGIN.sum().x);
            ui.spacing_mut().item_spacing.y = 8.0;
            ui.label(RichText::new("This document wants to run a command").strong());
            ScrollArea::vertical().max_height(MAX_COMMAND_HEIGHT).show(ui, |ui: &mut Ui| {
                ui.add(Label::new(RichText::new(question.command).monospace()).wrap().selectable(true));
            });
            let warning: String = format!(
                "If you allow it, the documents in {} can run any command, now and later, with your rights. Allow it \
                 only if you trust them.",
                paths::full(&question.folder)
            );
            ui.add(Label::new(warning).wrap());
            ui.horizontal(|ui: &mut Ui| {
                for (name, is_allowed) in [("Don’t Allow", false), ("Allow in This Folder", true)] {
                    actions.extend(ui.button(name).clicked().then_some(Action::GiveLeave(is_allowed)));
                }
            });
        });
    });
}
