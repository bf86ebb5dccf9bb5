//! The unit of length of a DVI file.

/// The length of one DVI unit: `numerator / denominator` times 10^-7 m, magnified. All three are positive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Units {
    pub numerator: i32,
    pub denominator: i32,
    /// In thousandths.
    pub magnification: i32,
}

impl Units {
    /// TeX's unit, the scaled point (TeX §587).
    pub fn scaled_points(magnification: i32) -> Units {
        Units { numerator: 25_400_000, denominator: 473_628_672, magnification }
    }

    /// The length of one unit on paper.
    pub fn inches(self) -> f64 {
        f64::from(self.numerator) / f64::from(self.denominator) / 254_000.0 * f64::from(self.magnification) / 1000.0
    }
}
