//! What the user has chosen in the window: programs for documents, and documents for files that several read. The
//! command line and the server heed these too.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use quoin_live::Program;
use quoin_project::is_same_file;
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

/// An entry of `roots` in the settings. Both paths are absolute.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ChosenRoot {
    /// A file that several documents read.
    pub path: PathBuf,
    pub root: PathBuf,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct StoredChoices {
    programs: Vec<ChosenProgram>,
    roots: Vec<ChosenRoot>,
    commands: Vec<FolderLeave>,
}

/// Settings that cannot be read hold none.
fn stored_choices() -> Option<StoredChoices> {
    let bytes: Vec<u8> = fs::read(settings_folder()?.join(SETTINGS_FILE)).ok()?;
    serde_json::from_slice(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes)).ok()
}

/// The choice for the document whose root file is `root`.
pub fn program_of(root: &Path) -> Option<Program> {
    let programs: Vec<ChosenProgram> = stored_choices()?.programs;
    Program::named(&programs.iter().find(|chosen: &&ChosenProgram| is_same_file(&chosen.path, root))?.program)
}

/// The one of `roots` that was chosen for a file. A document that no longer reads the file is no choice.
pub fn root_among<'a>(chosen: &[ChosenRoot], file: &Path, roots: &'a [PathBuf]) -> Option<&'a PathBuf> {
    let chosen: &ChosenRoot = chosen.iter().find(|chosen: &&ChosenRoot| is_same_file(&chosen.path, file))?;
    roots.iter().find(|root: &&PathBuf| is_same_file(root, &chosen.root))
}

/// Decides between the documents that read a file, where nobody can be asked.
pub fn root_of(file: &Path, roots: &[PathBuf]) -> Result<PathBuf> {
    let chosen: Option<&PathBuf> = root_among(&stored_choices().unwrap_or_default().roots, file, roots);
    chosen.cloned().with_context(|| {
        format!(
            "{} is part of several documents: {}. Use one of those, name it in a `% !TEX root = ...` comment, or open \
             the file in Quoin's window, which asks and remembers",
            file.display(),
            listed(roots)
        )
    })
}

/// For a message.
pub fn listed(files: &[PathBuf]) -> String {
    const MOST_NAMED: usize = 20;
    let names: Vec<String> = files.iter().take(MOST_NAMED).map(|file: &PathBuf| file.display().to_string()).collect();
    names.join(", ") + if files.len() > MOST_NAMED { " and others" } else { "" }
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
    let folder: PathBuf = quoin_project::folder_of(root);
    stored_choices().is_some_and(|it: StoredChoices| leave_for(&folder, &it.commands) == Some(true))
}

/// `None` if the user has not been asked.
pub fn leave_for(folder: &Path, answers: &[FolderLeave]) -> Option<bool> {
    answers.iter().find(|answer: &&FolderLeave| answer.folder == folder).map(|answer: &FolderLeave| answer.allowed)
}
