//! PDF files as figures: their pages, their destinations, and what can be wrong with them.

mod damage;
mod destination;
mod needs;
mod page;
mod source;

pub use needs::{content_streams, drawn_entries, is_outside_page, lineage, page_entries};
pub use page::{PdfPage, named_box};
pub use source::PdfSource;
