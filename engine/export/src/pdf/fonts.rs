//! The fonts that a file uses. Each is embedded with only the glyphs that were shown.
//!
//! A simple PDF font has 256 codes. So a font with more glyphs becomes one for each block of 256 that is used.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use kurbo::{Affine, BezPath, Rect, Shape};
use pdf_writer::{
    Dict, Name, Ref, Str,
    types::{FontFlags, SystemInfo, UnicodeCmap},
};
use quoin_fonts::Subset;
use quoin_graphics::{ContentStream, PdfFile, pdf_rect};
use quoin_scene::{GlyphId, GlyphMetrics, PlacedGlyph, Program, RealFont, units::ems};
use rustc_hash::FxHashMap;

/// In thousandths of an em. A reader wants it only to imitate a font that is not embedded.
const STEM_WIDTH: f32 = 70.0;

#[derive(Default)]
pub struct PdfFonts {
    /// In order of first use, so that nothing depends on what was exported before.
    used: Vec<FontUse>,
    /// By the font's id and the block.
    numbers: FxHashMap<(u32, u8), usize>,
    latest: usize,
}

pub struct FontUse {
    pub number: usize,
    pub id: Ref,
    /// The extension and slant, which the text matrix applies.
    pub shape: [f64; 2],
    font: Arc<RealFont>,
    block: u8,
    /// For each code that was shown. In thousandths of an em, and whole, since some readers drop the fraction.
    widths: [Option<i32>; 256],
}

impl PdfFonts {
    /// The font that will have this glyph.
    #[inline(always)]
    pub fn note(&mut self, glyph: &PlacedGlyph<'_>, file: &mut PdfFile) -> &FontUse {
        let (block, code): (u8, u8) = (glyph.id.block(), glyph.id.code());
        if self.used.get(self.latest).is_none_or(|used| !Arc::ptr_eq(&used.font, glyph.font) || used.block != block) {
            self.latest = self.number_of(glyph.font, block, file);
        }
        let used = &mut self.used[self.latest];
        if used.widths[usize::from(code)].is_none() {
            used.measure(code);
        }
        used
    }

    fn number_of(&mut self, font: &Arc<RealFont>, block: u8, file: &mut PdfFile) -> usize {
        let number = *self.numbers.entry((font.id(), block)).or_insert(self.used.len());
        if number == self.used.len() {
            let shape = font.program().map_or([1.0, 0.0], |program| [program.extend, program.slant]);
            self.used.push(FontUse {
                number,
                id: file.reserve(),
                shape,
                font: font.clone(),
                block,
                widths: [None; 256],
            });
        }
        number
    }

    /// Fonts that share a Type 1 file share its subset. The others become Type 3 fonts, made from their outlines.
    pub fn embed(&self, file: &mut PdfFile) {
        let mut families: BTreeMap<Option<&str>, Vec<&FontUse>> = BTreeMap::new();
        for used in &self.used {
            families.entry(used.font.program().map(|program| &*program.file_name)).or_default().push(used);
        }
        for family in families.values() {
            match family[0].font.program().and_then(|program| subset(program, family)) {
                Some(subset) => {
                    let descriptor = descriptor(file, &subset, family);
                    family.iter().for_each(|used| used.embed_as_type1(file, &subset.name, descriptor));
                }
                None => family.iter().for_each(|used| used.embed_as_type3(file)),
            }
        }
    }
}

fn subset(program: &Program, family: &[&FontUse]) -> Option<Subset> {
    let names = family.iter().flat_map(|used| used.codes().filter_map(|code| used.glyph_name(code)));
    Subset::new(&program.bytes, &names.collect::<BTreeSet<_>>())
}

fn descriptor(file: &mut PdfFile, subset: &Subset, family: &[&FontUse]) -> Ref {
    let parts = [&subset.clear[..], &subset.encrypted, &subset.trailer];
    let program = file.stream(&parts.concat(), |stream| {
        for (key, part) in [b"Length1", b"Length2", b"Length3"].into_iter().zip(parts) {
            stream.pair(Name(key), part.len() as i32);
        }
    });
    let bounds = family.iter().fold(Rect::ZERO, |bounds, used| bounds.union(used.bounds())).expand();
    // The first parameter of a TeX font is its slant, some of which may be the map's doing.
    let slant = family[0].font.metrics().and_then(|tfm| tfm.parameters().first()).map_or(0.0, |slant| ems(*slant));
    let angle = (family[0].shape[1] - slant).atan().to_degrees().round();
    let id = file.reserve();
    file.pdf
        .font_descriptor(id)
        .name(Name(subset.name.as_bytes()))
        .flags(if angle == 0.0 { FontFlags::SYMBOLIC } else { FontFlags::SYMBOLIC | FontFlags::ITALIC })
        .bbox(pdf_rect(bounds))
        .italic_angle(angle as f32)
        .ascent(bounds.y1.max(700.0) as f32)
        .descent(bounds.y0.min(-200.0) as f32)
        .cap_height(family[0].outline(b'H').bounding_box().y1.round() as f32)
        .stem_v(STEM_WIDTH)
        .font_file(program);
    id
}

