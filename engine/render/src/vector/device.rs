//! Writes down what hayro paints.

use std::{cell::Cell, mem, panic, rc::Rc};

use hayro_interpret::{
    self as pdf, BlendMode, CacheKey, ClipPath, Device, DrawMode, DrawProps, Image, ImageDrawProps, SoftMask,
    font::{Glyph as PdfGlyph, GlyphRun},
    hayro_cmap::BfString,
    hayro_syntax::object::Dict,
    pattern::{Pattern, ShadingPattern, TilingPattern},
};
use rustc_hash::FxHashMap;
use vello_cpu::{
    kurbo::{self, Affine, BezPath, Rect, Shape, Stroke, StrokeOpts, Vec2},
    peniko::Fill,
};

use super::{Bitmap, Clip, DRAWING_TAG, GLYPH_TAG, Gradient, Group, Item, Mark, Mask, Paint, Tiling, Tint, paint};
use crate::{
    Problem,
    layers::{MAX_BITMAP_PIXELS, MaskRule, convert, toll},
    scene::Glyph,
};

/// hayro gives outlines in these.
const UNITS_PER_EM: f64 = 1000.0;

const MAX_BYTES: usize = 1 << 30;
/// The writers recurse once for each level.
const MAX_DEPTH: usize = 200;

/// What a page's recorders have taken so far.
#[derive(Default)]
pub struct Budget(Cell<usize>);

impl Budget {
    fn spend(&self, bytes: usize) {
        if self.0.replace(self.0.get() + bytes) + bytes > MAX_BYTES {
            give_up();
        }
    }
}

/// The interpreter has no other way to be stopped. Unlike a panic, this prints nothing.
fn give_up() -> ! {
    panic::resume_unwind(Box::new(Problem::DrawingTooComplex))
}

pub struct Recorder<'g> {
    budget: &'g Budget,
    /// Of clips and groups.
    depth: usize,
    glyphs: &'g [Glyph],
    /// The paper, or a pattern's cell.
    bounds: Rect,
    items: Vec<Item>,
    /// Where in `items` each drawing starts.
    starts: Vec<usize>,
    clip: Option<Rc<Clip>>,
    /// Those that are open, each with the items from before it. `None` for one that makes no difference.
    groups: Vec<Option<Group>>,
    /// What the next path stands for.
    tagged: Option<&'g Glyph>,
    masks: FxHashMap<u128, Rc<Mask>>,
    bitmaps: FxHashMap<u128, Option<(Rc<Bitmap>, Affine)>>,
}

impl<'g> Recorder<'g> {
    pub fn new(glyphs: &'g [Glyph], bounds: Rect, budget: &'g Budget) -> Self {
        let (items, starts, groups, masks, bitmaps) = Default::default();
        Recorder { budget, depth: 0, glyphs, bounds, items, starts, clip: None, groups, tagged: None, masks, bitmaps }
    }

    pub fn into_drawings(mut self) -> Vec<Vec<Item>> {
        let mut drawings: Vec<_> = self.starts.iter().rev().map(|&start| self.items.split_off(start)).collect();
        drawings.reverse();
        drawings
    }

    fn visible(&self) -> Rect {
        self.clip.as_ref().map_or(self.bounds, |clip| clip.bounds)
    }

    fn push(&mut self, mark: Mark) {
        let path_bytes = match &mark {
            Mark::Fill { path, .. } | Mark::Stroke { path, .. } => size_of_val(path.elements()),
            _ => 0,
        };
        self.budget.spend(size_of::<Item>() + path_bytes);
        let item = Item { clip: self.clip.clone(), mark };
        let is_text = matches!(item.mark, Mark::Glyph { .. } | Mark::Letter { .. });
        if is_text && !self.visible().is_zero_area() || !item.bounds().intersect(self.bounds).is_zero_area() {
            self.items.push(item);
        }
    }

    fn clipped(&mut self, path: BezPath, rule: Fill, draw: impl FnOnce(&mut Self)) {
        self.open_clip(path, rule);
        draw(self);
        self.pop_clip();
    }

    fn descend(&mut self) {
        self.depth += 1;
        self.budget.spend(size_of::<Item>() + toll(self.depth));
        if self.depth > MAX_DEPTH {
            give_up();
        }
    }

    fn open_clip(&mut self, path: BezPath, rule: Fill) {
        self.descend();
        let bounds = path.control_box().intersect(self.visible());
        self.clip = Some(Rc::new(Clip { outer: self.clip.take(), path, rule, bounds }));
    }

    fn grouped(&mut self, opacity: f32, mask: Option<SoftMask<'_>>, blend: BlendMode, draw: impl FnOnce(&mut Self)) {
        self.push_transparency_group(opacity, mask, blend);
        draw(self);
        self.pop_transparency_group();
    }

