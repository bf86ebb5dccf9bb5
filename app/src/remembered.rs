//! The programs that the user has chosen for documents in the window. The command line heeds them too.

use std::{
    fs,
    path::{Path, PathBuf},
};

use quoin_live::Program;
use serde::{Deserialize, Serialize};

pub const SETTINGS_FILE: &str = "settings.json";

/// `None` where the system has no such place.
pub fn settings_folder() -> Option<PathBuf> {
    Some(dirs::config_dir()?.join("quoin"))
}

/// An entry of `programs` in the settings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ChosenProgram {
    /// The root file, as an absolute path.
    pub path: PathBuf,
    /// A name that this release does not know counts as no choice.
    pub program: String,
}

/// The choice for the document whose root file is `root`. Settings that cannot be read hold none.
pub fn program_of(root: &Path) -> Option<Program> {
    #[derive(Deserialize)]
    struct Stored {
        programs: Vec<ChosenProgram>,
    }
    let stored: Stored = stored()?;
    let chosen: &ChosenProgram =
        stored.programs.iter().find(|chosen: &&ChosenProgram| quoin_project::is_same_file(&chosen.path, root))?;
    Program::named(&chosen.program)
}

/// An entry of `commands` in the settings: the answer to whether the documents in a folder may run commands.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FolderLeave {
    /// As an absolute path. Folders inside it are asked about by themselves.
    pub folder: PathBuf,
    pub allowed: bool,
}

/// Whether the user has given that leave to the folder of the root file `root`.
pub fn allows_commands(root: &Path) -> bool {
    #[derive(Deserialize)]
    struct Stored {
        commands: Vec<FolderLeave>,
    }
    let folder: PathBuf = quoin_project::folder_of(root);
    stored::<Stored>().is_some_and(|it: Stored| leave_for(&folder, &it.commands) == Some(true))
}

/// `None` if the user has not been asked.
pub fn leave_for(folder: &Path, answers: &[FolderLeave]) -> Option<bool> {
    answers.iter().find(|answer: &&FolderLeave| answer.folder == folder).map(|answer: &FolderLeave| answer.allowed)
}

fn stored<T: serde::de::DeserializeOwned>() -> Option<T> {
    let bytes: Vec<u8> = fs::read(settings_folder()?.join(SETTINGS_FILE)).ok()?;
    serde_json::from_slice(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes)).ok()
}
