//! The memo's units of length.

use quoin_boxes::Scaled;
use quoin_boxes::units::POINTS_PER_INCH;

/// In scaled points, as are the others.
const INCH: f64 = POINTS_PER_INCH * 65536.0;
/// The memo has 72 points to the inch, so its point is a little larger than TeX82's.
pub(crate) const POINT: f64 = INCH / 72.0;
pub(crate) const UNITS: [(&str, f64); 5] =
    [("pt", POINT), ("pc", INCH / 6.0), ("in", INCH), ("cm", INCH / 2.54), ("mm", INCH / 25.4)];

pub(crate) fn points(count: f64) -> Scaled {
    Scaled::round(count * POINT)
}
