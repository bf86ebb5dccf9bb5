//! From lists to lines, pages and formulas.
//!
//! Everything here is a function of a list, its parameters and the fonts. Nothing reads input or settings, or reports
//! a mistake: what is wrong with a result is returned with it.

pub(crate) mod hlist;
mod hyphenation;
pub(crate) mod justify;
pub(crate) mod linebreak;
pub(crate) mod math;
pub(crate) mod page;
pub(crate) mod vlist;
