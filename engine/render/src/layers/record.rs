//! The device through which the PDF interpreter makes a [`Picture`].

use std::{
    mem,
    panic::{self, AssertUnwindSafe},
    sync::Arc,
};

use hayro_interpret::{
    self as hayro, BlendMode, CacheKey, ClipPath, Context, Device, DrawMode, DrawProps, FillRule, ImageDrawProps,
    InterpreterCache, InterpreterSettings, Paint, RenderContent, StrokeProps,
    font::{Glyph, GlyphRun},
    hayro_syntax::{object::Dict, page::Page},
    pattern::{Pattern, TilingPattern},
};
use rustc_hash::FxHashMap;
use vello_cpu::{
    kurbo::{Affine, BezPath, Rect, Shape, Vec2},
    peniko::Mix,
};

use super::{
    Bitmap, MAX_BITMAP_PIXELS, MaskRule, Picture,
    brush::{Brush, rgba},
    convert, mesh,
    paint::is_upright,
    picture::{Content, GroupStyle, Node, Outline, SoftMask, UNIT_SQUARE, bounds_of},
    tiling::Tiling,
    toll,
};
use crate::FigureError;

/// With a number after it, marks the rectangle that stands for one of the page's figures.
pub(super) const FIGURE_TAG: &str = "QuoinFigure";
const MAX_BYTES: usize = 512 << 20;
/// Painting recurses once for each level.
const MAX_DEPTH: usize = 200;

impl Picture {
    /// Runs the page's operators, and keeps what lies in `window`, moved by `matrix`.
    pub fn record(page: &Page<'_>, matrix: Affine, window: Rect) -> Result<Picture, FigureError> {
        let mut recorder = Recorder::default();
        let run = AssertUnwindSafe(|| {
            let settings = InterpreterSettings { render_content: RenderContent::PAGE, ..Default::default() };
            let (cache, bounds) = (InterpreterCache::new(), matrix.transform_rect_bbox(window));
            let mut context = Context::new(matrix, bounds, &cache, page.xref(), settings);
            recorder.apart(|recorder| {
                recorder.push_clip_rect(&bounds);
                hayro::interpret_page(page, &mut context, recorder);
            })
        });
        match panic::catch_unwind(run) {
            Ok(nodes) => Ok(Picture { nodes, bytes: recorder.bytes, blends: recorder.blends }),
            Err(cause) => Err(cause.downcast().map_or(FigureError::damaged("its page cannot be read"), |error| *error)),
        }
    }
}

/// The interpreter has no other way to be stopped. Unlike a panic, this prints nothing.
fn give_up(error: FigureError) -> ! {
    panic::resume_unwind(Box::new(error))
}

enum Frame {
    Clip(Outline),
    Group(GroupStyle),
}

#[derive(Default)]
struct Recorder {
    nodes: Vec<Node>,
    /// Each with the nodes that came before it.
    open: Vec<(Frame, Vec<Node>)>,
    depth: usize,
    bytes: usize,
    blends: bool,
    tagged_figure: Option<usize>,
    masks: FxHashMap<u128, Arc<SoftMask>>,
    bitmaps: FxHashMap<u128, Arc<Bitmap>>,
}

impl Recorder {
    fn spend(&mut self, bytes: usize) {
        self.bytes += bytes;
        if self.bytes > MAX_BYTES || self.depth > MAX_DEPTH {
            give_up(FigureError::TooComplex);
        }
    }

    /// Returns what `draw` draws, instead of adding it to the picture.
    fn apart(&mut self, draw: impl FnOnce(&mut Recorder)) -> Vec<Node> {
        let outer = (mem::take(&mut self.nodes), mem::take(&mut self.open));
        self.depth += 1;
        draw(self);
        while !self.open.is_empty() {
            self.close();
        }
        self.depth -= 1;
        self.open = outer.1;
        mem::replace(&mut self.nodes, outer.0)
    }

    fn add(&mut self, bounds: Rect, content: Content) {
        self.spend(size_of::<Node>());
        if bounds.is_finite() {
            self.nodes.push(Node { bounds, content });
        }
    }

    fn begin(&mut self, frame: Frame) {
        self.depth += 1;
        self.spend(size_of::<Node>() + toll(self.depth));
        self.open.push((frame, mem::take(&mut self.nodes)));
    }

    fn close(&mut self) {
        let Some((frame, before)) = self.open.pop() else { return };
        self.depth -= 1;
        let mut nodes = mem::replace(&mut self.nodes, before);
        let Some(bounds) = bounds_of(&nodes) else { return };
        nodes.shrink_to_fit();
        match frame {
            Frame::Clip(Outline::Rect(rect)) if rect.contains_rect(bounds) => self.nodes.append(&mut nodes),
            Frame::Clip(outline) => self.add(bounds.intersect(extent(&outline)), Content::Clip { outline, nodes }),
            Frame::Group(style) if style.has_effect() => self.add(bounds, Content::Group { style, nodes }),
            Frame::Group(_) => self.nodes.append(&mut nodes),
        }
    }

