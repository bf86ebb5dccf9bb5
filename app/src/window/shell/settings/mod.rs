//! What the window remembers. `docs/window.md` describes the file.
//!
//! Every field has a default, so a release can add one without raising the version.

mod store;

use std::path::{Path, PathBuf};

use quoin_live::Program;
use serde::{Deserialize, Serialize};
pub use store::Store;

use crate::remembered::{self, ChosenProgram, ChosenRoot, FolderLeave};
use crate::window::{
    document::ViewState,
    features::{changes, cropping, inspector, measuring, navigation, popups, printing, problems, reading, sync},
};

const MAX_RECENT: usize = 50;
const MAX_PROGRAMS: usize = 200;
const MAX_LEAVES: usize = 200;
const MAX_ROOTS: usize = 1000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub preferences: Preferences,
    /// The latest first.
    pub recent: Vec<RecentFile>,
    /// The latest first. Clearing the recent files leaves these.
    pub programs: Vec<ChosenProgram>,
    /// The latest first.
    pub commands: Vec<FolderLeave>,
    /// The latest first.
    pub roots: Vec<ChosenRoot>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub theme: Theme,
    pub dark_pages: bool,
    pub spread: bool,
    /// Only the page is shown.
    pub bare: bool,
    pub vim_keys: bool,
    pub log: problems::LogSettings,
    /// In points.
    pub window_size: [f32; 2],
    pub problems: problems::Settings,
    pub inspector: inspector::Settings,
    pub reading: reading::Settings,
    pub sync: sync::Settings,
    pub navigation: navigation::Settings,
    pub changes: changes::Settings,
    pub cropping: cropping::Settings,
    pub measuring: measuring::Settings,
    pub popups: popups::Settings,
    pub printing: printing::Settings,
}

impl Default for Preferences {
    fn default() -> Preferences {
        Preferences {
            theme: Theme::System,
            dark_pages: false,
            spread: false,
            bare: false,
            vim_keys: false,
            log: Default::default(),
            window_size: [1000.0, 860.0],
            problems: Default::default(),
            inspector: Default::default(),
            reading: Default::default(),
            sync: Default::default(),
            navigation: Default::default(),
            changes: Default::default(),
            cropping: Default::default(),
            measuring: Default::default(),
            popups: Default::default(),
            printing: Default::default(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Theme {
    System,
    Light,
    Dark,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecentFile {
    pub path: PathBuf,
    #[serde(default)]
    pub view: ViewState,
}

/// The file is told of changes and not of the whole state, so that two windows keep each other's recent files.
#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    Preferences(Preferences),
    Visit(RecentFile),
    /// Whether the documents in this folder may run commands.
    Leave(PathBuf, bool),
    ClearRecent,
    /// `None` forgets the choice for that document.
    Program(PathBuf, Option<Program>),
    Root(ChosenRoot),
}

impl Settings {
    pub fn apply(&mut self, change: Change) {
        match change {
            Change::Preferences(preferences) => self.preferences = preferences,
            // JSON cannot hold such a name.
            Change::Visit(RecentFile { path, .. }) | Change::Leave(path, _) | Change::Program(path, _)
                if path.to_str().is_none() => {}
            Change::Root(chosen) if chosen.path.to_str().and(chosen.root.to_str()).is_none() => {}
            Change::Visit(visit) => put_first(&mut self.recent, visit, |it| &it.path, MAX_RECENT),
            Change::Leave(folder, allowed) => {
                put_first(&mut self.commands, FolderLeave { folder, allowed }, |it| &it.folder, MAX_LEAVES)
            }
            Change::Root(chosen) => put_first(&mut self.roots, chosen, |it| &it.path, MAX_ROOTS),
            Change::ClearRecent => self.recent.clear(),
            Change::Program(path, None) => self.programs.retain(|chosen: &ChosenProgram| chosen.path != path),
            Change::Program(path, Some(program)) => {
                let chosen: ChosenProgram = ChosenProgram { path, program: program.name().into() };
                put_first(&mut self.programs, chosen, |it| &it.path, MAX_PROGRAMS)
            }
        }
    }

    pub fn program_of(&self, path: &Path) -> Option<Program> {
        Program::named(&self.programs.iter().find(|chosen: &&ChosenProgram| chosen.path == path)?.program)
    }

    /// `None` if the user has not been asked.
    pub fn leave_for(&self, folder: &Path) -> Option<bool> {
        remembered::leave_for(folder, &self.commands)
    }

    pub fn view_of(&self, path: &Path) -> ViewState {
        self.recent.iter().find(|recent| recent.path == path).map(|recent| recent.view).unwrap_or_default()
    }
}

/// In place of any entry for the same path. The last ones make room.
fn put_first<T>(list: &mut Vec<T>, entry: T, path_of: fn(&T) -> &PathBuf, most: usize) {
    list.retain(|other: &T| path_of(other) != path_of(&entry));
    list.insert(0, entry);
    list.truncate(most);
}
