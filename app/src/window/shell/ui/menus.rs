//! The menus.

use eframe::egui::{Atom, Button, Key, Modifiers, Response, RichText, Ui, containers::menu, pos2, vec2};

use crate::window::{
    shell::{
        command::Command,
        menus::{Entry, MENUS},
        model::{Action, Model},
    },
    widgets::{
        icons::Icon,
        keys::describe_keys,
        menu::{drop_down, scrolling},
        paths,
        theme::Palette,
    },
};

const MAX_WIDTH: f32 = 420.0;
const RECENT_SHOWN: usize = 10;
/// Room for the tick, which every entry leaves so that the names line up.
const GUTTER: f32 = 16.0;
/// In a narrower bar, the menus are behind one button.
const LEAST_BAR_WIDTH: f32 = 720.0;

/// F10 gives the first one the keyboard.
pub fn show(ui: &mut Ui, model: &Model, actions: &mut Vec<Action>) {
    let buttons: Vec<Response> = if ui.available_width() < LEAST_BAR_WIDTH {
        let all = |ui: &mut Ui| {
            MENUS.iter().for_each(|(name, inside)| submenu(ui, name, |ui| entries(ui, model, inside, actions)))
        };
        vec![drop_down(ui, Button::new("Menu"), all)]
    } else {
        MENUS
            .iter()
            .map(|(name, inside)| drop_down(ui, Button::new(*name), |ui| entries(ui, model, inside, actions)))
            .collect()
    };
    if ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::F10)) {
        buttons[0].request_focus();
    }
}

pub fn entries(ui: &mut Ui, model: &Model, all: &[Entry], actions: &mut Vec<Action>) {
    for item in all {
        match item {
            Entry::Command(command) => entry(ui, model, *command, actions),
            Entry::Separator => separator(ui),
            Entry::Submenu(name, inside) => submenu(ui, name, |ui: &mut Ui| entries(ui, model, inside, actions)),
            Entry::RecentFiles => submenu(ui, "Open Recent", |ui: &mut Ui| recent(ui, model, actions)),
        }
    }
}

fn submenu(ui: &mut Ui, name: &str, entries: impl FnOnce(&mut Ui)) {
    menu::SubMenuButton::new((gutter(), name)).ui(ui, |ui: &mut Ui| scrolling(ui, entries));
}

fn separator(ui: &mut Ui) {
    ui.add(eframe::egui::Separator::default().spacing(9.0));
}

fn gutter() -> Atom<'static> {
    Atom { size: Some(vec2(GUTTER, 0.0)), ..Atom::default() }
}

fn entry(ui: &mut Ui, model: &Model, command: Command, actions: &mut Vec<Action>) {
    let keys = describe_keys(ui.ctx(), model.keys(), command);
    let button = Button::new((gutter(), command.label())).shortcut_text(keys);
    let refusal: Option<&str> = model.refusal(command);
    let response: Response = ui.add_enabled(refusal.is_none(), button).accessible_name(command.label());
    let response: Response = response.on_disabled_hover_text(refusal.unwrap_or_default());
    if model.is_on(command) {
        let centre = pos2(response.rect.left() + GUTTER - 2.0, response.rect.center().y);
        Icon::Check.paint(ui.painter(), centre, Palette::of(ui).accent);
    }
    if response.clicked() {
        actions.push(command.into());
    }
}

fn recent(ui: &mut Ui, model: &Model, actions: &mut Vec<Action>) {
    ui.set_max_width(MAX_WIDTH);
    for recent in model.settings.recent.iter().take(RECENT_SHOWN) {
        let folder = RichText::new(paths::short_folder(&recent.path)).weak().small();
        let button = Button::new((gutter(), paths::name(&recent.path))).right_text(folder).truncate();
        if ui.add(button).clicked() {
            actions.push(Action::Open(recent.path.clone()));
        }
    }
    if !model.settings.recent.is_empty() {
        separator(ui);
    }
    entry(ui, model, Command::ClearRecent, actions);
}
