//! The four modes of interaction.

use quoin_persist::Persist;

/// How readily the engine stops to ask.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Persist)]
pub enum Interaction {
    Batch,
    Nonstop,
    Scroll,
    ErrorStop,
}
