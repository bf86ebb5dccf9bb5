//! The language that Knuth's memo of July 1977 describes, with no I/O of its own.
//!
//! It yields the same pages and diagnostics as Quoin's TeX82, and shares with it only what `quoin_boxes` holds.
//! `docs/tex77.md` is its manual, and lists what was decided where the memo does not say.

mod breaking;
mod characters;
mod control;
mod expand;
mod fonts;
mod hlist;
mod host;
mod hyphenation;
mod input;
mod justify;
mod machine;
mod macros;
mod math;
mod page;
mod primitives;
mod report;
mod scan;
mod settings;
#[cfg(test)]
mod tests;
mod vlist;

pub use host::{File, Host, Outcome};
pub use machine::typeset;
