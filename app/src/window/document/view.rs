//! All that a feature may know of the document, and where each movement would lead.

use std::sync::Arc;

use quoin_live::{PageSource, Snapshot};

use super::{
    OpenDocument, Overhang, OverhangRoom, PageGrid, PageLayout, PageNames, PageSizes, ScrollPosition, ViewState,
    Viewport, Xy, Zoom, layout::xy,
};

/// How far an arrow key scrolls, and how much of a screen stays in view after a step to the next.
pub const SCROLL_STEP: f64 = 48.0;

/// The open document and the way it is shown, for reading only.
///
/// Pages count from 0. The methods that return a [`ViewState`] move nothing: they say where a movement would end.
#[derive(Clone, Copy, Debug)]
pub struct DocumentView<'a> {
    pub document: &'a OpenDocument,
    /// The document's own, unless this is the other half of a split view.
    pub state: ViewState,
    pub viewport: Viewport,
    pub has_facing_pages: bool,
    pub has_dark_pages: bool,
    pub has_cropped_margins: bool,
    /// What is shown beside a page.
    pub overhang: Option<Overhang>,
}

impl<'a> DocumentView<'a> {
    pub fn pages(self) -> &'a [PageSource] {
        self.document.pages()
    }

    /// Of the last run that came to its end.
    pub fn snapshot(self) -> Option<&'a Arc<Snapshot>> {
        self.document.report.snapshot.as_ref()
    }

    pub fn names(self) -> PageNames<'a> {
        self.document.names()
    }

    pub fn grid(self) -> PageGrid<'a> {
        let sizes: &PageSizes =
            self.document.cropped_sizes().filter(|_| self.has_cropped_margins).unwrap_or(self.document.sizes());
        let overhang: Option<Overhang> = self.overhang.filter(|it: &Overhang| it.page < sizes.count());
        let room: Option<OverhangRoom> =
            overhang.map(|it: Overhang| it.room(sizes.of(it.page), self.document.rotation(it.page)));
        PageGrid { count: sizes.count(), sizes, spread: self.has_facing_pages, room: room.unwrap_or_default() }
    }

    pub fn layout(self) -> PageLayout<'a> {
        self.state.layout(self.grid(), self.viewport)
    }

    pub fn position(self) -> ScrollPosition {
        self.state.place
    }

    pub fn current_page(self) -> usize {
        self.state.current_page(&self.layout())
    }

    pub fn scrolled(self, distance: Xy) -> ViewState {
        self.moved(|view, layout| view.scroll_to(layout, layout.offset + distance))
    }

    /// `anchor` is the point of the viewport that stays.
    pub fn zoomed_at(self, zoom: Zoom, anchor: Xy) -> ViewState {
        self.moved(|view, layout| view.zoom_at(layout, zoom, anchor))
    }

    /// Keeps the middle of the view, or the top of a page that was just gone to.
    pub fn zoomed(self, zoom: Zoom) -> ViewState {
        let size: Xy = self.viewport.size;
        self.moved(|view, layout| {
            view.zoom_at(layout, zoom, xy(size.x / 2.0, size.y / 2.0));
            if self.position().down == 0.0 || zoom == Zoom::FitPage {
                view.go_to(self.current_page());
            }
        })
    }

    pub fn at_page(self, page: usize) -> ViewState {
        self.moved(|view, layout| view.go_to(page.min(layout.grid.count - 1)))
    }

    /// Shows the whole page if it fits, and otherwise brings the point, in TeX points, near the top of the view.
    pub fn at_point(self, page: usize, left_pt: Option<f64>, top_pt: Option<f64>) -> ViewState {
        let degrees = self.document.rotation(page);
        self.moved(|view, layout| {
            let (orientation, size) = (layout.orientation(page, degrees), layout.viewport.size);
            let scale = layout.points_per_pt() * orientation.scale;
            let point = orientation.turn(xy(left_pt.unwrap_or(0.0) * scale, top_pt.unwrap_or(0.0) * scale));
            let (left, top) = match degrees {
                90 | 270 => (top_pt.and(Some(point.x)), left_pt.and(Some(point.y))),
                _ => (left_pt.and(Some(point.x)), top_pt.and(Some(point.y))),
            };
            let page = page.min(layout.grid.count - 1);
            let corner = layout.page_corner(page);
            let unseen = left.map(|left| corner.x + left).filter(|x| !(0.0..size.x - SCROLL_STEP).contains(x));
            let down = top.map_or(0.0, |top| top - SCROLL_STEP);
            view.scroll_to(layout, layout.offset + xy(unseen.map_or(0.0, |x| x - SCROLL_STEP), corner.y + down));
            if down <= 0.0 || layout.page_height(page) <= size.y {
                view.go_to(page);
            }
        })
    }

    /// Brings a rectangle of a page into view, along each axis on which it is not in view already.
    pub fn revealing(self, page: usize, [left, top, width, height]: [f64; 4]) -> ViewState {
        let degrees = self.document.rotation(page);
        self.moved(|view, layout| {
            let (orientation, size) = (layout.orientation(page, degrees), layout.viewport.size);
            let scale = layout.points_per_pt() * orientation.scale;
            let corner = layout.page_corner(page.min(layout.grid.count - 1));
            let point = |x: f64, y: f64| corner + orientation.turn(xy(x * scale, y * scale));
            // What lies beyond the page and the room beside it is not shown.
            let limit: Xy = corner + xy(layout.page_size(page).x, layout.page_height(page)) + layout.room_beside(page);
            let near = |Xy { x, y }: Xy| xy(x.max(corner.x).min(limit.x), y.max(corner.y).min(limit.y));
            let start: Xy = near(point(left, top));
            let extent: Xy = near(point(left + width, top + height)) - start;
            let distance = xy(distance_to_show(start.x, extent.x, size.x), distance_to_show(start.y, extent.y, size.y));
            if distance != Xy::default() {
                view.scroll_to(layout, layout.offset + distance);
            }
        })
    }

    /// With no pages there is nowhere to move, and the remembered position is kept for when they come.
    fn moved(self, change: impl FnOnce(&mut ViewState, &PageLayout)) -> ViewState {
        let mut view: ViewState = self.state;
        if !self.pages().is_empty() {
            change(&mut view, &self.layout());
        }
        view
    }
}

/// How far to scroll to centre a stretch that is out of view. Of one that is too long, the start is shown.
fn distance_to_show(start: f64, length: f64, room: f64) -> f64 {
    let (start, length) = (start.min(start + length), length.abs());
    if start >= 0.0 && start + length <= room { 0.0 } else { start - ((room - length) / 2.0).max(SCROLL_STEP / 2.0) }
}
