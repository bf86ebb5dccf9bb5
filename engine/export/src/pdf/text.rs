//! Glyphs as text objects, with as few operators as will keep each in its place.

use quoin_graphics::{ContentStream, decimal_units};
use quoin_scene::{PlacedGlyph, units::nearest};

use super::fonts::FontUse;

/// In thousandths of an em: how far a glyph may stray before a kern puts it back. Widths are rounded to this unit.
const TOLERANCE: f64 = 1.5;
/// Some readers take no longer kern.
const MAX_KERN: f64 = 30_000.0;
const UPRIGHT: [f64; 2] = [1.0, 0.0];
/// The decimal places of positions, and of the text matrix's factors.
const PLACES: usize = 3;
const FACTOR_PLACES: usize = 5;

/// What a reader knows while it is inside a text object.
#[derive(Default)]
pub struct TextObject {
    /// Where the last line began, and its extension and slant. `None` outside a text object.
    line: Option<([i64; 2], [f64; 2])>,
    /// The font's number and size.
    font: Option<(usize, f64)>,
    run: Option<ShownRun>,
}

/// An open `TJ` array.
struct ShownRun {
    baseline: f64,
    stretch: f64,
    /// Where the reader will put the next glyph.
    pen: f64,
    /// The length of a thousandth of an em.
    unit: f64,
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
        match run.map(|run| (run.pen - glyph.position.x, run)) {
            Some((excess, run)) if excess.abs() <= TOLERANCE * run.unit.abs() => {}
            Some((excess, run)) if excess.abs() <= MAX_KERN * run.unit.abs() => {
                let kern = nearest(excess / run.unit);
                write_kern(content, kern);
                run.pen -= kern as f64 * run.unit;
            }
            _ => self.start_run(content, glyph, font),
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
        self.end_run(content);
        if self.line.is_none() {
            content.push("BT\n");
        }
        if self.font.replace((font.number, glyph.size)) != self.font {
            content.set_font(font.number, font.id, glyph.size);
        }
        let start = [glyph.position.x, glyph.position.y].map(|length| decimal_units(length, PLACES));
        let shape: [f64; 2] = font.shape.map(|factor: f64| factor * glyph.stretch);
        let (last, last_shape) = self.line.replace((start, shape)).unwrap_or(([0, 0], UPRIGHT));
        let [extend, slant] = shape;
        if shape == UPRIGHT && last_shape == UPRIGHT {
            content.fixed(start[0] - last[0], PLACES);
            content.push(" ");
            content.fixed(start[1] - last[1], PLACES);
            content.push(" Td[(");
        } else {
            content.operator(&[extend, 0.0, slant, 1.0], FACTOR_PLACES, "");
            content.operator(&[glyph.position.x, glyph.position.y], PLACES, "Tm");
            content.push("[(");
        }
        self.run = Some(ShownRun {
            baseline: glyph.position.y,
            stretch: glyph.stretch,
            pen: glyph.position.x,
            unit: glyph.size * extend / 1000.0,
        });
    }

    /// After this, the colour can be set.
    pub fn end_run(&mut self, content: &mut ContentStream) {
        if self.run.take().is_some() {
            content.push(")]TJ\n");
        }
    }

    /// After this, any operator can follow.
    pub fn end(&mut self, content: &mut ContentStream) {
        self.end_run(content);
        if self.line.take().is_some() {
            content.push("ET\n");
        }
        self.font = None;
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
    fn a_kern_of_any_length_stands_between_strings() {
        let mut content = ContentStream::default();
        [-1000, -999, -305, -100, -99, 28].into_iter().for_each(|amount| write_kern(&mut content, amount));
        assert_eq!(String::from_utf8_lossy(&content.bytes), ")-1000()-999()-305()-100()-99()28(");
    }
}
