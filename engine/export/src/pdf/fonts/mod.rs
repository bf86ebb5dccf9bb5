//! The fonts that a file uses. Each is embedded with only the glyphs that were shown.
//!
//! A simple PDF font has 256 codes. So a font with more glyphs becomes one for each block of 256 that is used.

mod cmap;
mod descriptor;
mod opentype;
mod polygon;
mod simple;
mod used;

use std::{collections::BTreeMap, sync::Arc};

use pdf_writer::Ref;
use quoin_graphics::PdfFile;
use quoin_scene::{GlyphTexts, PlacedGlyph};
use rustc_hash::FxHashMap;

pub use self::used::{FontUse, Spacing};

#[derive(Default)]
pub struct PdfFonts {
    /// In order of first use, so that nothing depends on what was exported before.
    used: Vec<FontUse>,
    /// By the font's id and the block.
    numbers: FxHashMap<(u32, u8), usize>,
    latest: usize,
    pub spacing: Spacing,
}

impl PdfFonts {
    /// The font that will have this glyph.
    #[inline(always)]
    pub fn note(&mut self, glyph: &PlacedGlyph<'_>, file: &mut PdfFile) -> &FontUse {
        let (block, code): (u8, u8) = (glyph.id.block(), glyph.id.code());
        if self.used.get(self.latest).is_none_or(|used| !Arc::ptr_eq(&used.font, glyph.font) || used.block != block) {
            self.latest = self.number_of(glyph, file);
        }
        let used = &mut self.used[self.latest];
        if !used.has(code) {
            used.measure(code);
        }
        used
    }

    fn number_of(&mut self, glyph: &PlacedGlyph<'_>, file: &mut PdfFile) -> usize {
        let number = *self.numbers.entry((glyph.font.id(), glyph.id.block())).or_insert(self.used.len());
        if number == self.used.len() {
            self.used.push(FontUse::new(number, file.reserve(), glyph, self.spacing));
        }
        number
    }

    /// Fonts that share a file share its subset. The others become Type 3 fonts, made from their outlines.
    pub fn embed(&self, file: &mut PdfFile, texts: &GlyphTexts) {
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
    }
}
