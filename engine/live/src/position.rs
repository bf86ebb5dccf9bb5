//! Where a long run is, and how often that is told.

use std::{
    fmt,
    time::{Duration, Instant},
};

use quoin_advice::{SourceMap as _, is_users};
use quoin_boxes::Span;

use crate::Sources;

/// A shorter run says nothing.
const PATIENCE: Duration = Duration::from_secs(1);
const INTERVAL: Duration = Duration::from_millis(250);

/// The line that the engine is reading. It is displayed as `parts/one.tex:12`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RunPosition {
    /// As [`Source::name`](crate::Source::name). Inside a package, it is the file of the user's that has loaded that.
    pub file: String,
    /// Counted from 1.
    pub line: usize,
}

impl RunPosition {
    /// `open_files` has the innermost first.
    pub(crate) fn among(open_files: &[Span], sources: &Sources) -> Option<RunPosition> {
        let mut places = open_files.iter().filter_map(|&span: &Span| sources.place(span));
        let place: crate::Place = places.find(|place| sources.text(place.file).is_some_and(is_users))?;
        Some(RunPosition { file: sources.get(place.file)?.name.clone(), line: place.line })
    }
}

impl fmt::Display for RunPosition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

/// When the position is next to be told.
pub(crate) struct PositionTimer(Instant);

impl PositionTimer {
    /// For a run that starts now.
    pub fn start() -> PositionTimer {
        PositionTimer(Instant::now() + PATIENCE)
    }

    /// Says yes once in each interval.
    pub fn take_turn(&mut self) -> bool {
        let now: Instant = Instant::now();
        let is_due: bool = now >= self.0;
        if is_due {
            self.0 = now + INTERVAL;
        }
        is_due
    }
}
