//! What XeTeX asks of the host about its fonts and pictures.

use quoin_boxes::pdf::ImageBox;
use quoin_persist::Persist;
use quoin_shaping::FontSize;

/// A native font, as `\font` names it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FontQuery<'a> {
    /// Without its features, which do not choose the file. It is for [`quoin_shaping::FontRequest::parse`].
    pub name: &'a str,
    /// It chooses among optical sizes.
    pub size: FontSize,
}

/// A figure, as `\XeTeXpicfile` or `\XeTeXpdffile` names it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Persist)]
#[non_exhaustive]
pub struct PictureRequest {
    pub name: Vec<u8>,
    /// Whether it has to be a PDF file. If not, it has to be a bitmap.
    pub is_pdf: bool,
    /// From 1, from the end if it is negative, and 0 for the first.
    pub page: i32,
    pub page_box: ImageBox,
}

/// Where such a figure is, and how large.
#[derive(Clone, Debug, PartialEq, Persist)]
pub struct PictureFile {
    /// As the page's special is to name it.
    pub path: Vec<u8>,
    /// Its lower left corner, then its width and height, in points.
    pub bounds: [f64; 4],
    pub page_count: i32,
}
