//! Glyphs as text objects, with as few operators as will keep each in its place.

use quoin_graphics::{ContentStream, decimal_units};
use quoin_scene::{PlacedGlyph, units::nearest};

use super::fonts::{CodedGlyph, Spacing};

/// In big points: how far a glyph may stray before a kern puts it back. Kerns are whole thousandths of an em.
const TOLERANCE: f64 = 0.015;
/// Some readers take no longer kern.
const MAX_KERN: u64 = 32_767;
const MAX_XDVIPDFMX_KERN: u64 = 3000;
/// In thousandths of an em.
const SHORTEST_SPACE: i64 = 150;
/// The decimal places of positions, and of the text matrix's factors.
const PLACES: usize = 3;
const FACTOR_PLACES: usize = 5;

/// What a reader knows while it is inside a text object.
#[derive(Default)]
pub struct TextObject {
    /// Where the last line began, and whether its text matrix only moves. `None` outside a text object.
    line: Option<([i64; 2], bool)>,
    /// The horizontal scaling, unless there is none. Unlike a text matrix, it lets lines start relative to each other.
    scaling: Option<f64>,
    /// The font's number and size.
    font: Option<(usize, f64)>,
    run: Option<ShownRun>,
    /// The run's array has been closed. The reader's pen is still where that left it.
    is_paused: bool,
}

/// An open `TJ` array.
struct ShownRun {
    baseline: f64,
    /// The extension and slant, with the glyphs' stretch.
    shape: [f64; 2],
    /// Where the reader will put the next glyph.
    pen: f64,
    /// How far a thousandth of an em moves the pen to the right.
    unit: f64,
    /// How far right of its place the last glyph is.
    error: f64,
    /// How far it may be.
    tolerance: f64,
    max_kern: u64,
}

impl ShownRun {
    /// Moves the pen to `x`. Returns `false` if no kern gets it near enough.
    #[inline(always)]
    fn reach(&mut self, x: f64, content: &mut ContentStream) -> bool {
        let excess: f64 = self.pen - x;
        if excess.abs() > self.tolerance {
            let is_near = |kern: i64| (excess - kern as f64 * self.unit).abs() <= self.tolerance;
            // A word compresses better if its kerns are the same each time, so the error is left to the next space.
            let usual: i64 = nearest((excess - self.error) / self.unit);
            let kern: i64 = if usual > -SHORTEST_SPACE && is_near(usual) { usual } else { nearest(excess / self.unit) };
            if kern.unsigned_abs() > self.max_kern || !is_near(kern) {
                return false;
            }
            write_kern(content, kern);
            self.pen -= kern as f64 * self.unit;
        }
        self.error = self.pen - x;
        true
    }
}

impl TextObject {
    #[inline(always)]
    pub fn show(&mut self, content: &mut ContentStream, glyph: &PlacedGlyph<'_>, coded: &CodedGlyph, spacing: Spacing) {
        let is_same_font = self.font == Some((coded.font.0, glyph.size));
        let shape: [f64; 2] = coded.shape.map(|factor: f64| factor * glyph.stretch);
        if self.is_paused && spacing == Spacing::AsXdvipdfmx {
            self.run = None;
        }
        let run =
            self.run.as_mut().filter(|run| is_same_font && run.baseline == glyph.position.y && run.shape == shape);
        if run.is_some() && std::mem::take(&mut self.is_paused) {
            content.push("[(");
        }
        if !run.is_some_and(|run: &mut ShownRun| run.reach(glyph.position.x, content)) {
            self.start_run(content, glyph, coded, spacing);
        }
        let [high, low]: [u8; 2] = coded.code.to_be_bytes();
        if coded.has_two_bytes {
            write_byte(content, high);
        }
        write_byte(content, low);
        if let Some(run) = &mut self.run {
            run.pen += coded.advance * run.unit;
        }
    }

