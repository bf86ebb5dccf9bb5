//! What leaves the engine: pages, and the lines of files.

mod extras;
mod pdf_page;
pub(crate) mod pdf_warnings;
pub(crate) mod ship;
mod snap;
pub(crate) mod streams;
pub(crate) mod whatsits;
