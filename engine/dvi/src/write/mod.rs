//! Writes box trees as the bytes that TeX writes for them.

mod buffer;
mod encoder;
mod moves;
mod native;
mod prepared;
mod writer;

pub use encoder::PageTooLarge;
pub use prepared::PreparedPage;
pub use writer::Writer;
