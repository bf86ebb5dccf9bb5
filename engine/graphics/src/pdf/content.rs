//! The operators of a page or a form.

use std::collections::{BTreeMap, BTreeSet};

use kurbo::{Affine, BezPath, PathEl, Point, QuadBez, Rect};
use pdf_writer::{Dict, Name, Ref};
use quoin_scene::{Dictionary, GlyphPainting, PlacedGlyph, units::nearest};

use super::file::{Resolve, write_entries};

/// In big points. Viewers give a thin stroke an even weight, which they do not for a thin rectangle.
const THIN_RULE: f64 = 5.0;
/// Readers take no more than 32 bits before the point.
const MAX_NUMBER: f64 = 2e9;
/// With a number after it, marks a stand-in.
pub const STAND_IN_TAG: &str = "QuoinStandIn";

/// A content stream, and the resources that we have named in it.
#[derive(Default)]
pub struct ContentStream {
    pub bytes: Vec<u8>,
    fonts: Vec<Option<Ref>>,
    forms: BTreeSet<Ref>,
}

impl ContentStream {
    /// Appends them as they are.
    #[inline]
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

    /// Writes an operator after its operands, which have up to `places` decimal places.
    pub fn operator(&mut self, operands: &[f64], places: usize, operator: &str) {
        for &operand in operands {
            self.fixed(decimal_units(operand, places), places);
            self.bytes.push(b' ');
        }
        self.push(operator);
        self.bytes.push(b'\n');
    }

    fn transform(&mut self, matrix: Affine) {
        self.operator(&matrix.as_coeffs(), 8, "cm");
    }

    /// `painting` is what to do with it, such as `re f`.
    pub fn rectangle(&mut self, rect: Rect, painting: &str) {
        self.operator(&[rect.x0, rect.y0, rect.width(), rect.height()], 3, painting);
    }

    /// Paints one of TeX's rules in the current colour.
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

    /// Fills a glyph's outline where it stands, so that no font is needed.
    pub fn glyph_as_path(&mut self, glyph: &PlacedGlyph<'_>) {
        let Some(outline) = glyph.font.glyph(glyph.id) else { return };
        let scale: f64 = glyph.size / 1000.0;
        self.push("q ");
        self.transform(Affine::translate(glyph.position.to_vec2()).pre_scale_non_uniform(scale * glyph.stretch, scale));
        self.outline(&(Affine::scale(1000.0) * &outline.path));
        self.push("Q\n");
    }

    /// Its outline is written in the drawing's own space, in which the width of the pen is given.
    pub(crate) fn glyph_painted(&mut self, glyph: &PlacedGlyph<'_>, painting: GlyphPainting) {
        let Some(outline) = glyph.font.glyph(glyph.id) else { return };
        let operator: &str = match (painting.fills, painting.strokes) {
            (true, false) => "f\n",
            (false, true) => "S\n",
            (true, true) => "B\n",
            (false, false) => return,
        };
        self.path(&(glyph.transform() * &outline.path), operator);
    }

    /// Clips to the outlines of all the glyphs together, unless none has one.
    pub(crate) fn clip_to_glyphs<'a>(&mut self, glyphs: impl Iterator<Item = PlacedGlyph<'a>>) {
        let placed = |glyph: PlacedGlyph<'_>| Some(glyph.transform() * &glyph.font.glyph(glyph.id)?.path);
        self.path(&glyphs.filter_map(placed).flatten().collect(), "W n\n");
    }

    /// Fills a glyph's outline, which is in thousandths of an em.
    pub fn outline(&mut self, path: &BezPath) {
        self.path(path, "f\n");
    }

    fn path(&mut self, path: &BezPath, painting: &str) {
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
            self.push(painting);
        }
    }

    /// Fills `area` in the place of something that the PDF interpreter is not to draw. The picture then has a
    /// [`Graphic::StandIn`](crate::Graphic::StandIn), which tells where that lands and how it is painted.
    pub fn stand_in(&mut self, index: usize, area: Rect) {
        let (Point { x, y }, width, height): (Point, f64, f64) = (area.origin(), area.width(), area.height());
        self.push(&format!("/{STAND_IN_TAG}{index} BMC {x} {y} {width} {height} re f EMC\n"));
    }

    /// Sets the font with this number in the file, whose object is `font`.
    pub fn set_font(&mut self, number: usize, font: Ref, size: f64) {
        const SIZE_PLACES: usize = 5;
        if self.fonts.len() <= number {
            self.fonts.resize(number + 1, None);
        }
        self.fonts[number] = Some(font);
        self.push("/QF");
        self.fixed(number as i64, 0);
        self.push(" ");
        self.operator(&[size], SIZE_PLACES, "Tf");
    }

    /// Paints a form XObject. `clip` is in the form's space.
    pub fn place(&mut self, form: Ref, matrix: Affine, clip: Option<Rect>) {
        self.forms.insert(form);
        self.push("q ");
        self.transform(matrix);
        if let Some(clip) = clip {
            self.rectangle(clip, "re W n");
        }
        self.push(&format!("/QX{} Do Q\n", form.get()));
    }

    /// Paints a figure's XObject, which `inner` takes to the figure's space. `clip` is in that space. The graphics
    /// state starts as a page's does, whatever surrounds it.
    pub fn place_figure(&mut self, xobject: Ref, inner: Affine, matrix: Affine, clip: Option<Rect>) {
        self.push("q 0 g 0 G 1 w 0 J 0 j[]0 d ");
        self.transform(matrix);
        if let Some(clip) = clip {
            self.rectangle(clip, "re W n");
        }
        self.place(xobject, inner, None);
        self.push("Q\n");
    }

    /// Ours, and those that the document's operators name.
    pub(crate) fn write_resources(&self, owner: &mut Dict, theirs: &Dictionary, resolve: Resolve) {
        let fonts = self.fonts.iter().enumerate().filter_map(|(number, id)| Some((format!("QF{number}"), (*id)?)));
        let forms = self.forms.iter().map(|id| (format!("QX{}", id.get()), *id));
        let mut kinds: BTreeMap<&str, Vec<_>> = [("Font", fonts.collect()), ("XObject", forms.collect())].into();
        kinds.retain(|_, ours| !ours.is_empty());
        theirs.keys().for_each(|kind| _ = kinds.entry(kind).or_default());
        let mut resources = owner.insert(Name(b"Resources")).dict();
        for (kind, ours) in kinds {
            let mut dict = resources.insert(Name(kind.as_bytes())).dict();
            if let Some(entries) = theirs.get(kind).and_then(|entries| entries.dictionary()) {
                write_entries(&mut dict, entries, resolve);
            }
            ours.iter().for_each(|(name, id)| _ = dict.pair(Name(name.as_bytes()), id));
        }
    }
}

/// The nearest whole number of units that have `places` decimal places.
#[inline]
pub fn decimal_units(number: f64, places: usize) -> i64 {
    nearest(number.clamp(-MAX_NUMBER, MAX_NUMBER) * 10_i64.pow(places as u32) as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_and_never_have_an_exponent() {
        let mut content = ContentStream::default();
        content.operator(&[0.0, -0.0001, 0.05, -1.5, 120.0, 9.96264, 1e30, f64::NAN], 3, "x");
        assert_eq!(String::from_utf8_lossy(&content.bytes), "0 0 0.05 -1.5 120 9.963 2000000000 0 x\n");
    }
}
