//! Links, the contents pane, and the way back. All work from the DVI pages, and so for any file.

mod address;
mod atlas;
mod contents;
mod history;
mod links;
mod pane;
mod reader;
#[cfg(test)]
mod tests;

use std::{collections::HashMap, path::PathBuf, sync::Arc};

pub use address::Address;
use atlas::{Atlas, Destination, Spot};
use crossbeam_channel::Sender;
use eframe::egui::{Key, KeyboardShortcut, Modifiers, PointerButton, Ui};
use history::History;
pub use links::over_page;
use serde::{Deserialize, Serialize};

use super::{
    command::{self, control, plain},
    model::{self, Model, Notice, Place},
};

#[derive(Debug, Default)]
pub struct State {
    /// With the edition of the font files that it reads.
    reader: Option<(Sender<reader::Job>, u64)>,
    atlas: Arc<Atlas>,
    history: History,
    /// Whether each heading that was folded or unfolded by hand is open, by its key.
    folds: HashMap<u64, bool>,
    arrival: Option<Arrival>,
}

impl State {
    /// How many degrees a page asks to be turned clockwise.
    pub fn rotation(&self, page: usize) -> u16 {
        self.atlas.rotations.get(page).copied().unwrap_or(0)
    }
}

/// Where the last jump led. It counts until the view moves on.
#[derive(Clone, Copy, Debug)]
struct Arrival {
    spot: Spot,
    place: Place,
    /// The key of the heading that was clicked, since several may share a spot.
    heading: Option<u64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub contents: bool,
}

#[derive(Debug)]
pub enum Action {
    /// With the document that it was made of.
    Charted(PathBuf, Arc<Atlas>),
    Follow(Destination),
    /// Headings are known by their index in the atlas.
    Choose(usize),
    ToggleFold(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Back,
    Forward,
    ToggleContents,
}

pub const KEYS: &[(KeyboardShortcut, Command)] = &[
    (KeyboardShortcut::new(Modifiers::ALT, Key::ArrowLeft), Command::Back),
    (control(Key::OpenBracket), Command::Back),
    (plain(Key::BrowserBack), Command::Back),
    (KeyboardShortcut::new(Modifiers::ALT, Key::ArrowRight), Command::Forward),
    (control(Key::CloseBracket), Command::Forward),
    (plain(Key::BrowserForward), Command::Forward),
    (plain(Key::F9), Command::ToggleContents),
];

impl Command {
    pub fn label(self) -> &'static str {
        match self {
            Command::Back => "Back",
            Command::Forward => "Forward",
            Command::ToggleContents => "Contents",
        }
    }
}

impl From<Action> for model::Action {
    fn from(action: Action) -> model::Action {
        model::Action::Navigation(action)
    }
}

pub fn allows(model: &Model, command: Command) -> bool {
    match command {
        Command::Back => model.navigation.history.can_go_back(),
        Command::Forward => model.navigation.history.can_go_forward(),
        Command::ToggleContents => model.document.is_some(),
    }
}

pub fn is_on(model: &Model, command: Command) -> bool {
    command == Command::ToggleContents && model.settings.preferences.navigation.contents
}

pub fn obey(model: &mut Model, command: Command) {
    let Some(document) = &mut model.document else { return };
    match command {
        Command::Back => model.navigation.history.go_back(&mut document.view.place),
        Command::Forward => model.navigation.history.go_forward(&mut document.view.place),
        Command::ToggleContents => model.settings.preferences.navigation.contents ^= true,
    }
}

pub fn apply(model: &mut Model, action: Action) -> Vec<model::Action> {
    Vec::from_iter(change(model, action))
}

fn change(model: &mut Model, action: Action) -> Option<model::Action> {
    let state = &mut model.navigation;
    match action {
        Action::Charted(path, atlas) if path == model.document.as_ref()?.path => state.atlas = atlas,
        Action::Charted(..) => {}
        Action::Follow(destination) => return follow(model, destination, None),
        Action::Choose(index) => {
            let heading = state.atlas.headings.get(index)?;
            let (destination, key) = (heading.destination.clone()?, heading.key);
            return follow(model, destination, Some(key));
        }
        Action::ToggleFold(index) => {
            let heading = state.atlas.headings.get(index)?;
            state.folds.insert(heading.key, !contents::is_open(state, heading));
        }
    }
    None
}

fn follow(model: &mut Model, destination: Destination, heading: Option<u64>) -> Option<model::Action> {
    match destination {
        Destination::Spot(spot) => {
            jump(model, |model| model.go_to_point(spot.page, spot.left_pt, spot.top_pt));
            model.navigation.arrival = Some(Arrival { spot, place: place(model)?, heading });
            None
        }
        Destination::Address(address) => Some(model::Action::OpenAddress(address)),
        Destination::Command(command) => Some(command.into()),
        Destination::Refused { target, reason } => {
            Some(model::Action::Notify(Notice { detail: vec![target], ..Notice::new(None, reason) }))
        }
    }
}

/// Makes a movement that Back undoes.
pub fn jump(model: &mut Model, movement: impl FnOnce(&mut Model)) {
    let before = place(model);
    movement(model);
    if let Some(before) = before.filter(|_| before != place(model)) {
        model.navigation.history.leave(before);
    }
}

fn place(model: &Model) -> Option<Place> {
    Some(model.document.as_ref()?.view.place)
}

fn arrival(model: &Model) -> Option<Arrival> {
    model.navigation.arrival.filter(|arrival| Some(arrival.place) == place(model))
}

/// The document has a new snapshot, or none any more.
pub fn on_snapshot(model: &mut Model) -> Vec<model::Action> {
    let state = &mut model.navigation;
    state.arrival = None;
    match (model.document.as_ref().filter(|document| document.outcome.is_some()), &model.mailbox) {
        (Some(document), Some(mailbox)) => {
            let spawn = || (reader::spawn(document.path.clone(), mailbox.clone()), document.font_edition);
            state.reader.take_if(|(_, edition)| *edition != document.font_edition);
            state.reader.get_or_insert_with(spawn).0.send((document.pages().to_vec(), document.paper)).ok();
        }
        (Some(_), None) => {}
        (None, _) => *state = State::default(),
    }
    Vec::new()
}

pub fn panes(ui: &mut Ui, model: &Model, actions: &mut Vec<model::Action>) {
    for (button, command) in [(PointerButton::Extra1, Command::Back), (PointerButton::Extra2, Command::Forward)] {
        if ui.input(|input| input.pointer.button_pressed(button)) {
            actions.push(command::Command::Navigation(command).into());
        }
    }
    if is_on(model, Command::ToggleContents) {
        pane::show(ui, model, actions);
    }
}
