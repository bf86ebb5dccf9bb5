//! Setting text in horizontal mode.

pub(crate) mod accents;
mod classes;
pub(crate) mod discretionaries;
mod ligatures;
mod microtype;
mod native;
pub(crate) mod prose;
mod shaped_spaces;
pub(crate) mod word;
