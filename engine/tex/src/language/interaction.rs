//! The four modes of interaction.

/// How readily the engine stops to ask.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Interaction {
    Batch,
    Nonstop,
    Scroll,
    ErrorStop,
}
