//! What can be told from the spelling of specials, without running them: their kind, the paper that they ask for, and
//! what one page leaves to the next.
//!
//! This is the lower half of `quoin-compose`, which runs them. It is a crate of its own for one reason. A
//! `quoin_dvi::Page` promises its callers its paper and what it inherits, and `quoin-compose` depends on `quoin-dvi`.
//! So `quoin-dvi` hands its specials to this crate unread. No other crate should depend on it.

mod carried;
mod paper;
mod summary;
mod words;

pub use carried::{CarriedState, InheritedSpecials};
pub use paper::paper_of;
pub use summary::SpecialsSummary;
pub use words::SpecialWords;
