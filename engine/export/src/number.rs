//! Numbers as PDF, PostScript and SVG all read them: without exponents, and no longer than need be.

use std::fmt;

use kurbo::Affine;

/// Written with at most the formatter's precision, or else three decimals.
#[derive(Clone, Copy)]
pub struct Number(pub f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LIMIT: f64 = 1e9;
        let mut decimals = f.precision().unwrap_or(3).min(9);
        // The cast makes zero of what is not a number.
        let mut units = (self.0.clamp(-LIMIT, LIMIT) * 10_f64.powi(decimals as i32)).round() as i64;
        while decimals > 0 && units % 10 == 0 {
            (units, decimals) = (units / 10, decimals - 1);
        }
        let (sign, size, one) = (if units < 0 { "-" } else { "" }, units.abs(), 10_i64.pow(decimals as u32));
        match (size / one, size % one) {
            (whole, 0) => write!(f, "{sign}{whole}"),
            (0, part) => write!(f, "{sign}.{part:0decimals$}"),
            (whole, part) => write!(f, "{sign}{whole}.{part:0decimals$}"),
        }
    }
}

/// Six numbers.
#[derive(Clone, Copy)]
pub struct Matrix(pub Affine);

impl fmt::Display for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [a, b, c, d, x, y] = self.0.as_coeffs().map(Number);
        write!(f, "{a:.7} {b:.7} {c:.7} {d:.7} {x:.4} {y:.4}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_and_always_finite() {
        let written = [12.0, -0.05, 1.23456, -0.0001, 1e30, f64::NAN].map(|value| Number(value).to_string());
        assert_eq!(written, ["12", "-.05", "1.235", "0", "1000000000", "0"]);
        assert_eq!(format!("{:.1}", Number(9.96)), "10");
    }
}
