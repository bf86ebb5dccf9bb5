//! What `\pdfximage` finds in a file, with pdfTeX's roundings.

use std::sync::Arc;

use hayro_interpret::hayro_syntax::{object::Dict, page::Page};
use kurbo::Rect;
use quoin_scene::{PageBox, units::SCALED_POINTS_PER_BIG_POINT};

use crate::{
    bitmap::{Bitmap, jpeg, png::METRES_PER_INCH},
    error::FigureError,
    kind::ImageKind,
    pdf::{PdfPage, PdfSource, lineage},
};

/// Which page of a file is wanted.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ImagePage {
    /// From 1.
    Number(i32),
    /// The one that this destination of a PDF file is on.
    Named(Vec<u8>),
}

/// What pdfTeX knows of an image before it scales it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ImageFacts {
    pub kind: ImageKind,
    /// The page that was chosen, from 1.
    pub page: u32,
    pub pages: u32,
    /// In pixels, or for PDF in scaled points and before the page is turned.
    pub width: i32,
    pub height: i32,
    /// The bottom left corner of a PDF page's box, in scaled points.
    pub origin: [i32; 2],
    /// In dots per inch, or 0 where the file gives none.
    pub resolution: [i32; 2],
    /// How far a PDF page is turned clockwise, from 0 to 359 degrees. Only right angles have an effect.
    pub rotation: i32,
    /// The bits in a sample, or 0 for PDF and JBIG2.
    pub colour_depth: i32,
    /// From a PDF file's first line.
    pub pdf_version: Option<(u8, u8)>,
    /// Whether a PDF page has a `/Group`, or a PNG image an alpha channel.
    pub has_page_group: bool,
}

impl ImageFacts {
    pub(crate) fn of_bitmap(file: &[u8], page: &ImagePage) -> Result<ImageFacts, FigureError> {
        let number: u32 = if let ImagePage::Number(number) = page { (*number).max(0) as u32 } else { 1 };
        let bitmap: Bitmap<'_> = Bitmap::read(file, number)?;
        let [width, height]: [i32; 2] = bitmap.size().map(|side: u32| side.min(i32::MAX as u32) as i32);
        let per_inch = |per_metre: u32| (f64::from(per_metre) * METRES_PER_INCH).round() as i32;
        let with = |kind: ImageKind, resolution: [i32; 2], depth: u8| ImageFacts {
            kind,
            page: 1,
            pages: 1,
            width,
            height,
            origin: [0; 2],
            resolution,
            rotation: 0,
            colour_depth: depth.into(),
            pdf_version: None,
            has_page_group: false,
        };
        Ok(match &bitmap {
            Bitmap::Png(_, header) => ImageFacts {
                has_page_group: header.has_alpha_channel(),
                ..with(ImageKind::Png, header.pixels_per_metre().map(per_inch), header.bit_depth)
            },
            Bitmap::Jpeg(_, header) => with(ImageKind::Jpeg, jpeg::pdftex_resolution(file), header.bit_depth),
            Bitmap::Bmp(..) => return Err(FigureError::UnknownKind),
            Bitmap::Jbig2(content) => ImageFacts {
                page: number,
                pages: content.pages_in_file,
                ..with(ImageKind::Jbig2, content.pixels_per_metre.map(per_inch), 0)
            },
        })
    }

    pub(crate) fn of_pdf(source: &Arc<PdfSource>, page: &ImagePage, page_box: PageBox) -> Result<Self, FigureError> {
        let number: u32 = match page {
            ImagePage::Number(..=0) => return Err(FigureError::NoPage { page: 0, pages: source.page_count() }),
            ImagePage::Number(number) => *number as u32,
            ImagePage::Named(name) => source.page_of_destination(name)?,
        };
        let window: Rect = PdfPage::open(source, number, Some(page_box))?.window;
        // pdfTeX keeps these in single precision.
        let scaled = |length: f64| (f64::from(length as f32) * SCALED_POINTS_PER_BIG_POINT).round() as i32;
        source.read_page(number as usize - 1, |page: &Page<'_>| {
            Ok(ImageFacts {
                kind: ImageKind::Pdf,
                page: number,
                pages: source.page_count() as u32,
                width: scaled(window.width()),
                height: scaled(window.height()),
                origin: [window.x0, window.y0].map(scaled),
                resolution: [0; 2],
                rotation: lineage(page)
                    .find_map(|node: Dict<'_>| node.get::<i32>("Rotate"))
                    .unwrap_or(0)
                    .rem_euclid(360),
                colour_depth: 0,
                pdf_version: source.version(),
                has_page_group: page.raw().contains_key("Group"),
            })
        })
    }
}
