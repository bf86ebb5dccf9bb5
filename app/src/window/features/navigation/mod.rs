//! Links, the contents pane, and the way back. All work from the finished pages, and so for a DVI file too.

mod contents;
mod history;
mod index;
mod links;
mod numbering;
mod pane;
#[cfg(test)]
mod tests;
mod worker;

use std::{collections::HashMap, path::PathBuf, sync::Arc};

use eframe::egui::{Key, KeyboardShortcut, Modifiers};
use history::History;
use index::{Destination, Heading, LinkIndex, PagePoint};
pub use links::LinkUse;
use serde::{Deserialize, Serialize};
pub use worker::{Effect, Worker};

use crate::window::{
    document::{DocumentView, Notice, OpenDocument, ScrollPosition, Spot},
    request::ShellRequest,
    widgets::keys::{control, plain},
};

#[derive(Debug, Default)]
pub struct State {
    pub settings: Settings,
    index: Arc<LinkIndex>,
    history: History,
    /// Whether each heading that was folded or unfolded by hand is open, by its key.
    folds: HashMap<u64, bool>,
    last_jump: Option<LastJump>,
}

/// Where the last jump led. It counts until the view moves on.
#[derive(Clone, Copy, Debug)]
struct LastJump {
    spot: PagePoint,
    place: ScrollPosition,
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
    Command(Command),
    /// With the document that it was made of.
    Indexed(PathBuf, Arc<LinkIndex>),
    /// The number on each page of that document.
    Numbered(PathBuf, Vec<String>),
    Follow(Destination),
    /// Headings are known by their position in the outline.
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

impl State {
    pub fn allows(&self, command: Command) -> bool {
        match command {
            Command::Back => self.history.can_go_back(),
            Command::Forward => self.history.can_go_forward(),
            Command::ToggleContents => true,
        }
    }

    pub fn apply(&mut self, action: Action, view: DocumentView) -> Option<ShellRequest<Effect>> {
        match action {
            Action::Command(command) => self.obey(command, view),
            Action::Indexed(path, _) | Action::Numbered(path, _) if path != view.document.path => None,
            Action::Numbered(_, printed) => Some(ShellRequest::NumberPages(printed)),
            Action::Indexed(_, index) => {
                self.index = index;
                Some(ShellRequest::TurnPages(self.index.rotations.clone()))
            }
            Action::Follow(destination) => self.follow(destination, None, view),
            Action::Choose(position) => {
                let heading: &Heading = self.index.headings.get(position)?;
                self.follow(heading.destination.clone()?, Some(heading.key), view)
            }
            Action::ToggleFold(position) => {
                let heading: &Heading = self.index.headings.get(position)?;
                self.folds.insert(heading.key, !contents::is_open(self, heading));
                None
            }
        }
    }

    /// Each heading's title and depth, with where it stands.
    pub fn headings(&self) -> impl Iterator<Item = (&str, usize, Option<Spot>)> {
        self.index
            .headings
            .iter()
            .map(|it: &Heading| (it.title.as_str(), it.depth, it.spot().map(PagePoint::or_corner)))
    }

    /// Makes a movement one that Back undoes.
    pub fn note_jump(&mut self, from: ScrollPosition, to: ScrollPosition) {
        if from != to {
            self.history.leave(from);
        }
    }

    pub fn on_new_document(&mut self) {
        *self = State { settings: self.settings.clone(), ..State::default() };
    }

    pub fn on_run_end(&mut self, view: DocumentView) -> Option<ShellRequest<Effect>> {
        self.last_jump = None;
        let OpenDocument { paper, font_generation, .. } = *view.document;
        Some(ShellRequest::Run(Effect { pages: view.pages().to_vec(), paper, font_generation }))
    }

    fn obey(&mut self, command: Command, view: DocumentView) -> Option<ShellRequest<Effect>> {
        match command {
            Command::Back => self.history.go_back(view.position()).map(ShellRequest::ScrollTo),
            Command::Forward => self.history.go_forward(view.position()).map(ShellRequest::ScrollTo),
            Command::ToggleContents => {
                self.settings.contents ^= true;
                None
            }
        }
    }

    fn follow(
        &mut self,
        destination: Destination,
        heading: Option<u64>,
        view: DocumentView,
    ) -> Option<ShellRequest<Effect>> {
        Some(match destination {
            Destination::Point(spot) => {
                let place: ScrollPosition = view.at_point(spot.page, spot.left_pt, spot.top_pt).place;
                self.note_jump(view.position(), place);
                self.last_jump = Some(LastJump { spot, place, heading });
                ShellRequest::ScrollTo(place)
            }
            Destination::Url(url) => ShellRequest::OpenUrl(url),
            Destination::Command(command) => self.obey(command, view)?,
            Destination::PageField => ShellRequest::AskForPage,
            Destination::SearchField => ShellRequest::OpenSearch,
            Destination::Refused { target, reason } => {
                ShellRequest::Notify(Notice { detail: vec![target], ..Notice::new(None, reason) })
            }
        })
    }

    fn last_jump(&self, view: DocumentView) -> Option<LastJump> {
        self.last_jump.filter(|jump| jump.place == view.position())
    }
}
