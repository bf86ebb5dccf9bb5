//! Keyboard shortcuts: how tables of them are written, and how they are shown.

use eframe::egui::{Context, Key, KeyboardShortcut, Modifiers};

pub const fn plain(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::NONE, key)
}

pub const fn control(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

pub const fn shift(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::SHIFT, key)
}

/// The first keys that `table` gives to `command`, as they are printed on a keyboard, or nothing.
pub fn describe_keys<C: PartialEq>(ctx: &Context, table: &[(KeyboardShortcut, C)], command: C) -> String {
    let Some((keys, _)) = table.iter().find(|(_, other)| *other == command) else { return String::new() };
    [("Plus", "+"), ("Minus", "−"), ("Period", "."), ("PageUp", "Page Up"), ("PageDown", "Page Down")]
        .into_iter()
        .fold(ctx.format_shortcut(keys), |text, (name, cap)| text.replace(name, cap))
}
