//! What is known of one glyph.

use std::panic::{RefUnwindSafe, UnwindSafe};

use kurbo::{BezPath, Rect};
use quoin_fonts::{FixWord, Tfm, TfmChar};

/// The position of the interword space among a font's parameters. It is zero in fonts for mathematics.
const SPACE: usize = 1;

/// A glyph's number in its font: the character code in one of TeX's fonts, and the glyph index in an OpenType font.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GlyphId(pub u16);

impl GlyphId {
    /// The glyph with this code in this block. PDF's and PostScript's simple fonts hold one block of 256 glyphs each.
    pub fn in_block(block: u8, code: u8) -> GlyphId {
        GlyphId(u16::from_be_bytes([block, code]))
    }

    /// Which block of 256 glyphs it is in.
    #[inline]
    pub fn block(self) -> u8 {
        self.0.to_be_bytes()[0]
    }

    /// Its place in its block.
    #[inline]
    pub fn code(self) -> u8 {
        self.0.to_be_bytes()[1]
    }
}

impl From<u8> for GlyphId {
    #[inline]
    fn from(code: u8) -> GlyphId {
        GlyphId(code.into())
    }
}

/// A glyph's outline, in ems with y upwards.
pub struct GlyphOutline {
    pub path: BezPath,
    pub bounds: Rect,
    /// False for the pieces of delimiters, radicals and pictures, which must join up rather than line up.
    pub sits_on_baseline: bool,
}

/// A glyph's box, in fractions of its font's size.
#[derive(Clone, Copy, Debug)]
pub struct GlyphMetrics {
    pub width: FixWord,
    pub height: FixWord,
    pub depth: FixWord,
    /// The italic correction, in a font for formulas. There it follows each letter, and must not be taken for a space.
    pub math_italic: FixWord,
}

impl GlyphMetrics {
    /// `None` if the font has no such character.
    pub fn of_character(tfm: &Tfm, code: u8) -> Option<GlyphMetrics> {
        let TfmChar { width, height, depth, italic, .. } = tfm.char(code)?;
        let is_math: bool = tfm.parameters().get(SPACE).is_none_or(|space| space.0 == 0);
        Some(GlyphMetrics { width, height, depth, math_italic: if is_math { italic } else { FixWord(0) } })
    }
}

/// A font that numbers its own glyphs and may have more than 256, as an OpenType font does. It is asked only for glyphs
/// below its count, and for each outline and text once.
pub trait GlyphTable: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// How many glyphs it has.
    fn glyph_count(&self) -> u16;

    /// In ems with y upwards, to be filled by the nonzero rule.
    fn outline(&self, id: GlyphId) -> Option<BezPath>;

    /// The glyph's box.
    fn metrics(&self, id: GlyphId) -> Option<GlyphMetrics>;

    /// What the glyph says, if it is text.
    fn text(&self, id: GlyphId) -> Option<String>;
}
