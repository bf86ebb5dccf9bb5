//! What leaves the engine: pages, and the lines of files.

pub(crate) mod ship;
pub(crate) mod streams;
mod survey;
pub(crate) mod whatsits;
