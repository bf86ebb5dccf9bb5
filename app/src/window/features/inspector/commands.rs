//! The inspector's commands, with their keys and menu.

use eframe::egui::{Key, KeyboardShortcut};

use super::{
    State,
    search::NodeSearch,
    settings::Overlay,
    tree_view::{Step, TreeView},
};
use crate::window::{
    request::ShellRequest,
    widgets::keys::{control, plain, shift},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Toggle,
    Overlay(Overlay),
    Bookkeeping,
    Step(Step),
    Deselect,
    Copy,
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
    &[Command::Toggle, Command::Bookkeeping],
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
            Command::Bookkeeping => "Bookkeeping Nodes",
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

impl State {
    pub fn allows(&self, command: Command) -> bool {
        match command {
            Command::Toggle | Command::Overlay(_) | Command::Bookkeeping => true,
            _ => self.tree_view.as_ref().and_then(TreeView::selected).is_some(),
        }
    }

    pub fn is_on(&self, command: Command) -> bool {
        match command {
            Command::Toggle => self.settings.open,
            Command::Overlay(overlay) => self.settings.open && self.settings.overlays.contains(&overlay),
            Command::Bookkeeping => self.settings.open && self.settings.bookkeeping,
            _ => false,
        }
    }

    pub(super) fn obey(&mut self, command: Command) -> Option<ShellRequest> {
        let was_on: bool = self.is_on(command);
        match (command, &mut self.tree_view) {
            (Command::Toggle, _) => {
                self.settings.open = !was_on;
                self.reset();
            }
            (Command::Overlay(overlay), _) => {
                self.settings.overlays.retain(|&other| other != overlay);
                self.settings.overlays.extend((!was_on).then_some(overlay));
                self.settings.open = true;
            }
            (Command::Bookkeeping, tree_view) => {
                (self.settings.bookkeeping, self.settings.open) = (!was_on, true);
                if let Some(tree_view) = tree_view {
                    tree_view.set_bookkeeping(!was_on);
                    tree_view.search = NodeSearch::new(tree_view.search.typed.clone(), &tree_view.tree, &self.settings);
                }
            }
            (Command::Step(step), Some(tree_view)) => {
                tree_view.step(step);
                return super::reveal(tree_view);
            }
            (Command::Deselect, Some(tree_view)) => tree_view.deselect(),
            (Command::Copy, Some(tree_view)) => return Some(ShellRequest::Copy(tree_view.selected()?.showbox())),
            (_, None) => {}
        }
        None
    }
}