    fn style(&mut self, opacity: f32, mask: Option<&hayro::SoftMask<'_>>, mode: BlendMode) -> GroupStyle {
        self.blends |= mode != BlendMode::Normal;
        GroupStyle { opacity: opacity.clamp(0.0, 1.0), mix: convert::mix(mode), mask: mask.map(|mask| self.mask(mask)) }
    }

    fn mask(&mut self, mask: &hayro::SoftMask<'_>) -> Arc<SoftMask> {
        if let Some(known) = self.masks.get(&mask.cache_key()) {
            return known.clone();
        }
        let nodes = self.apart(|recorder| mask.interpret(recorder));
        let recorded = Arc::new(SoftMask { nodes, rule: MaskRule::of(mask) });
        self.masks.insert(mask.cache_key(), recorded.clone());
        recorded
    }

    /// Adds the content that `with` makes of the paint's brush.
    fn painted(&mut self, props: &DrawProps<'_>, bounds: Rect, is_stroke: bool, with: impl FnOnce(Brush) -> Content) {
        let (outer, mut style) = (self.open.len(), self.style(1.0, props.soft_mask.as_ref(), props.blend_mode));
        let (brush, clip) = match &props.paint {
            Paint::Color(colour) => (Brush::Solid(rgba(colour)), None),
            Paint::Pattern(pattern) => match pattern.as_ref() {
                Pattern::Shading(shading) => {
                    self.spend(mesh::bytes(shading).unwrap_or(1024));
                    (Brush::of_shading(shading, bounds), shading.shading.clip_path.clone())
                }
                Pattern::Tiling(tiling) => {
                    style.opacity = tiling.opacity;
                    (self.tiling(tiling, is_stroke), None)
                }
            },
        };
        if style.has_effect() {
            self.begin(Frame::Group(style));
        }
        if let Some(path) = clip {
            self.push_clip_path(&ClipPath { path, fill: FillRule::NonZero });
        }
        self.add(bounds, with(brush));
        while self.open.len() > outer {
            self.close();
        }
    }

    fn tiling(&mut self, pattern: &TilingPattern<'_>, is_stroke: bool) -> Brush {
        let step = Vec2::new(pattern.x_step.abs().into(), pattern.y_step.abs().into());
        if !(step.x * step.y * pattern.matrix.determinant()).is_normal() {
            return Brush::Solid([0; 4]);
        }
        let cell = self.apart(|recorder| _ = pattern.interpret(recorder, Affine::IDENTITY, is_stroke));
        Brush::Tiling(Box::new(Tiling { cell, cell_bounds: pattern.bbox.abs(), step, matrix: pattern.matrix }))
    }

    fn fill(&mut self, outline: Outline, props: &DrawProps<'_>) {
        self.painted(props, extent(&outline), false, |brush| Content::Fill { outline, brush });
    }

    fn fill_path(&mut self, path: &BezPath, props: &DrawProps<'_>, rule: FillRule) {
        self.spend(size_of_val(path.elements()));
        if !path.is_empty() {
            self.fill(Outline::Path(props.transform * path, convert::fill(rule)), props);
        }
    }

    fn stroke(&mut self, path: &BezPath, props: &DrawProps<'_>, style: &StrokeProps) {
        let (pen, matrix) = (Box::new(convert::pen(style, path)), props.transform);
        self.spend(size_of_val(path.elements()) + size_of_val(&*pen));
        let reach = pen.width / 2.0 * pen.miter_limit.max(1.5);
        let bounds = matrix.transform_rect_bbox(path.control_box().inflate(reach, reach));
        self.painted(props, bounds, true, |brush| Content::Stroke { path: path.clone(), pen, matrix, brush });
    }

    fn figure(&mut self, index: usize, visible: Rect, props: &DrawProps<'_>) {
        let opacity = if let Paint::Color(colour) = &props.paint { colour.to_rgba().components()[3] } else { 1.0 };
        self.push_transparency_group(opacity, props.soft_mask.clone(), props.blend_mode);
        self.add(
            props.transform.transform_rect_bbox(visible),
            Content::Figure { index, visible, matrix: props.transform },
        );
        self.close();
    }

    fn bitmap(&mut self, bitmap: Arc<Bitmap>, matrix: Affine) {
        self.add(matrix.transform_rect_bbox(UNIT_SQUARE), Content::Bitmap { bitmap, matrix });
    }

