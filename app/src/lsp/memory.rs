//! What a document has last told of itself, for the requests that cannot wait for newer answers.

use std::{
    cell::RefCell,
    sync::{Arc, Weak},
};

use quoin_live::{
    Snapshot,
    language::{DocumentIndex, Vocabulary},
};

/// One for each document.
#[derive(Default)]
pub(super) struct Memory {
    /// With the snapshot that it is of.
    pub index: RefCell<Option<(Weak<Snapshot>, Arc<DocumentIndex>)>>,
    /// That of the place that was asked about last.
    pub vocabulary: RefCell<Option<Arc<Vocabulary>>>,
}
