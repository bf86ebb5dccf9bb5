//! The one device that the PDF interpreter paints on.
//!
//! The interpreter's masks, patterns, glyphs and images borrow its file, so each is run or decoded as it arrives. The
//! picture then owns all that it holds. Whatever takes memory is paid for from a [`Budget`].

use std::{mem, sync::Arc};

use hayro_interpret::{
    self as hayro, BlendMode, CacheKey, ClipPath, Device, DrawMode, DrawProps, ImageDrawProps, LumaData, Paint,
    RasterImage, StrokeProps,
    font::{Glyph, GlyphRun},
    hayro_cmap::BfString,
    hayro_syntax::object::{Dict, Stream},
    pattern::{Pattern, TilingPattern},
};
use kurbo::{Affine, BezPath, Rect, Shape, Stroke, Vec2};
use quoin_scene::Colour;
use rustc_hash::FxHashMap;
use vello_cpu::peniko::Fill;

use super::{
    budget::{Budget, PictureError, give_up},
    convert,
};
use crate::{
    pdf::STAND_IN_TAG,
    picture::{
        Brush, Compositing, Element, Graphic, Picture, Region, SoftMask, Tiling, UNIT_SQUARE, bounds_of, is_upright,
    },
    pixels::{Bitmap, MAX_BITMAP_PIXELS, MaskRule, Shading, Texture},
    tint::Tint,
};

/// The readers of a picture recurse once for each level.
const MAX_DEPTH: usize = 200;
/// The interpreter gives the outlines of glyphs in these.
const UNITS_PER_EM: f64 = 1000.0;

/// What a picture is made for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PicturePurpose {
    /// It is kept, and painted tile by tile. So images are textures of a bounded size, shadings are prepared, filled
    /// rectangles are told from other paths, and rectangular clips that cut nothing are dropped.
    Screen,
    /// It is read once. Images keep all their samples, and what the glyphs of figures say is noted.
    Export,
}

/// A branch of the tree that is still open.
enum OpenBranch {
    Clip(Region),
    Group(Compositing),
    Composited(Compositing),
}

pub struct Recorder {
    purpose: PicturePurpose,
    budget: Budget,
    elements: Vec<Element>,
    /// Each with the elements that came before it.
    open: Vec<(OpenBranch, Vec<Element>)>,
    depth: usize,
    blends: bool,
    /// What the next path stands for.
    stand_in: Option<usize>,
    masks: FxHashMap<u128, Arc<SoftMask>>,
    textures: FxHashMap<u128, Option<Arc<Texture>>>,
    bitmaps: FxHashMap<u128, Option<(Arc<Bitmap>, Affine)>>,
}

impl Recorder {
    /// What `paint` paints. For the screen it is cut to `bounds`, where an export leaves that to the paper's edge.
    pub fn record(purpose: PicturePurpose, bounds: Rect, paint: impl FnOnce(&mut Recorder)) -> Picture {
        let budget: Budget = Budget::new(if purpose == PicturePurpose::Screen { 512 << 20 } else { 1 << 30 });
        let (elements, open, depth, blends, stand_in, masks, textures, bitmaps) = Default::default();
        let mut recorder: Recorder =
            Recorder { purpose, budget, elements, open, depth, blends, stand_in, masks, textures, bitmaps };
        let elements: Vec<Element> = recorder.apart(|recorder: &mut Recorder| {
            if purpose == PicturePurpose::Screen {
                recorder.push_clip_rect(&bounds);
            }
            paint(recorder);
        });
        Picture { elements, bytes: recorder.budget.spent(), blends: recorder.blends }
    }

    /// Returns what `paint` paints, instead of adding it to the picture.
    fn apart(&mut self, paint: impl FnOnce(&mut Recorder)) -> Vec<Element> {
        let (elements, open) = (mem::take(&mut self.elements), mem::take(&mut self.open));
        self.depth += 1;
        paint(self);
        self.close_down_to(0);
        self.depth -= 1;
        self.open = open;
        mem::replace(&mut self.elements, elements)
    }

