//! The keyboard, and the mouse's side buttons.

use eframe::egui::{Context, Event, FocusDirection, Id, Key, KeyboardShortcut, Modifiers, PointerButton, Popup};

use crate::window::{
    features::{navigation, reading},
    shell::{
        command::Command,
        model::{Action, Model},
    },
};

pub fn read(ctx: &Context, model: &Model, actions: &mut Vec<Action>) {
    if ctx.memory(|memory| memory.top_modal_layer().is_some()) {
        let is_quit: bool = ctx.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::Q));
        actions.extend(is_quit.then_some(Command::Quit.into()));
        return;
    }
    let (is_typing, is_in_menu) = (ctx.text_edit_focused(), Popup::is_any_open(ctx));
    let has_focus = ctx.memory(|memory| memory.focused().is_some());
    let is_ours = |keys: &KeyboardShortcut| {
        let presses_button = keys.logical_key == Key::Space && has_focus;
        let is_function_key = (Key::F1..=Key::F12).contains(&keys.logical_key);
        let is_taken: bool =
            is_typing || is_in_menu || presses_button || keys.logical_key == Key::Escape && model.drawer.is_some();
        keys.modifiers.command || keys.modifiers.ctrl && !is_typing || is_function_key || !is_taken
    };
    for (keys, command) in
        model.keys().iter().copied().filter(|(keys, command)| is_ours(keys) && model.allows(*command))
    {
        let presses = ctx.input_mut(|input| input.count_and_consume_key(keys.modifiers, keys.logical_key));
        actions.extend((0..presses).map(|_| Action::Command(command)));
        if presses > 0 {
            // Otherwise an arrow key would move the focus as well as the pages.
            ctx.memory_mut(|memory| memory.move_focus(FocusDirection::None));
        }
    }
    read_other_shortcuts(ctx, actions);
    if model.settings.preferences.vim_keys && !is_in_menu {
        read_for_vim(ctx, is_typing, actions);
    }
    if model.page_entry.is_none()
        && !is_in_menu
        && !model.notices().is_empty()
        && ctx.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape))
    {
        actions.extend(model.notices().pop().map(Action::Dismiss));
    }
}

/// Enter leaves the search's field, so that `n` can be used.
fn read_for_vim(ctx: &Context, is_typing: bool, actions: &mut Vec<Action>) {
    let search: Id = Id::unique(reading::SEARCH_FIELD);
    if ctx.memory(|memory| memory.has_focus(search))
        && ctx.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter))
    {
        ctx.memory_mut(|memory| memory.surrender_focus(search));
    }
    let typed = |event: &Event| if let Event::Text(text) = event { text.clone() } else { String::new() };
    let text: String = ctx.input(|input| input.events.iter().filter(|_| !is_typing).map(typed).collect());
    actions.extend(text.chars().map(Action::Vim));
}

/// Those that do not arrive as keys. The system's keys for copying are an event of their own.
fn read_other_shortcuts(ctx: &Context, actions: &mut Vec<Action>) {
    let given: [(bool, Command); 3] = ctx.input(|input| {
        [
            (input.events.contains(&Event::Copy), Command::Reading(reading::Command::Copy)),
            (input.pointer.button_pressed(PointerButton::Extra1), Command::Navigation(navigation::Command::Back)),
            (input.pointer.button_pressed(PointerButton::Extra2), Command::Navigation(navigation::Command::Forward)),
        ]
    });
    actions.extend(given.into_iter().filter(|(is_given, _)| *is_given).map(|(_, command)| Action::Command(command)));
}
