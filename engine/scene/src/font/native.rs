//! A font as XeTeX uses it: without a TFM file, and with its glyphs chosen by their indices.

use std::sync::Arc;

use kurbo::{Affine, BezPath, Join, Rect, Shape, Stroke, StrokeOpts, Vec2};
use quoin_fonts::{FixWord, OpenType, Type1, VerticalMetrics};
use unicode_normalization::UnicodeNormalization;

use super::{GlyphId, GlyphMetrics, names::glyph_text};

/// In ems: how closely the edge of an emboldened glyph follows the true curve.
const STROKE_TOLERANCE: f64 = 2e-4;
/// PDF's default.
const MITER_LIMIT: f64 = 10.0;
/// In ems: deeper than any comma.
const HANGING_DEPTH: f64 = 0.25;
/// In ems: the width and height of a glyph of which nothing is known.
const UNKNOWN_SIDE: f64 = 0.5;

/// Where a native font's glyphs come from.
#[derive(Clone)]
#[non_exhaustive]
pub enum NativeFace {
    OpenType(Arc<OpenType>),
    Type1(Arc<Type1>),
    /// Its file is missing or damaged, and each glyph is a hollow box.
    Missing,
}

/// A font file, and the style that the document has given it.
#[non_exhaustive]
pub struct NativeFont {
    pub face: NativeFace,
    /// A point (x, y) of a glyph is drawn at (`extend` x + `slant` y, y).
    pub slant: f64,
    pub extend: f64,
    /// In ems: the width of a line that is drawn along each outline.
    pub embolden: f64,
    /// Each glyph is turned to the left and hangs from its origin, and then `slant` and `extend` act along and across
    /// the line the other way round.
    pub is_vertical: bool,
}

impl NativeFont {
    /// In no style.
    pub fn new(face: NativeFace) -> NativeFont {
        NativeFont { face, slant: 0.0, extend: 1.0, embolden: 0.0, is_vertical: false }
    }

    /// From the glyph's own space about its horizontal or vertical origin, to the line's.
    pub fn matrix(&self) -> Affine {
        let NativeFont { slant, extend, .. } = *self;
        Affine::new(if self.is_vertical {
            [slant, 1.0, -extend, 0.0, 0.0, 0.0]
        } else {
            [extend, 0.0, slant, 1.0, 0.0, 0.0]
        })
    }

    /// In ems, and in no style.
    pub fn own_advance(&self, id: GlyphId) -> f64 {
        match &self.face {
            NativeFace::OpenType(font) => font.advance(id.0),
            NativeFace::Type1(font) => font.indexed_advance(id.0),
            NativeFace::Missing => UNKNOWN_SIDE,
        }
    }

    /// `None` unless it is vertical.
    pub fn vertical_metrics(&self, id: GlyphId) -> Option<VerticalMetrics> {
        match &self.face {
            NativeFace::OpenType(font) if self.is_vertical => Some(font.vertical_metrics(id.0)),
            _ => None,
        }
    }

    /// In ems: how far the glyph reaches along the line.
    pub fn advance(&self, id: GlyphId) -> f64 {
        self.extend * self.vertical_metrics(id).map_or_else(|| self.own_advance(id), |it: VerticalMetrics| it.advance)
    }

    pub(super) fn glyph_count(&self) -> u16 {
        match &self.face {
            NativeFace::OpenType(font) => font.glyph_count(),
            NativeFace::Type1(font) => font.glyph_count(),
            NativeFace::Missing => u16::MAX,
        }
    }

    pub(super) fn outline(&self, id: GlyphId) -> Option<BezPath> {
        let own: BezPath = match &self.face {
            NativeFace::OpenType(font) => font.outline(id.0)?,
            NativeFace::Type1(font) => font.named_outline(font.indexed_name(id.0)?)?,
            NativeFace::Missing => super::real::frame(Rect::new(0.0, 0.0, UNKNOWN_SIDE, UNKNOWN_SIDE)),
        };
        let origin = |it: VerticalMetrics| Vec2::new(self.own_advance(id) / 2.0, it.origin_height);
        Some(self.matrix() * Affine::translate(-self.vertical_metrics(id).map_or(Vec2::ZERO, origin)) * own)
    }

    /// The outline together with the line along it. Both must wind the same way, or they would cancel out.
    pub(super) fn emboldened(&self, mut outline: BezPath) -> BezPath {
        if self.embolden > 0.0 {
            let pen: Stroke = Stroke::new(self.embolden).with_join(Join::Miter).with_miter_limit(MITER_LIMIT);
            let line: BezPath = kurbo::stroke(outline.iter(), &pen, &StrokeOpts::default(), STROKE_TOLERANCE);
            let winds_alike: bool = line.area() * outline.area() >= 0.0;
            outline.extend(if winds_alike { line } else { line.reverse_subpaths() });
        }
        outline
    }

    /// `bounds` are those of its outline.
    pub(super) fn metrics(&self, id: GlyphId, bounds: Rect) -> GlyphMetrics {
        let [width, height, depth]: [FixWord; 3] = [self.advance(id), bounds.y1.max(0.0), (-bounds.y0).max(0.0)]
            .map(|ems: f64| FixWord((ems * f64::from(1 << 20)).round() as i32));
        GlyphMetrics { width, height, depth, math_italic: FixWord(0) }
    }

    pub(super) fn sits_on_baseline(&self, id: GlyphId, bounds: Rect) -> bool {
        let must_join: bool = matches!(&self.face, NativeFace::OpenType(font) if font.must_join(id.0));
        !self.is_vertical && !must_join && -bounds.y0 <= bounds.y1.max(HANGING_DEPTH)
    }

    pub(super) fn text(&self, id: GlyphId) -> Option<String> {
        match &self.face {
            // Shaping leaves such glyphs behind where it has merged a mark into another.
            NativeFace::OpenType(font) if font.advance(id.0) == 0.0 && font.outline(id.0)?.is_empty() => None,
            NativeFace::OpenType(font) => font.glyph_text(id.0, |name: &str| glyph_text("", name)).map(spelled_out),
            NativeFace::Type1(font) => glyph_text("", font.indexed_name(id.0)?),
            NativeFace::Missing => None,
        }
    }
}

/// With letters in place of the characters that Unicode has for ligatures and joined forms.
fn spelled_out(text: &str) -> String {
    let spell = |character: char| match character {
        '\u{fb00}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}' => {
            String::from_iter([character].into_iter().nfkc().skip_while(|it: &char| *it == ' '))
        }
        _ => character.into(),
    };
    text.chars().map(spell).collect()
}
