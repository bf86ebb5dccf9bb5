//! What XeTeX's XDV adds to DVI: OpenType fonts named by their files, and words of glyphs that are already shaped.

use crate::{
    Fault, FontDef, Glyph, ReadError,
    command::Decoder,
    opcode::native_flag::{COLOURED, EMBOLDEN, EXTEND, SLANT, VERTICAL},
};

/// How to draw an OpenType font, whose file is [`FontDef::name`]. Its numbers are in units of [`NativeStyle::ONE`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct NativeStyle {
    /// Which font of a collection it is.
    pub index: u32,
    /// Its glyphs lie on their sides, so that they stand upright when the line is turned to run down the page.
    pub is_vertical: bool,
    /// Red, green, blue and opacity. It overrides the current colour.
    pub rgba: Option<[u8; 4]>,
    /// The factor of its glyphs' widths.
    pub extend: Option<i32>,
    /// How far a glyph leans to the right for each unit of height.
    pub slant: Option<i32>,
    /// The width in points of a line that is drawn along each outline.
    pub embolden: Option<i32>,
}

impl NativeStyle {
    pub const ONE: i32 = 1 << 16;
}

/// Glyphs of one native font, each with its own place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct NativeWord<'a> {
    pub h: i32,
    pub v: i32,
    /// An index into [`Page::fonts`](crate::Page::fonts).
    pub font: usize,
    pub width: i32,
    /// Two offsets of four bytes for each glyph.
    offsets: &'a [u8],
    /// Two bytes for each glyph.
    ids: &'a [u8],
    /// UTF-16.
    text: &'a [u8],
}

impl<'a> NativeWord<'a> {
    /// From left to right, whichever way the script runs. A glyph's `code` is its index in the font.
    pub fn glyphs(&self) -> impl Iterator<Item = Glyph> + use<'a> {
        let NativeWord { h, v, font, offsets, ids, .. } = *self;
        let places = offsets.as_chunks::<8>().0.iter().map(move |&[a, b, c, d, e, f, g, i]: &[u8; 8]| {
            (h.wrapping_add(i32::from_be_bytes([a, b, c, d])), v.wrapping_add(i32::from_be_bytes([e, f, g, i])))
        });
        let glyph = move |((h, v), code): ((i32, i32), u16)| Glyph { h, v, font, code: code.into() };
        places.zip(pairs(ids)).map(glyph)
    }

    /// What it was shaped from, in reading order. XeTeX records that under `\XeTeXgenerateactualtext=1`.
    pub fn text(&self) -> Option<String> {
        (!self.text.is_empty()).then(|| String::from_utf16_lossy(&pairs(self.text).collect::<Vec<u16>>()))
    }
}

fn pairs(bytes: &[u8]) -> impl Iterator<Item = u16> {
    bytes.as_chunks::<2>().0.iter().copied().map(u16::from_be_bytes)
}

impl<'a> Decoder<'a> {
    /// The operands of `define_native_font` that follow the font's number.
    pub fn native_font(&mut self) -> Result<Box<FontDef>, ReadError> {
        let size: i32 = self.signed(4)?;
        if size <= 0 {
            return Err(Fault::FontSize.at(self.offset - 4));
        }
        let flags: u16 = self.unsigned(2)? as u16;
        let path: String = String::from_utf8_lossy(self.counted(1)?).into_owned();
        let index: u32 = self.unsigned(4)?;
        let mut flagged = |flag: u16| (flags & flag != 0).then(|| self.signed(4)).transpose();
        let style: NativeStyle = NativeStyle {
            index,
            is_vertical: flags & VERTICAL != 0,
            rgba: flagged(COLOURED)?.map(i32::to_be_bytes),
            extend: flagged(EXTEND)?,
            slant: flagged(SLANT)?,
            embolden: flagged(EMBOLDEN)?,
        };
        Ok(Box::new(FontDef::native(&path, size, style)))
    }

    /// The operands of `set_glyphs` or `set_text_and_glyphs`, as a word of the first font at the origin.
    pub fn native_word(&mut self, has_text: bool) -> Result<NativeWord<'a>, ReadError> {
        let text_length: usize = if has_text { self.unsigned(2)? as usize } else { 0 };
        let text: &[u8] = self.take(2 * text_length)?;
        let (width, count): (i32, usize) = (self.signed(4)?, self.unsigned(2)? as usize);
        Ok(NativeWord { h: 0, v: 0, font: 0, width, offsets: self.take(8 * count)?, ids: self.take(2 * count)?, text })
    }
}
