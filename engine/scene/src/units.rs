//! Conversions between the lengths that a scene uses.

use kurbo::Rect;
use quoin_boxes::Paper;
pub use quoin_boxes::units::{BIG_POINTS_PER_INCH, ORIGIN_PT, POINTS_PER_INCH};
use quoin_fonts::FixWord;

/// A big point is 72.27/72 of a point, which has 65,536 scaled points.
pub const SCALED_POINTS_PER_BIG_POINT: f64 = 65781.76;

/// The whole sheet, in big points.
pub fn paper_bounds(paper: Paper) -> Rect {
    let [width, height]: [f64; 2] =
        [paper.width_pt, paper.height_pt].map(|points| points * BIG_POINTS_PER_INCH / POINTS_PER_INCH);
    Rect::new(0.0, 0.0, width, height)
}

/// A length from a font's metrics, as a multiple of the font's size.
#[inline]
pub fn ems(length: FixWord) -> f64 {
    f64::from(length.0) / f64::from(1 << 20)
}

/// Rounds halves upwards, on both sides of zero. `floor` would be a library call on most targets.
#[inline]
pub fn nearest(position: f64) -> i64 {
    let raised: f64 = position + 0.5;
    let truncated: i64 = raised as i64;
    truncated - i64::from(truncated as f64 > raised)
}
