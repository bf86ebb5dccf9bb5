//! One font of the file, and which of its codes were shown.

use std::sync::Arc;

use kurbo::{Affine, BezPath, Rect};
use pdf_writer::Ref;
use quoin_scene::units::{SCALED_POINTS_PER_BIG_POINT, ems};
use quoin_scene::{GlyphId, GlyphMetrics, OpenTypeProgram, PlacedGlyph, Program, RealFont};

/// How finely widths are given. Some readers drop their fractions, and the error grows along a line.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Spacing {
    /// Whole thousandths of an em, with kerns that keep each glyph in its place in every reader.
    #[default]
    Whole,
    /// Tenths of those, and a new start only where pdfTeX makes one. Each reader then shows what it shows of pdfTeX's file.
    AsPdfTex,
    /// Tenths too, but of the font program's widths where those agree with TeX's, and a new start after each wide gap or
    /// change of colour.
    AsXdvipdfmx,
}

pub struct FontUse {
    pub number: usize,
    pub id: Ref,
    /// The extension and slant, which the text's operators apply.
    pub shape: [f64; 2],
    pub(super) font: Arc<RealFont>,
    pub(super) block: u8,
    /// The size at which it was first shown, in big points.
    first_size: f64,
    /// For each code that was shown. In thousandths of an em.
    widths: [Option<f32>; 256],
    spacing: Spacing,
}

impl FontUse {
    pub(super) fn new(number: usize, id: Ref, first: &PlacedGlyph<'_>, spacing: Spacing) -> FontUse {
        let font: Arc<RealFont> = first.font.clone();
        let type1: Option<[f64; 2]> = font.program().map(|it: &Program| [it.extend, it.slant]);
        let opentype: Option<[f64; 2]> = font.opentype().map(|it: &OpenTypeProgram| [it.extend, it.slant]);
        FontUse {
            number,
            id,
            shape: type1.or(opentype).unwrap_or([1.0, 0.0]),
            font,
            block: first.id.block(),
            first_size: first.size,
            widths: [None; 256],
            spacing,
        }
    }

    #[inline]
    pub fn width(&self, code: u8) -> f64 {
        self.widths[usize::from(code)].unwrap_or(0.0).into()
    }

    #[inline]
    pub(super) fn has(&self, code: u8) -> bool {
        self.widths[usize::from(code)].is_some()
    }

    /// In a CID font a width belongs to the glyph, so codes that select the same one get the same.
    #[cold]
    pub(super) fn measure(&mut self, code: u8) {
        let twin: Option<u8> = self.font.opentype().and_then(|program: &OpenTypeProgram| {
            let glyph: Option<u16> = program.glyph(code);
            self.codes().find(|&other: &u8| program.glyph(other) == glyph)
        });
        let unknown: f64 = if self.font.metrics().is_some() { 0.0 } else { 0.5 };
        let width: f64 =
            self.font.glyph_metrics(self.glyph(code)).map_or(unknown, |metrics: GlyphMetrics| ems(metrics.width));
        let (width, steps): (f64, f64) = match self.spacing {
            Spacing::Whole => (width, 1.0),
            Spacing::AsXdvipdfmx => {
                let own: Option<f64> = self.font.program().and_then(|program: &Program| program.advance(code));
                (own.filter(|own: &f64| (own - width).abs() < 0.001).unwrap_or(width), 10.0)
            }
            Spacing::AsPdfTex => (in_stated_ems(width, self.first_size), 10.0),
        };
        let own: f64 = (width * 1000.0 * steps / self.shape[0]).round() / steps;
        self.widths[usize::from(code)] = Some(twin.map_or(own, |twin: u8| self.width(twin)) as f32);
    }

    pub(super) fn file_name(&self) -> Option<&str> {
        let type1: Option<&str> = self.font.program().map(|it: &Program| &*it.file_name);
        type1.or(self.font.opentype().map(|it: &OpenTypeProgram| &*it.file_name))
    }

    pub(super) fn glyph(&self, code: u8) -> GlyphId {
        GlyphId::in_block(self.block, code)
    }

    pub(super) fn codes(&self) -> impl DoubleEndedIterator<Item = u8> {
        (0..=u8::MAX).filter(|&code: &u8| self.has(code))
    }

    /// In thousandths of an em, before it is extended or slanted.
    pub(super) fn outline(&self, code: u8) -> BezPath {
        let [extend, slant] = self.shape;
        let matrix = Affine::scale(1000.0) * Affine::new([extend, 0.0, slant, 1.0, 0.0, 0.0]).inverse();
        self.font.glyph(self.glyph(code)).map(|outline| matrix * &outline.path).unwrap_or_default()
    }

    pub(super) fn bounds(&self) -> Rect {
        self.codes().fold(Rect::ZERO, |bounds, code| bounds.union(self.outline(code).control_box()))
    }
}

/// A width in ems as pdfTeX gives it: whole scaled points, over the font's size as its file states that, to four places
/// of a big point. The difference can change the last tenth, and with it the whole number to which a reader rounds.
fn in_stated_ems(width: f64, size: f64) -> f64 {
    let exact: f64 = (size * SCALED_POINTS_PER_BIG_POINT).round();
    let stated: f64 = exact - (exact - (size * 1e4).round() / 1e4 * SCALED_POINTS_PER_BIG_POINT).trunc();
    if stated > 0.0 { (width * exact).floor() / stated } else { width }
}
