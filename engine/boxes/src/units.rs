//! How TeX's point relates to the lengths of the world outside.

/// TeX's points in an inch.
pub const POINTS_PER_INCH: f64 = 72.27;

/// The points of PDF and PostScript, which TeX calls big points, in an inch.
pub const BIG_POINTS_PER_INCH: f64 = 72.0;

/// How far the origin of a page lies from the paper's left and top edges, in TeX's points: one inch.
pub const ORIGIN_PT: f64 = POINTS_PER_INCH;
