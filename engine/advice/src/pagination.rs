//! How a run of pages came about: where the text was cut, and which floats were waiting.

use std::sync::Arc;

use quoin_boxes::{Page, PageBreak};

use crate::FloatQueue;

/// All of a document, or the pages of a trial.
#[derive(Clone, Debug, Default)]
pub struct Pagination {
    /// How many pages come before these.
    pub pages_before: usize,
    pub pages: Vec<Page>,
    pub cuts: Vec<Arc<PageBreak>>,
    /// After each output routine that left a float waiting.
    pub queues: Vec<Arc<FloatQueue>>,
}

impl Pagination {
    /// So many pages from the one with this index in the document, each with its own.
    pub(crate) fn pages_from(&self, index: usize, count: usize) -> impl Iterator<Item = (usize, &Page)> {
        (self.pages_before..).zip(&self.pages).skip(index.saturating_sub(self.pages_before)).take(count)
    }
}
