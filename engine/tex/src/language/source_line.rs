//! A line of the source, as a message names it.

use quoin_boxes::Span;
use quoin_persist::Persist;

/// A line that a later message may name, by way of [`Print::line_number`](crate::print::Print::line_number).
#[derive(Clone, Copy, Debug, Default, Persist)]
pub(crate) struct SourceLine {
    /// Of its first byte. Only a file's line has one.
    pub(crate) start: Span,
    /// As it was counted. An edit further up may have changed it since.
    pub(crate) number: i32,
}

impl PartialEq for SourceLine {
    fn eq(&self, other: &Self) -> bool {
        self.start == other.start && (self.start.file().is_some() || self.number == other.number)
    }
}
