//! What pdfTeX's PDF mode adds to lists, pages and documents.
//!
//! The texts in all of these are PDF as the document spelled it, and nothing here reads them.

mod document;
mod page;
mod whatsit;

pub use self::document::{
    DocumentEntry, FileSettings, ImageBox, MapLine, PdfBookmark, PdfDocument, PdfImage, PdfObject, PdfStream,
};
pub use self::page::{Area, PageAnnotation, PageBead, PageDestination, PageMark, PageMarkKind, PdfPage};
pub use self::whatsit::{
    ActionTarget, ColourCommand, Extent, Fit, Identifier, LiteralMode, PdfAction, PdfWhatsit, PlaceName,
};

/// What a document calls an object by, as in `12 0 R`. An export gives each a new number.
pub type ObjectNumber = i32;
