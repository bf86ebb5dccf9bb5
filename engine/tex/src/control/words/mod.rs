//! Setting text in horizontal mode.

pub(crate) mod accents;
pub(crate) mod discretionaries;
mod ligatures;
mod microtype;
pub(crate) mod prose;
pub(crate) mod word;
