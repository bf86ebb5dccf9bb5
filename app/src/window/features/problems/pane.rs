//! The pane below the pages, with its two tabs.

use eframe::egui::{Button, Frame, Label, Panel, Rect, RichText, Sides, TextStyle, Ui, style::ScrollAnimation, vec2};

use super::{Action, Command, KEYS, State, Tab, detail, list, log};
use crate::window::{
    document::DocumentView,
    tiles::Tiles,
    widgets::{
        icons::Icon,
        keys::describe_keys,
        theme::{Palette, SMALL_CONTROL_HEIGHT, STATUS_HEIGHT},
    },
};

const MIN_HEIGHT: f32 = 96.0;
/// What the pane leaves for the pages.
const MIN_PAGE_AREA_HEIGHT: f32 = 120.0;
/// The most that it takes of a compact window.
const COMPACT_SHARE: f32 = 0.34;
const LIST_SHARE: f32 = 0.42;

impl State {
    pub fn pane(&self, ui: &mut Ui, view: DocumentView, tiles: &mut Tiles) -> Vec<Action> {
        let mut actions: Vec<Action> = Vec::from_iter((self.settling > 0).then_some(Action::Settle));
        if let Some(tab) = self.tab() {
            show(ui, self, view, tab, tiles, &mut actions);
        }
        actions
    }
}

fn show(ui: &mut Ui, state: &State, view: DocumentView, tab: Tab, tiles: &mut Tiles, actions: &mut Vec<Action>) {
    let (palette, size) = (Palette::of(ui), state.log_settings.size);
    let heights = MIN_HEIGHT..=(ui.available_height() - MIN_PAGE_AREA_HEIGHT).max(MIN_HEIGHT);
    let first: f32 = if state.is_compact { size.min(ui.available_height() * COMPACT_SHARE) } else { size };
    let panel = Panel::bottom(("problems", state.is_compact)).resizable(true).default_size(first).size_range(heights);
    let shown = panel.frame(Frame::new().fill(palette.field)).show(ui, |ui| {
        ui.spacing_mut().interact_size.y = SMALL_CONTROL_HEIGHT;
        ui.style_mut().override_text_style = Some(TextStyle::Small);
        let bar = Panel::top("problems header").exact_size(STATUS_HEIGHT).resizable(false).frame(palette.bar());
        bar.show(ui, |ui| header(ui, state, view, tab, actions));
        ui.style_mut().override_text_style = None;
        match tab {
            Tab::Problems => problems(ui, state, view, tiles, actions),
            Tab::Log => log::lines(ui, state, view, actions),
        }
    });
    let height = shown.response.rect.height().round();
    if height != size && !state.is_compact {
        actions.push(Action::Resize(height));
    }
}

fn problems(ui: &mut Ui, state: &State, view: DocumentView, tiles: &mut Tiles, actions: &mut Vec<Action>) {
    let snapshot = view.snapshot().filter(|snapshot| !snapshot.diagnostics.is_empty());
    if snapshot.is_none() && !state.early_errors.is_empty() {
        list::early_errors(ui, state);
        return ui.take_available_space();
    }
    let Some(snapshot) = snapshot else {
        let text = if view.snapshot().is_some() { "No problems." } else { "Nothing has been typeset." };
        return detail::placeholder(ui, text);
    };
    if state.is_compact {
        list::show(ui, state, view, snapshot, actions);
        return ui.take_available_space();
    }
    let panel = Panel::left("problem list").exact_size((ui.available_width() * LIST_SHARE).round()).resizable(false);
    panel.frame(Frame::new()).show(ui, |ui| list::show(ui, state, view, snapshot, actions));
    detail::show(ui, state, view, None, tiles, actions);
}

fn header(ui: &mut Ui, state: &State, view: DocumentView, tab: Tab, actions: &mut Vec<Action>) {
    let tabs = |ui: &mut Ui| {
        let mut chosen = None;
        for (other, name) in [(Tab::Problems, "Problems"), (Tab::Log, "TeX’s log")] {
            chosen = chosen.or(ui.add(Button::selectable(other == tab, name)).clicked().then_some(other));
        }
        chosen
    };
    let (chosen, ()) = Sides::new().height(ui.available_height()).shrink_right().show(ui, tabs, |ui| {
        if Icon::Cross.button(ui, "Hide the pane").clicked() {
            actions.push(Action::Show(None));
        }
        match tab {
            Tab::Problems if state.has_card() => undo(ui, state, actions),
            Tab::Problems => {
                steps(ui, state, actions);
                undo(ui, state, actions);
            }
            Tab::Log => log::tools(ui, state, view, actions),
        }
    });
    actions.extend(chosen.map(|tab| Action::Show(Some(tab))));
}

/// From the right.
pub fn steps(ui: &mut Ui, state: &State, actions: &mut Vec<Action>) {
    for (icon, step) in [(Icon::Down, Command::Next), (Icon::Up, Command::Previous)] {
        let response = ui.add_enabled(state.allows(step), |ui: &mut Ui| icon.button(ui, step.label()));
        let response = response.on_disabled_hover_text("No problem is listed.");
        if response.on_hover_text(format!("{}   {}", step.label(), describe_keys(ui.ctx(), KEYS, step))).clicked() {
            actions.push(Action::Command(step));
        }
    }
}

fn undo(ui: &mut Ui, state: &State, actions: &mut Vec<Action>) {
    if let Some((advice, _)) = state.history.last() {
        let hint: String = format!("Undo the last remedy   {}", describe_keys(ui.ctx(), KEYS, Command::UndoCure));
        if ui.button("Undo").on_hover_text(hint).clicked() {
            actions.push(Action::Command(Command::UndoCure));
        }
        ui.add(Label::new(RichText::new(format!("Applied: {advice}")).weak()).truncate());
    }
}

/// For the inside of `ScrollArea::show_rows`, before any row is added. `first` is the first row that is laid out.
pub fn scroll_to_row(ui: &Ui, row: usize, first: usize, height: f32, align: Option<eframe::egui::Align>) {
    let pitch = height + ui.spacing().item_spacing.y;
    let corner = ui.max_rect().min + vec2(0.0, (row as f32 - first as f32) * pitch);
    ui.scroll_to_rect_animation(Rect::from_min_size(corner, vec2(0.0, height)), align, ScrollAnimation::none());
}
