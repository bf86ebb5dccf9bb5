//! What a [`Document`](crate::Document) can be asked about its latest snapshot, and what it answers.

use std::sync::Arc;

use crate::{Reasons, TriedCure};

/// Work that takes typesetting, and is done while there is nothing else to typeset.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Question {
    /// The cures for the diagnostic with this index.
    Cures(usize),
    /// How the node with this [path](crate::tree) came about, on the page with this index.
    Why(usize, Vec<u32>),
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
}
