//! The zoom and the place that the user chose.
//!
//! The place is kept relative to a page and is never cut to fit the document. So it outlasts a change of zoom or of
//! the window's size, and a run that yields too few pages for a while.

use serde::{Deserialize, Serialize};

use super::{PageGrid, PageLayout, Viewport, Xy, layout::GAP, xy};

pub const MIN_SCALE: f64 = 0.1;
pub const MAX_SCALE: f64 = 32.0;
const MAX_AUTOMATIC_SCALE: f64 = 1.25;
const STEPS: [f64; 18] =
    [MIN_SCALE, 0.15, 0.25, 0.35, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0, 24.0, MAX_SCALE];

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Zoom {
    /// Fits the widest page, unless that makes the text too large to read in comfort.
    #[default]
    Automatic,
    FitWidth,
    FitPage,
    /// 1 for 100%.
    Scale(f64),
}

impl Zoom {
    fn scale(self, grid: PageGrid, viewport: Viewport) -> f64 {
        let (page, columns) = (grid.natural_size(), grid.columns() as f64);
        // The spare point allows for pages being rounded to whole pixels.
        let fit_width = ((viewport.size.x - GAP - 1.0) / columns - GAP) / page.x;
        let scale = match self {
            Zoom::Automatic => fit_width.min(MAX_AUTOMATIC_SCALE),
            Zoom::FitWidth => fit_width,
            Zoom::FitPage => fit_width.min((viewport.size.y - 2.0 * GAP - 1.0) / page.y),
            Zoom::Scale(scale) => scale,
        };
        scale.clamp(MIN_SCALE, MAX_SCALE)
    }

    pub fn step_above(scale: f64) -> Zoom {
        Zoom::Scale(STEPS.into_iter().find(|&step| step > scale * 1.02).unwrap_or(MAX_SCALE))
    }

    pub fn step_below(scale: f64) -> Zoom {
        Zoom::Scale(STEPS.into_iter().rfind(|&step| step < scale / 1.02).unwrap_or(MIN_SCALE))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ScrollPosition {
    /// The page at the viewport's top edge, from 0.
    pub page: usize,
    /// How much of that page has scrolled out of view, from 0 to 1.
    pub down: f64,
    /// From the surface's middle to the viewport's, in page widths.
    pub across: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ViewState {
    pub zoom: Zoom,
    pub place: ScrollPosition,
}

impl ViewState {
    pub fn layout<'a>(&self, grid: PageGrid<'a>, viewport: Viewport) -> PageLayout<'a> {
        let layout = PageLayout::new(grid, viewport, self.zoom.scale(grid, viewport));
        let x = layout.middle() - viewport.size.x / 2.0 + self.place.across * layout.column_width();
        let y = layout.height_at(grid.row_of(self.place.page), self.place.down);
        layout.scrolled_to(xy(x, y))
    }

    pub fn scroll_to(&mut self, layout: &PageLayout, offset: Xy) {
        let offset = layout.scrolled_to(offset).offset;
        let (row, down): (usize, f64) = layout.row_at(offset.y);
        self.place = ScrollPosition {
            page: layout.grid.first_of_row(row),
            down,
            across: (offset.x + layout.viewport.size.x / 2.0 - layout.middle()) / layout.column_width(),
        };
    }

    pub fn go_to(&mut self, page: usize) {
        self.place = ScrollPosition { page, down: 0.0, ..self.place };
    }

    /// Zooms so that the spot of paper at `anchor`, a point of the viewport, stays there.
    pub fn zoom_at(&mut self, before: &PageLayout, zoom: Zoom, anchor: Xy) {
        let page = before.page_at(anchor.y);
        let spot = anchor - before.page_corner(page);
        self.zoom = match zoom {
            Zoom::Scale(scale) => Zoom::Scale(scale.clamp(MIN_SCALE, MAX_SCALE)),
            fit => fit,
        };
        let after = self.layout(before.grid, before.viewport);
        let ratio = after.scale / before.scale;
        let moved_to = after.page_corner(page) + xy(spot.x * ratio, spot.y * ratio);
        self.scroll_to(&after, after.offset + moved_to - anchor);
    }

    /// The page that the page counter shows: the one just gone to, or else the one being read.
    pub fn current_page(&self, layout: &PageLayout) -> usize {
        let last = layout.grid.count.saturating_sub(1);
        if self.place.down == 0.0 {
            self.place.page.min(last)
        } else if layout.offset.y >= layout.max_offset().y - 0.5 {
            last
        } else {
            layout.page_at(layout.reading_height() / 2.0)
        }
    }
}
