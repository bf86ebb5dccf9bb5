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
    let bytes: Vec<u8> = fs::read(settings_folder()?.join(SETTINGS_FILE)).ok()?;
    let stored: Stored = serde_json::from_slice(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes)).ok()?;
    let chosen: &ChosenProgram =
        stored.programs.iter().find(|chosen: &&ChosenProgram| quoin_project::is_same_file(&chosen.path, root))?;
    Program::named(&chosen.program)
}
