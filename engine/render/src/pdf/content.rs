//! The operators of a content stream.

use vello_cpu::kurbo::{Affine, BezPath, PathEl, Point, QuadBez, Rect};

use crate::{geometry::nearest, text::Letter};

/// In big points. Viewers give a thin stroke an even weight, which they do not for a thin rectangle.
const THIN_RULE: f64 = 5.0;
/// Readers take no more than 32 bits before the point.
const MAX_NUMBER: f64 = 2e9;

#[derive(Default)]
pub struct Content {
    pub bytes: Vec<u8>,
}

impl Content {
    pub fn push(&mut self, operators: &str) {
        self.bytes.extend_from_slice(operators.as_bytes());
    }

    /// Writes `units` with its last `places` digits after the point. A book has millions, and `write!` is slow.
    pub fn fixed(&mut self, units: i64, places: usize) {
        let (mut rest, mut places) = (units.unsigned_abs(), places);
        while places > 0 && rest % 10 == 0 {
            (rest, places) = (rest / 10, places - 1);
        }
        if units < 0 {
            self.bytes.push(b'-');
        }
        let start = self.bytes.len();
        for place in 0.. {
            if place == places && place > 0 {
                self.bytes.push(b'.');
            }
            self.bytes.push(b'0' + (rest % 10) as u8);
            rest /= 10;
            if rest == 0 && place >= places {
                break;
            }
        }
        self.bytes[start..].reverse();
    }

    /// Ends a string of a `TJ` array and begins the next. Most kerns are spaces, which have three digits.
    #[inline]
    pub fn kern(&mut self, amount: i64) {
        let digit = |place: i64| b'0' + (amount.abs() / place % 10) as u8;
        match amount {
            -999..=-100 => self.bytes.extend_from_slice(&[b')', b'-', digit(100), digit(10), digit(1), b'(']),
            _ => {
                self.bytes.push(b')');
                self.fixed(amount, 0);
                self.bytes.push(b'(');
            }
        }
    }

    pub fn operator(&mut self, operands: &[f64], places: usize, operator: &str) {
        for &operand in operands {
            self.fixed(units(operand, places), places);
            self.bytes.push(b' ');
        }
        self.push(operator);
        self.bytes.push(b'\n');
    }

    pub fn transform(&mut self, matrix: Affine) {
        self.operator(&matrix.as_coeffs(), 8, "cm");
    }

    /// `painting` is what to do with it, such as `re f`.
    pub fn rectangle(&mut self, rect: Rect, painting: &str) {
        self.operator(&[rect.x0, rect.y0, rect.width(), rect.height()], 3, painting);
    }

    pub fn rule(&mut self, rect: Rect) {
        let (thickness, middle) = (rect.width().min(rect.height()), rect.center());
        if thickness > THIN_RULE {
            return self.rectangle(rect, "re f");
        }
        let (from, to) = if rect.width() > rect.height() {
            ([rect.x0, middle.y], [rect.x1, middle.y])
        } else {
            ([middle.x, rect.y0], [middle.x, rect.y1])
        };
        self.push("q []0 d 0 J ");
        self.operator(&[thickness], 4, "w");
        self.operator(&from, 3, "m");
        self.operator(&to, 3, "l S Q");
    }

    pub fn glyph_as_path(&mut self, glyph: Letter) {
        let Some(outline) = glyph.font.outline(glyph.code) else { return };
        self.push("q ");
        self.transform(Affine::translate(glyph.position.to_vec2()).pre_scale(glyph.size / 1000.0));
        self.outline(&(Affine::scale(1000.0) * outline));
        self.push("Q\n");
    }

    /// Fills a glyph's outline, which is in thousandths of an em.
    pub fn outline(&mut self, path: &BezPath) {
        let mut pen = Point::ZERO;
        for element in path {
            let mut curve = |a: Point, b: Point, c: Point| self.operator(&[a.x, a.y, b.x, b.y, c.x, c.y], 2, "c");
            match element {
                PathEl::CurveTo(first, second, end) => curve(first, second, end),
                PathEl::QuadTo(control, end) => {
                    let cubic = QuadBez::new(pen, control, end).raise();
                    curve(cubic.p1, cubic.p2, end);
                }
                PathEl::MoveTo(point) => self.operator(&[point.x, point.y], 2, "m"),
                PathEl::LineTo(point) => self.operator(&[point.x, point.y], 2, "l"),
                PathEl::ClosePath => self.push("h\n"),
            }
            pen = element.end_point().unwrap_or(pen);
        }
        if !path.is_empty() {
            self.push("f\n");
        }
    }
}

/// The nearest whole number of units that have `places` decimal places.
#[inline]
pub fn units(number: f64, places: usize) -> i64 {
    nearest(number.clamp(-MAX_NUMBER, MAX_NUMBER) * 10_i64.pow(places as u32) as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_and_never_have_an_exponent() {
        let mut content = Content::default();
        content.operator(&[0.0, -0.0001, 0.05, -1.5, 120.0, 9.96264, 1e30, f64::NAN], 3, "x");
        assert_eq!(String::from_utf8_lossy(&content.bytes), "0 0 0.05 -1.5 120 9.963 2000000000 0 x\n");
    }

    #[test]
    fn a_kern_of_any_length_stands_between_strings() {
        let mut content = Content::default();
        [-1000, -999, -305, -100, -99, 28].into_iter().for_each(|amount| content.kern(amount));
        assert_eq!(String::from_utf8_lossy(&content.bytes), ")-1000()-999()-305()-100()-99()28(");
    }
}
