//! What XeTeX's XDV adds to DVI: OpenType fonts named by their files, and words of glyphs that are already shaped.

/// How to draw an OpenType font, whose file is [`FontDef::name`](crate::FontDef::name). Its numbers are in units of [`NativeStyle::ONE`].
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
    pub(crate) offsets: &'a [u8],
    /// Two bytes for each glyph.
    pub(crate) ids: &'a [u8],
    /// UTF-16.
    pub(crate) text: &'a [u8],
}
