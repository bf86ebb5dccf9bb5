//! How large a figure is.

use quoin_scene::PageBox;

use crate::{eps, error::FigureError, jpeg, kind::FigureKind, pdf_page, png, raster_file};

/// What TeX needs to know of a figure to make room for it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FigureSize {
    pub kind: FigureKind,
    /// Left, bottom, right and top in big points: `extractbb`'s `%%HiResBoundingBox`, or an EPS file's `%%BoundingBox`.
    pub bounds: [f64; 4],
    /// 1, except in a PDF file.
    pub pages: usize,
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
        FigureKind::Png | FigureKind::Jpeg => raster_file::decode(bytes).map(drop),
        FigureKind::Pdf | FigureKind::Eps => Ok(()),
    }
}
