//! Where a save has moved the text, and the view that follows it.

use std::ops::Range;

use super::{DocumentView, GAP, PageLayout, ScrollPosition, ViewState, xy};

/// What stands this far down the view is taken to be what the user is reading.
const READING_LINE: f64 = 1.0 / 3.0;
/// Stretched glue moves a line by less, and the view would tremble if it followed that.
const LEAST_MOVE_PT: f64 = 8.0;

/// A page, from 0, and a point of it in TeX points from its top left corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spot {
    pub page: usize,
    pub point_pt: [f64; 2],
}

#[derive(Clone, Copy, Debug)]
pub struct LineMove {
    pub from: Spot,
    pub to: Spot,
    /// A change begins here.
    pub is_edited: bool,
}

/// From one edition of the pages to a later one.
#[derive(Clone, Debug, Default)]
pub struct TextMoves {
    pub old_edition: u64,
    /// For each old page, the new one that is the same or stands in its place.
    pub pages: Vec<usize>,
    /// Those of the old pages that have changed, in the document's order.
    pub lines: Vec<LineMove>,
}

impl TextMoves {
    fn lines_on(&self, pages: Range<usize>) -> &[LineMove] {
        let start = |page: usize| self.lines.partition_point(|line: &LineMove| line.from.page < page);
        &self.lines[start(pages.start)..start(pages.end)]
    }
}

impl DocumentView<'_> {
    /// The view that shows the text which this one showed of the old pages. An edit in view is what stays put.
    pub fn following(self, moves: &TextMoves) -> ViewState {
        let (layout, place): (PageLayout, ScrollPosition) = (self.layout(), self.position());
        let Some(last) = self.pages().len().checked_sub(1) else { return self.state };
        let (grid, height): (_, f64) = (layout.grid, layout.viewport.size.y);
        // The old page may be beyond the new end, so the layout cannot be asked where it was.
        let pitch: f64 = layout.page_height(place.page.min(last)) + GAP;
        let in_view = |spot: Spot| {
            let rows: f64 = grid.row_of(spot.page) as f64 - grid.row_of(place.page) as f64;
            (rows - place.down) * pitch + GAP + self.depth_of(spot)
        };
        let reading: f64 = height.min(pitch) * READING_LINE;
        let page_at = |y: f64| grid.first_of_row(grid.row_of(place.page) + (place.down + y / pitch) as usize);
        let (page, lines): (usize, &[LineMove]) =
            (page_at(reading), moves.lines_on(place.page..page_at(height) + grid.columns()));
        let shows_whole_pages: bool = place.down == 0.0 && pitch <= height;
        let seen: Range<f64> = 0.0..if shows_whole_pages { pitch } else { height };
        let edited = lines.iter().find(|line: &&LineMove| line.is_edited && seen.contains(&in_view(line.from)));
        let distance = |line: &&LineMove| (in_view(line.from) - reading).abs() as u64;
        let Some(&LineMove { from, to, .. }) =
            edited.or_else(|| moves.lines_on(page..page + 1).iter().min_by_key(distance))
        else {
            let shift: isize = moves.pages.get(page).map_or(0, |&now: &usize| now as isize - page as isize);
            return ViewState {
                place: ScrollPosition { page: place.page.saturating_add_signed(shift), ..place },
                ..self.state
            };
        };
        let is_level: bool = (to.point_pt[1] - from.point_pt[1]).abs() < LEAST_MOVE_PT;
        if to.page > last || from.page == to.page && (is_level || shows_whole_pages) {
            return self.state;
        }
        if shows_whole_pages {
            return self.at_page(to.page);
        }
        self.scrolled(xy(0.0, layout.page_corner(to.page).y + self.depth_of(to) - in_view(from)))
    }

    /// How far a spot is below the top of its page, on the screen.
    fn depth_of(self, Spot { page, point_pt: [x, y] }: Spot) -> f64 {
        let layout: PageLayout = self.layout();
        let orientation = layout.orientation(page, self.document.rotation(page));
        let scale: f64 = layout.points_per_pt() * orientation.scale;
        orientation.turn(xy(x * scale, y * scale)).y
    }
}
