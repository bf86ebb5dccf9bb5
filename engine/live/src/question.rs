//! What a [`Document`](crate::Document) can be asked about its latest snapshot, and what it answers.

use std::{path::PathBuf, sync::Arc};

use crate::{
    Reasons, TriedCure,
    language::{CommandFacts, DocumentIndex, Vocabulary},
};

/// Work that takes typesetting, and is done while there is nothing else to typeset.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Question {
    /// The cures for the diagnostic with this index.
    Cures(usize),
    /// How the node with this [path](crate::tree) came about, on the page with this index.
    Why(usize, Vec<u32>),
    /// What the command or environment means that stands at this byte of a file, as the snapshot has its text.
    Command(PathBuf, usize),
    /// Which commands and environments are defined for a backslash at this byte of a file.
    Vocabulary(PathBuf, usize),
    /// What is known of the document's labels, citations, headings and files.
    Index,
}

/// What has been found out for a [`Question`] of the same kind.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Answer {
    /// Best first. Each answer that is not final is followed by a fuller one, unless a run comes between.
    #[non_exhaustive]
    Cures { problem: usize, cures: Vec<TriedCure>, is_final: bool },
    #[non_exhaustive]
    Why { page: usize, path: Vec<u32>, reasons: Arc<Reasons> },
    /// There are no facts if no command stands there.
    #[non_exhaustive]
    Command { path: PathBuf, position: usize, facts: Option<Arc<CommandFacts>> },
    #[non_exhaustive]
    Vocabulary { path: PathBuf, position: usize, vocabulary: Arc<Vocabulary> },
    /// `None` if nothing has been typeset.
    Index(Option<Arc<DocumentIndex>>),
}
