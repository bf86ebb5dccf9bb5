//! The inspector's commands, with their keys and menu.

use eframe::egui::{Key, KeyboardShortcut, Modifiers};

use super::{
    outline::{Outline, Step},
    settings::Overlay,
};
use crate::window::{
    command::{self, control, plain},
    model::{self, Model},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Toggle,
    Overlay(Overlay),
    Step(Step),
    Deselect,
    Copy,
}

const fn shift(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::SHIFT, key)
}

pub const KEYS: &[(KeyboardShortcut, Command)] = &[
    (control(Key::I), Command::Toggle),
    (plain(Key::F12), Command::Toggle),
    (control(Key::B), Command::Copy),
    (shift(Key::ArrowLeft), Command::Step(Step::Parent)),
    (shift(Key::ArrowUp), Command::Step(Step::PreviousSibling)),
    (shift(Key::ArrowDown), Command::Step(Step::NextSibling)),
    (plain(Key::ArrowUp), Command::Step(Step::PreviousRow)),
    (plain(Key::ArrowDown), Command::Step(Step::NextRow)),
    (plain(Key::ArrowLeft), Command::Step(Step::Out)),
    (plain(Key::ArrowRight), Command::Step(Step::In)),
    (plain(Key::Escape), Command::Deselect),
];

pub const MENU: &[&[Command]] = &[
    &[Command::Toggle],
    &[
        Command::Overlay(Overlay::Boxes),
        Command::Overlay(Overlay::Baselines),
        Command::Overlay(Overlay::Glue),
        Command::Overlay(Overlay::Kerns),
        Command::Overlay(Overlay::Penalties),
        Command::Overlay(Overlay::Badness),
    ],
    &[Command::Step(Step::Parent), Command::Step(Step::PreviousSibling), Command::Step(Step::NextSibling)],
    &[Command::Copy, Command::Deselect],
];

impl Command {
    pub fn label(self) -> &'static str {
        match self {
            Command::Toggle => "Inspector",
            Command::Overlay(overlay) => overlay.label(),
            Command::Step(Step::PreviousRow) => "Previous Row",
            Command::Step(Step::NextRow) => "Next Row",
            Command::Step(Step::Out) => "Close Row",
            Command::Step(Step::In) => "Open Row",
            Command::Step(Step::Parent) => "Enclosing Box",
            Command::Step(Step::PreviousSibling) => "Previous Node",
            Command::Step(Step::NextSibling) => "Next Node",
            Command::Deselect => "Select No Node",
            Command::Copy => "Copy as \\showbox",
        }
    }
}

impl From<Command> for model::Action {
    fn from(command: Command) -> model::Action {
        command::Command::Inspector(command).into()
    }
}

pub fn allows(model: &Model, command: Command) -> bool {
    match command {
        Command::Toggle | Command::Overlay(_) => model.document.is_some(),
        _ => model.inspector.outline.as_ref().and_then(Outline::selected).is_some(),
    }
}

pub fn is_on(model: &Model, command: Command) -> bool {
    let settings = &model.settings.preferences.inspector;
    match command {
        Command::Toggle => settings.open,
        Command::Overlay(overlay) => settings.open && settings.overlays.contains(&overlay),
        _ => false,
    }
}

pub fn obey(model: &mut Model, command: Command) -> Vec<model::Action> {
    let was_on = is_on(model, command);
    let settings = &mut model.settings.preferences.inspector;
    match (command, &mut model.inspector.outline) {
        (Command::Toggle, _) => {
            settings.open = !was_on;
            model.inspector = Default::default();
        }
        (Command::Overlay(overlay), _) => {
            settings.overlays.retain(|&other| other != overlay);
            settings.overlays.extend((!was_on).then_some(overlay));
            settings.open = true;
        }
        (Command::Step(step), Some(outline)) => {
            outline.step(step);
            return super::reveal(outline);
        }
        (Command::Deselect, Some(outline)) => outline.deselect(),
        (Command::Copy, Some(outline)) => {
            return Vec::from_iter(outline.selected().map(|item| model::Action::Copy(item.showbox())));
        }
        (_, None) => {}
    }
    Vec::new()
}
