//! A figure's file, and the questions that typesetting asks of it.

use std::{
    hash::{DefaultHasher, Hash, Hasher},
    sync::{Arc, OnceLock},
};

use kurbo::Rect;
use quoin_scene::PageBox;

use crate::{
    bitmap::Bitmap,
    eps,
    error::FigureError,
    facts::{ImageFacts, ImagePage},
    kind::{FigureKind, ImageKind},
    measure::FigureSize,
    pdf::{PdfPage, PdfSource},
};

/// Keep one to ask about many pages: a PDF file is parsed once, and what its pages share is checked once.
pub struct FigureFile {
    bytes: Arc<[u8]>,
    hash: OnceLock<u64>,
    pdf: OnceLock<Result<Arc<PdfSource>, FigureError>>,
}

/// Reads no more of the file than it must. `page` counts from 1. It and `page_box` matter only in a PDF file.
pub fn measure_figure(bytes: &[u8], page: u32, page_box: Option<PageBox>) -> Result<FigureSize, FigureError> {
    FigureFile::new(bytes.into()).measure(page, page_box)
}

/// Finds the damage that [`measure_figure`] misses: a file that is cut short, or data that cannot be decompressed.
pub fn check_figure(bytes: &[u8], page: u32) -> Result<(), FigureError> {
    FigureFile::new(bytes.into()).check(page)
}

/// What pdfTeX's `\pdfximage` finds in a file. Damage beyond its headers is left to [`check_figure`].
pub fn image_facts(bytes: &[u8], page: &ImagePage, page_box: PageBox) -> Result<ImageFacts, FigureError> {
    FigureFile::new(bytes.into()).facts(page, page_box)
}

impl FigureFile {
    /// Reads nothing yet.
    pub fn new(bytes: Arc<[u8]>) -> FigureFile {
        FigureFile { bytes, hash: OnceLock::new(), pdf: OnceLock::new() }
    }

    /// As [`measure_figure`].
    pub fn measure(&self, page: u32, page_box: Option<PageBox>) -> Result<FigureSize, FigureError> {
        let kind: FigureKind = FigureKind::of(&self.bytes).ok_or(FigureError::UnknownKind)?;
        let (bounds, pages): (Rect, usize) = match self.pdf()? {
            Some(source) => (PdfPage::open(source, page, page_box)?.bounds(), source.page_count()),
            None if kind == FigureKind::Eps => (eps::bounding_box(&self.bytes)?, 1),
            None => (Bitmap::read(&self.bytes, page)?.bounds(), 1),
        };
        Ok(FigureSize { kind, bounds: [bounds.x0, bounds.y0, bounds.x1, bounds.y1], pages })
    }

    /// As [`check_figure`].
    pub fn check(&self, page: u32) -> Result<(), FigureError> {
        match self.pdf()? {
            Some(source) => source.check(page.saturating_sub(1) as usize),
            None if self.is_eps() => eps::bounding_box(&self.bytes).map(drop),
            None => Bitmap::read(&self.bytes, page)?.check(),
        }
    }

    /// As [`image_facts`].
    pub fn facts(&self, page: &ImagePage, page_box: PageBox) -> Result<ImageFacts, FigureError> {
        match self.pdf()? {
            Some(source) => ImageFacts::of_pdf(source, page, page_box),
            None if self.is_eps() => Err(FigureError::Unconverted),
            None => ImageFacts::of_bitmap(&self.bytes, page),
        }
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn hash(&self) -> u64 {
        *self.hash.get_or_init(|| hash(&self.bytes))
    }

    /// `None` if it is another kind of file.
    pub(crate) fn pdf(&self) -> Result<Option<&Arc<PdfSource>>, FigureError> {
        if ImageKind::of(&self.bytes) != Some(ImageKind::Pdf) {
            return Ok(None);
        }
        let opened = self.pdf.get_or_init(|| PdfSource::open(self.bytes.clone()).map(Arc::new));
        opened.as_ref().map(Some).map_err(FigureError::clone)
    }

    fn is_eps(&self) -> bool {
        FigureKind::of(&self.bytes) == Some(FigureKind::Eps)
    }
}

pub fn hash(value: impl Hash) -> u64 {
    let mut hasher: DefaultHasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
