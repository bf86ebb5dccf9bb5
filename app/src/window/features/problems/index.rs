//! A run's problems, indexed off the window's thread so that a frame's work does not grow with their number.

use std::{collections::BTreeSet, ops::Range};

use quoin_boxes::{Axis, DiagnosticKind, GlueOrder, Node};
use quoin_live::{Diagnostic, Kind, Snapshot};

use super::{folding::Folding, location::Location};
use crate::window::widgets::wording::sentence;

/// Each error is sought on every page. Beyond this many pages in all, the rest are left to the worker.
const PAGES_TO_SEARCH: usize = 500;

/// Left, top, width and height, in TeX points from the paper's top left corner.
pub type RectPt = [f64; 4];

/// Problems are known by their index in the snapshot's diagnostics.
#[derive(Debug, Default)]
pub struct ProblemIndex {
    /// Errors come first.
    pub counts: Vec<(Kind, usize)>,
    pub folding: Folding,
    locations: Vec<Option<Location>>,
    /// The errors that have yet to be sought on the pages.
    pub unlocated: BTreeSet<usize>,
    /// The lines of the log that tell of each problem, in order.
    passages: Vec<(Range<usize>, usize)>,
}

impl ProblemIndex {
    pub fn new(snapshot: &Snapshot) -> ProblemIndex {
        let mut counts: Vec<(Kind, usize)> = Vec::new();
        for diagnostic in &snapshot.diagnostics {
            match counts.iter_mut().find(|(kind, _)| *kind == diagnostic.kind) {
                Some((_, count)) => *count += 1,
                None => counts.push((diagnostic.kind, 1)),
            }
        }
        counts.sort_by_key(|(kind, _)| (std::cmp::Reverse(kind.severity()), kind.is_finding(), kind.name()));
        let locate = |diagnostic| Location::of_box(diagnostic).or_else(|| Location::of_page(snapshot, diagnostic));
        let locations = snapshot.diagnostics.iter().map(locate).collect();
        let is_sought = |problem: &usize| Location::is_by_source(&snapshot.diagnostics[*problem]);
        let unlocated: BTreeSet<usize> = (0..snapshot.diagnostics.len()).filter(is_sought).collect();
        let first: Vec<usize> = unlocated.iter().copied().take(PAGES_TO_SEARCH / snapshot.pages.len().max(1)).collect();
        let mut index = ProblemIndex {
            counts,
            folding: Folding::new(&snapshot.diagnostics),
            locations,
            unlocated,
            passages: passages(snapshot),
        };
        for problem in first {
            index.place(problem, Location::of_error(snapshot, &snapshot.diagnostics[problem]));
        }
        index
    }

    /// Records the result of seeking an error.
    pub fn place(&mut self, problem: usize, location: Option<Location>) {
        if self.unlocated.remove(&problem) && location.is_some() {
            self.locations[problem] = location;
        }
    }

    pub fn location(&self, problem: usize) -> Option<&Location> {
        self.locations.get(problem)?.as_ref()
    }

    pub fn at_log_line(&self, line: usize) -> Option<usize> {
        let (lines, problem) = self.passages.get(self.passages.partition_point(|(lines, _)| lines.end <= line))?;
        lines.contains(&line).then_some(*problem)
    }

    pub fn first_log_line(&self, problem: usize) -> Option<usize> {
        self.passages.iter().find(|(_, found)| *found == problem).map(|(lines, _)| lines.start)
    }
}

fn passages(snapshot: &Snapshot) -> Vec<(Range<usize>, usize)> {
    let line_ends: Vec<usize> = (0..snapshot.log.len()).filter(|&at| snapshot.log[at] == b'\n').collect();
    let line_of = |offset: usize| line_ends.partition_point(|&end| end < offset);
    let passage = |(index, diagnostic): (usize, &Diagnostic)| {
        let range = diagnostic.report.as_ref()?.log.clone();
        let bytes = snapshot.log.get(range.clone())?;
        let is_ink = |byte: &u8| !byte.is_ascii_whitespace();
        let (first, last) = (bytes.iter().position(is_ink)?, bytes.iter().rposition(is_ink)?);
        Some((line_of(range.start + first)..line_of(range.start + last) + 1, index))
    };
    let mut passages: Vec<_> = snapshot.diagnostics.iter().enumerate().filter_map(passage).collect();
    passages.sort_by_key(|(lines, _)| lines.end);
    passages
}

pub fn kind_label(kind: Kind) -> String {
    match kind {
        Kind::Tex(DiagnosticKind::Error) => "Errors".to_owned(),
        Kind::DamagedDvi => "Damaged DVI".to_owned(),
        _ => sentence(&kind.name().replace('-', " ").replace("latex", "LaTeX").replace("pdf", "PDF")),
    }
}

/// As `file:line`.
pub fn file_and_line(diagnostic: &Diagnostic, snapshot: &Snapshot) -> Option<String> {
    let place = diagnostic.place?;
    Some(format!("{}:{}", snapshot.sources.get(place.file)?.name, place.line))
}

/// What sticks out of an overfull box that lies at `rect`, at its own size.
pub fn excess(diagnostic: &Diagnostic, [left, top, width, height]: RectPt) -> Option<RectPt> {
    let is_overfull = matches!(diagnostic.kind, Kind::Tex(DiagnosticKind::OverfullHbox | DiagnosticKind::OverfullVbox));
    let subject = diagnostic.report.as_ref()?.subject.as_ref().filter(|_| is_overfull)?;
    let finite =
        subject.children.iter().filter_map(Node::as_glue).filter(|glue| glue.shrink_order == GlueOrder::Finite);
    let tightest = subject.natural.to_points() - finite.map(|glue| glue.shrink.to_points()).sum::<f64>();
    Some(match subject.axis {
        Axis::Horizontal => [left + width, top, tightest - subject.width.to_points(), height],
        Axis::Vertical => [left, top + height, width, tightest - subject.height.to_points()],
    })
}

pub fn union(a: RectPt, b: RectPt) -> RectPt {
    let (left, top) = (a[0].min(b[0]), a[1].min(b[1]));
    [left, top, (a[0] + a[2]).max(b[0] + b[2]) - left, (a[1] + a[3]).max(b[1] + b[3]) - top]
}
