//! The commands, each with its one name and its keys, for the menus, the toolbar and the keyboard alike.

use std::sync::LazyLock;

use eframe::egui::{Key, KeyboardShortcut};
use quoin_live::Program;

use super::settings::Theme;
use crate::window::{
    document::Zoom,
    features::{inspector, navigation, problems, reading, sync},
    widgets::keys::{control, plain, shift},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Open,
    OpenTour,
    OpenLatexExample,
    ClearRecent,
    /// Asks again which document the opened file is to be shown in.
    ChooseRoot,
    Export,
    CopyPath,
    Reload,
    /// `None` leaves the choice to the document.
    Program(Option<Program>),
    /// For the documents in its folder.
    ToggleCommands,
    Stop,
    Close,
    Quit,
    ZoomIn,
    ZoomOut,
    Zoom(Zoom),
    ToggleSpread,
    Theme(Theme),
    ToggleDarkPages,
    PreviousPage,
    NextPage,
    FirstPage,
    LastPage,
    AskForPage,
    LineUp,
    LineDown,
    Left,
    Right,
    ScreenUp,
    ScreenDown,
    Problems(problems::Command),
    Inspector(inspector::Command),
    Reading(reading::Command),
    Sync(sync::Command),
    Navigation(navigation::Command),
}

/// Menus show a command's first entry. egui lets a key match with an extra Shift, so Shift+Space comes before Space.
pub const OWN_KEYS: &[(KeyboardShortcut, Command)] = &[
    (control(Key::O), Command::Open),
    (control(Key::E), Command::Export),
    (control(Key::R), Command::Reload),
    (plain(Key::F5), Command::Reload),
    (control(Key::Period), Command::Stop),
    (control(Key::W), Command::Close),
    (control(Key::Q), Command::Quit),
    (control(Key::Plus), Command::ZoomIn),
    (control(Key::Equals), Command::ZoomIn),
    (plain(Key::Plus), Command::ZoomIn),
    (control(Key::Minus), Command::ZoomOut),
    (plain(Key::Minus), Command::ZoomOut),
    (control(Key::Num0), Command::Zoom(Zoom::Automatic)),
    (control(Key::Num1), Command::Zoom(Zoom::Scale(1.0))),
    (control(Key::Num2), Command::Zoom(Zoom::FitWidth)),
    (control(Key::Num3), Command::Zoom(Zoom::FitPage)),
    (control(Key::D), Command::ToggleSpread),
    (control(Key::G), Command::AskForPage),
    (plain(Key::P), Command::PreviousPage),
    (plain(Key::N), Command::NextPage),
    (plain(Key::Home), Command::FirstPage),
    (control(Key::Home), Command::FirstPage),
    (plain(Key::End), Command::LastPage),
    (control(Key::End), Command::LastPage),
    (plain(Key::ArrowUp), Command::LineUp),
    (plain(Key::ArrowDown), Command::LineDown),
    (plain(Key::ArrowLeft), Command::Left),
    (plain(Key::ArrowRight), Command::Right),
    (plain(Key::PageUp), Command::ScreenUp),
    (shift(Key::Space), Command::ScreenUp),
    (plain(Key::PageDown), Command::ScreenDown),
    (plain(Key::Space), Command::ScreenDown),
];

/// Every key. The features' come first, so that one of them may take an arrow key while it is allowed to.
pub static KEYS: LazyLock<Vec<(KeyboardShortcut, Command)>> = LazyLock::new(|| {
    [
        wrapped(navigation::KEYS, Command::Navigation),
        wrapped(reading::KEYS, Command::Reading),
        wrapped(problems::KEYS, Command::Problems),
        wrapped(inspector::KEYS, Command::Inspector),
        OWN_KEYS.to_vec(),
    ]
    .concat()
});

fn wrapped<C: Copy>(table: &[(KeyboardShortcut, C)], wrap: fn(C) -> Command) -> Vec<(KeyboardShortcut, Command)> {
    table.iter().map(|&(keys, command)| (keys, wrap(command))).collect()
}

impl Command {
    pub fn label(self) -> String {
        let label = match self {
            Command::Open => "Open…",
            Command::OpenTour => "Open the Tour",
            Command::OpenLatexExample => "Open the LaTeX Example",
            Command::ClearRecent => "Clear Recent Files",
            Command::ChooseRoot => "Choose Document…",
            Command::Export => "Export…",
            Command::CopyPath => "Copy Path",
            Command::Reload => "Reload",
            Command::Program(program) => program.map_or("Automatic", Program::name),
            Command::ToggleCommands => "Allow Commands in This Folder",
            Command::Stop => "Stop",
            Command::Close => "Close",
            Command::Quit => "Quit",
            Command::ZoomIn => "Zoom In",
            Command::ZoomOut => "Zoom Out",
            Command::Zoom(Zoom::Automatic) => "Automatic Zoom",
            Command::Zoom(Zoom::FitWidth) => "Fit Width",
            Command::Zoom(Zoom::FitPage) => "Fit Page",
            Command::Zoom(Zoom::Scale(scale)) => return percent(scale),
            Command::ToggleSpread => "Facing Pages",
            Command::Theme(Theme::System) => "System Theme",
            Command::Theme(Theme::Light) => "Light Theme",
            Command::Theme(Theme::Dark) => "Dark Theme",
            Command::ToggleDarkPages => "Dark Pages",
            Command::PreviousPage => "Previous Page",
            Command::NextPage => "Next Page",
            Command::FirstPage => "First Page",
            Command::LastPage => "Last Page",
            Command::AskForPage => "Go to Page…",
            Command::LineUp => "Scroll Up",
            Command::LineDown => "Scroll Down",
            Command::Left => "Scroll Left",
            Command::Right => "Scroll Right",
            Command::ScreenUp => "Previous Screen",
            Command::ScreenDown => "Next Screen",
            Command::Problems(command) => command.label(),
            Command::Inspector(command) => command.label(),
            Command::Reading(command) => command.label(),
            Command::Sync(command) => command.label(),
            Command::Navigation(command) => command.label(),
        };
        label.to_owned()
    }
}

pub fn percent(scale: f64) -> String {
    format!("{:.0}%", scale * 100.0)
}
