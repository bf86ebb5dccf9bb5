//! TeX's lines, pages, formulas, alignments and hyphens, as functions of a list and its parameters.
//!
//! Nothing here knows about tokens, groups or the log. What TeX would tell the user comes back as a value, for the
//! caller to word. So a paragraph can be broken again with other parameters, to try a remedy, without an engine.
//!
//! Section numbers in comments are those of *TeX: The Program*, and mark behaviour that has to match it.

pub mod alignment;
pub mod arithmetic;
pub mod fonts;
pub mod hyphenation;
pub mod linebreak;
pub mod math;
pub mod page;
mod vectors;

pub use vectors::push_with;
