//! The chosen problem, and where it is to be seen.

use std::sync::Arc;

use quoin_boxes::{Scaled, units::ORIGIN_PT};
use quoin_dvi::PreparedPage;
use quoin_live::{Diagnostic, Kind, PageSource, Paper, Snapshot};

use super::{
    ProblemIndex, culprits,
    index::{RectPt, excess, union},
    location::Location,
};
use crate::window::{document::Overhang, request::BoxAddress};

/// Around a box that is drawn by itself.
const MARGIN_PT: f64 = 8.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BoxHighlight {
    pub rect: RectPt,
    /// The part that sticks out.
    pub excess: Option<RectPt>,
}

impl BoxHighlight {
    pub fn extent(self) -> RectPt {
        self.excess.map_or(self.rect, |excess| union(self.rect, excess))
    }
}

/// A box that was never shipped, on a page of its own.
#[derive(Debug)]
pub struct UnshippedBox {
    pub page: PageSource,
    pub size_pt: [f64; 2],
    pub highlight: BoxHighlight,
}

#[derive(Debug)]
pub struct SelectedProblem {
    pub problem: usize,
    /// The page, from 0, and the place on it.
    pub spot: Option<(usize, BoxHighlight)>,
    pub overhang: Option<Overhang>,
    /// In that page's tree.
    pub path: Option<Vec<u32>>,
    /// What is to blame on that page.
    pub culprits: Vec<RectPt>,
    pub unshipped: Option<UnshippedBox>,
    /// To know the problem again in the next run.
    kind: Kind,
    message: String,
    origin: Option<(String, usize)>,
}

impl SelectedProblem {
    pub fn new(snapshot: &Snapshot, index: &ProblemIndex, problem: usize) -> Option<SelectedProblem> {
        let diagnostic = snapshot.diagnostics.get(problem)?;
        let location = index.location(problem);
        let spot = location.and_then(|location| spot(snapshot, diagnostic, location));
        Some(SelectedProblem {
            problem,
            spot,
            overhang: spot.and_then(|(page, highlight)| overhang(snapshot, page, highlight)),
            path: location.and_then(|location| location.path.clone()),
            culprits: culprits::rects(snapshot, diagnostic),
            unshipped: if spot.is_none() { unshipped(diagnostic) } else { None },
            kind: diagnostic.kind,
            message: diagnostic.message.clone(),
            origin: origin(snapshot, diagnostic).map(|(name, line)| (name.to_owned(), line)),
        })
    }

    /// Where the inspector finds its box.
    pub fn box_address(&self) -> Option<BoxAddress> {
        match self.spot.zip(self.path.clone()) {
            Some(((page, _), path)) => Some(BoxAddress::OnPage { page, path }),
            None => self.unshipped.is_some().then_some(BoxAddress::Unshipped(self.problem)),
        }
    }

    /// The same problem after a save, which may have moved it to another line or changed its amount, but not both.
    pub fn carried_to(&self, snapshot: &Snapshot) -> Option<usize> {
        let (file, line) = self.origin.as_ref().map(|(file, line)| (file.as_str(), *line)).unzip();
        let candidates = snapshot.diagnostics.iter().enumerate().filter_map(|(index, diagnostic)| {
            let (new_file, new_line) = origin(snapshot, diagnostic).unzip();
            let (moved, is_reworded) =
                (new_line.unwrap_or(0).abs_diff(line.unwrap_or(0)), diagnostic.message != self.message);
            let is_same = diagnostic.kind == self.kind && new_file == file && (moved == 0 || !is_reworded);
            is_same.then_some((is_reworded, moved, index.abs_diff(self.problem), index))
        });
        Some(candidates.min()?.3)
    }
}

fn origin<'a>(snapshot: &'a Snapshot, diagnostic: &Diagnostic) -> Option<(&'a str, usize)> {
    let place = diagnostic.place?;
    Some((&snapshot.sources.get(place.file)?.name, place.line))
}

fn spot(snapshot: &Snapshot, diagnostic: &Diagnostic, location: &Location) -> Option<(usize, BoxHighlight)> {
    Some((location.page, BoxHighlight { rect: location.rect, excess: location.excess(snapshot, diagnostic) }))
}

fn overhang(snapshot: &Snapshot, page: usize, highlight: BoxHighlight) -> Option<Overhang> {
    let Paper { width_pt, height_pt } = snapshot.pages.get(page)?.source.paper(snapshot.paper);
    Overhang::of(page, highlight.extent(), [width_pt, height_pt])
}

fn unshipped(diagnostic: &Diagnostic) -> Option<UnshippedBox> {
    let report = diagnostic.report.as_ref()?;
    let subject = report.subject.as_ref()?;
    let height = subject.height.to_points() + subject.depth.to_points();
    let rect: RectPt = [MARGIN_PT, MARGIN_PT, subject.width.to_points(), height];
    let highlight: BoxHighlight = BoxHighlight { rect, excess: excess(diagnostic, rect) };
    let [_, _, width, height] = highlight.extent();
    let offset = Scaled(((MARGIN_PT - ORIGIN_PT) * 65536.0).round() as i32);
    let mut alone = quoin_boxes::Page::default();
    (alone.root, alone.fonts) = (Arc::clone(subject), report.fonts.clone());
    (alone.h_offset, alone.v_offset, alone.magnification) = (offset, offset, 1000);
    let page = PreparedPage::new(&alone).ok()?.drawable().clone().into();
    Some(UnshippedBox { page, size_pt: [width, height].map(|length| length.max(0.0) + 2.0 * MARGIN_PT), highlight })
}
