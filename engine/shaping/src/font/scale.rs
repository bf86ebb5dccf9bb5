//! From a face's units to scaled points.
//!
//! The precision and the order of each operation are XeTeX's, since any other gives lengths that differ by a scaled
//! point: units become points in single precision, and points are rounded in double precision.

#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub points_per_em: f32,
    pub units_per_em: f32,
}

impl Scale {
    pub fn new(size: i32, units_per_em: u16) -> Scale {
        Scale { points_per_em: to_points(size) as f32, units_per_em: units_per_em.into() }
    }

    pub fn points(self, units: f32) -> f32 {
        units * self.points_per_em / self.units_per_em
    }

    /// Without the fraction.
    pub fn units(self, points: f32) -> i32 {
        (points * self.units_per_em / self.points_per_em) as i32
    }

    pub fn length(self, units: i32) -> i32 {
        to_fixed(self.points(units as f32))
    }
}

/// Adds a half and drops the fraction, so a negative number comes out one too high, as in XeTeX.
pub(super) fn to_fixed(number: impl Into<f64>) -> i32 {
    (number.into() * 65536.0 + 0.5) as i32
}

pub(super) fn to_points(length: i32) -> f64 {
    f64::from(length) / 65536.0
}
