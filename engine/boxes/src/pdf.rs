//! What pdfTeX's PDF mode adds to lists and pages, and what a run defines that belongs to no one page.
//!
//! The texts in all of these are PDF as the document spelled it, and nothing here reads them.

use std::collections::BTreeMap;
use std::sync::Arc;

use quoin_persist::Persist;

pub use crate::node::pdf::{
    ActionTarget, ColourCommand, Extent, Fit, Identifier, ImageBox, LiteralMode, ObjectNumber, PdfAction, PdfWhatsit,
    PlaceName,
};
pub use crate::page::pdf::{Area, PageAnnotation, PageBead, PageDestination, PageMark, PageMarkKind, PdfPage};
use crate::{Page, Span};

/// All of a PDF document but its pages.
#[derive(Clone, Debug, Default, PartialEq, Persist)]
#[non_exhaustive]
pub struct PdfDocument {
    pub objects: BTreeMap<ObjectNumber, PdfObject>,
    /// In the order of their commands.
    pub entries: Vec<DocumentEntry>,
    /// In the order of their commands.
    pub map_lines: Arc<Vec<MapLine>>,
    /// Those that links lead to, and that no page has.
    pub missing_destinations: Vec<PlaceName>,
    pub settings: FileSettings,
}

/// What a number stands for. Cloning it copies a pointer.
#[derive(Clone, Debug, PartialEq, Persist)]
#[non_exhaustive]
pub enum PdfObject {
    /// From `\pdfobj`.
    Text(Arc<[u8]>),
    Stream(Arc<PdfStream>),
    /// A box that was shipped as a page is.
    Form(Arc<Page>),
    Image(Arc<PdfImage>),
    /// The page with this number, from 1.
    Page(i32),
}

/// From `\pdfobj stream`.
#[derive(Clone, Debug, PartialEq, Persist)]
pub struct PdfStream {
    /// The inside of its dictionary.
    pub attributes: Vec<u8>,
    pub data: Arc<[u8]>,
}

/// From `\pdfximage`.
#[derive(Clone, Debug, PartialEq, Persist)]
pub struct PdfImage {
    /// The file, as the document names it.
    pub name: String,
    /// The whole file, as it was when it was measured. It is empty if it could not be read.
    pub bytes: Arc<[u8]>,
    /// Equal for equal bytes.
    pub stamp: u64,
    /// From 1.
    pub page: u32,
    pub page_box: ImageBox,
    /// The inside of a dictionary.
    pub attributes: Vec<u8>,
    pub colour_space: Option<ObjectNumber>,
    pub span: Span,
}

/// What one command adds to the document as a whole. A text is the inside of a dictionary.
#[derive(Clone, Debug, PartialEq, Persist)]
#[non_exhaustive]
pub enum DocumentEntry {
    Info(Arc<[u8]>),
    Catalog(Arc<[u8]>),
    Names(Arc<[u8]>),
    Trailer(Arc<[u8]>),
    /// What the file's identifier is made from. If it is empty, there is none.
    TrailerId(Arc<[u8]>),
    OpenAction(Arc<PdfAction>),
    Bookmark(Arc<PdfBookmark>),
    /// `\pdfglyphtounicode`: a glyph's name, and hexadecimal code units.
    GlyphText(Arc<[u8]>, Arc<[u8]>),
    /// `\pdfspacefont`.
    SpaceFont(Arc<[u8]>),
}

/// From `\pdfoutline`.
#[derive(Clone, Debug, PartialEq, Persist)]
pub struct PdfBookmark {
    /// The inside of a dictionary.
    pub attributes: Vec<u8>,
    pub action: Arc<PdfAction>,
    /// How many children follow. It is negative if they are hidden at first.
    pub count: i32,
    /// The inside of a PDF string, or a whole one.
    pub title: Vec<u8>,
}

/// The operand of a `\pdfmapline` or a `\pdfmapfile`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Persist)]
pub struct MapLine {
    pub is_file: bool,
    pub text: Arc<[u8]>,
}

/// The parameters that shape the file, as they are when the run ends.
#[derive(Clone, Debug, PartialEq, Persist)]
#[non_exhaustive]
pub struct FileSettings {
    /// Major and minor.
    pub version: (u8, u8),
    pub uses_object_streams: bool,
    pub omits_dates: bool,
    pub omits_info: bool,
    /// `\pdfdraftmode`: no file is wanted.
    pub is_draft: bool,
    /// `\pdfpagesattr`.
    pub pages_attributes: Vec<u8>,
}

impl Default for FileSettings {
    fn default() -> FileSettings {
        let (omits_dates, omits_info, is_draft, pages_attributes) = Default::default();
        FileSettings { version: (1, 5), uses_object_streams: true, omits_dates, omits_info, is_draft, pages_attributes }
    }
}
