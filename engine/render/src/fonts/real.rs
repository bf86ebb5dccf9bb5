//! A font that has glyphs of its own.

use std::{
    fmt,
    sync::{Arc, OnceLock},
};

use quoin_fonts::{Encoding, Pk, Tfm, Type1};
use vello_cpu::kurbo::{Affine, BezPath, Rect, Shape};

use crate::text::{LikelyEncoding, glyph_text};

/// The position of the x-height among a font's parameters.
const X_HEIGHT: usize = 4;
/// A quarter of an em, as a fix word: deeper than any comma.
const HANGING_DEPTH: i32 = 1 << 18;
/// No real glyph reaches this many ems from its origin.
const MAX_EMS: f64 = 32.0;
/// In ems: the lines of a box that stands for a glyph.
const BOX_LINE: f64 = 0.04;

/// A character's outline, in ems with y upwards.
pub struct Outline {
    pub path: BezPath,
    pub bounds: Rect,
    /// False for the pieces of delimiters, radicals and pictures, which must join up rather than line up.
    pub sits_on_baseline: bool,
}

/// A Type 1 font, and how a map file adapts it. Several of TeX's fonts may share the file.
#[non_exhaustive]
pub struct Program {
    pub file_name: String,
    /// In PFB or PFA form.
    pub bytes: Arc<[u8]>,
    /// A point (x, y) of a glyph is drawn at (`extend` x + `slant` y, y).
    pub slant: f64,
    pub extend: f64,
    pub(super) font: Arc<Type1>,
    pub(super) encoding: Option<Encoding>,
}

impl Program {
    /// The glyph that a code selects, by the map's encoding or else the program's own.
    pub fn glyph_name(&self, code: u8) -> Option<&str> {
        self.encoding.as_ref().map_or_else(|| self.font.glyph_name(code), |encoding| encoding.glyph_name(code))
    }

    fn outline(&self, code: u8) -> Option<BezPath> {
        let path = self.font.named_outline(self.glyph_name(code)?)?;
        Some(Affine::new([self.extend, 0.0, self.slant, 1.0, 0.0, 0.0]) * path)
    }
}

pub(super) enum Source {
    Type1(Program),
    Bitmaps(Pk),
    Boxes,
}

/// A font that is not virtual, at no particular size.
pub struct RealFont {
    id: u32,
    name: String,
    metrics: Option<Arc<Tfm>>,
    likely_encoding: LikelyEncoding,
    source: Source,
    outlines: [OnceLock<Option<Outline>>; 256],
    texts: [OnceLock<Option<String>>; 256],
}

impl RealFont {
    pub(super) fn new(id: u32, name: &str, metrics: Option<Arc<Tfm>>, likely: LikelyEncoding, source: Source) -> Self {
        let (outlines, texts) = ([const { OnceLock::new() }; 256], [const { OnceLock::new() }; 256]);
        RealFont { id, name: name.into(), metrics, likely_encoding: likely, source, outlines, texts }
    }

    /// No other font of the same renderer has it.
    pub fn id(&self) -> u32 {
        self.id
    }

    /// TeX's name for it.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn metrics(&self) -> Option<&Tfm> {
        self.metrics.as_deref()
    }

    /// `None` for traced bitmaps, and for boxes that stand in for a missing font.
    pub fn program(&self) -> Option<&Program> {
        if let Source::Type1(program) = &self.source { Some(program) } else { None }
    }

    /// The glyph as it is drawn, already slanted and extended, in ems with y upwards, to be filled by the nonzero rule.
    pub fn outline(&self, code: u8) -> Option<&BezPath> {
        Some(&self.glyph(code)?.path)
    }

    /// What the glyph says, if it is text.
    pub fn text(&self, code: u8) -> Option<&str> {
        let read = || match self.program() {
            Some(program) => glyph_text(&self.name, program.glyph_name(code)?),
            None => self.likely_encoding.text(code),
        };
        self.texts[usize::from(code)].get_or_init(read).as_deref()
    }

    /// `None` if the glyph is absent or damaged.
    #[inline]
    pub(crate) fn glyph(&self, code: u8) -> Option<&Outline> {
        self.outlines[usize::from(code)].get_or_init(|| self.read_outline(code)).as_ref()
    }

    fn read_outline(&self, code: u8) -> Option<Outline> {
        let path = match &self.source {
            Source::Type1(program) => program.outline(code)?,
            Source::Bitmaps(bitmaps) => bitmaps.outline(code)?,
            Source::Boxes => frame(self.char_box(code)?),
        };
        let extent = path.control_box();
        let is_sane = [extent.x0, extent.y0, extent.x1, extent.y1].iter().all(|edge| edge.abs() < MAX_EMS);
        is_sane.then(|| Outline { bounds: path.bounding_box(), sits_on_baseline: self.sits_on_baseline(code), path })
    }

    /// Without metrics, characters are set half an em apart.
    fn char_box(&self, code: u8) -> Option<Rect> {
        let Some(tfm) = self.metrics() else { return Some(Rect::new(0.0, 0.0, 0.5, 0.5)) };
        let char = tfm.char(code)?;
        let [width, height, depth] = [char.width, char.height, char.depth].map(|fix| f64::from(fix.0) / 1_048_576.0);
        Some(Rect::new(0.0, -depth, width, height).abs())
    }

    fn sits_on_baseline(&self, code: u8) -> bool {
        let Some(tfm) = self.metrics() else { return true };
        let is_for_text = tfm.parameters().get(X_HEIGHT).is_some_and(|height| height.0 != 0);
        is_for_text && tfm.char(code).is_none_or(|char| char.depth.0 <= char.height.0.max(HANGING_DEPTH))
    }
}

/// A hollow box, a little narrower than `bounds` so that neighbours stay apart.
fn frame(bounds: Rect) -> BezPath {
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
