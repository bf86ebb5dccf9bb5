//! A pass that lets go of each page's boxes as soon as its DVI is written.
//!
//! TeX's bytes for a page depend on where it falls in the file, which is why a timeline usually keeps the boxes. In a
//! cold build all pages are in one segment, so the file can be written as they come. Only the pages that a diagnostic
//! may be about keep their boxes.

use quoin_boxes::{DiagnosticKind, Page};
use quoin_dvi::{PageTooLarge, PreparedPage, Writer};

use super::{
    segment::Segment,
    shipped_page::{PageContent, ShippedPage},
};
use crate::{figures::ShownPage, tree::ReportedBoxes};

/// The DVI file of the segment that has all the pages.
#[derive(Default)]
pub(super) struct WrittenPages {
    pub writer: Writer,
    /// How many reports and cuts the segment had after its last page.
    reports: usize,
    cuts: usize,
    /// A missing character is placed by the text around it, on whatever page that comes to be.
    has_missing_characters: bool,
}

impl Segment {
    /// Gives the page, and the length of its DVI commands.
    pub fn write_and_shed(&mut self, boxes: &Page) -> Result<(ShippedPage, usize), PageTooLarge> {
        let (prepared, written): (PreparedPage, &mut WrittenPages) =
            (PreparedPage::new(boxes)?, self.written.get_or_insert_default());
        written.writer.write_prepared(&prepared)?;
        let mut kinds = self.reports[written.reports..].iter().map(|report| report.kind);
        if kinds.len() == 0 {
            self.cuts.truncate(written.cuts);
        }
        written.has_missing_characters |= kinds.any(|kind: DiagnosticKind| kind == DiagnosticKind::MissingCharacter);
        (written.reports, written.cuts) = (self.reports.len(), self.cuts.len());
        let shown: ShownPage = ShownPage::new(prepared.drawable());
        let is_needed: bool = written.has_missing_characters
            || shown.has_roles()
            || !self.reports.is_empty() && !ReportedBoxes::on(boxes).0.is_empty();
        let mut kept: Page = boxes.clone();
        if !is_needed {
            kept.root = Default::default();
        }
        Ok((ShippedPage::of(PageContent::Written { boxes: kept, is_shed: !is_needed, shown }), prepared.byte_count()))
    }
}
