//! The pane with TeX's log.

use eframe::egui::{Button, Frame, Label, Margin, Panel, RichText, ScrollArea, Sides, TextStyle, Ui};

use super::{
    icons::Icon,
    theme::{Palette, SMALL_CONTROL_HEIGHT, STATUS_HEIGHT},
};
use crate::window::{
    command::Command,
    model::{Action, Log, Model},
};

const MIN_HEIGHT: f32 = 96.0;
/// What the pane leaves for the pages.
const MIN_DESK_HEIGHT: f32 = 120.0;
const LINE_GAP: f32 = 2.0;
/// Shown above a line that was scrolled to.
const CONTEXT_LINES: usize = 1;

pub fn show(ui: &mut Ui, model: &Model, log: &Log, actions: &mut Vec<Action>) {
    let pane = model.settings.preferences.log;
    if !pane.open {
        return;
    }
    let palette = Palette::of(ui);
    let heights = MIN_HEIGHT..=(ui.available_height() - MIN_DESK_HEIGHT).max(MIN_HEIGHT);
    let panel = Panel::bottom("log").resizable(true).default_size(pane.size).size_range(heights);
    let shown = panel.frame(Frame::new().fill(palette.well)).show(ui, |ui| {
        let bar = Panel::top("log header").exact_size(STATUS_HEIGHT).resizable(false).frame(palette.bar());
        bar.show(ui, |ui| header(ui, log, actions));
        lines(ui, log, model.log_target);
    });
    let height = shown.response.rect.height().round();
    if height != pane.size {
        actions.push(Action::ResizeLog(height));
    }
    actions.extend(model.log_target.map(|_| Action::LogScrolled));
}

fn header(ui: &mut Ui, log: &Log, actions: &mut Vec<Action>) {
    ui.style_mut().override_text_style = Some(TextStyle::Small);
    ui.spacing_mut().interact_size.y = SMALL_CONTROL_HEIGHT;
    let title = |ui: &mut Ui| {
        ui.add_space(8.0);
        ui.label("TeX’s log");
    };
    Sides::new().height(ui.available_height()).show(ui, title, |ui| {
        if Icon::Cross.button(ui, "Hide the log").clicked() {
            actions.push(Command::ToggleLog.into());
        }
        if ui.add_enabled(log.line_count() > 0, Button::new("Copy").frame_when_inactive(false)).clicked() {
            ui.ctx().copy_text(log.text().to_owned());
        }
    });
}

fn lines(ui: &mut Ui, log: &Log, target: Option<usize>) {
    let palette = Palette::of(ui);
    let height = ui.text_style_height(&TextStyle::Monospace);
    ui.spacing_mut().item_spacing.y = LINE_GAP;
    let mut area =
        ScrollArea::both().auto_shrink(false).min_scrolled_height(0.0).content_margin(Margin::symmetric(16, 8));
    if let Some(line) = target {
        area = area.vertical_scroll_offset(line.saturating_sub(CONTEXT_LINES) as f32 * (height + LINE_GAP));
    }
    area.show_rows(ui, height, log.line_count().max(1), |ui, rows| {
        if log.line_count() == 0 {
            ui.label(RichText::new("Nothing has been logged.").small().weak());
            return;
        }
        for row in rows {
            let colour = log.severity(row).map_or(palette.text, |severity| palette.severity(severity));
            ui.add(Label::new(RichText::new(log.line(row)).monospace().color(colour)).extend().selectable(true));
        }
    });
}