    fn mask(&mut self, mask: &SoftMask<'_>) -> Rc<Mask> {
        let record = || {
            let mut recorder = Recorder::new(self.glyphs, self.bounds, self.budget);
            mask.interpret(&mut recorder);
            Rc::new(Mask { items: recorder.items, rule: MaskRule::of(mask) })
        };
        self.masks.entry(mask.cache_key()).or_insert_with(record).clone()
    }

    fn paint_path(&mut self, path: &BezPath, transform: Affine, paint: &pdf::Paint<'_>, mode: &DrawMode) {
        if let DrawMode::Fill(rule) | DrawMode::FillAndStroke(rule, _) = mode {
            self.fill(transform * path, convert::fill(*rule), paint, false);
        }
        if let DrawMode::Stroke(stroke) | DrawMode::FillAndStroke(_, stroke) = mode {
            self.stroke(path, convert::pen(stroke, path), transform, paint);
        }
    }

    fn stroke(&mut self, path: &BezPath, pen: Stroke, transform: Affine, paint: &pdf::Paint<'_>) {
        if path.elements().is_empty() || !transform.inverse().is_finite() {
            return;
        }
        if let pdf::Paint::Color(color) = paint {
            self.push(Mark::Stroke { path: path.clone(), pen: Box::new(pen), transform, tint: color.into() });
        } else {
            let outline = kurbo::stroke(path, &pen, &StrokeOpts::default(), 0.01);
            self.fill(transform * outline, Fill::NonZero, paint, true);
        }
    }

    fn fill(&mut self, path: BezPath, rule: Fill, paint: &pdf::Paint<'_>, is_stroke: bool) {
        match paint {
            pdf::Paint::Color(color) => self.push(Mark::Fill { path, rule, paint: Paint::Solid(color.into()) }),
            pdf::Paint::Pattern(pattern) => match &**pattern {
                Pattern::Tiling(tiling) => self.tile(path, rule, tiling, is_stroke),
                Pattern::Shading(shading) => match shading.shading.clip_path.clone() {
                    Some(limit) => self.clipped(limit, Fill::NonZero, |this| this.shade(path, rule, shading)),
                    None => self.shade(path, rule, shading),
                },
            },
        }
    }

    fn shade(&mut self, path: BezPath, rule: Fill, shading: &ShadingPattern) {
        let area = path.control_box().intersect(self.visible());
        if area.is_zero_area() || !shading.matrix.inverse().is_finite() {
            return;
        }
        if let Some(gradient) = Gradient::new(shading) {
            return self.push(Mark::Fill { path, rule, paint: Paint::Gradient(Box::new(gradient)) });
        }
        let (bitmap, transform) = paint::sampled(shading, area, super::pixel_density(self.bounds, area));
        self.budget.spend(bitmap.samples.len());
        self.clipped(path, rule, |this| this.push(Mark::Bitmap { bitmap: Rc::new(bitmap), transform }));
    }

    fn tile(&mut self, path: BezPath, rule: Fill, pattern: &TilingPattern<'_>, is_stroke: bool) {
        if !pattern.matrix.inverse().is_finite() {
            return;
        }
        let (cell, step) = (pattern.bbox.abs(), Vec2::new(pattern.x_step.abs().into(), pattern.y_step.abs().into()));
        let mut recorder = Recorder::new(self.glyphs, cell, self.budget);
        pattern.interpret(&mut recorder, Affine::IDENTITY, is_stroke);
        let paint = Paint::Tiling(Box::new(Tiling { items: recorder.items, cell, step, transform: pattern.matrix }));
        self.grouped(pattern.opacity, None, BlendMode::Normal, |this| this.push(Mark::Fill { path, rule, paint }));
    }

    fn own_glyph(&mut self, glyph: &Glyph, transform: Affine, paint: &pdf::Paint<'_>) {
        if !transform.inverse().is_finite() {
            return;
        }
        if let pdf::Paint::Color(color) = paint {
            self.push(Mark::Glyph { font: glyph.font.clone(), code: glyph.code, transform, tint: color.into() });
        } else if let Some(outline) = glyph.font.outline(glyph.code) {
            self.fill(transform * outline, Fill::NonZero, paint, false);
        }
    }