    fn raster(&mut self, image: &hayro::RasterImage<'_>, matrix: Affine) {
        if !self.bitmaps.contains_key(&image.cache_key()) {
            let Some(bitmap) = convert::raster(image) else { return };
            self.spend(bitmap.bytes());
            self.bitmaps.insert(image.cache_key(), Arc::new(bitmap));
        }
        self.bitmap(self.bitmaps[&image.cache_key()].clone(), matrix);
    }

    fn stencil(&mut self, stencil: &hayro::LumaData, paint: &Paint<'_>, matrix: Affine) {
        let colour = if let Paint::Color(colour) = paint { Some(rgba(colour)) } else { None };
        let Some(bitmap) = convert::stencil(stencil, colour.unwrap_or([255; 4])).map(Arc::new) else { return };
        self.spend(bitmap.bytes());
        if colour.is_some() {
            return self.bitmap(bitmap, matrix);
        }
        let nodes = self.apart(|recorder| recorder.bitmap(bitmap, matrix));
        let mask = SoftMask { nodes, rule: MaskRule::default() };
        self.begin(Frame::Group(GroupStyle { opacity: 1.0, mix: Mix::Normal, mask: Some(Arc::new(mask)) }));
        let props =
            DrawProps { transform: matrix, paint: paint.clone(), soft_mask: None, blend_mode: BlendMode::Normal };
        self.fill(Outline::Rect(matrix.transform_rect_bbox(UNIT_SQUARE)), &props);
        self.close();
    }
}

fn extent(outline: &Outline) -> Rect {
    match outline {
        Outline::Rect(rect) => *rect,
        Outline::Path(path, _) => path.control_box(),
    }
}

impl<'a> Device<'a> for Recorder {
    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        if let Some(index) = self.tagged_figure.take() {
            return self.figure(index, path.control_box(), &props);
        }
        if let DrawMode::Fill(rule) | DrawMode::FillAndStroke(rule, _) = mode {
            self.fill_path(path, &props, *rule);
        }
        if let DrawMode::Stroke(style) | DrawMode::FillAndStroke(_, style) = mode {
            self.stroke(path, &props, style);
        }
    }

    fn draw_rect(&mut self, rect: &Rect, props: DrawProps<'a>, mode: &DrawMode) {
        if matches!(mode, DrawMode::Fill(_)) && is_upright(props.transform) && self.tagged_figure.is_none() {
            self.fill(Outline::Rect(props.transform.transform_rect_bbox(*rect)), &props);
        } else {
            self.draw_path(&rect.to_path(0.0), props, mode);
        }
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        for glyph in run.glyphs().iter().filter(|_| !matches!(mode, DrawMode::Invisible)) {
            match &**glyph {
                Glyph::Outline(shape) => self.draw_path(&(glyph.transform() * shape.outline()), props.clone(), mode),
                Glyph::Type3(shape) => shape.interpret(self, props.transform, glyph.transform(), &props.paint),
            }
        }
    }

    fn draw_image(&mut self, image: hayro::Image<'a, '_>, props: ImageDrawProps<'a>) {
        let (width, height) = (image.width(), image.height());
        if u64::from(width) * u64::from(height) > MAX_BITMAP_PIXELS {
            give_up(FigureError::TooLarge { width, height });
        }
        let matrix = props.transform.pre_scale_non_uniform(width.into(), height.into());
        self.push_transparency_group(1.0, props.soft_mask, props.blend_mode);
        match image {
            hayro::Image::Raster(raster) => self.raster(&raster, matrix),
            hayro::Image::Stencil(mask) => mask.with_stencil(|data, paint| self.stencil(&data, paint, matrix), None),
        }
        self.close();
    }

    fn push_clip_path(&mut self, clip: &ClipPath) {
        self.spend(size_of_val(clip.path.elements()));
        self.begin(Frame::Clip(Outline::Path(clip.path.clone(), convert::fill(clip.fill))));
    }

    fn push_clip_rect(&mut self, rect: &Rect) {
        self.begin(Frame::Clip(Outline::Rect(rect.abs())));
    }

    fn pop_clip(&mut self) {
        self.close();
    }

    fn push_transparency_group(&mut self, opacity: f32, mask: Option<hayro::SoftMask<'a>>, mode: BlendMode) {
        let style = self.style(opacity, mask.as_ref(), mode);
        self.begin(Frame::Group(style));
    }

    fn pop_transparency_group(&mut self) {
        self.close();
    }

    fn begin_marked_content(&mut self, tag: &[u8], _: Option<&Dict<'_>>) {
        let number = tag.strip_prefix(FIGURE_TAG.as_bytes());
        self.tagged_figure = number.and_then(|digits| str::from_utf8(digits).ok()?.parse().ok());
    }

    fn end_marked_content(&mut self) {
        self.tagged_figure = None;
    }
}
