//! Keyboard shortcuts: how tables of them are written, and how they are shown.

use eframe::egui::{Context, Key, KeyboardShortcut, Modifiers, Ui, vec2};

pub const fn plain(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::NONE, key)
}

pub const fn control(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

pub const fn shift(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::SHIFT, key)
}

pub const fn control_shift(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), key)
}

/// The first keys that `table` gives to `command`, as they are printed on a keyboard, or nothing.
pub fn describe_keys<C: PartialEq>(ctx: &Context, table: &[(KeyboardShortcut, C)], command: C) -> String {
    table.iter().find(|(_, other)| *other == command).map(|(keys, _)| key_caps(ctx, keys)).unwrap_or_default()
}

pub fn key_caps(ctx: &Context, keys: &KeyboardShortcut) -> String {
    const CAPS: [(&str, &str); 11] = [
        ("Plus", "+"),
        ("Minus", "−"),
        ("Equals", "="),
        ("Period", "."),
        ("Comma", ","),
        ("Backslash", "\\"),
        ("OpenBracket", "["),
        ("CloseBracket", "]"),
        ("PageUp", "Page Up"),
        ("PageDown", "Page Down"),
        ("Escape", "Esc"),
    ];
    CAPS.into_iter().fold(ctx.format_shortcut(keys), |text: String, (name, cap)| text.replace(name, cap))
}

/// For the inside of a scroll area that is mostly text, which Tab would not bring into view. In a dialog the plain keys
/// scroll it, and beside the pages the arrows with Ctrl.
pub fn scroll_by_keys(ui: &Ui, modifiers: Modifiers) {
    const LINE_STEP: f32 = 48.0;
    let screen: f32 = ui.clip_rect().height() - LINE_STEP;
    let steps: [(Key, f32); 4] =
        [(Key::ArrowUp, LINE_STEP), (Key::ArrowDown, -LINE_STEP), (Key::PageUp, screen), (Key::PageDown, -screen)];
    let distance: f32 = ui.input_mut(|input| {
        steps.iter().map(|&(key, step)| input.count_and_consume_key(modifiers, key) as f32 * step).sum()
    });
    if distance != 0.0 {
        ui.scroll_with_delta(vec2(0.0, distance));
    }
}
