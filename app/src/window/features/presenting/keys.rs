//! The keys of a talk. Clickers send Page Down and Page Up or the arrows, and B or a full stop for a black screen.

use eframe::egui::{Context, Event, FocusDirection, Key, KeyboardShortcut};

use super::{Action, Cover};
use crate::window::widgets::keys::{plain, shift};

/// Each with what it does. Those with Shift come first, since egui lets a key match with an extra Shift.
pub const TALK_KEYS: &[(&str, &[KeyboardShortcut], Action)] = &[
    ("Next Frame", &[shift(Key::ArrowRight), shift(Key::PageDown)], Action::NextFrame),
    ("Previous Frame", &[shift(Key::ArrowLeft), shift(Key::PageUp)], Action::PreviousFrame),
    (
        "Next Slide",
        &[plain(Key::ArrowRight), plain(Key::ArrowDown), plain(Key::PageDown), plain(Key::Space), plain(Key::N)],
        Action::Next,
    ),
    (
        "Previous Slide",
        &[plain(Key::ArrowLeft), plain(Key::ArrowUp), plain(Key::PageUp), plain(Key::Backspace), plain(Key::P)],
        Action::Previous,
    ),
    ("First Slide", &[plain(Key::Home)], Action::First),
    ("Last Slide", &[plain(Key::End)], Action::Last),
    ("Go to the Number Just Typed", &[plain(Key::Enter)], Action::Enter),
    ("Black Screen", &[plain(Key::B), plain(Key::Period)], Action::Toggle(Cover::Black)),
    ("White Screen", &[plain(Key::W), plain(Key::Comma)], Action::Toggle(Cover::White)),
    ("Laser Pointer", &[plain(Key::L)], Action::ToggleLaser),
    ("Presenter’s Window", &[plain(Key::C)], Action::ToggleConsole),
    ("Pause the Timer", &[plain(Key::T)], Action::TogglePause),
    ("Restart the Timer", &[plain(Key::R)], Action::RestartClock),
    ("End the Talk", &[plain(Key::Escape)], Action::End),
];

/// For either window.
pub fn read(ctx: &Context, actions: &mut Vec<Action>) {
    let has_focus: bool = ctx.memory(|memory| memory.focused().is_some());
    let action = |event: &Event| match event {
        Event::Text(text) => text.chars().next().filter(char::is_ascii_digit).map(Action::Digit),
        Event::Key { key: Key::Space | Key::Enter, .. } if has_focus => None,
        Event::Key { key, pressed: true, modifiers, .. } => {
            let is_it =
                |keys: &KeyboardShortcut| keys.logical_key == *key && modifiers.matches_logically(keys.modifiers);
            TALK_KEYS.iter().find(|(_, keys, _)| keys.iter().any(is_it)).map(|&(_, _, action)| action)
        }
        _ => None,
    };
    let given: Vec<Action> = ctx.input(|input| input.events.iter().filter_map(action).collect());
    if !given.is_empty() {
        ctx.memory_mut(|memory| memory.move_focus(FocusDirection::None));
    }
    actions.extend(given);
}
