//! Why a document could not be run at all.

use std::path::PathBuf;

/// A mistake in the document is not one of these: it is a [`Diagnostic`](crate::Diagnostic).
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("cannot read {}: {reason}", path.display())]
    Unreadable { path: PathBuf, reason: String },
    /// The format is missing or damaged.
    #[error("{0}")]
    Format(String),
    #[error("SOURCE_DATE_EPOCH must be a number of seconds since 1970, not `{0}`")]
    Clock(String),
    #[error("stopped after {0:?}, the time that it was given")]
    TimedOut(std::time::Duration),
    #[error("cannot start a thread: {0}")]
    Thread(String),
    #[error("Quoin failed with an internal error, which is a bug in Quoin: {0}")]
    Panic(String),
}
