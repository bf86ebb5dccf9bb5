//! Where a problem is on the pages. An error has no box, so it is given the line of type that its source line set.

use quoin_boxes::Scaled;
use quoin_live::{
    Diagnostic, Kind, Paper, Severity, Snapshot, sync,
    tree::{Item, Tree},
};

use super::index::{self, RectPt};

#[derive(Clone, Debug)]
pub struct Location {
    /// From 0.
    pub page: usize,
    pub rect: RectPt,
    /// None if only the page is known.
    pub path: Option<Vec<u32>>,
}

impl Location {
    pub fn of_box(diagnostic: &Diagnostic) -> Option<Location> {
        let (page, rect) = (diagnostic.page?.checked_sub(1)?, diagnostic.rect_pt?);
        Some(Location { page, rect, path: Some(diagnostic.path.clone()?) })
    }

    /// For a special, until its line of type is found, and for good if it has none.
    pub fn of_page(snapshot: &Snapshot, diagnostic: &Diagnostic) -> Option<Location> {
        let page: usize = diagnostic.page?.checked_sub(1)?;
        let Paper { width_pt, height_pt } = snapshot.pages.get(page)?.source.paper(snapshot.paper);
        Some(Location { page, rect: diagnostic.rect_pt.unwrap_or([0.0, 0.0, width_pt, height_pt]), path: None })
    }

    /// Where that part of an overfull box is drawn which sticks out. A box that is turned sticks out another way.
    pub fn excess(&self, snapshot: &Snapshot, diagnostic: &Diagnostic) -> Option<RectPt> {
        index::excess(diagnostic, RectPt::default())?;
        let tree: Tree = Tree::of_page(snapshot.pages.get(self.page)?.boxes.as_ref()?);
        let item: Item = tree.find(self.path.as_ref()?)?;
        let [width, height, depth]: [f64; 3] = item.size().map(Scaled::to_points);
        item.part_pt(index::excess(diagnostic, [0.0, 0.0, width, height + depth])?)
    }

    /// Errors and LaTeX's warnings have no box, but a bad figure may.
    pub fn is_by_source(diagnostic: &Diagnostic) -> bool {
        diagnostic.path.is_none()
            && (diagnostic.severity() == Severity::Error
                || !matches!(diagnostic.kind, Kind::Tex(_))
                || !diagnostic.culprits.is_empty() && diagnostic.report.as_ref().is_some_and(|it| it.subject.is_none()))
    }

    /// This looks through every page.
    pub fn of_error(snapshot: &Snapshot, diagnostic: &Diagnostic) -> Option<Location> {
        let place = diagnostic.place.filter(|_| Location::is_by_source(diagnostic))?;
        let region = sync::find(snapshot, place.file, place.line, Some(place.column));
        let region = region.filter(|region| diagnostic.page.is_none_or(|page| page == region.page + 1))?;
        let [left, top, width, height] = *region.rects_pt.first().filter(|_| region.place.line == place.line)?;
        let tree = Tree::of_page(snapshot.pages.get(region.page)?.boxes.as_ref()?);
        let line =
            tree.hit([left + width / 2.0, top + height / 2.0])?.ancestry().find(|item| item.as_box().is_some())?;
        Some(Location { page: region.page, rect: line.rect_pt()?, path: Some(line.path()) })
    }
}
