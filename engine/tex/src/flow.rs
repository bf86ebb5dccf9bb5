//! How a run is given up from any depth.

/// The run cannot go on: it was cancelled, or a fatal error has been reported.
#[derive(Debug)]
pub(crate) struct Stop;

pub(crate) type Flow<T = ()> = Result<T, Stop>;
