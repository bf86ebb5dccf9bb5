//! A TrueType or OpenType font, as one of TeX's fonts of 256 codes.

use std::sync::Arc;

use kurbo::{Affine, BezPath};
use quoin_fonts::{Encoding, OpenType};

use super::names::glyph_text;

/// How codes select a font's glyphs.
#[non_exhaustive]
pub enum GlyphSelection {
    /// By the font's own map of characters.
    Own,
    Names(Encoding),
    /// A Unicode character for each code, as a subfont has.
    Characters(Box<[Option<u32>; 256]>),
}

/// A TrueType or OpenType font, and how a map file adapts it. Several of TeX's fonts may share the file.
#[non_exhaustive]
pub struct OpenTypeProgram {
    pub file_name: String,
    pub font: Arc<OpenType>,
    /// A point (x, y) of a glyph is drawn at (`extend` x + `slant` y, y).
    pub slant: f64,
    pub extend: f64,
    selection: GlyphSelection,
}

impl OpenTypeProgram {
    /// It is neither slanted nor extended.
    pub fn new(file_name: String, font: Arc<OpenType>, selection: GlyphSelection) -> OpenTypeProgram {
        OpenTypeProgram { file_name, font, slant: 0.0, extend: 1.0, selection }
    }

    /// The number of the glyph that a code selects.
    pub fn glyph(&self, code: u8) -> Option<u16> {
        match &self.selection {
            GlyphSelection::Own => self.font.own_glyph(code),
            GlyphSelection::Names(encoding) => self.font.named_glyph(encoding.glyph_name(code)?),
            GlyphSelection::Characters(characters) => self.font.character_glyph(characters[usize::from(code)]?),
        }
    }

    /// By the map's encoding, or else the font's own name for the glyph.
    pub(super) fn glyph_name(&self, code: u8) -> Option<&str> {
        match &self.selection {
            GlyphSelection::Names(encoding) => encoding.glyph_name(code),
            _ => self.font.glyph_name(self.glyph(code)?),
        }
    }

    pub(super) fn outline(&self, code: u8) -> Option<BezPath> {
        Some(Affine::new([self.extend, 0.0, self.slant, 1.0, 0.0, 0.0]) * self.font.outline(self.glyph(code)?)?)
    }

    /// `tex_name` is that of TeX's font.
    pub(super) fn text(&self, tex_name: &str, code: u8) -> Option<String> {
        if let GlyphSelection::Characters(characters) = &self.selection {
            return char::from_u32(characters[usize::from(code)]?).map(String::from);
        }
        let glyph: u16 = self.glyph(code)?;
        let by_name = |name: Option<&str>| glyph_text(tex_name, name?);
        let named: Option<String> = by_name(self.glyph_name(code)).or_else(|| by_name(self.font.glyph_name(glyph)));
        named.or_else(|| self.font.glyph_character(glyph).filter(|it: &char| !it.is_control()).map(String::from))
    }
}
