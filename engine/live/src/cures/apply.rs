//! Makes a cure's edits in the user's files, and takes them back.
//!
//! What stays true: a file is replaced whole or not at all, and only if it is still the one that the edits were made
//! for. All of it but the edited text keeps its bytes, whatever its encoding.

use std::{fs, io, path::PathBuf};

use quoin_advice::{Cure, Edit};
use quoin_project::text;

use crate::{Source, Sources};

/// Why the files were left as they are.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ApplyError {
    #[error("{0} has changed in the meantime")]
    Changed(String),
    #[error("{0} is read-only")]
    ReadOnly(String),
    #[error("{0} has damaged characters, and could not be written back as it was")]
    Damaged(String),
    #[error("{0}: {1}")]
    Io(String, io::Error),
    #[error("the text to change is not in a file of the document's own")]
    NoFile,
}

/// The files that a cure has changed, with their contents before and after.
#[derive(Clone, Debug)]
pub struct AppliedCure(Vec<FileChange>);

#[derive(Clone, Debug)]
struct FileChange {
    name: String,
    path: PathBuf,
    from: Vec<u8>,
    to: Vec<u8>,
}

impl AppliedCure {
    /// Writes a cure into the files. `sources` are those of the snapshot that it is for.
    pub fn apply(cure: &Cure, sources: &Sources) -> Result<AppliedCure, ApplyError> {
        let change = |edits: &[Edit]| {
            let source: &Source = sources.get(edits[0].file).ok_or(ApplyError::NoFile)?;
            let (name, path): (String, PathBuf) = (source.name.clone(), source.path.clone().ok_or(ApplyError::NoFile)?);
            let from: Vec<u8> = fs::read(&path).map_err(|error| ApplyError::Io(name.clone(), error))?;
            if !source.is_text_of(from.clone()) {
                return Err(ApplyError::Changed(name));
            }
            let edited: Vec<u8> = Edit::apply(edits, edits[0].file, &source.bytes).ok_or(ApplyError::NoFile)?;
            let to: Vec<u8> =
                text::saved_like(&from, &source.bytes, &edited).ok_or(ApplyError::Damaged(name.clone()))?;
            Ok(FileChange { name, path, from, to })
        };
        let by_file = cure.edits.chunk_by(|one: &Edit, other: &Edit| one.file == other.file);
        let changes: Vec<FileChange> = by_file.map(change).collect::<Result<_, ApplyError>>()?;
        if changes.is_empty() { Err(ApplyError::NoFile) } else { write(&changes).map(|()| AppliedCure(changes)) }
    }

    /// Puts the files back, if they are still as the cure left them.
    pub fn undo(&self) -> Result<(), ApplyError> {
        let reversed = |it: &FileChange| FileChange { from: it.to.clone(), to: it.from.clone(), ..it.clone() };
        write(&self.0.iter().map(reversed).collect::<Vec<FileChange>>())
    }
}

/// If one file cannot be written, those before it are put back.
fn write(changes: &[FileChange]) -> Result<(), ApplyError> {
    for FileChange { name, path, from, .. } in changes {
        let failure = |error: io::Error| ApplyError::Io(name.clone(), error);
        if fs::metadata(path).map_err(failure)?.permissions().readonly() {
            return Err(ApplyError::ReadOnly(name.clone()));
        }
        if fs::read(path).map_err(failure)? != *from {
            return Err(ApplyError::Changed(name.clone()));
        }
    }
    for (index, change) in changes.iter().enumerate() {
        if let Err(error) = quoin_store::write_user_data(&change.path, &change.to) {
            changes[..index]
                .iter()
                .for_each(|done: &FileChange| _ = quoin_store::write_user_data(&done.path, &done.from));
            return Err(ApplyError::Io(change.name.clone(), error));
        }
    }
    Ok(())
}
