//! What the window hears of a run.

use std::{
    ops::Range,
    sync::Arc,
    time::{Duration, Instant},
};

use quoin_live::{PageSource, Paper, RunPosition, Snapshot};

use super::{Notice, RunLog};

/// What the thread that typesets has to tell.
#[derive(Debug)]
pub enum RunEvent {
    Started,
    MakingFormat,
    /// A long run is at this file and line.
    Reached(RunPosition),
    /// Only pages that were typeset again, in any order, and some more than once.
    Shipped {
        index: usize,
        page: PageSource,
        paper: Paper,
    },
    Done {
        pages: Vec<PageSource>,
        paper: Paper,
        report: RunReport,
    },
    /// The run was stopped, or gave way to a newer one.
    Cancelled,
    /// The document could not be run.
    Failed(String),
}

/// Of a run that came to its end.
#[derive(Debug, Default)]
pub struct RunReport {
    /// Then its pages are only the beginning of the document.
    pub died_early: bool,
    pub errors: usize,
    pub warnings: usize,
    pub findings: usize,
    /// The first error, and whatever is not in the log.
    pub notices: Vec<Notice>,
    pub log: RunLog,
    pub snapshot: Option<Arc<Snapshot>>,
    /// From the save being noticed to the run's end. None for a DVI file.
    pub time: Option<Range<Instant>>,
}

/// What the last run that came to its end has cost.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RunCost {
    /// From the save until a changed page in view had its new pixels.
    pub to_page: Option<Duration>,
    pub total: Duration,
    /// A page counts once, in however many passes it was typeset.
    pub pages_typeset: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RunOutcome {
    Complete,
    DiedEarly,
    Stopped,
    Failed,
}

#[derive(Clone, Debug)]
pub struct Progress {
    pub since: Instant,
    /// The number of the page last shipped.
    pub pages: usize,
    pub is_making_format: bool,
    /// Known once the run has lasted a while.
    pub position: Option<RunPosition>,
}

impl Progress {
    pub(super) fn begin() -> Progress {
        Progress { since: Instant::now(), pages: 0, is_making_format: false, position: None }
    }
}
