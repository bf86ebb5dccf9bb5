//! One page of a PDF file, as a figure.

use std::{
    panic::{self, AssertUnwindSafe},
    sync::Arc,
};

use hayro_interpret::{
    RectExt,
    hayro_syntax::{
        LoadPdfError, Pdf, object,
        page::{Page, Rotation},
    },
};
use kurbo::{Affine, Rect};
use quoin_graphics::Picture;
use quoin_scene::PageBox;

use crate::error::FigureError;

pub struct PdfPage {
    file: Arc<Vec<u8>>,
    pub index: usize,
    pub pages_in_file: usize,
    /// The part that is shown, in the page's own space.
    pub window: Rect,
    /// From the page's space to the figure's.
    pub matrix: Affine,
}

impl PdfPage {
    pub fn open(file: Vec<u8>, page: u32, page_box: Option<PageBox>) -> Result<PdfPage, FigureError> {
        let (file, index) = (Arc::new(file), page.saturating_sub(1) as usize);
        with_pdf(&file, |pdf| {
            let pages_in_file = pdf.pages().len();
            let page = pdf.pages().get(index).ok_or(FigureError::NoPage { page, pages: pages_in_file })?;
            let window = window(page, page_box);
            Ok(PdfPage { file: file.clone(), index, pages_in_file, window, matrix: upright(page.rotation(), window) })
        })
    }

    pub fn bounds(&self) -> Rect {
        self.matrix.transform_rect_bbox(self.window)
    }

    pub fn picture(&self) -> Result<Picture, FigureError> {
        self.read(|_, page| Ok(Picture::of_page(page, self.matrix, self.window)?))
    }

    pub fn file_length(&self) -> usize {
        self.file.len()
    }

    pub fn read<T>(&self, read: impl FnOnce(&Pdf, &Page<'_>) -> Result<T, FigureError>) -> Result<T, FigureError> {
        with_pdf(&self.file, |pdf| read(pdf, &pdf.pages()[self.index]))
    }
}

/// A file that makes the PDF library panic costs only its own figure.
fn with_pdf<T>(file: &Arc<Vec<u8>>, read: impl FnOnce(&Pdf) -> Result<T, FigureError>) -> Result<T, FigureError> {
    let unreadable = || FigureError::damaged("its PDF structure cannot be read");
    let attempt = AssertUnwindSafe(|| match Pdf::new(file.clone()) {
        Ok(pdf) if !pdf.pages().is_empty() => read(&pdf),
        Err(LoadPdfError::Decryption(_)) => Err(FigureError::Encrypted),
        _ => Err(unreadable()),
    });
    panic::catch_unwind(attempt).unwrap_or_else(|_| Err(unreadable()))
}

fn window(page: &Page<'_>, page_box: Option<PageBox>) -> Rect {
    let named = |key: &str| page.raw().get::<object::Rect>(key.as_bytes());
    let chosen = match page_box {
        Some(PageBox::Media) => Some(page.media_box()),
        Some(PageBox::Crop) => None,
        Some(PageBox::Bleed) => named("BleedBox"),
        Some(PageBox::Trim) => named("TrimBox"),
        Some(PageBox::Art) => named("ArtBox"),
        None => ["CropBox", "ArtBox", "TrimBox", "BleedBox"].into_iter().find_map(named),
    };
    chosen.unwrap_or(page.crop_box()).to_kurbo().abs().intersect(page.media_box().to_kurbo().abs())
}

/// Turns the page as a viewer would, and leaves the bottom left corner where it was.
fn upright(rotation: Rotation, window: Rect) -> Affine {
    let (cosine, sine) = match rotation {
        Rotation::None => (1.0, 0.0),
        Rotation::Horizontal => (0.0, -1.0),
        Rotation::Flipped => (-1.0, 0.0),
        Rotation::FlippedHorizontal => (0.0, 1.0),
    };
    let turn = Affine::new([cosine, sine, -sine, cosine, 0.0, 0.0]);
    turn.then_translate(window.origin() - turn.transform_rect_bbox(window).origin())
}
