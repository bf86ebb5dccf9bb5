//! TrueType and OpenType fonts: their glyphs by name, their outlines, and subsets for PDF.

use std::{collections::BTreeMap, sync::Arc};

use kurbo::{Affine, BezPath};
use read_fonts::ps::PredefinedEncoding;
use skrifa::{
    FontRef, MetadataProvider, Tag,
    instance::{LocationRef, Size},
    outline::DrawSettings,
    raw::TableProvider,
    string::StringId,
};
use subsetter::GlyphRemapper;

use crate::{pen::PathBuilder, subset::tag};

const CFF: Tag = Tag::new(b"CFF ");

/// The bytes are not a usable TrueType or OpenType font.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("it is not a valid TrueType or OpenType font")]
#[non_exhaustive]
pub struct OpenTypeError;

/// A parsed `.ttf` or `.otf` file, or the first font of a `.ttc` file.
pub struct OpenType {
    bytes: Arc<[u8]>,
    units_per_em: f64,
    glyph_count: u16,
    glyphs_by_name: BTreeMap<Box<str>, u16>,
}

/// A font cut down to some of its glyphs, for a CID font in PDF.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OpenTypeSubset {
    /// Such as `KQWXAB+Arvo-Bold`.
    pub name: String,
    /// Whether the program is bare CFF data rather than a TrueType file.
    pub is_compact: bool,
    pub program: Vec<u8>,
    /// For each of its glyphs, the number in the whole font.
    pub glyphs: Vec<u16>,
}

impl OpenType {
    /// Reads its tables' directory and its glyphs' names.
    pub fn parse(bytes: Arc<[u8]>) -> Result<OpenType, OpenTypeError> {
        let font: FontRef<'_> = FontRef::from_index(&bytes, 0).map_err(|_| OpenTypeError)?;
        let units_per_em: f64 = font.head().map_err(|_| OpenTypeError)?.units_per_em().into();
        let glyph_count: u16 = font.maxp().map_err(|_| OpenTypeError)?.num_glyphs();
        if units_per_em == 0.0 || font.outline_glyphs().format().is_none() {
            return Err(OpenTypeError);
        }
        let mut glyphs_by_name: BTreeMap<Box<str>, u16> = BTreeMap::new();
        for (glyph, name) in font.glyph_names().iter().filter(|(_, name)| !name.is_synthesized()) {
            glyphs_by_name.entry(name.as_str().into()).or_insert(glyph.to_u32() as u16);
        }
        Ok(OpenType { bytes, units_per_em, glyph_count, glyphs_by_name })
    }

    /// As in pdfTeX, a name may also be `uni` with a character's hexadecimal number, or `index` with a glyph's.
    pub fn named_glyph(&self, name: &str) -> Option<u16> {
        let by_character = || self.character_glyph(u32::from_str_radix(name.strip_prefix("uni")?, 16).ok()?);
        let by_index = || name.strip_prefix("index")?.parse().ok().filter(|glyph: &u16| *glyph < self.glyph_count);
        self.glyphs_by_name.get(name).copied().or_else(by_character).or_else(by_index)
    }

    /// By its map of Unicode characters, or of symbols.
    pub fn character_glyph(&self, character: u32) -> Option<u16> {
        self.font()?.charmap().map(character)?.to_u32().try_into().ok()
    }

    /// The glyph at a code when no encoding is named. PostScript outlines are in Adobe's standard encoding.
    pub fn own_glyph(&self, code: u8) -> Option<u16> {
        let name: &str = PredefinedEncoding::Standard.name(code);
        let is_standard: bool = name != ".notdef" && self.font()?.table_data(CFF).is_some();
        is_standard.then(|| self.named_glyph(name)).flatten().or_else(|| self.character_glyph(code.into()))
    }

    /// The font's own name for a glyph.
    pub fn glyph_name(&self, glyph: u16) -> Option<&str> {
        self.glyphs_by_name.iter().find(|(_, other)| **other == glyph).map(|(name, _)| &**name)
    }

    /// The first character that selects the glyph.
    pub fn glyph_character(&self, glyph: u16) -> Option<char> {
        char::from_u32(self.font()?.charmap().mappings().find(|(_, other)| other.to_u32() == u32::from(glyph))?.0)
    }

    /// In ems with y upwards. `None` if it is absent or damaged.
    pub fn outline(&self, glyph: u16) -> Option<BezPath> {
        let mut pen: PathBuilder = PathBuilder::default();
        let settings: DrawSettings<'_> = DrawSettings::unhinted(Size::unscaled(), LocationRef::default());
        self.font()?.outline_glyphs().get(glyph.into())?.draw(settings, &mut pen).ok()?;
        Some(Affine::scale(self.units_per_em.recip()) * pen.path)
    }

    /// `None` if the font is damaged, or has outlines that PDF cannot hold.
    pub fn subset(&self, glyphs: &[u16]) -> Option<OpenTypeSubset> {
        let numbering: GlyphRemapper = GlyphRemapper::new_from_glyphs_sorted(glyphs);
        let file: Vec<u8> = subsetter::subset(&self.bytes, 0, &numbering).ok()?;
        let compact: Option<Vec<u8>> = FontRef::new(&file).ok()?.table_data(CFF).map(|data| data.as_bytes().to_vec());
        let own_name = self.font()?.localized_strings(StringId::POSTSCRIPT_NAME).english_or_first();
        let own_name: String =
            own_name.map_or("Font".into(), |name| name.chars().filter(char::is_ascii_graphic).collect());
        Some(OpenTypeSubset {
            name: format!("{}+{own_name}", tag(file.iter().copied())),
            is_compact: compact.is_some(),
            program: compact.unwrap_or(file),
            glyphs: numbering.remapped_gids().collect(),
        })
    }

    fn font(&self) -> Option<FontRef<'_>> {
        FontRef::from_index(&self.bytes, 0).ok()
    }
}