    #[inline(never)]
    fn start_run(
        &mut self,
        content: &mut ContentStream,
        glyph: &PlacedGlyph<'_>,
        coded: &CodedGlyph,
        spacing: Spacing,
    ) {
        self.open(content);
        if self.font.replace((coded.font.0, glyph.size)) != self.font {
            content.set_font(coded.font.0, coded.font.1, glyph.size);
        }
        let start = [glyph.position.x, glyph.position.y].map(|length| decimal_units(length, PLACES));
        let [extend, slant]: [f64; 2] = coded.shape.map(|factor: f64| factor * glyph.stretch);
        self.scale(content, if coded.is_vertical { 1.0 } else { extend });
        let is_plain: bool = slant == 0.0 && !coded.is_vertical;
        let (last, was_plain): ([i64; 2], bool) = self.line.replace((start, is_plain)).unwrap_or_default();
        if is_plain && was_plain {
            content.fixed(start[0] - last[0], PLACES);
            content.push(" ");
            content.fixed(start[1] - last[1], PLACES);
            content.push(" Td[(");
        } else {
            let matrix: [f64; 4] = if coded.is_vertical { [slant, 1.0, -extend, 0.0] } else { [1.0, 0.0, slant, 1.0] };
            content.operator(&matrix, FACTOR_PLACES, "");
            content.operator(&[glyph.position.x, glyph.position.y], PLACES, "Tm");
            content.push("[(");
        }
        let unit: f64 = glyph.size * if coded.is_vertical { -extend } else { extend } / 1000.0;
        self.is_paused = false;
        self.run = Some(ShownRun {
            baseline: glyph.position.y,
            shape: [extend, slant],
            pen: glyph.position.x,
            unit,
            tolerance: if spacing == Spacing::Whole { TOLERANCE } else { TOLERANCE.max(unit.abs() * 0.51) },
            max_kern: if spacing == Spacing::AsXdvipdfmx { MAX_XDVIPDFMX_KERN } else { MAX_KERN },
            error: 0.0,
        });
    }

    /// After this, a text object is open and its array is not.
    pub fn open(&mut self, content: &mut ContentStream) {
        self.end_run(content);
        if self.line.is_none() {
            content.push("BT\n");
            self.line = Some(([0; 2], true));
        }
    }

    fn scale(&mut self, content: &mut ContentStream, factor: f64) {
        if self.scaling.unwrap_or(1.0) != factor {
            content.operator(&[100.0 * factor], FACTOR_PLACES - 2, "Tz");
            self.scaling = Some(factor);
        }
    }

    /// After this, the colour can be set.
    pub fn end_run(&mut self, content: &mut ContentStream) {
        if self.run.is_some() && !std::mem::replace(&mut self.is_paused, true) {
            content.push(")]TJ\n");
        }
    }

    /// After this, any operator can follow.
    pub fn end(&mut self, content: &mut ContentStream) {
        self.end_run(content);
        if self.line.take().is_some() {
            self.scale(content, 1.0);
            content.push("ET\n");
        }
        (self.font, self.run) = (None, None);
    }
}

/// Into a string.
#[inline(always)]
fn write_byte(content: &mut ContentStream, byte: u8) {
    match byte {
        b'(' | b')' | b'\\' => content.bytes.extend([b'\\', byte]),
        b'\r' => content.push("\\r"),
        _ => content.bytes.push(byte),
    }
}

/// Ends a string of a `TJ` array and begins the next. Most kerns are spaces, which have three digits.
#[inline]
fn write_kern(content: &mut ContentStream, amount: i64) {
    let digit = |place: i64| b'0' + (amount.abs() / place % 10) as u8;
    match amount {
        -999..=-100 => content.bytes.extend_from_slice(&[b')', b'-', digit(100), digit(10), digit(1), b'(']),
        _ => {
            content.bytes.push(b')');
            content.fixed(amount, 0);
            content.bytes.push(b'(');
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_kern_is_used_only_if_it_gets_near_enough() {
        let kerns = |size: f64, places: [f64; 3]| {
            let mut run = ShownRun {
                baseline: 0.0,
                shape: [1.0, 0.0],
                pen: 0.0,
                unit: size / 1000.0,
                error: 0.0,
                tolerance: TOLERANCE,
                max_kern: MAX_KERN,
            };
            let mut content = ContentStream::default();
            (places.map(|x| run.reach(x, &mut content)), String::from_utf8_lossy(&content.bytes).into_owned())
        };
        assert_eq!(kerns(10.0, [0.014, 0.294, 3.624]), ([true; 3], ")-28()-334(".into()));
        assert_eq!(kerns(100.0, [0.05, 0.11, 4000.0]), ([false, true, false], ")-1(".into()));
    }

    #[test]
    fn a_kern_of_any_length_stands_between_strings() {
        let mut content = ContentStream::default();
        [-1000, -999, -305, -100, -99, 28].into_iter().for_each(|amount| write_kern(&mut content, amount));
        assert_eq!(String::from_utf8_lossy(&content.bytes), ")-1000()-999()-305()-100()-99()28(");
    }
}
