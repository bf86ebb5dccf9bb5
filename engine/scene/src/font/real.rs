//! A font that has glyphs of its own.

use std::{
    fmt,
    sync::{
        Arc, OnceLock,
        atomic::{AtomicU32, Ordering},
    },
};

use kurbo::{Affine, BezPath, Rect, Shape};
use quoin_fonts::{Encoding, Pk, Tfm, Type1};

use super::{
    GlyphId, GlyphMetrics, GlyphOutline, GlyphTable, LikelyEncoding, NativeFont, OpenTypeProgram, names::glyph_text,
};
use crate::units::ems;

/// The position of the x-height among a font's parameters.
const X_HEIGHT: usize = 4;
/// A quarter of an em, as a fix word: deeper than any comma.
const HANGING_DEPTH: i32 = 1 << 18;
/// No real glyph reaches this many ems from its origin.
const MAX_EMS: f64 = 32.0;
/// In ems: the lines of a box that stands for a glyph.
const BOX_LINE: f64 = 0.04;

/// A Type 1 font, and how a map file adapts it. Several of TeX's fonts may share the file.
#[non_exhaustive]
pub struct Program {
    pub file_name: String,
    /// In PFB or PFA form.
    pub bytes: Arc<[u8]>,
    /// A point (x, y) of a glyph is drawn at (`extend` x + `slant` y, y).
    pub slant: f64,
    pub extend: f64,
    font: Arc<Type1>,
    encoding: Option<Encoding>,
}

impl Program {
    /// `font` is `bytes`, parsed. Without an `encoding`, the font's own is used. It is neither slanted nor extended.
    pub fn new(file_name: String, bytes: Arc<[u8]>, font: Arc<Type1>, encoding: Option<Encoding>) -> Program {
        Program { file_name, bytes, slant: 0.0, extend: 1.0, font, encoding }
    }

    /// The glyph that a code selects, by the map's encoding or else the program's own.
    pub fn glyph_name(&self, code: u8) -> Option<&str> {
        self.encoding.as_ref().map_or_else(|| self.font.glyph_name(code), |encoding| encoding.glyph_name(code))
    }

    /// In ems, with its extension: the width that the program itself gives the glyph.
    pub fn advance(&self, code: u8) -> Option<f64> {
        Some(self.extend * self.font.named_advance(self.glyph_name(code)?)?)
    }

    fn outline(&self, code: u8) -> Option<BezPath> {
        let path = self.font.named_outline(self.glyph_name(code)?)?;
        Some(Affine::new([self.extend, 0.0, self.slant, 1.0, 0.0, 0.0]) * path)
    }
}

/// Where a font's outlines come from.
#[non_exhaustive]
pub enum GlyphSource {
    Type1(Program),
    /// They are traced.
    Bitmaps(Pk),
    /// Hollow boxes, for a font whose files are missing.
    Boxes,
    Table(Box<dyn GlyphTable>),
    OpenType(OpenTypeProgram),
    Native(NativeFont),
}

/// A font that is not virtual, at no particular size.
pub struct RealFont {
    id: u32,
    name: String,
    metrics: Option<Arc<Tfm>>,
    likely_encoding: LikelyEncoding,
    source: GlyphSource,
    /// One for each glyph, like `texts`.
    outlines: Box<[OnceLock<Option<GlyphOutline>>]>,
    texts: Box<[OnceLock<Option<String>>]>,
}

impl RealFont {
    /// `likely_encoding` tells what the glyphs say if `source` does not.
    pub fn new(
        name: &str,
        metrics: Option<Arc<Tfm>>,
        likely_encoding: LikelyEncoding,
        source: GlyphSource,
    ) -> RealFont {
        // Caches and exports tell fonts apart by id, and one scene may have fonts from several makers.
        static NEXT_ID: AtomicU32 = AtomicU32::new(1);
        let count: u16 = match &source {
            GlyphSource::Table(table) => table.glyph_count(),
            GlyphSource::Native(font) => font.glyph_count(),
            _ => 256,
        };
        RealFont {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            name: name.into(),
            metrics,
            likely_encoding,
            source,
            outlines: (0..count).map(|_| OnceLock::new()).collect(),
            texts: (0..count).map(|_| OnceLock::new()).collect(),
        }
    }

    /// No other font has it.
    pub fn id(&self) -> u32 {
        self.id
    }

    /// TeX's name for it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its TFM file, if it has a usable one.
    pub fn metrics(&self) -> Option<&Tfm> {
        self.metrics.as_deref()
    }

    /// `None` unless its glyphs come from a Type 1 file.
    pub fn program(&self) -> Option<&Program> {
        if let GlyphSource::Type1(program) = &self.source { Some(program) } else { None }
    }

    /// `None` unless its glyphs come from a TrueType or OpenType file that a map names.
    pub fn opentype(&self) -> Option<&OpenTypeProgram> {
        if let GlyphSource::OpenType(program) = &self.source { Some(program) } else { None }
    }

