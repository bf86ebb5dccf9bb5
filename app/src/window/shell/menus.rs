//! What the menus hold. The palette and the list of keys are made from them too.

use std::sync::LazyLock;

use quoin_live::Program;

use super::{command::Command, settings::Theme};
use crate::window::{
    document::Zoom,
    features::{
        changes, inspector,
        measuring::{self, CopyFormat, Tool},
        navigation, presenting, problems, reading, sync,
    },
};

pub enum Entry {
    Command(Command),
    Separator,
    Submenu(&'static str, Vec<Entry>),
    RecentFiles,
}

pub static MENUS: LazyLock<[(&str, Vec<Entry>); 6]> = LazyLock::new(|| {
    let inspect: Vec<Entry> = feature(inspector::MENU, Command::Inspector);
    let help: Vec<Entry> = groups(&[
        &[Command::Palette, Command::ShowKeys, Command::ShowManual],
        &[Command::OpenTour, Command::OpenLatexExample],
    ]);
    [("File", file()), ("View", view()), ("Go", go()), ("Tools", tools()), ("Inspect", inspect), ("Help", help)]
});

fn file() -> Vec<Entry> {
    let first: [Entry; 7] = [
        Entry::Command(Command::Open),
        Entry::RecentFiles,
        Entry::Separator,
        Entry::Command(Command::ChooseRoot),
        Entry::Submenu("Typeset As", programs()),
        Entry::Command(Command::ToggleCommands),
        Entry::Separator,
    ];
    let rest: &[&[Command]] = &[
        &[Command::Export, Command::Print],
        &[Command::Reload, Command::Stop, Command::CopyPath],
        &[Command::Settings],
        &[Command::Close, Command::Quit],
    ];
    first.into_iter().chain(groups(rest)).collect()
}

pub fn programs() -> Vec<Entry> {
    groups(&[&[Command::Program(None)], &Program::ALL.map(|program: Program| Command::Program(Some(program)))])
}

fn view() -> Vec<Entry> {
    groups(&[
        &[Command::ZoomIn, Command::ZoomOut],
        &[Zoom::Automatic, Zoom::Scale(1.0), Zoom::FitWidth, Zoom::FitPage].map(Command::Zoom),
        &[Command::ToggleCrop, Command::ToggleSpread, Command::ToggleSplit, Command::ToggleDarkPages],
        &[
            Command::Navigation(navigation::Command::ToggleContents),
            Command::Reading(reading::Command::ToggleThumbnails),
            Command::Problems(problems::Command::Toggle),
            Command::Problems(problems::Command::ToggleLog),
        ],
        &[Command::ToggleBare, Command::ToggleFullScreen],
        &[presenting::Command::Present, presenting::Command::PresentWithNotes].map(Command::Presenting),
    ])
}

fn go() -> Vec<Entry> {
    groups(&[
        &[navigation::Command::Back, navigation::Command::Forward].map(Command::Navigation),
        &[Command::PreviousPage, Command::NextPage, Command::ScreenUp, Command::ScreenDown],
        &[Command::FirstPage, Command::LastPage, Command::AskForPage],
        &[problems::Command::Previous, problems::Command::Next, problems::Command::UndoCure].map(Command::Problems),
        &[Command::SwitchHalf, Command::PreviousTab, Command::NextTab],
    ])
}

fn tools() -> Vec<Entry> {
    let measure = |command: measuring::Command| Command::Measuring(command);
    groups(&[
        &[reading::Command::Find, reading::Command::FindNext, reading::Command::FindPrevious].map(Command::Reading),
        &[Command::Reading(reading::Command::Copy), Command::Reading(reading::Command::SelectAll), Command::CountWords],
        &[
            measure(measuring::Command::Toggle(Tool::Region)),
            measure(measuring::Command::Copy(CopyFormat::Png)),
            measure(measuring::Command::Copy(CopyFormat::Svg)),
            measure(measuring::Command::Copy(CopyFormat::Pdf)),
        ],
        &[
            Command::Reading(reading::Command::ToggleMagnifier),
            measure(measuring::Command::Toggle(Tool::Ruler)),
            measure(measuring::Command::ToggleMargins),
        ],
        &[sync::Command::ToggleFollow, sync::Command::ChooseEditor].map(Command::Sync),
    ])
}

pub const THEMES: [Command; 3] =
    [Command::Theme(Theme::System), Command::Theme(Theme::Light), Command::Theme(Theme::Dark)];

/// The switches of the dialog for settings, under their headings.
pub const SWITCHES: [(&str, &[Command]); 3] = [
    ("Pages", &[Command::ToggleDarkPages, Command::ToggleSpread, Command::ToggleCrop, Command::TogglePopups]),
    (
        "Saving",
        &[
            Command::Changes(changes::Command::ToggleFollowing),
            Command::Changes(changes::Command::ToggleShowing),
            Command::Sync(sync::Command::ToggleFollow),
        ],
    ),
    ("Keys", &[Command::ToggleVimKeys]),
];

/// Each once, with the menu or the submenu that has it.
pub fn all_commands() -> Vec<(&'static str, Command)> {
    let mut all: Vec<(&str, Command)> = MENUS.iter().flat_map(|(name, entries)| commands_in(name, entries)).collect();
    for command in SWITCHES.iter().flat_map(|(_, commands)| *commands).chain(&THEMES) {
        all.extend(all.iter().all(|(_, known)| known != command).then_some(("Settings", *command)));
    }
    all
}

fn commands_in(name: &'static str, entries: &[Entry]) -> Vec<(&'static str, Command)> {
    let commands = |entry: &Entry| match entry {
        Entry::Command(command) => vec![(name, *command)],
        Entry::Submenu(name, entries) => commands_in(name, entries),
        Entry::RecentFiles => vec![(name, Command::ClearRecent)],
        Entry::Separator => Vec::new(),
    };
    entries.iter().flat_map(commands).collect()
}

fn feature<C: Copy>(menu: &[&[C]], wrap: fn(C) -> Command) -> Vec<Entry> {
    let commands: Vec<Vec<Command>> = menu.iter().map(|group| group.iter().copied().map(wrap).collect()).collect();
    groups(&commands.iter().map(Vec::as_slice).collect::<Vec<&[Command]>>())
}

/// With a separator between each and the next.
pub fn groups(groups: &[&[Command]]) -> Vec<Entry> {
    let entries = |group: &&[Command]| {
        [Entry::Separator].into_iter().chain(group.iter().copied().map(Entry::Command)).collect::<Vec<Entry>>()
    };
    groups.iter().flat_map(entries).skip(1).collect()
}
