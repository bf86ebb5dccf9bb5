//! What kind of figure a file holds, and how large it is.

use super::{eps, figure, jpeg, pdf_page, png};
use crate::scene::PageBox;

/// Told by a file's contents, never by its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FigureKind {
    Png,
    Jpeg,
    Pdf,
    Eps,
}

impl FigureKind {
    pub fn of(bytes: &[u8]) -> Option<FigureKind> {
        let start = &bytes[..bytes.len().min(1024)];
        if start.starts_with(png::SIGNATURE) {
            Some(FigureKind::Png)
        } else if start.starts_with(b"\xff\xd8") {
            Some(FigureKind::Jpeg)
        } else if start.trim_ascii_start().starts_with(b"%!") || start.starts_with(eps::PREVIEW_SIGNATURE) {
            Some(FigureKind::Eps)
        } else {
            start.windows(5).any(|window| window == b"%PDF-").then_some(FigureKind::Pdf)
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FigureSize {
    pub kind: FigureKind,
    /// Left, bottom, right and top in big points: `extractbb`'s `%%HiResBoundingBox`, or an EPS file's `%%BoundingBox`.
    pub bounds: [f64; 4],
    /// 1, except in a PDF file.
    pub pages: usize,
}

/// Why a file is no usable figure. The messages follow its name and a colon.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FigureError {
    #[error("it is not a PNG, JPEG, PDF or EPS file")]
    UnknownKind,
    #[error("the file is damaged: {0}")]
    Damaged(String),
    #[error("it has {width} x {height} pixels, and the limit is 134 million in all: scale it down")]
    TooLarge { width: u32, height: u32 },
    #[error("it has no page {page}: the last is page {pages}")]
    NoPage { page: u32, pages: usize },
    #[error("it is protected by a password")]
    Encrypted,
    #[error("it has no %%BoundingBox line")]
    NoBoundingBox,
    #[error("it has too many parts to draw")]
    TooComplex,
}

impl FigureError {
    pub(crate) fn damaged(reason: impl ToString) -> FigureError {
        FigureError::Damaged(reason.to_string().trim().to_owned())
    }
}

/// Reads no more of the file than it must. `page` counts from 1. It and `page_box` matter only in a PDF file.
pub fn measure_figure(bytes: &[u8], page: u32, page_box: Option<PageBox>) -> Result<FigureSize, FigureError> {
    let kind = FigureKind::of(bytes).ok_or(FigureError::UnknownKind)?;
    let (bounds, pages) = match kind {
        FigureKind::Png => (png::Header::read(bytes)?.bounds(), 1),
        FigureKind::Jpeg => (jpeg::Header::read(bytes)?.bounds(), 1),
        FigureKind::Eps => (eps::bounding_box(bytes)?, 1),
        FigureKind::Pdf => {
            let page = pdf_page::PdfPage::open(bytes.to_vec(), page, page_box)?;
            (page.bounds(), page.pages_in_file)
        }
    };
    Ok(FigureSize { kind, bounds: [bounds.x0, bounds.y0, bounds.x1, bounds.y1], pages })
}

/// Finds the damage that [`measure_figure`] misses, by decoding all of a bitmap's pixels.
pub fn check_figure(bytes: &[u8], page: u32) -> Result<(), FigureError> {
    match measure_figure(bytes, page, None)?.kind {
        FigureKind::Png | FigureKind::Jpeg => figure::decode(bytes).map(drop),
        FigureKind::Pdf | FigureKind::Eps => Ok(()),
    }
}
