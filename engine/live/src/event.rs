//! What a [`Document`](crate::Document) tells of its runs.

use std::sync::{Arc, Weak};

use crossbeam_channel::Sender;

use crate::{Answer, Buffers, Diagnostic, Error, PageSource, Paper, RunPosition, Snapshot, Sources};

/// Each run sends `Started`, any number of `Shipped`, and then one of `Done`, `Cancelled` and `Failed`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    Started,
    /// The run has to make this format first, which takes seconds.
    MakingFormat(String),
    /// A page is ready ahead of the snapshot. `number` counts from 1. Only pages that were typeset again are
    /// sent, those at the edit first, and a page may come again in a later pass.
    #[non_exhaustive]
    Shipped {
        number: usize,
        source: PageSource,
        /// As [`Page::dvi`](crate::Page::dvi).
        page: quoin_dvi::Page,
        paper: Paper,
        /// Keep it while drawing the page.
        turn: DrawingGuard,
    },
    /// The run came to its end, with or without errors.
    Done(Arc<Snapshot>),
    /// The run was stopped, or gave way to a newer one.
    Cancelled,
    /// The document could not be run. It is tried again when it changes.
    Failed(Error),
    /// One of a run's first errors, as soon as it arises, if the settings [ask for
    /// that](crate::Settings::announces_errors). Only the snapshot has the last word: a later pass may not have the
    /// error.
    Erred(Box<Diagnostic>, Sources),
    /// To a [question](crate::Document::ask) about this snapshot. It comes between runs.
    Answered(Weak<Snapshot>, Answer),
    /// The run in progress, or else the last one, is a run of these buffers. It follows `Started` in a document that
    /// has been [given](crate::Document::set_buffers) any, and comes by itself for buffers that change nothing.
    HasBuffers(Buffers),
    /// The first pages that a [resumed](crate::Settings::resumes) document had when it was last open. They may be out of
    /// date, so they are not for showing. Their fonts can be loaded while the run checks them.
    Recalled(Vec<PageSource>, Paper),
    /// Where the run is. It comes a few times a second, once the run has lasted a second.
    Reached(RunPosition),
}

/// After the pages of an edit, a run waits a few milliseconds for these to be dropped. The rest of its work would
/// compete with drawing them.
#[derive(Clone, Debug)]
pub struct DrawingGuard {
    pub(crate) _held: Option<Sender<()>>,
}
