//! Glyphs as text objects, with as few operators as will keep each in its place.

use quoin_graphics::{ContentStream, decimal_units};
use quoin_scene::{PlacedGlyph, units::nearest};

use super::fonts::{FontUse, Spacing};

/// In big points: how far a glyph may stray before a kern puts it back. Kerns are whole thousandths of an em.
const TOLERANCE: f64 = 0.015;
/// Some readers take no longer kern.
const MAX_KERN: u64 = 32_767;
/// In thousandths of an em.
const SHORTEST_SPACE: i64 = 150;
/// The decimal places of positions, and of the text matrix's factors.
const PLACES: usize = 3;
const FACTOR_PLACES: usize = 5;

/// What a reader knows while it is inside a text object.
#[derive(Default)]
pub struct TextObject {
    /// Where the last line began, and its slant. `None` outside a text object.
    line: Option<([i64; 2], f64)>,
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
    stretch: f64,
    /// Where the reader will put the next glyph.
    pen: f64,
    /// The length of a thousandth of an em.
    unit: f64,
    /// How far right of its place the last glyph is.
    error: f64,
    /// How far it may be.
    tolerance: f64,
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
            if kern.unsigned_abs() > MAX_KERN || !is_near(kern) {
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
    pub fn show(&mut self, content: &mut ContentStream, glyph: &PlacedGlyph<'_>, font: &FontUse) {
        let code: u8 = glyph.id.code();
        let is_same_font = self.font == Some((font.number, glyph.size));
        let run = self
            .run
            .as_mut()
            .filter(|run| is_same_font && run.baseline == glyph.position.y && run.stretch == glyph.stretch);
        if run.is_some() && std::mem::take(&mut self.is_paused) {
            content.push("[(");
        }
        if !run.is_some_and(|run: &mut ShownRun| run.reach(glyph.position.x, content)) {
            self.start_run(content, glyph, font);
        }
        match code {
            b'(' | b')' | b'\\' => content.bytes.extend([b'\\', code]),
            b'\r' => content.push("\\r"),
            code => content.bytes.push(code),
        }
        if let Some(run) = &mut self.run {
            run.pen += font.width(code) * run.unit;
        }
    }

    #[inline(never)]
    fn start_run(&mut self, content: &mut ContentStream, glyph: &PlacedGlyph<'_>, font: &FontUse) {
        self.open(content);
        if self.font.replace((font.number, glyph.size)) != self.font {
            content.set_font(font.number, font.id, glyph.size);
        }
        let start = [glyph.position.x, glyph.position.y].map(|length| decimal_units(length, PLACES));
        let [extend, slant]: [f64; 2] = font.shape.map(|factor: f64| factor * glyph.stretch);
        self.scale(content, extend);
        let (last, last_slant): ([i64; 2], f64) = self.line.replace((start, slant)).unwrap_or_default();
        if slant == 0.0 && last_slant == 0.0 {
            content.fixed(start[0] - last[0], PLACES);
            content.push(" ");
            content.fixed(start[1] - last[1], PLACES);
            content.push(" Td[(");
        } else {
            content.operator(&[1.0, 0.0, slant, 1.0], FACTOR_PLACES, "");
            content.operator(&[glyph.position.x, glyph.position.y], PLACES, "Tm");
            content.push("[(");
        }
        let unit: f64 = glyph.size * extend / 1000.0;
        self.is_paused = false;
        self.run = Some(ShownRun {
            baseline: glyph.position.y,
            stretch: glyph.stretch,
            pen: glyph.position.x,
            unit,
            tolerance: if font.spacing == Spacing::AsPdfTex { TOLERANCE.max(unit.abs() * 0.51) } else { TOLERANCE },
            error: 0.0,
        });
    }

    /// After this, a text object is open and its array is not.
    pub fn open(&mut self, content: &mut ContentStream) {
        self.end_run(content);
        if self.line.is_none() {
            content.push("BT\n");
            self.line = Some(Default::default());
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
                stretch: 1.0,
                pen: 0.0,
                unit: size / 1000.0,
                error: 0.0,
                tolerance: TOLERANCE,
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
