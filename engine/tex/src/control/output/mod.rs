//! What leaves the engine: pages, and the lines of files.

mod extras;
pub(crate) mod ship;
pub(crate) mod streams;
pub(crate) mod whatsits;
