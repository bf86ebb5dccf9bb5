//! Turns outlines into coverage masks, and keeps the small ones.

use kurbo::{self, Affine, BezPath};
use quoin_scene::{GlyphId, GlyphOutline, RealFont, units::nearest};
use rustc_hash::FxHashMap;
use vello_cpu::{Pixmap, RenderContext, Resources};

use crate::{
    canvas::{Canvas, GlyphMask, LANES},
    geometry::Area,
};

/// A glyph's position is rounded to this many steps per pixel.
const PHASES: i64 = 4;
const CACHE_BYTES: usize = 64 << 20;
/// What an entry costs beside its pixels.
const ENTRY_BYTES: usize = 128;
/// A larger glyph is not kept, and only its visible part is filled, in squares of this side.
const MAX_MASK_SIDE: usize = 512;
/// Outlines are filled with 32-bit floats, which are too coarse for coordinates beyond this.
pub const MAX_EXTENT: f64 = (1 << 22) as f64;

/// In pixels, across and up. Font expansion has dozens of steps that differ by a hundredth of a pixel, and each would
/// need masks of its own. So what it adds to an em is rounded as a position is.
pub fn stretched_em(size: f64, stretch: f64) -> [f64; 2] {
    [size + (size * (stretch - 1.0) * PHASES as f64).round() / PHASES as f64, size]
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct MaskKey {
    font: u32,
    /// Across and up.
    em_bits: [u64; 2],
    id: GlyphId,
    phase: [u8; 2],
}

impl MaskKey {
    /// From ems to pixels, with y downwards, from the corner of the pixel that holds the glyph's origin.
    fn transform(self) -> Affine {
        let [across, up]: [f64; 2] = self.em_bits.map(f64::from_bits);
        let [x, y] = self.phase.map(|phase| f64::from(phase) / PHASES as f64);
        Affine::new([across, 0.0, 0.0, -up, x, y])
    }
}

pub struct GlyphCache {
    masks: FxHashMap<MaskKey, GlyphMask>,
    bytes: usize,
    budget: usize,
    filler: OutlineFiller,
}

impl Default for GlyphCache {
    fn default() -> GlyphCache {
        GlyphCache { masks: FxHashMap::default(), bytes: 0, budget: CACHE_BYTES, filler: OutlineFiller::new() }
    }
}

impl GlyphCache {
    pub fn clear(&mut self) {
        self.masks.clear();
        self.bytes = 0;
    }

    /// `em`, across and up, and `origin` are in pixels of the paper.
    #[inline]
    pub fn draw(&mut self, canvas: &mut Canvas, font: &RealFont, em: [f64; 2], id: GlyphId, origin: [f64; 2]) {
        let Some(outline) = font.glyph(id) else { return };
        let [x, y] = origin.map(|pixels| nearest(pixels * PHASES as f64));
        // Otherwise lines of text would be sharp and blurred by turns.
        let y = if outline.sits_on_baseline { nearest(origin[1]) * PHASES } else { y };
        let phase = [x, y].map(|steps| steps.rem_euclid(PHASES) as u8);
        let [x, y] = [x, y].map(|steps| steps.div_euclid(PHASES));
        let key = MaskKey { font: font.id(), em_bits: em.map(f64::to_bits), id, phase };
        match self.masks.get(&key) {
            Some(mask) => canvas.stamp(mask, x, y),
            None => self.draw_fresh(canvas, outline, key, x, y),
        }
    }

    /// A glyph outside the image is not filled: at high zoom a whole page's would not fit in the cache.
    fn draw_fresh(&mut self, canvas: &mut Canvas, outline: &GlyphOutline, key: MaskKey, x: i64, y: i64) {
        let mut area = Area::covering(key.transform().transform_rect_bbox(outline.bounds));
        area.columns.end += (area.width().next_multiple_of(LANES) - area.width()) as i64;
        let Some(visible) = area.intersect(&canvas.area().shifted(-x, -y)) else { return };
        let polygon = flatten(&outline.path, key.transform());
        if area.width().max(area.height()) <= MAX_MASK_SIDE {
            let mask = self.filler.fill(&polygon, area);
            canvas.stamp(&mask, x, y);
            self.keep(key, mask);
        } else {
            for square in visible.squares(MAX_MASK_SIDE) {
                canvas.stamp(&self.filler.fill(&polygon, square), x, y);
            }
        }
    }

    /// A page needs far less than the budget, so starting afresh costs less than tracking each use would.
    fn keep(&mut self, key: MaskKey, mask: GlyphMask) {
        let cost = size_of_val(&mask.coverage[..]) + ENTRY_BYTES;
        if self.bytes + cost > self.budget {
            self.clear();
        }
        self.bytes += cost;
        self.masks.insert(key, mask);
    }
}

/// `vello_cpu` cuts curves into lines coarsely enough to thin small round letters. We cut them first, more finely.
fn flatten(path: &BezPath, transform: Affine) -> BezPath {
    const TOLERANCE: f64 = 0.02;
    let mut polygon = BezPath::new();
    kurbo::flatten(path.iter().map(|element| transform * element), TOLERANCE, |element| polygon.push(element));
    polygon
}

struct OutlineFiller {
    context: RenderContext,
    resources: Resources,
}

impl OutlineFiller {
    fn new() -> OutlineFiller {
        OutlineFiller { context: RenderContext::new(1, 1), resources: Resources::new() }
    }

    /// Each side of `area` is from 1 to `MAX_MASK_SIDE`.
    fn fill(&mut self, polygon: &BezPath, area: Area) -> GlyphMask {
        let (width, height) = (area.width() as u16, area.height() as u16);
        self.context.reset_and_resize(width, height);
        self.context.set_transform(Affine::translate((-area.columns.start as f64, -area.rows.start as f64)));
        self.context.fill_path(polygon);
        self.context.flush();
        let mut pixmap = Pixmap::new(width, height);
        self.context.render(&mut pixmap, &mut self.resources);
        GlyphMask { area, coverage: pixmap.data().iter().map(|pixel| [pixel.a, pixel.a, pixel.a, 0]).collect() }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use quoin_fonts::{Type1, bundled};
    use quoin_scene::{GlyphSource, LikelyEncoding, Program};

    use super::*;
    use crate::{Image, PixelRect};

    fn fonts() -> [RealFont; 3] {
        ["cmr10.pfb", "cmbx10.pfb", "cmmi10.pfb"].map(|file| {
            let bytes = bundled(file).unwrap();
            let program = Program::new(file.into(), bytes.into(), Arc::new(Type1::parse(bytes).unwrap()), None);
            RealFont::new(file, None, LikelyEncoding::Ascii, GlyphSource::Type1(program))
        })
    }

    /// Draws the same letters at many sub-pixel positions.
    fn draw(glyphs: &mut GlyphCache, em: f64) -> Image {
        let fonts = fonts();
        let mut canvas = Canvas::white(PixelRect { x: 0, y: 0, width: 600, height: 300 }).unwrap();
        for step in 0..400u32 {
            let font = &fonts[step as usize % fonts.len()];
            let origin = [f64::from(step % 20) * 29.13, f64::from(step / 20) * 15.37];
            glyphs.draw(&mut canvas, font, [em; 2], (b'A' + (step % 3) as u8).into(), origin);
        }
        canvas.finish()
    }

    #[test]
    fn cached_glyphs_equal_fresh_ones() {
        let (mut roomy, mut forgetful) = (GlyphCache::default(), GlyphCache { budget: 0, ..GlyphCache::default() });
        for em in [11.5, 20.0, 11.5] {
            assert_eq!(draw(&mut roomy, em), draw(&mut forgetful, em));
        }
        assert_eq!(forgetful.masks.len(), 1);
        assert!((30..400).contains(&roomy.masks.len()), "{} masks", roomy.masks.len());
    }

    #[test]
    fn expansion_is_rounded_to_a_quarter_of_a_pixel() {
        assert_eq!([1.0, 1.003, 1.01, 0.98].map(|stretch| stretched_em(22.1, stretch)[0]), [22.1, 22.1, 22.35, 21.6]);
    }

    #[test]
    fn glyphs_outside_the_image_are_not_filled() {
        let mut canvas = Canvas::white(PixelRect { x: 0, y: 0, width: 100, height: 100 }).unwrap();
        let mut glyphs = GlyphCache::default();
        glyphs.draw(&mut canvas, &fonts()[0], [300.0; 2], b'A'.into(), [900.0, 900.0]);
        assert_eq!(glyphs.bytes, 0);
    }
}
