//! A timeline as bytes, for the [cache](crate::resumption).

use std::{rc::Rc, sync::Arc};

use quoin_boxes::pdf::PdfDocument;
use quoin_persist::{Damaged, Decoder, Encoder};

use super::{
    Timeline,
    segment::Segment,
    shipped_page::{PageContent, ShippedPage},
};
use crate::{PageSource, Verdict};

/// Enough to have used most of a book's fonts.
const FIRST_PAGES: usize = 40;
/// What a page counts as, beside the [work](quoin_tex::Footprint::work) of its macros.
pub(super) const PAGE_WORK: u32 = 4;

impl Timeline {
    /// Whether it is one pass that came to its end, with nothing left to do.
    pub fn is_whole(&self) -> bool {
        let is_done = |it: &Segment| !it.is_stale && it.inquiries.is_empty() && it.verdict < Verdict::Fatal;
        !self.has_met_limit && self.pass_length() == self.segments.len().max(1) && self.segments.iter().all(is_done)
    }

    /// It must be [whole](Self::is_whole). `None` if `goes_on`, which is told the size so far, has said no.
    pub fn write(&self, out: &mut Encoder, goes_on: &mut dyn FnMut(usize) -> bool) -> Option<()> {
        // Bringing a checkpoint up to date frees memory, whose addresses the encoder must not have seen.
        for start in self.segments.iter().filter_map(|segment: &Segment| segment.start.as_ref()) {
            goes_on(0).then(|| drop(start.engine()))?;
        }
        out.put(&self.segments.len());
        for segment in &self.segments {
            goes_on(out.size()).then(|| out.put(segment))?;
        }
        out.put(&self.source_table);
        out.put(&self.document);
        Some(())
    }

    /// As they were shipped, without the figures of DVI mode.
    pub fn first_pages(&self) -> Vec<PageSource> {
        let document: Arc<PdfDocument> = self.document.clone().unwrap_or_default();
        let source = |page: &Rc<ShippedPage>| match &page.content {
            PageContent::Pdf(content) => Some(PageSource::Pdf(content.show_in(&document))),
            _ => Some(page.prepared()?.drawable().clone().into()),
        };
        self.latest_pages.iter().take(FIRST_PAGES).filter_map(source).collect()
    }

    pub fn read(input: &mut Decoder) -> Result<Timeline, Damaged> {
        let segments: Vec<Segment> = input.get()?;
        let latest_pages = segments.iter().flat_map(|segment: &Segment| segment.pages.iter().cloned()).collect();
        Ok(Timeline {
            segments,
            latest_pages,
            source_table: input.get()?,
            document: input.get()?,
            ..Timeline::default()
        })
    }
}