    /// `None` unless it is one of XeTeX's native fonts.
    pub fn native(&self) -> Option<&NativeFont> {
        if let GlyphSource::Native(font) = &self.source { Some(font) } else { None }
    }

    /// `None` unless it has a font program that names the glyph.
    pub fn glyph_name(&self, id: GlyphId) -> Option<&str> {
        match &self.source {
            GlyphSource::Type1(program) => program.glyph_name(id.code()),
            GlyphSource::OpenType(program) => program.glyph_name(id.code()),
            _ => None,
        }
    }

    /// The glyph as it is drawn, already slanted and extended, in ems with y upwards, to be filled by the nonzero rule.
    pub fn outline(&self, code: u8) -> Option<&BezPath> {
        Some(&self.glyph(code.into())?.path)
    }

    /// What the glyph says, if it is text.
    pub fn text(&self, code: u8) -> Option<&str> {
        self.glyph_text(code.into())
    }

    /// Like [`RealFont::text`], for any glyph.
    pub fn glyph_text(&self, id: GlyphId) -> Option<&str> {
        let read = || match &self.source {
            GlyphSource::Type1(program) => glyph_text(&self.name, program.glyph_name(id.code())?),
            GlyphSource::OpenType(program) => program.text(&self.name, id.code()),
            GlyphSource::Table(table) => table.text(id),
            GlyphSource::Native(font) => font.text(id),
            GlyphSource::Bitmaps(_) | GlyphSource::Boxes => self.likely_encoding.text(id.code()),
        };
        self.texts.get(usize::from(id.0))?.get_or_init(read).as_deref()
    }

    /// `None` if the font has no metrics for the glyph.
    #[inline]
    pub fn glyph_metrics(&self, id: GlyphId) -> Option<GlyphMetrics> {
        match &self.source {
            _ if usize::from(id.0) >= self.outlines.len() => None,
            GlyphSource::Table(table) => table.metrics(id),
            GlyphSource::Native(font) => Some(font.metrics(id, self.glyph(id)?.bounds)),
            _ => GlyphMetrics::of_character(self.metrics()?, id.code()),
        }
    }

    /// `None` if the glyph is absent or damaged.
    #[inline]
    pub fn glyph(&self, id: GlyphId) -> Option<&GlyphOutline> {
        self.outlines.get(usize::from(id.0))?.get_or_init(|| self.read_outline(id)).as_ref()
    }

    fn read_outline(&self, id: GlyphId) -> Option<GlyphOutline> {
        let code: u8 = id.code();
        let path = match &self.source {
            GlyphSource::Type1(program) => program.outline(code)?,
            GlyphSource::OpenType(program) => program.outline(code)?,
            GlyphSource::Bitmaps(bitmaps) => bitmaps.outline(code)?,
            GlyphSource::Boxes => frame(self.char_box(code)?),
            GlyphSource::Table(table) => table.outline(id)?,
            GlyphSource::Native(font) => font.outline(id)?,
        };
        let extent = path.control_box();
        let is_sane = [extent.x0, extent.y0, extent.x1, extent.y1].iter().all(|edge| edge.abs() < MAX_EMS);
        is_sane.then(|| {
            let path: BezPath = if let Some(font) = self.native() { font.emboldened(path) } else { path };
            let bounds: Rect = path.bounding_box();
            let sits_on_baseline: bool = match self.native() {
                Some(font) => font.sits_on_baseline(id, bounds),
                None => self.sits_on_baseline(code),
            };
            GlyphOutline { path, bounds, sits_on_baseline }
        })
    }

    /// Without metrics, characters are set half an em apart.
    fn char_box(&self, code: u8) -> Option<Rect> {
        let Some(tfm) = self.metrics() else { return Some(Rect::new(0.0, 0.0, 0.5, 0.5)) };
        let char = tfm.char(code)?;
        let [width, height, depth] = [char.width, char.height, char.depth].map(ems);
        Some(Rect::new(0.0, -depth, width, height).abs())
    }

    fn sits_on_baseline(&self, code: u8) -> bool {
        let Some(tfm) = self.metrics() else { return true };
        let is_for_text = tfm.parameters().get(X_HEIGHT).is_some_and(|height| height.0 != 0);
        is_for_text && tfm.char(code).is_none_or(|char| char.depth.0 <= char.height.0.max(HANGING_DEPTH))
    }
}

/// A hollow box, a little narrower than `bounds` so that neighbours stay apart.
pub(super) fn frame(bounds: Rect) -> BezPath {
    let outer = bounds.inflate(-(BOX_LINE / 2.0).min(bounds.width() / 4.0), 0.0);
    let mut path = outer.to_path(0.0);
    if outer.width().min(outer.height()) > 2.0 * BOX_LINE {
        path.extend(outer.inflate(-BOX_LINE, -BOX_LINE).to_path(0.0).reverse_subpaths());
    }
    path
}

impl fmt::Debug for RealFont {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RealFont").field("name", &self.name).finish_non_exhaustive()
    }
}
