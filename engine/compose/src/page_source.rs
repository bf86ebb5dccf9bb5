//! What a scene is made from.

use quoin_scene::Paper;

use crate::pdf_mode::PdfModePage;

/// A page that can be drawn by itself. Cloning it copies a pointer.
///
/// Pages are equal when their counters and all that a scene would get from them are.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum PageSource {
    Dvi(quoin_dvi::Page),
    Pdf(PdfModePage),
}

impl PageSource {
    /// Equal for pages that draw the same from the same font files. Not stable between releases.
    pub fn content_hash(&self) -> u64 {
        match self {
            PageSource::Dvi(page) => page.content_hash(),
            PageSource::Pdf(page) => page.content_hash(),
        }
    }

    /// `\count0` to `\count9` when the page was shipped.
    pub fn counts(&self) -> [i32; 10] {
        match self {
            PageSource::Dvi(page) => page.counts(),
            PageSource::Pdf(page) => page.boxes().counts,
        }
    }

    /// `\mag` as a factor.
    pub fn magnification(&self) -> f64 {
        let thousandths: i32 = match self {
            PageSource::Dvi(page) => page.units().magnification,
            PageSource::Pdf(page) => page.boxes().magnification,
        };
        f64::from(thousandths) / 1000.0
    }

    /// Whether its program makes PDF files, whose pages a viewer crops and turns as they ask.
    pub fn is_for_pdf(&self) -> bool {
        !matches!(self, PageSource::Dvi(page) if !page.is_xdv())
    }

    /// The sheet that it is on. In PDF mode each page has its own, in XDV it may have, and all DVI pages have that of
    /// their document.
    pub fn paper(&self, of_document: Paper) -> Paper {
        match self {
            PageSource::Dvi(page) if page.is_xdv() => page.paper_or(of_document),
            PageSource::Dvi(_) => of_document,
            PageSource::Pdf(page) => page.paper(),
        }
    }
}

impl From<quoin_dvi::Page> for PageSource {
    fn from(page: quoin_dvi::Page) -> PageSource {
        PageSource::Dvi(page)
    }
}
