//! TeX's integer arithmetic (TeX §99-108). Products are taken in 64 bits, where nothing can overflow.

use quoin_boxes::Scaled;
pub use quoin_boxes::pack::{INFINITELY_BAD, badness};

/// Worse than any cost of a page break or total of demerits.
pub const AWFUL: i32 = (1 << 30) - 1;

/// Tells most lines that are too loose for a tolerance, without the division that their badness would take.
#[derive(Clone, Copy)]
pub struct Looseness {
    /// The least of [`badness`]'s ratios that is too bad, if any is.
    ratio: Option<i64>,
}

impl Looseness {
    pub(crate) fn beyond(tolerance: i32) -> Self {
        let cube = (f64::from(tolerance.max(0)) + 1.0) * f64::from(1 << 18);
        Self { ratio: (tolerance < INFINITELY_BAD).then(|| cube.cbrt() as i64 + 1) }
    }

    #[inline]
    pub(crate) fn is_reached(self, needed: Scaled, available: Scaled) -> bool {
        let (needed, available) = (i64::from(needed.0), i64::from(available.0));
        self.ratio.is_some_and(|ratio| (needed > 0) & (297 * needed >= ratio * available))
    }
}

/// `factor * value + addend`, unless that is beyond the largest dimension.
pub fn multiply_add(factor: i32, value: Scaled, addend: Scaled) -> Option<Scaled> {
    if factor == 0 {
        return Some(addend);
    }
    let result = i64::from(factor) * i64::from(value.0) + i64::from(addend.0);
    (result.abs() <= i64::from(Scaled::MAX.0)).then_some(Scaled(result as i32))
}

/// `None` if the product is beyond what a `\count` can hold.
pub fn multiply_integers(a: i32, b: i32) -> Option<i32> {
    a.checked_mul(b).filter(|&product| product != i32::MIN)
}

/// The result of scaling by a fraction. Both parts have the sign of the value.
pub struct Quotient {
    pub value: Scaled,
    pub remainder: i32,
    /// Then `value` is what TeX is left with, which some of its callers go on to use.
    pub overflowed: bool,
}

/// `value * numerator / denominator` rounded towards zero, for a fraction of non-negative 16-bit parts (TeX §107).
#[inline]
pub fn scale(value: Scaled, numerator: i32, denominator: i32) -> Quotient {
    let (product, denominator) = (i64::from(value.0) * i64::from(numerator), i64::from(denominator.max(1)));
    let (quotient, remainder) = (product / denominator, (product % denominator) as i32);
    let overflowed = quotient.abs() >= 1 << 30;
    Quotient { value: Scaled(if overflowed { product / (1 << 15) } else { quotient } as i32), remainder, overflowed }
}

/// The nearest multiple of 2^-16 to the decimal fraction with these digits (TeX §102).
pub fn decimal_fraction(digits: &[u8]) -> i32 {
    let doubled = digits.iter().rev().fold(0, |sum, &digit| (sum + i32::from(digit) * (1 << 17)) / 10);
    (doubled + 1) / 2
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn badness_is_about_a_hundred_times_the_cube() {
        let of = |needed, available| badness(Scaled::POINT * needed, Scaled::POINT * available);
        assert_eq!([of(0, 0), of(1, 2), of(1, 1), of(2, 1), of(5, 1), of(1, 0)], [0, 12, 100, 800, 10_000, 10_000]);
    }

    #[test]
    fn a_line_that_is_ruled_out_is_too_bad() {
        for tolerance in [-1, 0, 99, 100, 200, 8000, 9999] {
            let (looseness, available) = (Looseness::beyond(tolerance), Scaled(1_700_000));
            let ruled_out =
                (1..3000).map(|step| Scaled(step * 3001)).filter(|&needed| looseness.is_reached(needed, available));
            assert!(ruled_out.map(|needed| badness(needed, available)).min().is_some_and(|least| least > tolerance));
        }
        assert!(!Looseness::beyond(10_000).is_reached(Scaled::MAX, Scaled::ZERO));
    }

    #[test]
    fn scaling_rounds_towards_zero_and_notices_overflow() {
        let result = scale(Scaled(-7), 3, 2);
        assert_eq!((result.value, result.remainder, result.overflowed), (Scaled(-10), -1, false));
        assert!(scale(Scaled::MAX, 2, 1).overflowed);
    }
}
