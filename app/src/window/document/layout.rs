//! Where the pages lie.
//!
//! The pages lie in rows on a surface, of which the viewport shows a part. Lengths are egui's points, as `f64`: a
//! thousand pages at 3200% are 3 x 10^7 points long, where `f32` cannot tell neighbouring pixels apart. All pages of
//! a document have one size, so nothing here takes longer for a longer document.

use std::ops::{Add, Range, Sub};

use quoin_boxes::units::POINTS_PER_INCH;
use quoin_dvi::Paper;

use super::Orientation;

/// Around each page, at every zoom.
pub const GAP: f64 = 16.0;
const SCREEN_POINTS_PER_INCH: f64 = 96.0;
/// TeX's largest dimension. It keeps a page's pixels countable in 32 bits, whatever a `papersize` special says.
const MAX_PAPER_PT: f64 = 16384.0;

/// A position, a distance or a size.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Xy {
    pub x: f64,
    pub y: f64,
}

pub const fn xy(x: f64, y: f64) -> Xy {
    Xy { x, y }
}

impl Add for Xy {
    type Output = Xy;

    fn add(self, other: Xy) -> Xy {
        xy(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Xy {
    type Output = Xy;

    fn sub(self, other: Xy) -> Xy {
        xy(self.x - other.x, self.y - other.y)
    }
}

/// What there is to lay out.
#[derive(Clone, Copy, Debug, Default)]
pub struct PageGrid {
    pub count: usize,
    pub paper: Paper,
    /// Facing pages side by side, with the first page alone on the right.
    pub spread: bool,
}

impl PageGrid {
    pub fn inches(self) -> [f64; 2] {
        [self.paper.width_pt, self.paper.height_pt].map(|pt| pt.clamp(1.0, MAX_PAPER_PT) / POINTS_PER_INCH)
    }

    /// Of one page at 100%.
    pub fn natural_size(self) -> Xy {
        let [x, y] = self.inches().map(|inches| inches * SCREEN_POINTS_PER_INCH);
        xy(x, y)
    }

    pub fn columns(self) -> usize {
        if self.spread && self.count > 1 { 2 } else { 1 }
    }

    /// Empty places before the first page.
    fn lead(self) -> usize {
        self.columns() - 1
    }

    pub fn row_of(self, page: usize) -> usize {
        page.saturating_add(self.lead()) / self.columns()
    }

    pub fn first_of_row(self, row: usize) -> usize {
        row.saturating_mul(self.columns()).saturating_sub(self.lead())
    }

    pub fn rows(self) -> usize {
        self.count.checked_sub(1).map_or(0, |last| self.row_of(last) + 1)
    }
}

/// The part of the window that shows pages.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    pub size: Xy,
    pub pixels_per_point: f64,
}

impl Default for Viewport {
    fn default() -> Viewport {
        Viewport { size: xy(800.0, 600.0), pixels_per_point: 1.0 }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct PageLayout {
    pub grid: PageGrid,
    pub viewport: Viewport,
    /// 1 for 100%.
    pub scale: f64,
    /// A whole number of pixels each way.
    pub page_size: Xy,
    /// The point of the surface at the viewport's top left corner.
    pub offset: Xy,
}

impl PageLayout {
    pub fn new(grid: PageGrid, viewport: Viewport, scale: f64) -> PageLayout {
        let snap = |points: f64| (points * viewport.pixels_per_point).round().max(1.0) / viewport.pixels_per_point;
        let natural = grid.natural_size();
        let page_size = xy(snap(natural.x * scale), snap(natural.y * scale));
        PageLayout { grid, viewport, scale, page_size, offset: Xy::default() }
    }

    /// Moves the viewport as near to `offset` as the surface allows.
    pub fn scrolled_to(self, offset: Xy) -> PageLayout {
        let max = self.max_offset();
        PageLayout { offset: xy(offset.x.clamp(0.0, max.x), offset.y.clamp(0.0, max.y)), ..self }
    }

    /// The resolution at which one pixel of a page is one pixel of the screen.
    pub fn dpi(&self) -> f64 {
        SCREEN_POINTS_PER_INCH * self.scale * self.viewport.pixels_per_point
    }

    /// The screen's points in one of TeX's.
    pub fn points_per_pt(&self) -> f64 {
        SCREEN_POINTS_PER_INCH * self.scale / POINTS_PER_INCH
    }

    /// Of a page that is turned clockwise by `degrees`.
    pub fn orientation(&self, degrees: u16) -> Orientation {
        Orientation::new(self.page_size, degrees, self.viewport.pixels_per_point)
    }

    /// From one page to its neighbours.
    pub fn pitch(&self) -> Xy {
        self.page_size + xy(GAP, GAP)
    }

    fn content_width(&self) -> f64 {
        GAP + self.grid.columns() as f64 * self.pitch().x
    }

    /// Never smaller than the viewport.
    pub fn scrollable_size(&self) -> Xy {
        let height = GAP + self.grid.rows() as f64 * self.pitch().y;
        xy(self.content_width().max(self.viewport.size.x), height.max(self.viewport.size.y))
    }

    pub fn max_offset(&self) -> Xy {
        self.scrollable_size() - self.viewport.size
    }

    /// The page's top left corner, from the viewport's.
    pub fn page_corner(&self, page: usize) -> Xy {
        let column = (page + self.grid.lead()) % self.grid.columns();
        let left = (self.scrollable_size().x - self.content_width()) / 2.0 + GAP + column as f64 * self.pitch().x;
        xy(left, GAP + self.grid.row_of(page) as f64 * self.pitch().y) - self.offset
    }

    /// The pages in view, or no further than `margin` above or below it.
    pub fn pages_within(&self, margin: f64) -> Range<usize> {
        let first = ((self.offset.y - margin) / self.pitch().y).floor() as usize;
        let end = ((self.offset.y + self.viewport.size.y + margin - GAP) / self.pitch().y).ceil() as usize;
        let page = |row| self.grid.first_of_row(row).min(self.grid.count);
        page(first)..page(end)
    }

    /// The first page of the row at this height of the viewport, or of the nearest row.
    pub fn page_at(&self, y: f64) -> usize {
        let row = ((self.offset.y + y - GAP / 2.0) / self.pitch().y) as usize;
        self.grid.first_of_row(row.min(self.grid.rows().saturating_sub(1)))
    }
}
