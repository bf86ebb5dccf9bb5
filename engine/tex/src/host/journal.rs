//! What lets a paused engine go on in an edited text, and lets two runs be seen to have met.
//!
//! Two states are compared by value, so nothing may be in them that an edit further up would shift. With a
//! [`Journal`], therefore:
//!
//! - a span is not a byte's position but its number in a [`Numbering`], which it keeps through edits;
//! - a line is known by its span, and its number is asked for when it shows;
//! - the log is a [`LogScript`], whose lines are broken later;
//! - the verdict starts afresh at each pause.
//!
//! The journal is told of everything that a stretch of running takes from outside its state.

use std::ops::Range;
use std::sync::Arc;

use quoin_boxes::{FileId, Span};

use super::Verdict;
use super::numbering::Numbering;
use crate::transcript::LogScript;

/// The part of a host that keeps runs to reuse them. Such a host has no terminal.
pub trait Journal {
    /// A source as it is now.
    fn text(&mut self, file: FileId) -> Option<(Arc<[u8]>, Numbering)>;

    /// The run depends on these bytes. The one past the last stands for the file's end, and a range up to
    /// [`usize::MAX`] for facts about the whole file, such as its size.
    fn note_read(&mut self, file: FileId, bytes: Range<usize>);

    /// The number of the line that starts here. The run depends on it.
    fn line_number(&mut self, start: Span) -> Option<i32>;

    /// Whether to pause near the start of the line that has these bytes, however little has been done since the last pause.
    fn wants_pause_in(&mut self, _file: FileId, _line: Range<usize>) -> bool {
        false
    }

    /// At each pause: the worst that has happened since the one before.
    fn note_verdict(&mut self, verdict: Verdict);

    /// The worst that was noted so far. The run depends on it.
    fn verdict(&mut self) -> Verdict;

    /// Takes the place of [`Output::Log`](crate::Output::Log) and the terminal. The `log` of a diagnostic then counts
    /// the steps of the scripts since the last pause.
    fn record(&mut self, script: LogScript);
}
