//! Turns outlines into coverage masks, and keeps the small ones.

use rustc_hash::FxHashMap;
use vello_cpu::{
    Pixmap, RenderContext, Resources,
    kurbo::{Affine, BezPath, Shape},
};

use crate::{Image, faces::Face, geometry::Area};

/// A glyph's position is rounded to this many steps per pixel.
const PHASES: i64 = 4;
const CACHE_BYTES: usize = 32 << 20;
/// What an entry costs beside its pixels.
const ENTRY_BYTES: usize = 128;
/// A larger glyph is not kept, and only its visible part is filled, in squares of this side.
const MAX_MASK_SIDE: usize = 512;
/// Outlines are filled with 32-bit floats, which are too coarse for coordinates beyond this.
pub const MAX_EXTENT: f64 = (1 << 22) as f64;

/// How much of each pixel of an area is covered, from 0 to 255.
pub struct Mask {
    pub area: Area,
    pub coverage: Vec<u8>,
}

/// The font has no such glyph.
pub struct NoGlyph;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    face: u32,
    em_bits: u64,
    code: u8,
    phase: [u8; 2],
}

pub struct Glyphs {
    masks: FxHashMap<Key, Mask>,
    bytes: usize,
    budget: usize,
    rasterizer: Rasterizer,
}

impl Glyphs {
    pub fn new() -> Glyphs {
        Glyphs { masks: FxHashMap::default(), bytes: 0, budget: CACHE_BYTES, rasterizer: Rasterizer::new() }
    }

    pub fn clear(&mut self) {
        self.masks.clear();
        self.bytes = 0;
    }

    /// `em` and `origin` are in pixels of the paper.
    #[inline]
    pub fn draw(&mut self, image: &mut Image, face: &Face, em: f64, code: u8, origin: [f64; 2]) -> Result<(), NoGlyph> {
        let steps = origin.map(|pixels| (pixels * PHASES as f64 + 0.5).floor() as i64);
        let [x, y] = steps.map(|steps| steps.div_euclid(PHASES));
        let phase = steps.map(|steps| steps.rem_euclid(PHASES) as u8);
        let key = Key { face: face.id, em_bits: em.to_bits(), code, phase };
        match self.masks.get(&key) {
            Some(mask) => image.stamp(mask, x, y),
            None => self.draw_fresh(image, &outline(face, key).ok_or(NoGlyph)?, key, x, y),
        }
        Ok(())
    }

    fn draw_fresh(&mut self, image: &mut Image, path: &BezPath, key: Key, x: i64, y: i64) {
        let area = bounds(path);
        if area.width().max(area.height()) <= MAX_MASK_SIDE {
            let mask = self.rasterizer.fill(path, area);
            image.stamp(&mask, x, y);
            self.keep(key, mask);
        } else if let Some(visible) = area.intersect(&image.area().shifted(-x, -y)) {
            for square in squares(&visible) {
                image.stamp(&self.rasterizer.fill(path, square), x, y);
            }
        }
    }

    /// A page needs far less than the budget, so starting afresh costs less than tracking each use would.
    fn keep(&mut self, key: Key, mask: Mask) {
        let cost = mask.coverage.len() + ENTRY_BYTES;
        if self.bytes + cost > self.budget {
            self.clear();
        }
        self.bytes += cost;
        self.masks.insert(key, mask);
    }
}

/// In pixels, with y downwards, from the corner of the pixel that holds the glyph's origin.
fn outline(face: &Face, key: Key) -> Option<BezPath> {
    let em = f64::from_bits(key.em_bits);
    let [x, y] = key.phase.map(|phase| f64::from(phase) / PHASES as f64);
    let path = Affine::new([em, 0.0, 0.0, -em, x, y]) * face.outlines.as_ref().ok()?.outline(key.code)?;
    let extent = path.control_box();
    [extent.x0, extent.y0, extent.x1, extent.y1].iter().all(|edge| edge.abs() < 32.0 * MAX_EXTENT).then_some(path)
}

fn bounds(path: &BezPath) -> Area {
    let bounds = path.bounding_box().expand();
    Area { columns: bounds.x0 as i64..bounds.x1 as i64, rows: bounds.y0 as i64..bounds.y1 as i64 }
}

fn squares(area: &Area) -> impl Iterator<Item = Area> {
    let square = Area { columns: 0..MAX_MASK_SIDE as i64, rows: 0..MAX_MASK_SIDE as i64 };
    let columns = area.columns.clone().step_by(MAX_MASK_SIDE);
    let corners = area.rows.clone().step_by(MAX_MASK_SIDE).flat_map(move |y| columns.clone().map(move |x| (x, y)));
    corners.filter_map(move |(x, y)| square.shifted(x, y).intersect(area))
}

struct Rasterizer {
    context: RenderContext,
    resources: Resources,
}

impl Rasterizer {
    /// Curves are cut into lines to within a fixed fraction of a pixel, coarse enough to thin small round letters.
    /// We cut them first, more finely.
    const TOLERANCE: f64 = 0.02;

    fn new() -> Rasterizer {
        Rasterizer { context: RenderContext::new(1, 1), resources: Resources::new() }
    }

    /// Neither side of `area` is above `MAX_MASK_SIDE`.
    fn fill(&mut self, path: &BezPath, area: Area) -> Mask {
        let (width, height) = (area.width() as u16, area.height() as u16);
        if width == 0 || height == 0 {
            return Mask { area, coverage: Vec::new() };
        }
        let mut polygon = BezPath::new();
        vello_cpu::kurbo::flatten(path, Self::TOLERANCE, |element| polygon.push(element));
        self.context.reset_and_resize(width, height);
        self.context.set_transform(Affine::translate((-area.columns.start as f64, -area.rows.start as f64)));
        self.context.fill_path(&polygon);
        self.context.flush();
        let mut pixmap = Pixmap::new(width, height);
        self.context.render(&mut pixmap, &mut self.resources);
        Mask { area, coverage: pixmap.data().iter().map(|pixel| pixel.a).collect() }
    }
}
