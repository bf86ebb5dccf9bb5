//! The dialog that lists the keys. It is made from the tables that they are read by.

use eframe::egui::{Context, KeyboardShortcut, Label, Modifiers, RichText, Sides, Ui};

use crate::window::{
    features::presenting::TALK_KEYS,
    shell::{
        command::{Command, VIM_CHARACTERS},
        menus,
        model::{Action, Model},
    },
    widgets::{
        dialog,
        keys::{key_caps, scroll_by_keys},
    },
};

const WIDTH: f32 = 520.0;
const NOT_COMMANDS: [(&str, &str); 7] = [
    ("Open the Source", "Ctrl+click"),
    ("Zoom at the Pointer", "Ctrl+wheel"),
    ("Scroll Sideways", "Shift+wheel"),
    ("Magnify", "Hold the right button"),
    ("Scroll a Problem, the Log or a Node’s Details", "Ctrl+Up, Ctrl+Down"),
    ("Reach the Menus", "F10"),
    ("Reach Each Control and Link", "Tab"),
];

/// A heading, what is done, and the keys.
type Row = (&'static str, String, Vec<String>);

pub fn show(ui: &Ui, model: &Model, actions: &mut Vec<Action>) {
    let rows: Vec<Row> = rows(ui.ctx(), model);
    let list = |ui: &mut Ui| {
        (ui.spacing_mut().item_spacing.y, ui.spacing_mut().interact_size.y) = (0.0, 22.0);
        for group in rows.chunk_by(|one: &Row, other: &Row| one.0 == other.0) {
            ui.label(RichText::new(group[0].0).small().weak());
            ui.separator();
            for (_, name, keys) in group {
                let keys = |ui: &mut Ui| {
                    ui.add_space(12.0);
                    ui.add(Label::new(RichText::new(keys.join(",  ")).weak()).truncate());
                };
                Sides::new().shrink_right().show(ui, |ui: &mut Ui| ui.label(name), keys);
            }
            ui.add_space(16.0);
        }
    };
    let body = |ui: &mut Ui| {
        dialog::scroll_area(ui, 0.0).show(ui, |ui: &mut Ui| {
            scroll_by_keys(ui, Modifiers::NONE);
            list(ui);
        });
    };
    actions.extend(dialog::show(ui, "Keyboard Shortcuts", WIDTH, body).then_some(Action::Dialog(None)));
}

fn rows(ctx: &Context, model: &Model) -> Vec<Row> {
    let in_menus: Vec<(&str, Command)> = menus::all_commands();
    let others = model.keys().iter().map(|&(_, command)| ("Other Keys", command));
    let mut rows: Vec<Row> = Vec::new();
    for (group, command) in
        in_menus.iter().copied().chain(others.filter(|(_, it)| in_menus.iter().all(|(_, known)| known != it)))
    {
        let own = model.keys().iter().filter(|(_, other)| *other == command).map(|(keys, _)| key_caps(ctx, keys));
        let vim = VIM_CHARACTERS.iter().filter(|(_, other)| *other == command && model.settings.preferences.vim_keys);
        let keys: Vec<String> =
            own.chain(vim.map(|(keys, _)| keys.to_string())).filter(|it| !it.starts_with("Browser")).collect();
        match rows.iter_mut().find(|(_, name, _)| *name == command.label()) {
            _ if keys.is_empty() => {}
            Some((_, _, known)) if known.contains(&keys[0]) => {}
            Some((_, _, known)) => known.extend(keys),
            None => rows.push((group, command.label(), keys)),
        }
    }
    let modifier: &str = if cfg!(target_os = "macos") { "Cmd" } else { "Ctrl" };
    rows.extend(NOT_COMMANDS.map(|(name, keys)| ("Other Keys", name.to_owned(), vec![keys.replace("Ctrl", modifier)])));
    let caps = |keys: &[KeyboardShortcut]| keys.iter().map(|keys: &KeyboardShortcut| key_caps(ctx, keys)).collect();
    rows.extend(TALK_KEYS.iter().map(|(name, keys, _)| ("During a Talk", name.to_string(), caps(keys))));
    rows
}
