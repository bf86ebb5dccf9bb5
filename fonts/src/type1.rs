//! Glyph outlines from PostScript Type 1 fonts.

use kurbo::{Affine, BezPath};
use read_fonts::{ps::type1::Type1Font, types::GlyphId};

use crate::{pen::PathBuilder, subset::whole_font};

/// The bytes are not a usable Type 1 font.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("it is not a valid Type 1 font")]
#[non_exhaustive]
pub struct Type1Error;

/// A parsed `.pfb` or `.pfa` file.
pub struct Type1(Type1Font);

impl Type1 {
    pub fn parse(bytes: &[u8]) -> Result<Type1, Type1Error> {
        let font: Option<Type1Font> = Type1Font::new(bytes).ok();
        font.filter(|font| font.upem() > 0).map(Type1).ok_or(Type1Error)
    }

    /// The same font in the Compact Font Format, with its name, its hints and its encoding. `None` if it is damaged, or
    /// does something that the format cannot.
    pub fn compacted(bytes: &[u8]) -> Option<Vec<u8>> {
        let font: Type1 = Type1::parse(bytes).ok()?;
        let encoding: Vec<(u8, &str)> =
            (0..=u8::MAX).filter_map(|code: u8| Some((code, font.glyph_name(code)?))).collect();
        whole_font(bytes, &encoding)
    }

    /// The glyph at `code` in the font's own encoding, in ems with y upwards. `None` if it is absent or damaged.
    pub fn outline(&self, code: u8) -> Option<BezPath> {
        self.named_outline(self.glyph_name(code)?)
    }

    /// The glyph called `name`, which the font's own encoding need not have.
    pub fn named_outline(&self, name: &str) -> Option<BezPath> {
        let (glyph, _) = self.0.glyph_names().find(|&(_, other)| other == name)?;
        let mut pen = PathBuilder::default();
        // `draw` would round to font units, which shows at high zoom.
        self.0.evaluate_charstring(glyph, &mut pen).ok()?;
        Some(self.ems_from_font_units() * pen.path)
    }

    /// The name of the glyph at `code` in the font's own encoding.
    pub fn glyph_name(&self, code: u8) -> Option<&str> {
        self.0.glyph_name(self.0.encoding()?.map(code).filter(|&glyph| glyph != GlyphId::NOTDEF)?)
    }

    /// How many glyphs it has.
    pub fn glyph_count(&self) -> u16 {
        self.0.num_glyphs().try_into().unwrap_or(u16::MAX)
    }

    /// The name of the glyph with this index. They are numbered as FreeType numbers them.
    pub fn indexed_name(&self, glyph: u16) -> Option<&str> {
        self.0.glyph_name(glyph.into())
    }

    /// In ems.
    pub fn indexed_advance(&self, glyph: u16) -> f64 {
        self.advance(glyph.into()).unwrap_or(0.0)
    }

    /// In ems. `None` if the glyph is absent or damaged.
    pub fn named_advance(&self, name: &str) -> Option<f64> {
        self.advance(self.0.glyph_names().find(|&(_, other)| other == name)?.0)
    }

    fn advance(&self, glyph: GlyphId) -> Option<f64> {
        // `evaluate_width` would round it to font units.
        Some(
            self.0.evaluate_charstring(glyph, &mut PathBuilder::default()).ok()??.to_f64()
                * self.ems_from_font_units().as_coeffs()[0],
        )
    }

    pub(crate) fn ems_from_font_units(&self) -> Affine {
        let matrix = self.0.matrix();
        let coefficients = [matrix.xx, matrix.yx, matrix.xy, matrix.yy, matrix.dx, matrix.dy];
        Affine::new(coefficients.map(|value| value.to_f64() / f64::from(self.0.upem())))
    }
}