    fn figure_glyph<'a>(&mut self, glyph: &PdfGlyph<'a>, place: Affine, props: &DrawProps<'a>, mode: &DrawMode) {
        let width = match glyph {
            PdfGlyph::Outline(glyph) => {
                self.paint_path(&(place * glyph.outline()), props.transform, &props.paint, mode);
                glyph.advance_width()
            }
            PdfGlyph::Type3(glyph) => {
                if !matches!(mode, DrawMode::Invisible) {
                    glyph.interpret(self, props.transform, place, &props.paint);
                }
                glyph.advance_width()
            }
        };
        let text = match glyph.as_unicode() {
            Some(BfString::Char(char)) => char.to_string(),
            Some(BfString::String(text)) => text,
            None => return,
        };
        let width = width.map_or(0.5, |width| f64::from(width) / UNITS_PER_EM);
        self.push(Mark::Letter { text, width, transform: props.transform * place * Affine::scale(UNITS_PER_EM) });
    }

    fn image(&mut self, image: &Image<'_, '_>) -> Option<(Rc<Bitmap>, Affine)> {
        let pixels = u64::from(image.width()) * u64::from(image.height());
        if pixels > MAX_BITMAP_PIXELS {
            give_up();
        }
        if !self.bitmaps.contains_key(&image.cache_key()) {
            self.budget.spend(4 * pixels as usize);
        }
        match image {
            Image::Raster(raster) => {
                let decode = || Bitmap::from_image(raster).map(|(bitmap, scale)| (Rc::new(bitmap), scale));
                self.bitmaps.entry(raster.cache_key()).or_insert_with(decode).clone()
            }
            Image::Stencil(stencil) => {
                let mut found = None;
                let keep = |stencil: pdf::LumaData, paint: &pdf::Paint<'_>| {
                    let tint = if let pdf::Paint::Color(color) = paint { Some(Tint::from(color)) } else { None };
                    let (rgb, opacity) = tint.map_or(([0; 3], 1.0), |tint| (tint.rgb, tint.opacity));
                    let scale =
                        Affine::scale_non_uniform(stencil.scale_factors.0.into(), stencil.scale_factors.1.into());
                    found = Bitmap::from_stencil(stencil, rgb, opacity).map(|bitmap| (Rc::new(bitmap), scale));
                };
                stencil.with_stencil(keep, None);
                found
            }
        }
    }
}

impl<'a> Device<'a> for Recorder<'_> {
    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        self.grouped(1.0, props.soft_mask, props.blend_mode, |this| match this.tagged.take() {
            Some(glyph) => this.own_glyph(glyph, props.transform, &props.paint),
            None => this.paint_path(path, props.transform, &props.paint, mode),
        });
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        self.grouped(1.0, props.soft_mask.clone(), props.blend_mode, |this| {
            run.glyphs().iter().for_each(|glyph| this.figure_glyph(glyph, glyph.transform(), &props, mode));
        });
    }

    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        let Some((bitmap, scale)) = self.image(&image).filter(|_| props.transform.inverse().is_finite()) else {
            return;
        };
        let mark = Mark::Bitmap { bitmap, transform: props.transform * scale };
        self.grouped(1.0, props.soft_mask, props.blend_mode, |this| this.push(mark));
    }

    fn push_clip_path(&mut self, clip: &ClipPath) {
        self.open_clip(clip.path.clone(), convert::fill(clip.fill));
    }

    fn push_clip_rect(&mut self, rect: &Rect) {
        self.open_clip(rect.to_path(0.0), Fill::NonZero);
    }

    fn pop_clip(&mut self) {
        self.depth = self.depth.saturating_sub(1);
        self.clip = self.clip.take().and_then(|clip| clip.outer.clone());
    }

    fn push_transparency_group(&mut self, opacity: f32, mask: Option<SoftMask<'a>>, blend: BlendMode) {
        self.descend();
        let mask = mask.map(|mask| self.mask(&mask));
        let matters = opacity < 1.0 || mask.is_some() || blend != BlendMode::Normal;
        let group = matters.then(|| Group { items: mem::take(&mut self.items), opacity, blend, mask });
        self.groups.push(group);
    }

    fn pop_transparency_group(&mut self) {
        self.depth = self.depth.saturating_sub(1);
        let Some(mut group) = self.groups.pop().flatten() else { return };
        mem::swap(&mut group.items, &mut self.items);
        if !group.items.is_empty() && group.opacity > 0.0 {
            self.items.push(Item { clip: None, mark: Mark::Group(Box::new(group)) });
        }
    }

    fn begin_marked_content(&mut self, tag: &[u8], _: Option<&Dict<'_>>) {
        let tag = str::from_utf8(tag).unwrap_or_default();
        if tag == DRAWING_TAG && self.groups.is_empty() {
            self.starts.push(self.items.len());
        }
        self.tagged = tag.strip_prefix(GLYPH_TAG).and_then(|index| self.glyphs.get(index.parse::<usize>().ok()?));
    }

    fn end_marked_content(&mut self) {
        self.tagged = None;
    }
}
