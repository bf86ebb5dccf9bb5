//! Where the pages lie.
//!
//! The pages lie in rows on a surface, of which the viewport shows a part. Lengths are egui's points, as `f64`: a
//! thousand pages at 3200% are 3 x 10^7 points long, where `f32` cannot tell neighbouring pixels apart. Pages may differ
//! in size. A row is as high as its pages, and a column as wide as the document's widest.

use std::ops::{Add, Range, Sub};

use quoin_boxes::units::POINTS_PER_INCH;

use super::{Orientation, OverhangRoom, PageSizes};

/// Around each page, at every zoom.
pub const GAP: f64 = 16.0;
const SCREEN_POINTS_PER_INCH: f64 = 96.0;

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
#[derive(Clone, Copy, Debug)]
pub struct PageGrid<'a> {
    pub count: usize,
    pub sizes: &'a PageSizes,
    /// Facing pages side by side, with the first page alone on the right.
    pub spread: bool,
    /// It moves the later pages away, and changes neither the zoom nor the place of its own page.
    pub room: OverhangRoom,
}

impl PageGrid<'_> {
    /// The least that holds every page at 100%.
    pub fn natural_size(self) -> Xy {
        let [x, y] = self.sizes.largest().map(|inches| inches * SCREEN_POINTS_PER_INCH);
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
pub struct PageLayout<'a> {
    pub grid: PageGrid<'a>,
    pub viewport: Viewport,
    /// 1 for 100%.
    pub scale: f64,
    /// The point of the surface at the viewport's top left corner.
    pub offset: Xy,
}

impl<'a> PageLayout<'a> {
    pub fn new(grid: PageGrid<'a>, viewport: Viewport, scale: f64) -> PageLayout<'a> {
        PageLayout { grid, viewport, scale, offset: Xy::default() }
    }

    /// Moves the viewport as near to `offset` as the surface allows.
    pub fn scrolled_to(self, offset: Xy) -> PageLayout<'a> {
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

    /// A whole number of pixels, and at least one.
    fn length(&self, inches: f64) -> f64 {
        (inches * self.dpi()).round().max(1.0) / self.viewport.pixels_per_point
    }

    /// Of its place. A whole number of pixels each way.
    pub fn page_size(&self, page: usize) -> Xy {
        let [x, y]: [f64; 2] = self.grid.sizes.place_of(page).map(|inches: f64| self.length(inches));
        xy(x, y)
    }

    /// Of a page as it is shown, which may be turned.
    pub fn page_height(&self, page: usize) -> f64 {
        self.length(self.grid.sizes.height_of(page))
    }

    pub fn column_width(&self) -> f64 {
        self.length(self.grid.sizes.largest()[0])
    }

    /// Of a page that is turned clockwise by `degrees`.
    pub fn orientation(&self, page: usize, degrees: u16) -> Orientation {
        let density: f64 = self.viewport.pixels_per_point;
        let Some(crop) = self.grid.sizes.crop_of(page) else {
            return Orientation::new(self.page_size(page), degrees, density);
        };
        let [x, y]: [f64; 2] = self.grid.sizes.of(page).map(|inches: f64| self.length(inches * crop.scale));
        Orientation::cropped(xy(x, y), crop, self.page_size(page), degrees, density)
    }

    /// Where the gap above a row begins. For any row after the last, that is the gap below it.
    fn row_start(&self, row: usize) -> f64 {
        let row: usize = row.min(self.grid.rows());
        let inches: f64 = self.grid.sizes.height_of_rows(row, self.grid.columns() > 1);
        let room: f64 =
            if row > self.grid.row_of(self.grid.room.page) { self.room_beside(self.grid.room.page).y } else { 0.0 };
        row as f64 * GAP + (inches * self.dpi()).round() / self.viewport.pixels_per_point + room
    }

    /// What is kept free to the right of a page and below it, for what runs off its paper.
    pub fn room_beside(&self, page: usize) -> Xy {
        let OverhangRoom { page: owner, right, below } = self.grid.room;
        let [x, y]: [f64; 2] = [right, below].map(|it: f64| (it * self.dpi()).round() / self.viewport.pixels_per_point);
        if page == owner { xy(x, y) } else { Xy::default() }
    }

    /// Where the middle of a single page is on the surface, or the gap between facing ones.
    pub fn middle(&self) -> f64 {
        self.width_of_pages().max(self.viewport.size.x) / 2.0
    }

    fn width_of_pages(&self) -> f64 {
        GAP + self.grid.columns() as f64 * (self.column_width() + GAP)
    }

    /// The height on the surface that lies this part of the way from one row's start to the next's.
    pub fn height_at(&self, row: usize, part: f64) -> f64 {
        let start: f64 = self.row_start(row);
        start + part * (self.row_start(row.saturating_add(1)) - start)
    }

    /// The inverse of [`PageLayout::height_at`], or the nearest row.
    pub fn row_at(&self, y: f64) -> (usize, f64) {
        let (mut first, mut end): (usize, usize) = (0, self.grid.rows());
        while end - first > 1 {
            let middle: usize = first.midpoint(end);
            if self.row_start(middle) <= y { first = middle } else { end = middle }
        }
        let start: f64 = self.row_start(first);
        (first, (y - start) / (self.row_start(first + 1) - start).max(GAP))
    }

    /// Never smaller than the viewport.
    pub fn scrollable_size(&self) -> Xy {
        let width: f64 = self.middle() + self.width_of_pages() / 2.0 + self.room_beside(self.grid.room.page).x;
        xy(width.max(self.viewport.size.x), (GAP + self.row_start(usize::MAX)).max(self.viewport.size.y))
    }

    pub fn max_offset(&self) -> Xy {
        self.scrollable_size() - self.viewport.size
    }

    /// The page's top left corner, from the viewport's. A single page is centred, and facing pages meet in the middle.
    pub fn page_corner(&self, page: usize) -> Xy {
        let from_middle: f64 = match (self.grid.columns(), page % 2) {
            (1, _) => -self.page_size(page).x / 2.0,
            (_, 0) => GAP / 2.0 + self.room_beside(page.wrapping_sub(1)).x,
            _ => -self.page_size(page).x - GAP / 2.0,
        };
        xy(self.middle() + from_middle, GAP + self.row_start(self.grid.row_of(page))) - self.offset
    }

    /// The pages in view, or no further than `margin` above or below it.
    pub fn pages_within(&self, margin: f64) -> Range<usize> {
        let (first, _): (usize, f64) = self.row_at(self.offset.y - margin);
        let (last, part): (usize, f64) = self.row_at(self.offset.y + self.viewport.size.y + margin - GAP);
        let page = |row| self.grid.first_of_row(row).min(self.grid.count);
        page(first)..page(last + usize::from(part > 0.0))
    }

    /// The first page of the row at this height of the viewport, or of the nearest row.
    pub fn page_at(&self, y: f64) -> usize {
        self.grid.first_of_row(self.row_at(self.offset.y + y - GAP / 2.0).0)
    }

    /// The viewport's height, or that of the page at its top if that is less.
    pub fn reading_height(&self) -> f64 {
        self.viewport.size.y.min(self.page_height(self.page_at(0.0)))
    }
}
