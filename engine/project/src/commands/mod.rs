//! The commands that a document runs with `\write18` or a pipe, once the user has given leave.
//!
//! A document's own files are only in memory, and any part of it may be typeset again. So a command is treated as a
//! function: it runs in a [stage](stage) that looks like the document's folder, and what it has changed there is its
//! result. That is given again for as long as the command and its [inputs](inputs) are the same.

mod between_passes;
mod inputs;
mod restricted;
mod shell;
mod stage;
#[cfg(test)]
#[cfg(unix)]
mod tests;
mod without_leave;

use std::{
    collections::{BTreeMap, BTreeSet},
    path::{Path, PathBuf},
    sync::Arc,
};

pub use between_passes::PassCommand;
use inputs::Inputs;
use quoin_persist::Persist;
pub use restricted::{is_bibtex, safe_query};
pub use without_leave::with_fallback;

/// How many results are kept that the document no longer asks for. An undo may want them again.
const MOST_UNUSED: usize = 64;

/// Files and folders that lie over the document's folder, by their relative names.
#[derive(Clone, Debug, Default, PartialEq, Persist)]
pub struct FolderChanges {
    /// `None` for one that has been removed.
    pub files: BTreeMap<PathBuf, Option<Arc<[u8]>>>,
    /// Those that have been made.
    pub folders: BTreeSet<PathBuf>,
}

/// What a command has done.
#[derive(Debug, Default, PartialEq, Persist)]
pub struct CommandResult {
    /// To the document's folder.
    pub changes: FolderChanges,
    /// Its standard output.
    pub printed: Arc<[u8]>,
    /// A sentence for the user, if it has failed and said why, or was stopped.
    pub failure: Option<String>,
}

impl CommandResult {
    /// Whether it has left this very file.
    pub fn has_made(&self, name: &Path, bytes: &Arc<[u8]>) -> bool {
        self.changes.files.get(name).is_some_and(|own: &Option<Arc<[u8]>>| own.as_ref() == Some(bytes))
    }
}

/// The document's folder, as a command is to find it.
pub trait CommandHost {
    /// Absolute.
    fn folder(&self) -> &Path;

    /// The file of exactly this name, from memory or else from the disk. The document depends on it from now on.
    fn read(&mut self, name: &Path) -> Option<Arc<[u8]>>;

    /// The files in memory that have this name with an ending added.
    fn names_with_stem(&self, stem: &Path) -> Vec<PathBuf>;

    /// All that is in memory.
    fn overlay(&self) -> FolderChanges;

    /// Asked every few milliseconds while a command runs.
    fn is_cancelled(&mut self) -> bool;
}

/// Runs the commands of one document, and remembers their results.
#[derive(Default, Persist)]
pub struct Commands {
    done: BTreeMap<Vec<u8>, Vec<Remembered>>,
    /// Counts the runs of the document that came to their end.
    round: u64,
}

#[derive(Persist)]
struct Remembered {
    inputs: Inputs,
    /// Files outside the stage that it names and has changed. As inputs they would make it run for ever.
    overwritten: Vec<PathBuf>,
    result: Arc<CommandResult>,
    last_round: u64,
}

impl Commands {
    /// `None` if it was cancelled.
    pub fn run(&mut self, command: &[u8], host: &mut dyn CommandHost) -> Option<Arc<CommandResult>> {
        self.run_reading(command, &[], host)
    }

    /// For a command that also depends on files which it does not name.
    pub fn run_reading(
        &mut self,
        command: &[u8],
        files: &[PathBuf],
        host: &mut dyn CommandHost,
    ) -> Option<Arc<CommandResult>> {
        let mut inputs: Inputs = inputs::of(command, host);
        inputs.extend(files.iter().filter_map(|name: &PathBuf| Some((crate::name_key(name), host.read(name)?))));
        let mut earlier = self.done.get_mut(command).into_iter().flatten();
        let fits =
            |it: &&mut Remembered| inputs.iter().filter(|(name, _)| !it.overwritten.contains(name)).eq(&it.inputs);
        if let Some(same) = earlier.find(fits) {
            same.last_round = self.round;
            return Some(same.result.clone());
        }
        let result: Arc<CommandResult> = Arc::new(shell::run(command, &inputs, shell::TIME_LIMIT, host)?);
        let is_changed = |name: &PathBuf, bytes: &mut Arc<[u8]>| {
            name.has_root() && !crate::read_file(name).is_ok_and(|now: Arc<[u8]>| now == *bytes)
        };
        let overwritten: Vec<PathBuf> = inputs.extract_if(.., is_changed).map(|(name, _)| name).collect();
        let remembered: Remembered = Remembered { inputs, overwritten, result: result.clone(), last_round: self.round };
        self.done.entry(command.into()).or_default().push(remembered);
        Some(result)
    }

    /// Those that are remembered.
    pub fn results_of(&self, command: &[u8]) -> Vec<Arc<CommandResult>> {
        self.done.get(command).into_iter().flatten().map(|it: &Remembered| it.result.clone()).collect()
    }

    /// After a run that came to its end: lets go of most results that it has not asked for.
    pub fn forget_unused(&mut self) {
        let mut rounds: Vec<u64> = self.done.values().flatten().map(|it: &Remembered| it.last_round).collect();
        rounds.retain(|&round: &u64| round < self.round);
        rounds.sort_unstable();
        if let Some(&too_old) = rounds.iter().nth_back(MOST_UNUSED) {
            self.retain(|it: &Remembered| it.last_round > too_old);
        }
        self.round += 1;
    }

    /// For a document that is opened again. A command that names no file, such as `date`, depends on something else, and
    /// the cause of a failure may be gone.
    pub fn forget_unsure(&mut self) {
        self.retain(|it: &Remembered| !it.inputs.is_empty() && it.result.failure.is_none());
    }

    fn retain(&mut self, keeps: impl Fn(&Remembered) -> bool) {
        self.done.values_mut().for_each(|results: &mut Vec<Remembered>| results.retain(&keeps));
        self.done.retain(|_, results: &mut Vec<Remembered>| !results.is_empty());
    }
}

/// The files that a command depends on. It is not run.
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub fn input_names(command: &[u8], host: &mut dyn CommandHost) -> Vec<PathBuf> {
    inputs::of(command, host).into_keys().collect()
}
