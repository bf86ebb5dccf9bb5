//! Puts a pass's segments together into what a cold run would have left.

use std::{rc::Rc, sync::Arc};

use quoin_advice::{Pagination, SourceMap as _};
use quoin_boxes::{Diagnostic, DiagnosticKind, pdf::PdfDocument};
use quoin_compose::PdfModePage;
use quoin_dvi::{PreparedPage, Writer};
use quoin_tex::{LogWriter, OpenNumber, Options};

use super::{
    segment::Segment,
    shipped_page::{PageContent, ShippedPage},
    source_table::SourceTable,
};
use crate::{
    Page, PageSource, Sources, Verdict,
    figures::{self, FigureReader, ShownPage},
    tree::ReportedBoxes,
};

pub(crate) struct PassOutput {
    pub pages: Vec<Page>,
    pub dvi: Vec<u8>,
    pub reports: Vec<Diagnostic>,
    pub pagination: Pagination,
    pub sources: Sources,
    /// If the engine did not get as far as opening it: what it said instead.
    pub log: Result<Vec<u8>, Vec<u8>>,
    pub verdict: Verdict,
    shipped: Vec<Rc<ShippedPage>>,
}

impl PassOutput {
    pub(super) fn of(
        segments: &mut [Segment],
        source_table: &SourceTable,
        document: Option<&Arc<PdfDocument>>,
        options: &Options,
        reader: &mut FigureReader,
    ) -> PassOutput {
        let sources = source_table.sources(segments.iter().flat_map(Segment::opened));
        let shipped: Vec<Rc<ShippedPage>> = segments.iter().flat_map(|segment| segment.pages.iter().cloned()).collect();
        let written: Option<Writer> =
            segments.iter().find_map(|segment| Some(segment.written.as_ref()?.writer.clone()));
        let (dvi, failure) =
            write_dvi(written.unwrap_or_default(), &shipped, segments.last().and_then(|segment| segment.magnification));
        let figure = |figure: OpenNumber| match figure {
            OpenNumber::DviBytes => dvi.len(),
            OpenNumber::Line(start) => sources.line_starting_at(start).unwrap_or(0),
        };
        let (mut writer, mut reports) = (LogWriter::new(options), Vec::new());
        for segment in &mut *segments {
            segment.inquiries.drain(..).for_each(|(index, inquiry)| inquiry.complete(&mut segment.reports[index]));
            let positions = writer.follow(&segment.script, figure);
            reports.extend(segment.reports.iter().cloned().map(|mut report| {
                let [start, end] = [report.log.start, report.log.end].map(|step| positions.get(step).copied());
                report.log = start.zip(end).filter(|_| !report.log.is_empty()).map_or(0..0, |(start, end)| start..end);
                report
            }));
        }
        reports.extend(failure);
        reports.extend(figures::unturned_photos(segments.iter().flat_map(Segment::images), &sources));
        let (log, terminal) = writer.finish();
        PassOutput {
            pages: show(&shipped, document, reader),
            log: if segments.iter().any(|segment| segment.opens_log) { Ok(log) } else { Err(terminal) },
            verdict: segments.iter().map(|segment| segment.verdict).max().unwrap_or(Verdict::Fatal),
            pagination: pagination(segments),
            dvi,
            reports,
            sources,
            shipped,
        }
    }

    /// Of a pass that was not cut into segments.
    pub fn of_pages(
        shipped: Vec<Rc<ShippedPage>>,
        mut reports: Vec<Diagnostic>,
        sources: Sources,
        log: Vec<u8>,
        verdict: Verdict,
        reader: &mut FigureReader,
    ) -> PassOutput {
        let (dvi, failure) = write_dvi(Writer::default(), &shipped, None);
        reports.extend(failure);
        let pagination: Pagination = Pagination::default();
        PassOutput {
            pages: show(&shipped, None, reader),
            pagination,
            dvi,
            reports,
            sources,
            log: Ok(log),
            verdict,
            shipped,
        }
    }

    /// For each page in turn. A page is searched once in its life.
    pub fn reported_boxes(&self) -> impl Iterator<Item = &ReportedBoxes> {
        self.shipped.iter().map(|page| page.reported_boxes.get_or_init(|| ReportedBoxes::on(page.boxes())))
    }

    /// Where a box is drawn on the page with this index.
    pub fn rect_of(&self, page: usize, path: &[u32]) -> Option<[f64; 4]> {
        self.shipped.get(page)?.rect_of(path)
    }

    pub fn shown_pages(&self) -> impl Iterator<Item = &ShownPage> {
        self.shipped.iter().filter_map(|page| page.shown())
    }

    /// The last error, with the file and offset that had been read to.
    pub fn ending(&self) -> Option<(&str, Option<(&str, u32)>)> {
        let error = self.reports.iter().rfind(|report| report.kind == DiagnosticKind::Error)?;
        let place = self.sources.offset(error.end).and_then(|(id, at)| Some((&*self.sources.get(id)?.name, at)));
        Some((&error.message, place))
    }
}

pub(super) fn pagination(segments: &[Segment]) -> Pagination {
    Pagination {
        pages_before: segments.first().map_or(0, |first: &Segment| first.pages_before),
        pages: segments.iter().flat_map(|segment: &Segment| &segment.pages).map(|page| page.boxes().clone()).collect(),
        cuts: segments.iter().flat_map(|segment: &Segment| segment.cuts.iter().cloned()).collect(),
        queues: segments.iter().flat_map(|segment: &Segment| segment.queues.iter().cloned()).collect(),
    }
}

fn show(shipped: &[Rc<ShippedPage>], document: Option<&Arc<PdfDocument>>, reader: &mut FigureReader) -> Vec<Page> {
    let document: Arc<PdfDocument> = document.cloned().unwrap_or_default();
    let mut pages: Vec<Page> = Vec::with_capacity(shipped.len());
    for page in shipped {
        let source: PageSource = match &page.content {
            PageContent::Dvi(_, shown) | PageContent::Written { shown, .. } => {
                shown.show(pages.last().map(|previous| &previous.dvi), reader).into()
            }
            PageContent::Pdf(content) => {
                let bound: PdfModePage = content.show_in(&document);
                PageSource::Pdf(if pages.len() + 1 == shipped.len() { bound.ending(document.clone()) } else { bound })
            }
        };
        let is_shed: bool = matches!(page.content, PageContent::Written { is_shed: true, .. });
        pages.push(Page::new(source, (!is_shed).then(|| page.boxes().clone())));
    }
    pages
}

fn write_dvi(
    mut writer: Writer,
    pages: &[Rc<ShippedPage>],
    magnification: Option<i32>,
) -> (Vec<u8>, Option<Diagnostic>) {
    let mut pages = pages.iter().filter_map(|page| page.prepared());
    writer.reserve(pages.clone());
    let failure = pages.find_map(|page: &PreparedPage| {
        let error = writer.write_prepared(page).err()?;
        Some(Diagnostic::new(DiagnosticKind::Error, error.to_string(), page.boxes().root.span))
    });
    (writer.finish(magnification.unwrap_or(1000)), failure)
}
