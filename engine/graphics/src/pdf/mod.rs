//! Writes a scene's drawings as PDF. Their operators and objects pass through as they are.

mod assembly;
mod content;
mod deflate;
mod file;
mod writer;

pub(crate) use content::STAND_IN_TAG;
pub use content::{ContentStream, decimal_units};
pub use file::{PdfFile, pdf_rect, real, write_compressed, write_entries};
pub use writer::{DrawingWriter, Embedder};
