//! The fonts that a file uses. Each is embedded with only the glyphs that were shown.
//!
//! A simple PDF font has 256 codes. So a font with more glyphs becomes one for each block of 256 that is used,
//! unless it is a native font, which is one CID font.

mod cmap;
mod descriptor;
mod native;
mod opentype;
mod polygon;
mod simple;
mod used;

use std::{collections::BTreeMap, sync::Arc};

use pdf_writer::Ref;
use quoin_graphics::PdfFile;
use quoin_scene::{GlyphTexts, NativeFont, PlacedGlyph, Problem, RealFont};
use rustc_hash::FxHashMap;

pub use self::used::Spacing;
use self::{native::NativeUse, used::FontUse};

/// A glyph as a text object shows it.
#[derive(Clone, Copy)]
pub struct CodedGlyph {
    /// The font's number and object.
    pub font: (usize, Ref),
    pub code: u16,
    pub has_two_bytes: bool,
    /// In thousandths of an em: how far the reader's pen moves to the right, or in a vertical font upwards.
    pub advance: f64,
    /// The extension and slant, which the text's operators apply.
    pub shape: [f64; 2],
    pub is_vertical: bool,
}

#[derive(Default)]
pub struct PdfFonts {
    /// In order of first use, so that nothing depends on what was exported before.
    used: Vec<FontUse>,
    native: Vec<NativeUse>,
    /// The places in `used`, by the font's id and the block.
    places: FxHashMap<(u32, u8), usize>,
    latest: usize,
    /// How many fonts have a number.
    count: usize,
    pub spacing: Spacing,
}

impl PdfFonts {
    /// In ems: the width of the line along the font's glyphs, unless they are embedded with it.
    #[inline]
    pub fn stroke_width(font: &RealFont) -> f64 {
        native::embeddable(font).map_or(0.0, |(native, _)| native.embolden)
    }

    /// Gives the glyph a code in the font that will have it.
    #[inline(always)]
    pub fn note(&mut self, glyph: &PlacedGlyph<'_>, file: &mut PdfFile) -> CodedGlyph {
        let (block, code): (u8, u8) = (glyph.id.block(), glyph.id.code());
        if self.used.get(self.latest).is_none_or(|used| !Arc::ptr_eq(&used.font, glyph.font) || used.block != block) {
            if let Some(coded) = self.note_native(glyph, file) {
                return coded;
            }
            self.latest = self.place_of(glyph, file);
        }
        let used = &mut self.used[self.latest];
        if !used.has(code) {
            used.measure(code);
        }
        let (font, advance): ((usize, Ref), f64) = ((used.number, used.id), used.width(code));
        CodedGlyph { font, code: code.into(), has_two_bytes: false, advance, shape: used.shape, is_vertical: false }
    }

    fn place_of(&mut self, glyph: &PlacedGlyph<'_>, file: &mut PdfFile) -> usize {
        let place: usize = *self.places.entry((glyph.font.id(), glyph.id.block())).or_insert(self.used.len());
        if place == self.used.len() {
            self.used.push(FontUse::new(self.count, file.reserve(), glyph, self.spacing));
            self.count += 1;
        }
        place
    }

    fn note_native(&mut self, glyph: &PlacedGlyph<'_>, file: &mut PdfFile) -> Option<CodedGlyph> {
        let (&NativeFont { extend, slant, is_vertical, .. }, face) = native::embeddable(glyph.font)?;
        let place: Option<usize> = self.native.iter().position(|used: &NativeUse| Arc::ptr_eq(&used.face, face));
        let used: &mut NativeUse = match place {
            Some(place) => &mut self.native[place],
            None => self.native.push_mut(NativeUse::new(face.clone(), glyph.font.clone())),
        };
        let font: (usize, Ref) = *used.fonts[usize::from(is_vertical)].get_or_insert_with(|| {
            self.count += 1;
            (self.count - 1, file.reserve())
        });
        let (code, advance): (u16, f64) = (used.code(glyph.id.0), used.advance(glyph.id.0, is_vertical));
        Some(CodedGlyph { font, code, has_two_bytes: true, advance, shape: [extend, slant], is_vertical })
    }

    /// Fonts that share a file share its subset. The others become Type 3 fonts, made from their outlines.
    pub fn embed(&self, file: &mut PdfFile, texts: &GlyphTexts) -> Vec<Problem> {
        let mut families: BTreeMap<Option<&str>, Vec<&FontUse>> = BTreeMap::new();
        self.used.iter().for_each(|used: &FontUse| families.entry(used.file_name()).or_default().push(used));
        for family in families.values() {
            let meanings: Vec<Ref> = cmap::write_meanings(family, texts, file);
            if simple::embed_type1(family, &meanings, file)
                .or_else(|| opentype::embed(family, &meanings, file))
                .is_none()
            {
                family.iter().zip(meanings).for_each(|(used, meanings)| simple::embed_type3(used, meanings, file));
            }
        }
        self.native.iter().filter_map(|used: &NativeUse| used.embed(file).err()).collect()
    }
}
