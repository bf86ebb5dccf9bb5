//! TrueType and OpenType fonts: their glyphs by name or index, their outlines and metrics, and subsets for PDF.

mod substitutions;
mod texts;

use std::{
    collections::BTreeMap,
    sync::{Arc, OnceLock},
};

use kurbo::{Affine, BezPath, Shape};
use read_fonts::ps::PredefinedEncoding;
use skrifa::{
    FontRef, MetadataProvider, Tag,
    instance::{LocationRef, Size},
    outline::DrawSettings,
    raw::TableProvider,
    string::StringId,
};
use subsetter::GlyphRemapper;

use self::{substitutions::Substitutions, texts::Texts};
use crate::{pen::PathBuilder, subset::tag};

const CFF: Tag = Tag::new(b"CFF ");
/// In ems: the top of an ideograph's square in most fonts.
const USUAL_ORIGIN_HEIGHT: f64 = 0.88;

/// The bytes are not a usable TrueType or OpenType font.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("it is not a valid TrueType or OpenType font")]
#[non_exhaustive]
pub struct OpenTypeError;

/// A parsed `.ttf` or `.otf` file, or one font of a `.ttc` file.
pub struct OpenType {
    bytes: Arc<[u8]>,
    index: u32,
    units_per_em: f64,
    glyph_count: u16,
    glyphs_by_name: OnceLock<BTreeMap<Box<str>, u16>>,
    /// In font units.
    advances: OnceLock<Vec<u16>>,
    texts: OnceLock<Texts>,
    /// Sorted.
    joining_glyphs: OnceLock<Vec<u16>>,
    can_be_subset: OnceLock<bool>,
}