    fn add(&mut self, bounds: Rect, graphic: Graphic) {
        self.budget.spend(size_of::<Element>());
        if bounds.is_finite() {
            self.elements.push(Element { bounds, graphic });
        }
    }

    fn begin(&mut self, branch: OpenBranch) {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            give_up(PictureError::TooComplex);
        }
        // A form that includes itself twice opens branches without end at the interpreter's greatest depth, 50. It
        // takes too little memory for that alone to stop it soon.
        self.budget.spend(size_of::<Element>() + if self.depth > 40 { 32 << 10 } else { 0 });
        self.open.push((branch, mem::take(&mut self.elements)));
    }

    fn close(&mut self) {
        let Some((branch, before)) = self.open.pop() else { return };
        self.depth -= 1;
        let mut elements: Vec<Element> = mem::replace(&mut self.elements, before);
        let Some(bounds) = bounds_of(&elements) else { return };
        elements.shrink_to_fit();
        let is_idle = |clip: &Region| matches!(clip, Region::Rect(..)) && clip.bounds().contains_rect(bounds);
        match branch {
            OpenBranch::Clip(region) if self.purpose == PicturePurpose::Screen && is_idle(&region) => {
                self.elements.append(&mut elements)
            }
            OpenBranch::Clip(region) => self.add(bounds.intersect(region.bounds()), Graphic::Clip { region, elements }),
            OpenBranch::Group(compositing) if !compositing.has_effect() => self.elements.append(&mut elements),
            OpenBranch::Group(compositing) => self.add(bounds, Graphic::Group { compositing, elements }),
            OpenBranch::Composited(compositing) => self.add(bounds, Graphic::Composited { compositing, elements }),
        }
    }

    fn close_down_to(&mut self, open: usize) {
        while self.open.len() > open {
            self.close();
        }
    }

    fn within(&mut self, branch: Option<OpenBranch>, paint: impl FnOnce(&mut Recorder)) {
        let outer: usize = self.open.len();
        branch.into_iter().for_each(|branch: OpenBranch| self.begin(branch));
        paint(self);
        self.close_down_to(outer);
    }

    /// Runs one painting operator under the soft mask and the blend mode that are in force.
    fn operator(&mut self, mask: Option<&hayro::SoftMask<'_>>, mode: BlendMode, paint: impl FnOnce(&mut Recorder)) {
        let compositing: Compositing = self.compositing(1.0, mask, mode);
        self.within(compositing.has_effect().then_some(OpenBranch::Composited(compositing)), paint);
    }

    fn compositing(&mut self, opacity: f32, mask: Option<&hayro::SoftMask<'_>>, mode: BlendMode) -> Compositing {
        self.blends |= mode != BlendMode::Normal;
        Compositing {
            opacity: opacity.clamp(0.0, 1.0),
            mix: convert::mix(mode),
            mask: mask.map(|mask| self.mask(mask)),
        }
    }

    fn mask(&mut self, mask: &hayro::SoftMask<'_>) -> Arc<SoftMask> {
        if let Some(known) = self.masks.get(&mask.cache_key()) {
            return known.clone();
        }
        let elements: Vec<Element> = self.apart(|recorder: &mut Recorder| mask.interpret(recorder));
        let recorded: Arc<SoftMask> = Arc::new(SoftMask { elements, rule: MaskRule::of(mask) });
        self.masks.insert(mask.cache_key(), recorded.clone());
        recorded
    }

    /// Adds the graphic that `with` makes of the paint's brush.
    fn painted(&mut self, paint: &Paint<'_>, bounds: Rect, is_stroke: bool, with: impl FnOnce(Brush) -> Graphic) {
        let pattern: &Pattern<'_> = match paint {
            Paint::Color(colour) => return self.add(bounds, with(Brush::Solid(Tint::of(colour)))),
            Paint::Pattern(pattern) => pattern,
        };
        match pattern {
            Pattern::Shading(pattern) => {
                let mut shading: Box<Shading> = Box::new(Shading::new(pattern));
                self.budget.spend(shading.bytes());
                if self.purpose == PicturePurpose::Screen {
                    shading.prepare(bounds);
                }
                let limit = |path: BezPath| OpenBranch::Clip(Region::Path(path, Fill::NonZero));
                let clip: Option<OpenBranch> = pattern.shading.clip_path.clone().map(limit);
                self.within(clip, |recorder: &mut Recorder| recorder.add(bounds, with(Brush::Shading(shading))));
            }
            Pattern::Tiling(pattern) => {
                if let Some(tiling) = self.tiling(pattern, is_stroke) {
                    self.add(bounds, with(Brush::Tiling(Box::new(tiling))));
                }
            }
        }
    }

    fn tiling(&mut self, pattern: &TilingPattern<'_>, is_stroke: bool) -> Option<Tiling> {
        let step: Vec2 = Vec2::new(pattern.x_step.abs().into(), pattern.y_step.abs().into());
        (step.x * step.y * pattern.matrix.determinant()).is_normal().then(|| {
            let elements: Vec<Element> =
                self.apart(|recorder: &mut Recorder| _ = pattern.interpret(recorder, Affine::IDENTITY, is_stroke));
            Tiling { elements, cell: pattern.bbox.abs(), step, matrix: pattern.matrix, opacity: pattern.opacity }
        })
    }

    fn fill(&mut self, region: Region, paint: &Paint<'_>) {
        self.painted(paint, region.bounds(), false, |brush: Brush| Graphic::Fill { region, brush });
    }

    fn stroke(&mut self, path: &BezPath, props: &DrawProps<'_>, style: &StrokeProps) {
        let (pen, matrix): (Box<Stroke>, Affine) = (Box::new(convert::pen(style, path)), props.transform);
        self.budget.spend(size_of_val(path.elements()) + size_of_val(&*pen));
        let reach: f64 = pen.width / 2.0 * pen.miter_limit.max(1.5);
        let bounds: Rect = matrix.transform_rect_bbox(path.control_box().inflate(reach, reach));
        self.painted(&props.paint, bounds, true, |brush: Brush| Graphic::Stroke {
            path: path.clone(),
            pen,
            matrix,
            brush,
        });
    }

    fn path(&mut self, path: &BezPath, props: &DrawProps<'_>, mode: &DrawMode) {
        if let DrawMode::Fill(rule) | DrawMode::FillAndStroke(rule, _) = mode
            && !path.is_empty()
        {
            self.budget.spend(size_of_val(path.elements()));
            self.fill(Region::Path(props.transform * path, convert::fill(*rule)), &props.paint);
        }
        if let DrawMode::Stroke(style) | DrawMode::FillAndStroke(_, style) = mode {
            self.stroke(path, props, style);
        }
    }

    fn glyph<'a>(&mut self, glyph: &Glyph<'a>, place: Affine, props: &DrawProps<'a>, mode: &DrawMode) {
        match glyph {
            _ if matches!(mode, DrawMode::Invisible) => {}
            Glyph::Outline(shape) => self.path(&(place * shape.outline()), props, mode),
            Glyph::Type3(shape) => shape.interpret(self, props.transform, place, &props.paint),
        }
        if self.purpose == PicturePurpose::Export {
            self.text(glyph, props.transform * place * Affine::scale(UNITS_PER_EM));
        }
    }

    fn text(&mut self, glyph: &Glyph<'_>, matrix: Affine) {
        let text: String = match glyph.as_unicode() {
            Some(BfString::Char(char)) => char.to_string(),
            Some(BfString::String(text)) => text,
            None => return,
        };
        let advance: Option<f32> = match glyph {
            Glyph::Outline(shape) => shape.advance_width(),
            Glyph::Type3(shape) => shape.advance_width(),
        };
        let width: f64 = advance.map_or(0.5, |advance: f32| f64::from(advance) / UNITS_PER_EM);
        self.add(matrix.transform_rect_bbox(Rect::ZERO), Graphic::Text { text, width, matrix });
    }

    /// `matrix` is from the pixels that the image declares.
    fn image(&mut self, image: &hayro::Image<'_, '_>, matrix: Affine) {
        let from_unit_square: Affine = matrix.pre_scale_non_uniform(image.width().into(), image.height().into());
        match (image, self.purpose) {
            (hayro::Image::Raster(raster), PicturePurpose::Screen) => {
                if let Some(texture) = self.texture_of(raster) {
                    self.add_texture(texture, from_unit_square);
                }
            }
            (hayro::Image::Raster(raster), PicturePurpose::Export) => {
                if let Some((bitmap, scale)) = self.bitmap_of(raster) {
                    self.add_bitmap(bitmap, matrix * scale);
                }
            }
            (hayro::Image::Stencil(mask), PicturePurpose::Screen) => {
                mask.with_stencil(|data, paint| self.stencil_texture(&data, paint, from_unit_square), None);
            }
            (hayro::Image::Stencil(mask), PicturePurpose::Export) => {
                mask.with_stencil(|data, paint| self.stencil_bitmap(data, paint, matrix), None);
            }
        }
    }

    fn texture_of(&mut self, image: &RasterImage<'_>) -> Option<Arc<Texture>> {
        let decode = || {
            let texture: Texture = Bitmap::from_image(image)?.0.to_texture();
            self.budget.spend(texture.bytes());
            Some(Arc::new(texture))
        };
        self.textures.entry(image.cache_key()).or_insert_with(decode).clone()
    }

    fn bitmap_of(&mut self, image: &RasterImage<'_>) -> Option<(Arc<Bitmap>, Affine)> {
        let decode = || {
            self.budget.spend(4 * image.width() as usize * image.height() as usize);
            Bitmap::from_image(image).map(|(bitmap, scale): (Bitmap, Affine)| (Arc::new(bitmap), scale))
        };
        self.bitmaps.entry(image.cache_key()).or_insert_with(decode).clone()
    }

    fn add_texture(&mut self, texture: Arc<Texture>, matrix: Affine) {
        self.add(matrix.transform_rect_bbox(UNIT_SQUARE), Graphic::Texture { texture, matrix });
    }

    fn add_bitmap(&mut self, bitmap: Arc<Bitmap>, matrix: Affine) {
        self.add(matrix.transform_rect_bbox(bitmap.bounds()), Graphic::Bitmap { bitmap, matrix });
    }

    /// A pattern is painted through the stencil as through a soft mask.
    fn stencil_texture(&mut self, stencil: &LumaData, paint: &Paint<'_>, matrix: Affine) {
        let colour: Option<[u8; 4]> =
            if let Paint::Color(colour) = paint { Some(Tint::of(colour).rgba()) } else { None };
        let Some(texture) = convert::stencil(stencil, colour.unwrap_or([255; 4])).map(Arc::new) else { return };
        self.budget.spend(texture.bytes());
        if colour.is_some() {
            return self.add_texture(texture, matrix);
        }
        let elements: Vec<Element> = self.apart(|recorder: &mut Recorder| recorder.add_texture(texture, matrix));
        let mask: Option<Arc<SoftMask>> = Some(Arc::new(SoftMask { elements, rule: MaskRule::default() }));
        self.begin(OpenBranch::Group(Compositing { mask, ..Compositing::NORMAL }));
        self.fill(Region::Rect(matrix.transform_rect_bbox(UNIT_SQUARE)), paint);
        self.close();
    }

    /// A pattern is replaced by black.
    fn stencil_bitmap(&mut self, stencil: LumaData, paint: &Paint<'_>, matrix: Affine) {
        self.budget.spend(4 * stencil.data.len());
        let tint: Tint = if let Paint::Color(colour) = paint { Tint::of(colour) } else { Colour::BLACK.into() };
        let scale: Affine = Affine::scale_non_uniform(stencil.scale_factors.0.into(), stencil.scale_factors.1.into());
        if let Some(bitmap) = Bitmap::from_stencil(stencil, tint.rgb, tint.opacity) {
            self.add_bitmap(Arc::new(bitmap), matrix * scale);
        }
    }
}

