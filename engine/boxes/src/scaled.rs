//! Fixed-point dimensions.

use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use quoin_persist::Persist;

/// A length in scaled points: 65,536 to the TeX point, of which 72.27 make an inch.
///
/// The operators wrap, as TeX Live's do: a document can overflow a sum of widths, and that is no fault of ours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Persist)]
pub struct Scaled(pub i32);

/// Rightwards and downwards from the page's origin, which is an inch in from the paper's top left corner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Persist)]
pub struct Point {
    pub h: Scaled,
    pub v: Scaled,
}

impl Scaled {
    pub const ZERO: Self = Self(0);
    pub const POINT: Self = Self(1 << 16);
    /// The largest length that a document may name, `\maxdimen`.
    pub const MAX: Self = Self((1 << 30) - 1);

    #[inline]
    pub fn is_zero(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub fn abs(self) -> Self {
        Self(self.0.wrapping_abs())
    }

    /// Half of the length, with an odd one rounded upwards (TeX §100).
    #[inline]
    pub fn half(self) -> Self {
        Self(self.0.wrapping_add(self.0 & 1) / 2)
    }

    /// The nearest length, with halves away from zero, and clamped as TeX Live clamps.
    #[inline]
    pub fn round(scaled_points: f64) -> Self {
        let nudged = if scaled_points >= 0.0 { scaled_points + 0.5 } else { scaled_points - 0.5 };
        Self((nudged as i32).max(-i32::MAX))
    }

    /// So many thousandths of the length, with halves rounded away from zero.
    #[inline]
    pub fn thousandths(self, count: i32) -> Self {
        let product: i64 = i64::from(self.0) * i64::from(count);
        Self(((product + if product < 0 { -500 } else { 500 }) / 1000) as i32)
    }

    /// What a width or kern of a font becomes when the font is widened by some thousandths.
    #[inline]
    pub fn expanded(self, thousandths: i16) -> Self {
        if thousandths == 0 { self } else { self.thousandths(1000 + i32::from(thousandths)) }
    }

    pub fn to_points(self) -> f64 {
        f64::from(self.0) / 65536.0
    }
}

/// The shortest decimal number of points that reads back as the same length (TeX §103), without a unit.
impl fmt::Display for Scaled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const ONE: u32 = 1 << 16;
        let size = self.0.unsigned_abs();
        write!(f, "{}{}.", if self.0 < 0 { "-" } else { "" }, size / ONE)?;
        let (mut rest, mut slack) = (10 * (size % ONE) + 5, 10);
        loop {
            if slack > ONE {
                rest = rest + ONE / 2 - 50_000;
            }
            fmt::Write::write_char(f, char::from(b'0' + (rest / ONE) as u8))?;
            (rest, slack) = (10 * (rest % ONE), slack * 10);
            if rest <= slack {
                return Ok(());
            }
        }
    }
}

impl Add for Scaled {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }
}

impl Sub for Scaled {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0.wrapping_sub(other.0))
    }
}

impl Neg for Scaled {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self(self.0.wrapping_neg())
    }
}

impl Mul<i32> for Scaled {
    type Output = Self;
    #[inline]
    fn mul(self, factor: i32) -> Self {
        Self(self.0.wrapping_mul(factor))
    }
}

/// Rounds towards zero. The divisor must not be zero.
impl Div<i32> for Scaled {
    type Output = Self;
    #[inline]
    fn div(self, divisor: i32) -> Self {
        Self(self.0.wrapping_div(divisor))
    }
}

impl AddAssign for Scaled {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Scaled {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prints_as_tex_does() {
        let printed = [0, 1, 65536, -98304, 4736286, Scaled::MAX.0].map(|n| Scaled(n).to_string());
        assert_eq!(printed, ["0.0", "0.00002", "1.0", "-1.5", "72.26999", "16383.99998"]);
    }

    #[test]
    fn odd_halves_round_upwards() {
        assert_eq!([3, -3, 4, -4].map(|n| Scaled(n).half().0), [2, -1, 2, -2]);
    }
}
