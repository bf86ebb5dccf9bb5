//! Single characters and glyphs of XeTeX's native fonts.

use quoin_boxes::{Char, FontId, NativeWord, Scaled, Span, WordStyle, characters_of};
use quoin_shaping::NativeFont;

use super::{FontCode, FontTable, LoadedFont, dimen};

/// A character that its font lacks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MissingChar {
    pub font: FontId,
    pub code: u32,
    pub span: Span,
}

impl From<Char> for MissingChar {
    fn from(Char { font, code, span }: Char) -> Self {
        Self { font, code: code.into(), span }
    }
}

impl FontTable {
    /// A word of one character, after the font's mapping, with what the font lacks of it. `None` for a TFM font.
    pub fn native_character(
        &self,
        font: FontId,
        code: u32,
        style: WordStyle,
        span: Span,
    ) -> Option<(NativeWord, Vec<MissingChar>)> {
        let (native, mut units): (&NativeFont, [u16; 2]) = (self.metrics(font).native()?, [code as u16, 0]);
        let length: usize = char::from_u32(code).map_or(1, |character: char| character.encode_utf16(&mut units).len());
        let text: Vec<u16> = native.mapping().map_or_else(|| units[..length].into(), |it| it.apply(&units[..length]));
        let lacking = characters_of(&text).filter(|&(_, code): &(usize, u32)| native.glyph_of(code) == 0);
        let missing: Vec<MissingChar> =
            lacking.map(|(_, code): (usize, u32)| MissingChar { font, code, span }).collect();
        // Only a mapped character gets to keep its text.
        let style: WordStyle =
            WordStyle { has_actual_text: style.has_actual_text && native.mapping().is_some(), ..style };
        let spans: Box<[Span]> = vec![span; text.len()].into();
        Some((NativeWord::new(font, native, text.into(), spans, style), missing))
    }
}

impl LoadedFont {
    /// `\fontcharht` and `\fontchardp` in a native font, which depend on its present parameters.
    pub fn native_height_depth(&self, code: u32) -> Option<(Scaled, Scaled)> {
        let [x_height, quad, cap_height]: [i32; 3] =
            [dimen::X_HEIGHT, dimen::QUAD, dimen::CAP_HEIGHT].map(|number: usize| self.parameter(number).0);
        let (height, depth): (i32, i32) =
            self.metrics.native()?.char_height_depth_with(code, x_height, quad, cap_height);
        Some((Scaled(height), Scaled(depth)))
    }

    /// XeTeX's `\lpcode` or `\rpcode`, for a glyph of a native font or a character of a TFM one.
    pub fn glyph_code(&self, which: FontCode, glyph: u16) -> i32 {
        self.glyph_codes.get(&(which, glyph)).copied().unwrap_or(0)
    }

    /// Any value is allowed.
    pub fn set_glyph_code(&mut self, which: FontCode, glyph: u16, value: i32) {
        match value {
            0 => self.glyph_codes.remove(&(which, glyph)),
            _ => self.glyph_codes.insert((which, glyph), value),
        };
    }
}
