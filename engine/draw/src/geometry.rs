//! From a scene's units to pixels.

use std::ops::Range;

use kurbo::Rect;
use quoin_scene::{Grid, Paper, RenderError, units::POINTS_PER_INCH};

/// A part of the paper, in pixels from its top left corner at some resolution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PixelRect {
    pub x: u32,
    pub y: u32,
    pub width: u32,
    pub height: u32,
}

impl PixelRect {
    /// The pixels whose centres lie in `rect`, if any are right of the paper's corner and below it.
    pub(crate) fn within(rect: Rect) -> Option<PixelRect> {
        let [x, y, right, bottom] = [rect.x0, rect.y0, rect.x1, rect.y1].map(|edge| (edge + 0.5001) as u32);
        (x < right && y < bottom).then(|| PixelRect { x, y, width: right - x, height: bottom - y })
    }

    /// The whole sheet, at least one pixel each way.
    pub fn of_paper(paper: Paper, dpi: f64) -> Result<PixelRect, RenderError> {
        check_resolution(dpi)?;
        let [width, height] =
            [paper.width_pt, paper.height_pt].map(|pt| ((pt / POINTS_PER_INCH * dpi).round() as u64).max(1));
        match (u32::try_from(width), u32::try_from(height)) {
            (Ok(width), Ok(height)) => Ok(PixelRect { x: 0, y: 0, width, height }),
            _ => Err(RenderError::TooLarge { width, height }),
        }
    }
}

pub fn check_resolution(dpi: f64) -> Result<(), RenderError> {
    if dpi.is_finite() && dpi > 0.0 { Ok(()) } else { Err(RenderError::Resolution(dpi)) }
}

/// Pixels of the paper's grid, which may lie off the paper.
#[derive(Clone, Debug, PartialEq)]
pub struct Area {
    pub columns: Range<i64>,
    pub rows: Range<i64>,
}

impl Area {
    /// The pixels that `rect` touches.
    pub fn covering(rect: Rect) -> Area {
        // `Rect::expand` would turn one with no width inside out.
        let Rect { x0, y0, x1, y1 } = rect.abs();
        Area { columns: x0.floor() as i64..x1.ceil() as i64, rows: y0.floor() as i64..y1.ceil() as i64 }
    }

    /// Cuts it into parts of at most `side` pixels each way.
    pub fn squares(&self, side: usize) -> impl Iterator<Item = Area> {
        let square = Area { columns: 0..side as i64, rows: 0..side as i64 };
        let columns = self.columns.clone().step_by(side);
        let corners = self.rows.clone().step_by(side).flat_map(move |y| columns.clone().map(move |x| (x, y)));
        corners.filter_map(move |(x, y)| square.shifted(x, y).intersect(self))
    }

    #[inline]
    pub fn intersect(&self, other: &Area) -> Option<Area> {
        let overlap = |a: &Range<i64>, b: &Range<i64>| {
            Some(a.start.max(b.start)..a.end.min(b.end)).filter(|overlap| !overlap.is_empty())
        };
        Some(Area { columns: overlap(&self.columns, &other.columns)?, rows: overlap(&self.rows, &other.rows)? })
    }

    pub fn shifted(&self, x: i64, y: i64) -> Area {
        Area { columns: self.columns.start + x..self.columns.end + x, rows: self.rows.start + y..self.rows.end + y }
    }

    pub fn width(&self) -> usize {
        (self.columns.end - self.columns.start) as usize
    }

    pub fn height(&self) -> usize {
        (self.rows.end - self.rows.start) as usize
    }

    /// Where a pixel of this area is, when its rows are stored one after another.
    pub fn index(&self, column: i64, row: i64) -> usize {
        (row - self.rows.start) as usize * self.width() + (column - self.columns.start) as usize
    }
}

impl From<PixelRect> for Area {
    fn from(rect: PixelRect) -> Area {
        Area { columns: 0..rect.width.into(), rows: 0..rect.height.into() }.shifted(rect.x.into(), rect.y.into())
    }
}

#[derive(Clone, Copy)]
pub struct Scale {
    dpi: f64,
    pixels_per_unit: f64,
}

impl Scale {
    /// Far beyond any `PixelRect`, and small enough that sums of coordinates cannot overflow.
    const LIMIT: f64 = 1e15;

    pub fn new(grid: Grid, dpi: f64) -> Scale {
        Scale { dpi, pixels_per_unit: (grid.inches_per_unit * dpi).min(Self::LIMIT) }
    }

    pub fn length(self, units: i32) -> f64 {
        (f64::from(units) * self.pixels_per_unit).clamp(-Self::LIMIT, Self::LIMIT)
    }

    /// The grid's origin is an inch in from the edge, whatever the magnification.
    pub fn position(self, units: i32) -> f64 {
        self.dpi.min(Self::LIMIT) + self.length(units)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_covers_the_pixels_that_it_passes_through() {
        assert_eq!(Area::covering(Rect::new(1.5, 0.5, 1.5, 2.5)), Area { columns: 1..2, rows: 0..3 });
    }
}
