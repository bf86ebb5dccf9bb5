//! Items as pixels.

use std::{rc::Rc, sync::Arc};

use kurbo::{Affine, BezPath, Rect, Shape, Stroke, Vec2};
use quoin_graphics::{Bitmap, Tint, anchored_near, image_paint};
use rustc_hash::FxHashMap;
use vello_cpu::{
    PaintType, Pixmap, RenderContext, Resources,
    color::{AlphaColor, Srgb},
    peniko::{self, Extend, Fill, ImageQuality},
};

use crate::artwork::{ArtClip, ArtGroup, ArtItem, ArtKind, ArtMask, ArtTiling, Gradient, OpenClips, Paint};

/// In pixels, of a pattern's cell.
const MAX_SIDE: f64 = 4096.0;

pub struct ArtRaster {
    context: RenderContext,
    to_pixels: Affine,
    clips: OpenClips,
    masks: FxHashMap<*const ArtMask, vello_cpu::Mask>,
}

impl ArtRaster {
    pub fn new(width: u16, height: u16, to_pixels: Affine) -> ArtRaster {
        let context = RenderContext::new(width, height);
        ArtRaster { context, to_pixels, clips: OpenClips::default(), masks: FxHashMap::default() }
    }

    pub fn cover(&mut self, [red, green, blue]: [u8; 3]) {
        self.context.reset_transform();
        self.context.set_paint(AlphaColor::from_rgb8(red, green, blue));
        self.context.fill_rect(&self.bounds());
    }

    pub fn draw<'a>(&mut self, items: impl IntoIterator<Item = &'a ArtItem>) {
        let visible = self.to_pixels.inverse().transform_rect_bbox(self.bounds());
        for item in items.into_iter().filter(|item| item.bounds().overlaps(visible)) {
            self.clip(item.clip.as_ref());
            self.item(&item.kind);
        }
        self.clip(None);
    }

    pub fn finish(mut self) -> Pixmap {
        let mut pixmap = Pixmap::new(self.context.width(), self.context.height());
        self.context.flush();
        self.context.render(&mut pixmap, &mut Resources::new());
        pixmap
    }

    fn bounds(&self) -> Rect {
        Rect::new(0.0, 0.0, self.context.width().into(), self.context.height().into())
    }

    fn clip(&mut self, clip: Option<&Rc<ArtClip>>) {
        let (closed, opened) = self.clips.change_to(clip);
        (0..closed).for_each(|_| self.context.pop_clip_path());
        for clip in opened {
            self.context.set_transform(self.to_pixels);
            self.context.set_fill_rule(clip.rule);
            self.context.push_clip_path(&clip.path);
        }
    }

    fn item(&mut self, kind: &ArtKind) {
        match kind {
            ArtKind::Glyph { font, id, transform, tint } => {
                let Some(outline) = font.glyph(*id) else { return };
                self.fill(&(*transform * &outline.path), Fill::NonZero, solid(tint));
            }
            ArtKind::Fill { path, rule, paint: Paint::Solid(tint) } => self.fill(path, *rule, solid(tint)),
            ArtKind::Fill { path, rule, paint: Paint::Gradient(own) } => self.fill(path, *rule, gradient(own)),
            ArtKind::Fill { path, rule, paint: Paint::Tiling(own) } => {
                let area: Rect = Rect::new(0.0, 0.0, self.context.width().into(), self.context.height().into());
                self.fill(path, *rule, tiles(own, self.to_pixels, area))
            }
            ArtKind::Stroke { path, pen, transform, tint } => {
                let transform = self.to_pixels * *transform;
                let width = pen.width.max(1.0 / transform.spectral_norm());
                self.context.set_transform(transform);
                self.context.set_stroke(Stroke { width, ..(**pen).clone() });
                self.context.set_paint(solid(tint).0);
                self.context.stroke_path(path);
            }
            ArtKind::Bitmap { bitmap, transform } => self.bitmap(bitmap, *transform),
            ArtKind::Group(group) => self.group(group),
            ArtKind::Text { .. } => {}
        }
    }

    fn fill(&mut self, path: &BezPath, rule: Fill, (paint, from_paint): (PaintType, Affine)) {
        self.context.set_transform(self.to_pixels);
        self.context.set_fill_rule(rule);
        self.context.set_paint(paint);
        self.context.set_paint_transform(from_paint);
        self.context.fill_path(path);
    }

    fn bitmap(&mut self, bitmap: &Bitmap, transform: Affine) {
        let from_unit_square = transform.pre_scale_non_uniform(bitmap.width.into(), bitmap.height.into());
        let (paint, from_paint) = bitmap.to_texture().paint(self.to_pixels * from_unit_square);
        let paint = (paint.into(), self.to_pixels.inverse() * from_paint);
        self.fill(&(transform * bitmap.bounds().to_path(0.0)), Fill::NonZero, paint);
    }

    fn group(&mut self, group: &ArtGroup) {
        let mask = group.mask.as_ref().map(|mask| self.mask(mask));
        self.context.push_layer(None, Some(group.blend.into()), Some(group.opacity), mask, None);
        self.draw(&group.items);
        self.context.pop_layer();
    }

    fn mask(&mut self, mask: &Rc<ArtMask>) -> vello_cpu::Mask {
        let (width, height) = (self.context.width(), self.context.height());
        let draw = || {
            let mut raster = ArtRaster::new(width, height, self.to_pixels);
            mask.rule.backdrop.into_iter().for_each(|backdrop| raster.cover(backdrop));
            raster.draw(&mask.items);
            mask.rule.opacities(&raster.finish())
        };
        self.masks.entry(Rc::as_ptr(mask)).or_insert_with(draw).clone()
    }
}

fn solid(tint: &Tint) -> (PaintType, Affine) {
    let [red, green, blue] = tint.rgb;
    (AlphaColor::from_rgb8(red, green, blue).with_alpha(tint.opacity).into(), Affine::IDENTITY)
}

fn gradient(gradient: &Gradient) -> (PaintType, Affine) {
    let [from, to] = gradient.ends;
    let shape = if gradient.is_radial {
        peniko::Gradient::new_two_point_radial(from.center, from.radius as f32, to.center, to.radius as f32)
    } else {
        peniko::Gradient::new_linear(from.center, to.center)
    };
    let stops: Vec<_> = gradient.padded_stops().map(|(offset, rgba)| (offset, AlphaColor::<Srgb>::new(rgba))).collect();
    (shape.with_stops(&stops[..]).into(), gradient.transform)
}

fn tiles(tiling: &ArtTiling, to_pixels: Affine, area: Rect) -> (PaintType, Affine) {
    let (period, density) = (tiling.period(), (to_pixels * tiling.transform).spectral_norm());
    let [width, height] = [period.width(), period.height()].map(|side| (side * density).ceil().clamp(1.0, MAX_SIDE));
    let scale = Affine::scale_non_uniform(width / period.width(), height / period.height());
    let to_cell = |shift: Vec2| scale * Affine::translate(shift - period.origin().to_vec2());
    let mut raster = ArtRaster::new(width as u16, height as u16, scale);
    for shift in tiling.copies() {
        raster.to_pixels = to_cell(shift);
        raster.masks.clear();
        raster.draw(&tiling.items);
    }
    let paint = image_paint(Arc::new(raster.finish()), Extend::Repeat, ImageQuality::Medium);
    let from_cell: Affine = to_pixels * tiling.transform * to_cell(Vec2::ZERO).inverse();
    (paint.into(), to_pixels.inverse() * anchored_near(area, from_cell, Vec2::new(width, height)))
}
