//! The commands, each with its one name and its keys, for the menus, the toolbar and the keyboard alike.

use std::sync::LazyLock;

use eframe::egui::{Key, KeyboardShortcut, Modifiers};
use quoin_live::Program;

use super::settings::Theme;
use crate::window::{
    document::Zoom,
    features::{changes, inspector, measuring, navigation, presenting, problems, reading, sync},
    widgets::keys::{control, control_shift, plain, shift},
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
    Print,
    CountWords,
    Settings,
    Palette,
    ShowKeys,
    ShowManual,
    ToggleBare,
    ToggleFullScreen,
    ToggleCrop,
    TogglePopups,
    ToggleVimKeys,
    ToggleSplit,
    SwitchHalf,
    NextTab,
    PreviousTab,
    HalfScreenUp,
    HalfScreenDown,
    Changes(changes::Command),
    Measuring(measuring::Command),
    Presenting(presenting::Command),
    Problems(problems::Command),
    Inspector(inspector::Command),
    Reading(reading::Command),
    Sync(sync::Command),
    Navigation(navigation::Command),
}

/// Menus show a command's first entry. egui lets a key match with an extra Shift, so Shift+Space comes before Space.
const OWN_KEYS: &[(KeyboardShortcut, Command)] = &[
    (control(Key::O), Command::Open),
    (control(Key::E), Command::Export),
    (control(Key::K), Command::Palette),
    (control_shift(Key::P), Command::Palette),
    (control(Key::P), Command::Print),
    (control(Key::Comma), Command::Settings),
    (shift(Key::F1), Command::ShowKeys),
    (plain(Key::F1), Command::ShowManual),
    (plain(Key::F7), Command::ToggleBare),
    (plain(Key::F11), Command::ToggleFullScreen),
    (control(Key::Num4), Command::ToggleCrop),
    (control(Key::Backslash), Command::ToggleSplit),
    (plain(Key::F6), Command::SwitchHalf),
    (KeyboardShortcut::new(Modifiers::CTRL.plus(Modifiers::SHIFT), Key::Tab), Command::PreviousTab),
    (KeyboardShortcut::new(Modifiers::CTRL, Key::Tab), Command::NextTab),
    (control(Key::PageUp), Command::PreviousTab),
    (control(Key::PageDown), Command::NextTab),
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
        wrapped(presenting::KEYS, Command::Presenting),
        wrapped(navigation::KEYS, Command::Navigation),
        wrapped(measuring::KEYS, Command::Measuring),
        wrapped(reading::KEYS, Command::Reading),
        wrapped(problems::KEYS, Command::Problems),
        wrapped(inspector::KEYS, Command::Inspector),
        OWN_KEYS.to_vec(),
    ]
    .concat()
});

/// With Vim's keys chosen, these take the place of others. The characters are in [`VIM_CHARACTERS`].
pub static VIM_KEYS: LazyLock<Vec<(KeyboardShortcut, Command)>> = LazyLock::new(|| {
    let own: [(Key, Command); 6] = [
        (Key::D, Command::HalfScreenDown),
        (Key::U, Command::HalfScreenUp),
        (Key::F, Command::ScreenDown),
        (Key::B, Command::ScreenUp),
        (Key::O, Command::Navigation(navigation::Command::Back)),
        (Key::I, Command::Navigation(navigation::Command::Forward)),
    ];
    // On macOS that is the Control key too, and the commands keep theirs with Cmd.
    let is_taken = |keys: &KeyboardShortcut| {
        *keys == plain(Key::N) || !cfg!(target_os = "macos") && own.iter().any(|(key, _)| *keys == control(*key))
    };
    let own = own.iter().map(|&(key, command)| (KeyboardShortcut::new(Modifiers::CTRL, key), command));
    own.chain(KEYS.iter().copied().filter(|(keys, _)| !is_taken(keys))).collect()
});

/// A number before one repeats it, or for `gg` and `G` names a page.
pub const VIM_CHARACTERS: &[(&str, Command)] = &[
    ("j", Command::LineDown),
    ("k", Command::LineUp),
    ("h", Command::Left),
    ("l", Command::Right),
    ("J", Command::NextPage),
    ("K", Command::PreviousPage),
    ("gg", Command::FirstPage),
    ("G", Command::LastPage),
    ("gt", Command::NextTab),
    ("gT", Command::PreviousTab),
    ("/", Command::Reading(reading::Command::Find)),
    ("n", Command::Reading(reading::Command::FindNext)),
    ("N", Command::Reading(reading::Command::FindPrevious)),
    (":", Command::Palette),
];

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
            Command::Print => "Print…",
            Command::CountWords => "Word Count…",
            Command::Settings => "Settings…",
            Command::Palette => "Command Palette…",
            Command::ShowKeys => "Keyboard Shortcuts",
            Command::ShowManual => "Manual",
            Command::ToggleBare => "Only the Page",
            Command::ToggleFullScreen => "Full Screen",
            Command::ToggleCrop => "Crop Margins",
            Command::TogglePopups => "Popups for References",
            Command::ToggleVimKeys => "Vim’s Keys",
            Command::ToggleSplit => "Split View",
            Command::SwitchHalf => "Other Half",
            Command::NextTab => "Next Document",
            Command::PreviousTab => "Previous Document",
            Command::HalfScreenUp => "Half a Screen Up",
            Command::HalfScreenDown => "Half a Screen Down",
            Command::Changes(command) => command.label(),
            Command::Measuring(command) => command.label(),
            Command::Presenting(command) => command.label(),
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
