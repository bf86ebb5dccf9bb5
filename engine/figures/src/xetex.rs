//! What `\XeTeXpicfile` and `\XeTeXpdffile` find in a file.

use hayro_interpret::hayro_syntax::page::{Page, Rotation};
use kurbo::Rect;
use quoin_scene::{
    PageBox,
    units::{BIG_POINTS_PER_INCH, POINTS_PER_INCH},
};

use crate::{
    bitmap::{Bitmap, jpeg},
    error::FigureError,
    file::FigureFile,
    pdf::named_box,
};

/// A picture before it is scaled or turned. Lengths are TeX points, in XeTeX's single precision.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct XetexPicture {
    /// The bottom left corner of a PDF page's box.
    pub origin: [f32; 2],
    /// The width and height, after a PDF page is turned as it asks.
    pub size: [f32; 2],
    /// The page of a PDF file that was chosen, from 1.
    pub page: u32,
}

impl XetexPicture {
    fn new(bounds: Rect, page: u32) -> XetexPicture {
        let points = |big_points: f64| (big_points * (POINTS_PER_INCH / BIG_POINTS_PER_INCH)) as f32;
        XetexPicture {
            origin: [bounds.x0, bounds.y0].map(points),
            size: [bounds.width(), bounds.height()].map(points),
            page,
        }
    }
}

impl FigureFile {
    /// For `\XeTeXpicfile`, which takes PNG, JPEG and BMP files. One that gives no resolution has 72 dots to the inch.
    pub fn xetex_bitmap(&self) -> Result<XetexPicture, FigureError> {
        match Bitmap::read(self.bytes(), 1) {
            Ok(Bitmap::Jbig2(_)) | Err(FigureError::UnknownKind) => Err(FigureError::Unexpected("PNG, JPEG or BMP")),
            Ok(Bitmap::Jpeg(file, header)) => {
                let [across, up]: [f64; 2] = jpeg::xetex_resolution(file).map(|dots: f64| BIG_POINTS_PER_INCH / dots);
                Ok(XetexPicture::new(
                    Rect::new(0.0, 0.0, f64::from(header.width) * across, f64::from(header.height) * up),
                    1,
                ))
            }
            bitmap => Ok(XetexPicture::new(bitmap?.bounds(), 1)),
        }
    }

    /// For `\XeTeXpdffile`, whose default is the crop box. A negative `page` counts from the end, and one that the file
    /// lacks means the nearest.
    pub fn xetex_pdf_page(&self, page: i32, page_box: PageBox) -> Result<XetexPicture, FigureError> {
        let source = self.pdf()?.ok_or(FigureError::Unexpected("PDF"))?;
        let count: i64 = source.page_count() as i64;
        let number: u32 = (i64::from(page) + if page < 0 { count + 1 } else { 0 }).min(count).max(1) as u32;
        source.read_page(number as usize - 1, |page: &Page<'_>| {
            let mut picture: XetexPicture = XetexPicture::new(named_box(page, Some(page_box)), number);
            if matches!(page.rotation(), Rotation::Horizontal | Rotation::FlippedHorizontal) {
                picture.size.reverse();
            }
            Ok(picture)
        })
    }

    /// For `\XeTeXpdfpagecount`: zero unless it is a PDF file that can be read.
    pub fn xetex_page_count(&self) -> usize {
        self.pdf().ok().flatten().map_or(0, |source| source.page_count())
    }
}
