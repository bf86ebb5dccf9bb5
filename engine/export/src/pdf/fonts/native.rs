//! XeTeX's native fonts, as CID fonts with codes of two bytes.
//!
//! Pages are written before the subset is known. So a glyph's code is its place in the order of first use, and the
//! subset gets its glyphs in that order. All styles of a font share the subset, since the text's operators apply them.

use std::sync::Arc;

use kurbo::{Rect, Shape};
use pdf_writer::{Name, Ref, writers::CidFont};
use quoin_fonts::{OpenType, OpenTypeSubset, VerticalMetrics};
use quoin_graphics::PdfFile;
use quoin_scene::{GlyphId, NativeFace, NativeFont, Problem, RealFont};
use rustc_hash::FxHashMap;

use super::{cmap, descriptor::Proportions, opentype};

/// The face of a font that can be embedded in this way.
pub fn embeddable(font: &RealFont) -> Option<(&NativeFont, &Arc<OpenType>)> {
    let native: &NativeFont = font.native()?;
    let NativeFace::OpenType(face) = &native.face else { return None };
    face.can_be_subset().then_some((native, face))
}

/// One font file, and the glyphs of it that were shown.
pub struct NativeUse {
    pub face: Arc<OpenType>,
    /// Any of its styles.
    font: Arc<RealFont>,
    /// By their codes. The first is always glyph 0.
    glyphs: Vec<u16>,
    codes: FxHashMap<u16, u16>,
    /// The number and object of its font for lines, and of that for columns.
    pub fonts: [Option<(usize, Ref)>; 2],
}

impl NativeUse {
    pub fn new(face: Arc<OpenType>, font: Arc<RealFont>) -> NativeUse {
        NativeUse { face, font, glyphs: vec![0], codes: [(0, 0)].into_iter().collect(), fonts: [None; 2] }
    }

    pub fn code(&mut self, glyph: u16) -> u16 {
        *self.codes.entry(glyph).or_insert_with(|| {
            self.glyphs.push(glyph);
            (self.glyphs.len() - 1) as u16
        })
    }

    /// In whole thousandths of an em: how far the reader's pen moves to the right, or in a column upwards.
    pub fn advance(&self, glyph: u16, is_vertical: bool) -> f64 {
        thousandths(if is_vertical { -self.face.vertical_metrics(glyph).advance } else { self.face.advance(glyph) })
    }

    /// A font that cannot be cut down is named in the file, but not embedded.
    pub fn embed(&self, file: &mut PdfFile) -> Result<(), Problem> {
        let subset: Option<OpenTypeSubset> = self.face.ordered_subset(&self.glyphs);
        let name: &str = subset.as_ref().map_or("Damaged", |it: &OpenTypeSubset| &it.name);
        let descriptor: Ref = match &subset {
            Some(subset) => opentype::write_program(subset, self.proportions(), file),
            None => self.proportions().write(name, file, |_| {}),
        };
        let descendant: Ref =
            opentype::write_cid_font(name, self.face.is_compact(), descriptor, file, |font: &mut CidFont| {
                self.write_widths(font)
            });
        let meaning =
            |(code, &glyph): (u16, &u16)| Some((code, self.font.glyph_text(GlyphId(glyph))?.encode_utf16().collect()));
        let meanings: Vec<(u16, Vec<u16>)> = (0..=u16::MAX).zip(&self.glyphs).filter_map(meaning).collect();
        let meanings: Ref = file.stream(cmap::unicode_map(&meanings, 2).as_bytes(), |_| {});
        for (font, encoding) in self.fonts.iter().zip([b"Identity-H", b"Identity-V"]) {
            let Some((_, id)) = *font else { continue };
            let mut font = file.pdf.type0_font(id);
            font.base_font(Name(name.as_bytes())).encoding_predefined(Name(encoding));
            font.descendant_font(descendant).to_unicode(meanings);
        }
        subset.map(drop).ok_or_else(|| Problem::NotEmbedded { font: self.font.name().into() })
    }

    fn write_widths(&self, font: &mut CidFont) {
        font.widths().consecutive(0, self.glyphs.iter().map(|&glyph: &u16| self.advance(glyph, false) as f32));
        if self.fonts[1].is_some() {
            let numbers = self.glyphs.iter().flat_map(|&glyph: &u16| {
                let VerticalMetrics { origin_height, advance, .. } = self.face.vertical_metrics(glyph);
                [-advance, self.face.advance(glyph) / 2.0, origin_height].map(|ems: f64| thousandths(ems) as f32)
            });
            font.insert(Name(b"W2")).array().item(0).push().array().items(numbers);
        }
    }

    fn proportions(&self) -> Proportions {
        let bounds = |glyph: u16| Some(self.face.outline(glyph)?.bounding_box().scale_from_origin(1000.0));
        let capital: Option<Rect> = self.face.character_glyph('H'.into()).and_then(bounds);
        let bounds: Rect =
            self.glyphs.iter().copied().filter_map(bounds).fold(Rect::ZERO, |all: Rect, it: Rect| all.union(it));
        Proportions { bounds, angle: self.face.italic_angle(), cap_height: capital.unwrap_or(bounds).y1 }
    }
}

fn thousandths(ems: f64) -> f64 {
    (ems * 1000.0).round()
}
