//! The pane below the pages, with its two tabs.

use eframe::egui::{Button, Frame, Panel, Rect, Sides, TextStyle, Ui, style::ScrollAnimation, vec2};

use super::{Action, Command, Tab, detail, list, log, tab};
use crate::window::{
    command,
    model::{self, Model},
    tiles::Tiles,
    ui::{
        icons::Icon,
        keys,
        theme::{Palette, SMALL_CONTROL_HEIGHT, STATUS_HEIGHT},
    },
};

const MIN_HEIGHT: f32 = 96.0;
/// What the pane leaves for the pages.
const MIN_DESK_HEIGHT: f32 = 120.0;
const LIST_SHARE: f32 = 0.42;

pub fn panes(ui: &mut Ui, model: &Model, tiles: Option<&mut Tiles>, actions: &mut Vec<model::Action>) {
    if model.problems.settling > 0 {
        actions.push(Action::Settle.into());
    }
    let Some(tab) = tab(model) else { return };
    let (palette, size) = (Palette::of(ui), model.settings.preferences.log.size);
    let heights = MIN_HEIGHT..=(ui.available_height() - MIN_DESK_HEIGHT).max(MIN_HEIGHT);
    let panel = Panel::bottom("problems").resizable(true).default_size(size).size_range(heights);
    let shown = panel.frame(Frame::new().fill(palette.well)).show(ui, |ui| {
        ui.spacing_mut().interact_size.y = SMALL_CONTROL_HEIGHT;
        ui.style_mut().override_text_style = Some(TextStyle::Small);
        let bar = Panel::top("problems header").exact_size(STATUS_HEIGHT).resizable(false).frame(palette.bar());
        bar.show(ui, |ui| header(ui, model, tab, actions));
        ui.style_mut().override_text_style = None;
        match tab {
            Tab::Problems => problems(ui, model, tiles, actions),
            Tab::Log => log::lines(ui, model, actions),
        }
    });
    let height = shown.response.rect.height().round();
    if height != size {
        actions.push(model::Action::ResizeLog(height));
    }
}

fn problems(ui: &mut Ui, model: &Model, tiles: Option<&mut Tiles>, actions: &mut Vec<model::Action>) {
    let Some(snapshot) = model.snapshot().filter(|snapshot| !snapshot.diagnostics.is_empty()) else {
        let text = if model.snapshot().is_some() { "No problems." } else { "Nothing has been typeset." };
        return detail::placeholder(ui, text);
    };
    let panel = Panel::left("problem list").exact_size((ui.available_width() * LIST_SHARE).round()).resizable(false);
    panel.frame(Frame::new()).show(ui, |ui| list::show(ui, model, snapshot, actions));
    detail::show(ui, model, snapshot, tiles, actions);
}

fn header(ui: &mut Ui, model: &Model, tab: Tab, actions: &mut Vec<model::Action>) {
    let tabs = |ui: &mut Ui| {
        let mut chosen = None;
        for (other, name) in [(Tab::Problems, "Problems"), (Tab::Log, "TeX’s log")] {
            chosen = chosen.or(ui.add(Button::selectable(other == tab, name)).clicked().then_some(other));
        }
        chosen
    };
    let (chosen, ()) = Sides::new().height(ui.available_height()).shrink_right().show(ui, tabs, |ui| {
        if Icon::Cross.button(ui, "Hide the pane").clicked() {
            actions.push(Action::Show(None).into());
        }
        match tab {
            Tab::Problems => steps(ui, model, actions),
            Tab::Log => log::tools(ui, model, actions),
        }
    });
    actions.extend(chosen.map(|tab| Action::Show(Some(tab)).into()));
}

fn steps(ui: &mut Ui, model: &Model, actions: &mut Vec<model::Action>) {
    for (icon, step) in [(Icon::Down, Command::Next), (Icon::Up, Command::Previous)] {
        let command = command::Command::Problems(step);
        let response = ui.add_enabled(model.allows(command), |ui: &mut Ui| icon.button(ui, step.label()));
        if response.on_hover_text(format!("{}   {}", step.label(), keys::describe(ui.ctx(), command))).clicked() {
            actions.push(command.into());
        }
    }
}

/// For the inside of `ScrollArea::show_rows`, before any row is added. `first` is the first row that is laid out.
pub fn scroll_to_row(ui: &Ui, row: usize, first: usize, height: f32, align: Option<eframe::egui::Align>) {
    let pitch = height + ui.spacing().item_spacing.y;
    let corner = ui.max_rect().min + vec2(0.0, (row as f32 - first as f32) * pitch);
    ui.scroll_to_rect_animation(Rect::from_min_size(corner, vec2(0.0, height)), align, ScrollAnimation::none());
}