/// How a glyph is set in a column, in ems.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct VerticalMetrics {
    /// How far above its baseline the point is from which it hangs. That point is in the middle of its width.
    pub origin_height: f64,
    /// Downwards.
    pub advance: f64,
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
    /// Reads its tables' directory. Of a collection, it takes the first font.
    pub fn parse(bytes: Arc<[u8]>) -> Result<OpenType, OpenTypeError> {
        OpenType::parse_at(bytes, 0)
    }

    /// As [`OpenType::parse`], for the font with this index in its collection.
    pub fn parse_at(bytes: Arc<[u8]>, index: u32) -> Result<OpenType, OpenTypeError> {
        let font: FontRef<'_> = FontRef::from_index(&bytes, index).map_err(|_| OpenTypeError)?;
        let units_per_em: f64 = font.head().map_err(|_| OpenTypeError)?.units_per_em().into();
        let glyph_count: u16 = font.maxp().map_err(|_| OpenTypeError)?.num_glyphs();
        if units_per_em == 0.0 || font.outline_glyphs().format().is_none() {
            return Err(OpenTypeError);
        }
        let (glyphs_by_name, advances, texts, joining_glyphs, can_be_subset) = Default::default();
        Ok(OpenType {
            bytes,
            index,
            units_per_em,
            glyph_count,
            glyphs_by_name,
            advances,
            texts,
            joining_glyphs,
            can_be_subset,
        })
    }

    /// Whether it was parsed from these arguments of [`OpenType::parse_at`].
    pub fn is_from(&self, bytes: &[u8], index: u32) -> bool {
        self.index == index && *self.bytes == *bytes
    }

    /// How many glyphs it has.
    pub fn glyph_count(&self) -> u16 {
        self.glyph_count
    }

    /// Whether its outlines are PostScript's, in a `CFF ` table.
    pub fn is_compact(&self) -> bool {
        self.font().is_some_and(|font: FontRef<'_>| font.table_data(CFF).is_some())
    }

    fn glyphs_by_name(&self) -> &BTreeMap<Box<str>, u16> {
        self.glyphs_by_name.get_or_init(|| {
            let mut glyphs: BTreeMap<Box<str>, u16> = BTreeMap::new();
            let Some(font) = self.font() else { return glyphs };
            for (glyph, name) in font.glyph_names().iter().filter(|(_, name)| !name.is_synthesized()) {
                glyphs.entry(name.as_str().into()).or_insert(glyph.to_u32() as u16);
            }
            glyphs
        })
    }

    /// As in pdfTeX, a name may also be `uni` with a character's hexadecimal number, or `index` with a glyph's.
    pub fn named_glyph(&self, name: &str) -> Option<u16> {
        let by_character = || self.character_glyph(u32::from_str_radix(name.strip_prefix("uni")?, 16).ok()?);
        let by_index = || name.strip_prefix("index")?.parse().ok().filter(|glyph: &u16| *glyph < self.glyph_count);
        self.glyphs_by_name().get(name).copied().or_else(by_character).or_else(by_index)
    }

    /// By its map of Unicode characters, or of symbols.
    pub fn character_glyph(&self, character: u32) -> Option<u16> {
        self.font()?.charmap().map(character)?.to_u32().try_into().ok()
    }

    /// The glyph at a code when no encoding is named. PostScript outlines are in Adobe's standard encoding.
    pub fn own_glyph(&self, code: u8) -> Option<u16> {
        let name: &str = PredefinedEncoding::Standard.name(code);
        let is_standard: bool = name != ".notdef" && self.is_compact();
        is_standard.then(|| self.named_glyph(name)).flatten().or_else(|| self.character_glyph(code.into()))
    }

    /// The font's own name for a glyph.
    pub fn glyph_name(&self, glyph: u16) -> Option<&str> {
        self.glyphs_by_name().iter().find(|(_, other)| **other == glyph).map(|(name, _)| &**name)
    }

    /// The first character that selects the glyph.
    pub fn glyph_character(&self, glyph: u16) -> Option<char> {
        char::from_u32(self.font()?.charmap().mappings().find(|(_, other)| other.to_u32() == u32::from(glyph))?.0)
    }

    /// What the glyph says, also if it is a ligature, an alternate or a larger size. `text_of_name` reads a glyph's name,
    /// and must be the same in each call.
    pub fn glyph_text(&self, glyph: u16, text_of_name: fn(&str) -> Option<String>) -> Option<&str> {
        let read = || self.font().map(|font: FontRef<'_>| texts::read(&font, self.glyph_count, text_of_name));
        self.texts.get_or_init(|| read().unwrap_or_default()).get(usize::from(glyph))?.as_deref()
    }

    /// Whether it is a radical, or a size or part of something that stretches in formulas. Those meet rules or each other.
    pub fn must_join(&self, glyph: u16) -> bool {
        let read = || {
            let mut glyphs: Vec<u16> = self.font().map(|it| Substitutions::of_math(&it).stretched).unwrap_or_default();
            glyphs.extend(self.character_glyph('√'.into()));
            glyphs.sort_unstable();
            glyphs
        };
        self.joining_glyphs.get_or_init(read).binary_search(&glyph).is_ok()
    }

    /// In ems.
    pub fn advance(&self, glyph: u16) -> f64 {
        let read = || {
            let table = self.font()?.hmtx().ok()?;
            Some((0..self.glyph_count).map(|glyph: u16| table.advance(glyph.into()).unwrap_or(0)).collect())
        };
        let units: Option<&u16> = self.advances.get_or_init(|| read().unwrap_or_default()).get(usize::from(glyph));
        self.ems(units.copied().unwrap_or(0))
    }

    /// In ems: how far its lines reach above and below their baseline.
    pub fn ascent_and_descent(&self) -> [f64; 2] {
        let table = self.font().and_then(|font: FontRef<'_>| font.hhea().ok());
        table.map_or([0.0; 2], |it| [self.ems(it.ascender().to_i16()), -self.ems(it.descender().to_i16())])
    }

    /// In degrees from the vertical. It is negative if the font leans to the right.
    pub fn italic_angle(&self) -> f64 {
        self.font().and_then(|font: FontRef<'_>| font.post().ok()).map_or(0.0, |it| it.italic_angle().to_f64())
    }

    /// A font that was not made for columns has glyphs one em high. In TrueType they hang from its ascender.
    pub fn vertical_metrics(&self, glyph: u16) -> VerticalMetrics {
        let font: Option<FontRef<'_>> = self.font();
        let table = font.as_ref().and_then(|font: &FontRef<'_>| font.vmtx().ok());
        let listed = || Some(self.ems(font.as_ref()?.vorg().ok()?.vertical_origin_y(glyph.into())));
        let by_bearing =
            || Some(self.ems(table.as_ref()?.side_bearing(glyph.into())?) + self.outline(glyph)?.bounding_box().y1);
        let ascender = || Some(self.ems(font.as_ref().filter(|_| !self.is_compact())?.os2().ok()?.s_typo_ascender()));
        VerticalMetrics {
            origin_height: listed().or_else(by_bearing).or_else(ascender).unwrap_or(USUAL_ORIGIN_HEIGHT),
            advance: table.as_ref().and_then(|it| it.advance(glyph.into())).map_or(1.0, |units: u16| self.ems(units)),
        }
    }

    fn ems(&self, units: impl Into<f64>) -> f64 {
        units.into() / self.units_per_em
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
        self.cut(&GlyphRemapper::new_from_glyphs_sorted(glyphs))
    }

    /// As [`OpenType::subset`], with the glyphs in this order after glyph 0.
    pub fn ordered_subset(&self, glyphs: &[u16]) -> Option<OpenTypeSubset> {
        self.cut(&GlyphRemapper::new_from_glyphs(glyphs))
    }

    /// Whether a subset can be made, unless one of its glyphs is damaged.
    pub fn can_be_subset(&self) -> bool {
        *self.can_be_subset.get_or_init(|| self.subset(&[]).is_some())
    }

    fn cut(&self, numbering: &GlyphRemapper) -> Option<OpenTypeSubset> {
        let file: Vec<u8> = subsetter::subset(&self.bytes, self.index, numbering).ok()?;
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
        FontRef::from_index(&self.bytes, self.index).ok()
    }
}
