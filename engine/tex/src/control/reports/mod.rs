//! What is said when something does not fit into a list, and how the run recovers.

pub(crate) mod directions;
pub(crate) mod missing;
pub(crate) mod recover;
pub(crate) mod warnings;

pub(crate) use self::directions::{EXPLANATION, are_enabled, boundary};
pub(crate) use self::warnings::BoxContext;
