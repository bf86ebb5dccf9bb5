//! Puts a pass's segments together into what a cold run would have left.

use std::rc::Rc;

use quoin_boxes::{Diagnostic, DiagnosticKind};
use quoin_dvi::Writer;
use quoin_tex::{Figure, Options, Typist};

use super::{
    library::Library,
    segment::{Segment, Shipped},
};
use crate::{
    Page, Sources, Verdict,
    figures::{Gallery, Showing},
    locate::ReportedBoxes,
};

pub(crate) struct Product {
    pub pages: Vec<Page>,
    pub dvi: Vec<u8>,
    pub reports: Vec<Diagnostic>,
    pub sources: Sources,
    /// If the engine did not get as far as opening it: what it said instead.
    pub log: Result<Vec<u8>, Vec<u8>>,
    pub verdict: Verdict,
    shipped: Vec<Rc<Shipped>>,
}

impl Product {
    pub(super) fn of(segments: &mut [Segment], library: &Library, options: &Options, gallery: &mut Gallery) -> Product {
        let sources = library.sources(segments.iter().flat_map(Segment::opened));
        let shipped: Vec<Rc<Shipped>> = segments.iter().flat_map(|segment| segment.pages.iter().cloned()).collect();
        let (dvi, failure) = write_dvi(&shipped, segments.last().and_then(|segment| segment.magnification));
        let figure = |figure: Figure| match figure {
            Figure::DviBytes => dvi.len(),
            Figure::Line(start) => sources.line_starting_at(start).unwrap_or(0),
        };
        let (mut typist, mut reports) = (Typist::new(options), Vec::new());
        for segment in &mut *segments {
            segment.inquiries.drain(..).for_each(|(index, inquiry)| inquiry.complete(&mut segment.reports[index]));
            let positions = typist.follow(&segment.script, figure);
            reports.extend(segment.reports.iter().cloned().map(|mut report| {
                let [start, end] = [report.log.start, report.log.end].map(|step| positions.get(step).copied());
                report.log = start.zip(end).filter(|_| !report.log.is_empty()).map_or(0..0, |(start, end)| start..end);
                report
            }));
        }
        reports.extend(failure);
        let (log, terminal) = typist.finish();
        Product {
            pages: show(&shipped, gallery),
            log: if segments.iter().any(|segment| segment.opens_log) { Ok(log) } else { Err(terminal) },
            verdict: segments.iter().map(|segment| segment.verdict).max().unwrap_or(Verdict::Fatal),
            dvi,
            reports,
            sources,
            shipped,
        }
    }

    /// Of a pass that was not cut into segments.
    pub fn of_pages(
        shipped: Vec<Rc<Shipped>>,
        mut reports: Vec<Diagnostic>,
        sources: Sources,
        log: Vec<u8>,
        verdict: Verdict,
        gallery: &mut Gallery,
    ) -> Product {
        let (dvi, failure) = write_dvi(&shipped, None);
        reports.extend(failure);
        Product { pages: show(&shipped, gallery), dvi, reports, sources, log: Ok(log), verdict, shipped }
    }

    /// For each page in turn. A page is searched once in its life.
    pub fn reported_boxes(&self) -> impl Iterator<Item = &ReportedBoxes> {
        self.shipped.iter().map(|page| page.reported_boxes.get_or_init(|| ReportedBoxes::on(page.prepared.boxes())))
    }

    pub fn showings(&self) -> impl Iterator<Item = &Showing> {
        self.shipped.iter().map(|page| &page.showing)
    }

    /// The last error, with the file and offset that had been read to.
    pub fn ending(&self) -> Option<(&str, Option<(&str, u32)>)> {
        let error = self.reports.iter().rfind(|report| report.kind == DiagnosticKind::Error)?;
        let place = self.sources.offset(error.end).and_then(|(id, at)| Some((&*self.sources.get(id)?.name, at)));
        Some((&error.message, place))
    }
}

fn show(shipped: &[Rc<Shipped>], gallery: &mut Gallery) -> Vec<Page> {
    let mut pages: Vec<Page> = Vec::with_capacity(shipped.len());
    for page in shipped {
        let dvi = page.showing.show(pages.last().map(|previous| &previous.dvi), gallery);
        pages.push(Page { dvi, boxes: Some(page.prepared.boxes().clone()) });
    }
    pages
}

fn write_dvi(pages: &[Rc<Shipped>], magnification: Option<i32>) -> (Vec<u8>, Option<Diagnostic>) {
    let mut writer = Writer::default();
    writer.reserve(pages.iter().map(|page| &page.prepared));
    let failure = pages.iter().find_map(|page| {
        let error = writer.write_prepared(&page.prepared).err()?;
        Some(Diagnostic::new(DiagnosticKind::Error, error.to_string(), page.prepared.boxes().root.span))
    });
    (writer.finish(magnification.unwrap_or(1000)), failure)
}