impl<'a> Device<'a> for Recorder {
    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        let stand_in: Option<usize> = self.stand_in.take();
        self.operator(props.soft_mask.as_ref(), props.blend_mode, |recorder: &mut Recorder| {
            let Some(index) = stand_in else { return recorder.path(path, &props, mode) };
            let (area, matrix): (Rect, Affine) = (path.control_box(), props.transform);
            let graphic = |brush: Brush| Graphic::StandIn { index, area, matrix, brush };
            recorder.painted(&props.paint, matrix.transform_rect_bbox(area), false, graphic);
        });
    }

    fn draw_rect(&mut self, rect: &Rect, props: DrawProps<'a>, mode: &DrawMode) {
        if self.purpose == PicturePurpose::Screen
            && matches!(mode, DrawMode::Fill(_))
            && is_upright(props.transform)
            && self.stand_in.is_none()
        {
            let region: Region = Region::Rect(props.transform.transform_rect_bbox(*rect));
            self.operator(props.soft_mask.as_ref(), props.blend_mode, |recorder: &mut Recorder| {
                recorder.fill(region, &props.paint)
            });
        } else {
            self.draw_path(&rect.to_path(0.0), props, mode);
        }
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        self.operator(props.soft_mask.as_ref(), props.blend_mode, |recorder: &mut Recorder| {
            run.glyphs().iter().for_each(|glyph| recorder.glyph(glyph, glyph.transform(), &props, mode));
        });
    }

    fn draw_image(&mut self, image: hayro::Image<'a, '_>, props: ImageDrawProps<'a>) {
        refuse_if_too_large(&image);
        self.operator(props.soft_mask.as_ref(), props.blend_mode, |recorder: &mut Recorder| {
            recorder.image(&image, props.transform)
        });
    }

    fn push_clip_path(&mut self, clip: &ClipPath) {
        self.budget.spend(size_of_val(clip.path.elements()));
        self.begin(OpenBranch::Clip(Region::Path(clip.path.clone(), convert::fill(clip.fill))));
    }

    fn push_clip_rect(&mut self, rect: &Rect) {
        self.begin(OpenBranch::Clip(Region::Rect(*rect)));
    }

    fn pop_clip(&mut self) {
        self.close();
    }

    fn push_transparency_group(&mut self, opacity: f32, mask: Option<hayro::SoftMask<'a>>, mode: BlendMode) {
        let compositing: Compositing = self.compositing(opacity, mask.as_ref(), mode);
        self.begin(OpenBranch::Group(compositing));
    }

    fn pop_transparency_group(&mut self) {
        self.close();
    }

    fn begin_marked_content(&mut self, tag: &[u8], _: Option<&Dict<'_>>) {
        let digits: Option<&[u8]> = tag.strip_prefix(STAND_IN_TAG.as_bytes());
        self.stand_in = digits.and_then(|digits: &[u8]| str::from_utf8(digits).ok()?.parse().ok());
    }

    fn end_marked_content(&mut self) {
        self.stand_in = None;
    }
}

/// Before it is decoded. Its mask has a size of its own.
fn refuse_if_too_large(image: &hayro::Image<'_, '_>) {
    let size_of_mask = |key: &str| {
        let hayro::Image::Raster(raster) = image else { return None };
        let mask: Stream = raster.stream().dict().get(key)?;
        let side = |short: &str, long: &str| mask.dict().get::<u32>(short).or_else(|| mask.dict().get(long));
        side("W", "Width").zip(side("H", "Height"))
    };
    let sizes: [Option<(u32, u32)>; 3] =
        [Some((image.width(), image.height())), size_of_mask("SMask"), size_of_mask("Mask")];
    for (width, height) in sizes.into_iter().flatten() {
        if u64::from(width) * u64::from(height) > MAX_BITMAP_PIXELS {
            give_up(PictureError::ImageTooLarge { width, height });
        }
    }
}
