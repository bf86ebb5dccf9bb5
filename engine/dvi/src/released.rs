//! What this crate has promised to say about specials and paper. Other crates work it out.

pub use quoin_boxes::Paper;
pub use quoin_specials::SpecialWords;
use quoin_specials::paper_of;

use crate::{Document, Page};

impl Page {
    /// What this page's `papersize`, `pdf:pagesize` and `landscape` specials say. The first page's holds for the whole
    /// document.
    pub fn paper(&self) -> Option<Paper> {
        paper_of(self.specials(), Paper::default())
    }

    /// Like [`Page::paper`], with the paper for a page that gives no size. `landscape` turns that too.
    pub fn paper_or(&self, default: Paper) -> Paper {
        paper_of(self.specials(), default).unwrap_or(default)
    }
}

impl Document {
    /// The size that the first page's `papersize` special gives.
    pub fn paper(&self) -> Option<Paper> {
        self.pages.first()?.paper()
    }
}
