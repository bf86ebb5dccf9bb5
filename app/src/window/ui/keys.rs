//! The keyboard.

use eframe::egui::{Context, FocusDirection, Key, KeyboardShortcut, Modifiers, Popup};

use crate::window::{
    command::{self, Command},
    model::{Action, Model},
};

pub fn read(ctx: &Context, model: &Model, actions: &mut Vec<Action>) {
    let (is_typing, is_in_menu) = (ctx.text_edit_focused(), Popup::is_any_open(ctx));
    let has_focus = ctx.memory(|memory| memory.focused().is_some());
    let is_ours = |keys: &KeyboardShortcut| {
        let presses_button = keys.logical_key == Key::Space && has_focus;
        let is_function_key = (Key::F1..=Key::F12).contains(&keys.logical_key);
        keys.modifiers.command || is_function_key || !(is_typing || is_in_menu || presses_button)
    };
    for (keys, command) in command::keys().filter(|(keys, command)| is_ours(keys) && model.allows(*command)) {
        let presses = ctx.input_mut(|input| input.count_and_consume_key(keys.modifiers, keys.logical_key));
        actions.extend((0..presses).map(|_| Action::Command(command)));
        if presses > 0 {
            // Otherwise an arrow key would move the focus as well as the pages.
            ctx.memory_mut(|memory| memory.move_focus(FocusDirection::None));
        }
    }
    if model.page_entry.is_none()
        && !is_in_menu
        && !model.notices().is_empty()
        && ctx.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape))
    {
        actions.extend(model.notices().pop().map(Action::Dismiss));
    }
}

/// The command's keys as they are printed on a keyboard, or nothing.
pub fn describe(ctx: &Context, command: Command) -> String {
    let Some(keys) = command.shortcut() else { return String::new() };
    let text = ctx.format_shortcut(&keys);
    [("Plus", "+"), ("Minus", "−"), ("Period", "."), ("PageUp", "Page Up"), ("PageDown", "Page Down")]
        .into_iter()
        .fold(text, |text, (name, cap)| text.replace(name, cap))
}