impl FontUse {
    #[cold]
    fn measure(&mut self, code: u8) {
        let unknown: f64 = if self.font.metrics().is_some() { 0.0 } else { 0.5 };
        let width: f64 =
            self.font.glyph_metrics(self.glyph(code)).map_or(unknown, |metrics: GlyphMetrics| ems(metrics.width));
        self.widths[usize::from(code)] = Some((width * 1000.0 / self.shape[0]).round() as i32);
    }

    fn glyph(&self, code: u8) -> GlyphId {
        GlyphId::in_block(self.block, code)
    }

    #[inline]
    pub fn width(&self, code: u8) -> f64 {
        self.widths[usize::from(code)].unwrap_or(0).into()
    }

    fn codes(&self) -> impl DoubleEndedIterator<Item = u8> {
        (0..=u8::MAX).filter(|&code| self.widths[usize::from(code)].is_some())
    }

    fn glyph_name(&self, code: u8) -> Option<&str> {
        self.font.program()?.glyph_name(code)
    }

    /// In thousandths of an em, before it is extended or slanted.
    fn outline(&self, code: u8) -> BezPath {
        let [extend, slant] = self.shape;
        let matrix = Affine::scale(1000.0) * Affine::new([extend, 0.0, slant, 1.0, 0.0, 0.0]).inverse();
        self.font.glyph(self.glyph(code)).map(|outline| matrix * &outline.path).unwrap_or_default()
    }

    fn bounds(&self) -> Rect {
        self.codes().fold(Rect::ZERO, |bounds, code| bounds.union(self.outline(code).control_box()))
    }

    fn embed_as_type1(&self, file: &mut PdfFile, name: &str, descriptor: Ref) {
        let meanings = self.meanings(file);
        let mut font = file.pdf.type1_font(self.id);
        font.base_font(Name(name.as_bytes())).font_descriptor(descriptor).to_unicode(meanings);
        self.describe_codes(&mut font, |code| self.glyph_name(code).unwrap_or(".notdef").into());
    }

    fn embed_as_type3(&self, file: &mut PdfFile) {
        // A reader would take a name such as `a65` for a hint at the glyph's meaning.
        let name = |code: u8| format!("glyph.{code}.drawn");
        let procedures: Vec<Ref> = self.codes().map(|code| file.stream(&self.procedure(code), |_| {})).collect();
        let meanings = self.meanings(file);
        let mut font = file.pdf.type3_font(self.id);
        font.name(Name(self.font.name().as_bytes())).to_unicode(meanings);
        font.bbox(pdf_rect(self.bounds().expand())).matrix([0.001, 0.0, 0.0, 0.001, 0.0, 0.0]);
        font.insert(Name(b"Resources")).dict();
        let mut by_name = font.char_procs();
        self.codes().zip(procedures).for_each(|(code, id)| _ = by_name.pair(Name(name(code).as_bytes()), id));
        drop(by_name);
        self.describe_codes(&mut font, name);
    }

    fn procedure(&self, code: u8) -> Vec<u8> {
        let (outline, mut content) = (self.outline(code), ContentStream::default());
        let bounds = outline.control_box().expand();
        content.operator(&[self.width(code), 0.0, bounds.x0, bounds.y0, bounds.x1, bounds.y1], 0, "d1");
        content.outline(&outline);
        content.bytes
    }

    fn describe_codes(&self, font: &mut Dict, name: impl Fn(u8) -> String) {
        let (first, last) = (self.codes().next().unwrap_or(0), self.codes().next_back().unwrap_or(0));
        font.pair(Name(b"FirstChar"), i32::from(first)).pair(Name(b"LastChar"), i32::from(last));
        font.insert(Name(b"Widths")).array().items((first..=last).map(|code| self.width(code) as i32));
        let mut encoding = font.insert(Name(b"Encoding")).dict();
        let mut differences = encoding.insert(Name(b"Differences")).array();
        for code in self.codes() {
            if code == first || self.widths[usize::from(code - 1)].is_none() {
                differences.item(i32::from(code));
            }
            differences.item(Name(name(code).as_bytes()));
        }
    }

    /// The map from codes to Unicode.
    fn meanings(&self, file: &mut PdfFile) -> Ref {
        let system = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"UCS"), supplement: 0 };
        let mut map = UnicodeCmap::<u8>::new(Name(b"Adobe-Identity-UCS"), system);
        for code in self.codes() {
            if let Some(text) = self.font.glyph_text(self.glyph(code)).filter(|text| !text.is_empty()) {
                map.pair_with_multiple(code, text.chars());
            }
        }
        file.stream(&map.finish(), |_| {})
    }
}
