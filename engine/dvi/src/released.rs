//! What this crate has promised to say about specials and paper. Other crates work it out.

pub use quoin_boxes::Paper;
pub use quoin_specials::SpecialWords;
use quoin_specials::paper_of;

use crate::{Document, Page};

impl Page {
    /// What this page's `papersize`, `pdf:pagesize` and `landscape` specials say. The first page's holds for the whole
    /// document, but in XDV only for the pages that say nothing.
    pub fn paper(&self) -> Option<Paper> {
        self.named_paper(Paper::default())
    }

    /// Like [`Page::paper`], with the paper for a page that gives no size. `landscape` turns that too.
    pub fn paper_or(&self, default: Paper) -> Paper {
        self.named_paper(default).unwrap_or(default)
    }

    fn named_paper(&self, default: Paper) -> Option<Paper> {
        let magnification: f64 = if self.is_xdv() { f64::from(self.units().magnification) / 1000.0 } else { 1.0 };
        paper_of(self.paper_specials(), default, magnification)
    }
}

impl Document {
    /// The size that the first page's `papersize` special gives.
    pub fn paper(&self) -> Option<Paper> {
        self.pages.first()?.paper()
    }
}
