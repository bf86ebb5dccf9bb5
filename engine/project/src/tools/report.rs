//! What a tool has to say about a document.

use quoin_persist::Persist;

use crate::LoadedFile;

/// One error or warning, with the user's names for the files.
#[derive(Clone, Debug, Persist)]
pub struct ToolReport {
    /// How grave it is.
    pub kind: ToolReportKind,
    /// One line.
    pub message: String,
    /// How to find its cause.
    pub place: PlaceHint,
}

/// The kinds of [`ToolReport`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Persist)]
pub enum ToolReportKind {
    /// The tool failed, or a file that it needs is missing.
    Error,
    /// It went on.
    Warning,
    /// It is not installed, or is one that Quoin does not run.
    Unavailable,
    /// It would need the user's leave.
    Refused,
}

/// How to find the place of a [`ToolReport`].
#[derive(Clone, Debug, Persist)]
pub enum PlaceHint {
    /// It has none.
    None,
    /// This line of a database or style, counted from 1.
    Line(LoadedFile, usize),
    /// Where the user's files first have this text.
    Text(String),
}

impl ToolReport {
    pub(super) fn new(kind: ToolReportKind, message: String, place: PlaceHint) -> ToolReport {
        ToolReport { kind, message, place }
    }
}
