//! Glyphs as text objects, with as few operators as will keep each in its place.

use super::{
    content::{Content, units},
    fonts::FontUse,
};
use crate::{geometry::nearest, text::Letter};

/// In thousandths of an em: how far a glyph may stray before a kern puts it back. Widths are rounded to this unit.
const TOLERANCE: f64 = 1.5;
/// Some readers take no longer kern.
const MAX_KERN: f64 = 30_000.0;
const UPRIGHT: [f64; 2] = [1.0, 0.0];
/// The decimal places of positions and of sizes.
const PLACES: usize = 3;
const SIZE_PLACES: usize = 5;

/// What a reader knows while it is inside a text object.
#[derive(Default)]
pub struct Text {
    /// Where the last line began, and its extension and slant. `None` outside a text object.
    line: Option<([i64; 2], [f64; 2])>,
    /// The font's number and size.
    font: Option<(usize, f64)>,
    run: Option<Run>,
}

/// An open `TJ` array.
struct Run {
    baseline: f64,
    /// Where the reader will put the next glyph.
    pen: f64,
    /// The length of a thousandth of an em.
    unit: f64,
}

impl Text {
    #[inline(always)]
    pub fn show(&mut self, content: &mut Content, glyph: Letter, font: &FontUse) {
        let is_same_font = self.font == Some((font.number, glyph.size));
        let run = self.run.as_mut().filter(|run| is_same_font && run.baseline == glyph.position.y);
        match run.map(|run| (run.pen - glyph.position.x, run)) {
            Some((excess, run)) if excess.abs() <= TOLERANCE * run.unit.abs() => {}
            Some((excess, run)) if excess.abs() <= MAX_KERN * run.unit.abs() => {
                let kern = nearest(excess / run.unit);
                content.kern(kern);
                run.pen -= kern as f64 * run.unit;
            }
            _ => self.start_run(content, glyph, font),
        }
        match glyph.code {
            b'(' | b')' | b'\\' => content.bytes.extend([b'\\', glyph.code]),
            b'\r' => content.push("\\r"),
            code => content.bytes.push(code),
        }
        if let Some(run) = &mut self.run {
            run.pen += font.width(glyph.code) * run.unit;
        }
    }

    #[inline(never)]
    fn start_run(&mut self, content: &mut Content, glyph: Letter, font: &FontUse) {
        self.end_run(content);
        if self.line.is_none() {
            content.push("BT\n");
        }
        if self.font.replace((font.number, glyph.size)) != self.font {
            content.push("/QF");
            content.fixed(font.number as i64, 0);
            content.push(" ");
            content.operator(&[glyph.size], SIZE_PLACES, "Tf");
        }
        let start = [glyph.position.x, glyph.position.y].map(|length| units(length, PLACES));
        let (last, last_shape) = self.line.replace((start, font.shape)).unwrap_or(([0, 0], UPRIGHT));
        let [extend, slant] = font.shape;
        if font.shape == UPRIGHT && last_shape == UPRIGHT {
            content.fixed(start[0] - last[0], PLACES);
            content.push(" ");
            content.fixed(start[1] - last[1], PLACES);
            content.push(" Td[(");
        } else {
            content.operator(&[extend, 0.0, slant, 1.0], SIZE_PLACES, "");
            content.operator(&[glyph.position.x, glyph.position.y], PLACES, "Tm");
            content.push("[(");
        }
        self.run = Some(Run { baseline: glyph.position.y, pen: glyph.position.x, unit: glyph.size * extend / 1000.0 });
    }

    /// After this, the colour can be set.
    pub fn end_run(&mut self, content: &mut Content) {
        if self.run.take().is_some() {
            content.push(")]TJ\n");
        }
    }

    /// After this, any operator can follow.
    pub fn end(&mut self, content: &mut Content) {
        self.end_run(content);
        if self.line.take().is_some() {
            content.push("ET\n");
        }
        self.font = None;
    }
}
