//! The chosen problem, and where it is to be seen.

use std::{sync::Arc, thread};

use quoin_boxes::Scaled;
use quoin_dvi::PreparedPage;
use quoin_live::{Diagnostic, Kind, STACK_BYTES, Snapshot};

use super::{
    catalogue::{Catalogue, RectPt, excess, union},
    location::Location,
};

/// From the paper's edges to TeX's origin.
const ORIGIN_PT: f64 = 72.27;
/// Around a box that is drawn by itself.
const MARGIN_PT: f64 = 8.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Highlight {
    pub rect: RectPt,
    /// The part that sticks out.
    pub excess: Option<RectPt>,
}

impl Highlight {
    fn new(diagnostic: &Diagnostic, rect: RectPt, magnification: f64) -> Highlight {
        Highlight { rect, excess: excess(diagnostic, rect, magnification) }
    }

    pub fn extent(self) -> RectPt {
        self.excess.map_or(self.rect, |excess| union(self.rect, excess))
    }
}

/// A box that was never shipped, on a sheet of its own.
#[derive(Debug)]
pub struct Proof {
    pub page: quoin_dvi::Page,
    pub size_pt: [f64; 2],
    pub highlight: Highlight,
}

#[derive(Debug)]
pub struct Selection {
    pub problem: usize,
    /// The page, from 0, and the place on it.
    pub spot: Option<(usize, Highlight)>,
    /// In that page's tree.
    pub path: Option<Vec<u32>>,
    pub proof: Option<Proof>,
    /// To know the problem again in the next run.
    kind: Kind,
    message: String,
    origin: Option<(String, usize)>,
}

impl Selection {
    pub fn new(snapshot: &Snapshot, catalogue: &Catalogue, problem: usize) -> Option<Selection> {
        let diagnostic = snapshot.diagnostics.get(problem)?;
        let location = catalogue.location(problem);
        let spot = location.and_then(|location| spot(snapshot, diagnostic, location));
        Some(Selection {
            problem,
            spot,
            path: location.and_then(|location| location.path.clone()),
            proof: if spot.is_none() { proof(diagnostic) } else { None },
            kind: diagnostic.kind,
            message: diagnostic.message.clone(),
            origin: origin(snapshot, diagnostic).map(|(name, line)| (name.to_owned(), line)),
        })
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

fn spot(snapshot: &Snapshot, diagnostic: &Diagnostic, location: &Location) -> Option<(usize, Highlight)> {
    let page = location.page;
    let magnification = f64::from(snapshot.pages.get(page)?.dvi.units().magnification) / 1000.0;
    Some((page, Highlight::new(diagnostic, location.rect, magnification)))
}

fn proof(diagnostic: &Diagnostic) -> Option<Proof> {
    let report = diagnostic.report.as_ref()?;
    let subject = report.subject.as_ref()?;
    let height = subject.height.to_points() + subject.depth.to_points();
    let highlight = Highlight::new(diagnostic, [MARGIN_PT, MARGIN_PT, subject.width.to_points(), height], 1.0);
    let [_, _, width, height] = highlight.extent();
    let offset = Scaled(((MARGIN_PT - ORIGIN_PT) * 65536.0).round() as i32);
    let draw = || {
        let mut sheet = quoin_boxes::Page::default();
        (sheet.root, sheet.fonts) = (Arc::clone(subject), report.fonts.clone());
        (sheet.h_offset, sheet.v_offset, sheet.magnification) = (offset, offset, 1000);
        Some(PreparedPage::new(&sheet).ok()?.drawable().clone())
    };
    // Writing DVI recurses as deep as the boxes nest.
    let page = thread::scope(|scope| {
        thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, draw).ok()?.join().ok()?
    })?;
    Some(Proof { page, size_pt: [width, height].map(|length| length.max(0.0) + 2.0 * MARGIN_PT), highlight })
}
