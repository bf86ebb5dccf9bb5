//! Paints a picture block by block, passing over the elements that lie outside each.

use std::{ops::Range, sync::Arc};

use kurbo::{self, Affine, BezPath, Rect, Shape, Stroke};
use quoin_graphics::{
    Brush, Compositing, Element, Graphic, Picture, Region, Shading, SoftMask, Texture, UNIT_SQUARE, image_paint,
    is_upright,
};
use vello_cpu::{
    Mask, Pixmap, RenderContext, Resources,
    color::{AlphaColor, Srgb},
    peniko::{Extend, Fill, ImageQuality},
};

use super::tiling::tiling_paint;
use crate::{canvas::Canvas, geometry::Area, shown_figure::ShownFigure};

/// Bounds the memory for masks and shadings, and keeps coordinates within `vello_cpu`'s 16 bits.
const BLOCK_SIDE: usize = 1024;
/// In pixels: how far snapping and thickening can reach beyond an element's bounds.
const MARGIN: f64 = 2.0;
/// In pixels. A thinner line would fade away.
const MIN_LINE_WIDTH: f64 = 0.7;
/// In pixels.
const ORDINARY_SIDES: Range<f64> = 256.0..1e7;

/// `matrix` leads to the paper's pixels.
pub fn paint_picture(canvas: &mut Canvas, picture: &Picture, matrix: Affine, figures: &[ShownFigure]) {
    let Some(bounds) = picture.bounds() else { return };
    let area = Area::covering(matrix.transform_rect_bbox(bounds).inflate(MARGIN, MARGIN));
    let Some(visible) = area.intersect(&canvas.area()) else { return };
    let blends = picture.blends || figures.iter().any(|figure| figure.picture.blends);
    for block in visible.squares(BLOCK_SIDE) {
        let mut painter = PicturePainter::new(block.width() as u16, block.height() as u16, figures);
        if blends {
            painter.backdrop(canvas.copy(&block));
        }
        let corner = (-block.columns.start as f64, -block.rows.start as f64);
        painter.elements(&picture.elements, matrix.then_translate(corner.into()));
        canvas.cover(&block, &painter.finish());
    }
}

pub struct PicturePainter<'a> {
    context: RenderContext,
    figures: &'a [ShownFigure],
    /// Whether upright rectangles go to whole pixels, so that those that touch show no line between them.
    snaps: bool,
    /// Many elements in a row tend to share one.
    last_mask: Option<(Arc<SoftMask>, Affine, Mask)>,
}

impl<'a> PicturePainter<'a> {
    fn new(width: u16, height: u16, figures: &'a [ShownFigure]) -> PicturePainter<'a> {
        PicturePainter { context: RenderContext::new(width, height), figures, snaps: true, last_mask: None }
    }

    pub fn for_texture(width: u16, height: u16) -> PicturePainter<'a> {
        PicturePainter { snaps: false, ..PicturePainter::new(width, height, &[]) }
    }

    pub fn finish(mut self) -> Pixmap {
        let mut pixmap = Pixmap::new(self.context.width(), self.context.height());
        self.context.flush();
        self.context.render(&mut pixmap, &mut Resources::new());
        pixmap
    }

    fn whole(&self) -> Rect {
        Rect::new(0.0, 0.0, self.context.width().into(), self.context.height().into())
    }

    fn backdrop(&mut self, pixels: Pixmap) {
        self.context.set_paint(image_paint(Arc::new(pixels), Extend::Pad, ImageQuality::Low));
        self.context.fill_rect(&self.whole());
    }

    pub fn elements(&mut self, elements: &[Element], matrix: Affine) {
        self.each(elements, &Compositing::NORMAL, matrix);
    }

    /// Composites each element by itself.
    fn each(&mut self, elements: &[Element], compositing: &Compositing, matrix: Affine) {
        for Element { bounds, graphic } in elements {
            let area: Rect =
                matrix.transform_rect_bbox(*bounds).inflate(MARGIN, MARGIN).expand().intersect(self.whole());
            if area.width() >= 1.0 && area.height() >= 1.0 {
                self.layer(compositing, layer_opacity(graphic), matrix, |painter: &mut Self| {
                    painter.graphic(graphic, matrix, area)
                });
            }
        }
    }

    /// `area` holds all the pixels that it can touch.
    fn graphic(&mut self, graphic: &Graphic, matrix: Affine, area: Rect) {
        match graphic {
            Graphic::Fill { region, brush } => {
                self.set_brush(brush, matrix, area);
                self.fill(region, matrix);
            }
            Graphic::Stroke { path, pen, matrix: own, brush } => {
                self.set_brush(brush, matrix, area);
                self.stroke(path, pen, matrix * *own);
            }
            Graphic::Texture { texture, matrix: own } => self.texture(texture, matrix * *own),
            Graphic::StandIn { index, area: visible, matrix: own, .. } => {
                if let Some(figure) = self.figures.get(*index) {
                    // A figure that imitates a stand-in must not include itself.
                    let figures: &[ShownFigure] = std::mem::take(&mut self.figures);
                    self.clipped(&Region::Rect(*visible), &figure.picture.elements, matrix * *own);
                    self.figures = figures;
                }
            }
            Graphic::Clip { region, elements } => self.clipped(region, elements, matrix),
            Graphic::Group { compositing, elements } => {
                self.layer(compositing, compositing.opacity, matrix, |painter: &mut Self| {
                    painter.elements(elements, matrix)
                });
            }
            Graphic::Composited { compositing, elements } => self.each(elements, compositing, matrix),
            // Only a picture for an export has these.
            Graphic::Bitmap { .. } | Graphic::Text { .. } => {}
        }
    }

    fn clipped(&mut self, region: &Region, elements: &[Element], matrix: Affine) {
        let path = self.path(region, matrix, |rect| rect.inflate(-0.01, -0.01).expand());
        self.context.push_clip_path(&path);
        self.elements(elements, matrix);
        self.context.pop_clip_path();
    }

    fn fill(&mut self, region: &Region, matrix: Affine) {
        let path = self.path(region, matrix, snapped);
        self.context.fill_path(&path);
    }

    /// Gives the region in pixels, and sets its fill rule.
    fn path(&mut self, region: &Region, matrix: Affine, snap: fn(Rect) -> Rect) -> BezPath {
        self.context.set_fill_rule(if let Region::Path(_, rule) = region { *rule } else { Fill::NonZero });
        match region {
            Region::Rect(rect) if self.snaps && is_upright(matrix) => {
                snap(matrix.transform_rect_bbox(*rect)).to_path(0.0)
            }
            Region::Rect(rect) => matrix * rect.to_path(0.0),
            Region::Path(path, _) => in_pixels(path, matrix),
        }
    }

    fn stroke(&mut self, path: &BezPath, pen: &Stroke, matrix: Affine) {
        let scale = matrix.determinant().abs().sqrt();
        if !scale.is_normal() {
            return;
        }
        // Thickening the lines of a pattern would darken the whole area.
        let thinnest = if self.snaps || pen.width == 0.0 { MIN_LINE_WIDTH / scale } else { 0.0 };
        let pen = Stroke { width: pen.width.max(thinnest), ..pen.clone() };
        let tolerance = (0.05 / scale).max(path.control_box().size().max_side() * 1e-7);
        let outline = kurbo::stroke(path, &pen, &kurbo::StrokeOpts::default(), tolerance);
        self.fill(&Region::Path(outline, Fill::NonZero), matrix);
    }

    fn texture(&mut self, texture: &Texture, matrix: Affine) {
        if matrix.determinant().is_normal() {
            let (paint, from_pixels) = texture.paint(matrix);
            self.context.set_paint(paint);
            self.context.set_paint_transform(from_pixels);
            self.fill(&Region::Rect(UNIT_SQUARE), matrix);
        }
    }

    /// Lays what `paint` paints over the rest.
    fn layer(&mut self, compositing: &Compositing, opacity: f32, matrix: Affine, paint: impl FnOnce(&mut Self)) {
        if opacity >= 1.0 && !compositing.has_effect() {
            return paint(self);
        }
        let mask = compositing.mask.as_ref().map(|mask| self.mask(mask, matrix));
        self.context.push_layer(None, Some(compositing.mix.into()), Some(opacity), mask, None);
        paint(self);
        self.context.pop_layer();
    }

    fn mask(&mut self, mask: &Arc<SoftMask>, matrix: Affine) -> Mask {
        if let Some((last, last_matrix, pixels)) = &self.last_mask
            && Arc::ptr_eq(last, mask)
            && *last_matrix == matrix
        {
            return pixels.clone();
        }
        let (width, height) = (self.context.width(), self.context.height());
        let mut painter = PicturePainter::new(width, height, self.figures);
        if let Some([red, green, blue]) = mask.rule.backdrop {
            painter.context.set_paint(AlphaColor::<Srgb>::from_rgb8(red, green, blue));
            painter.context.fill_rect(&self.whole());
        }
        painter.elements(&mask.elements, matrix);
        let pixmap = painter.finish();
        let pixels = mask.rule.opacities(&pixmap);
        self.last_mask = Some((mask.clone(), matrix, pixels.clone()));
        pixels
    }

    /// Makes `brush` the paint, for the pixels of `area`.
    fn set_brush(&mut self, brush: &Brush, matrix: Affine, area: Rect) {
        match brush {
            Brush::Solid(tint) => {
                let [red, green, blue, opacity]: [u8; 4] = tint.rgba();
                self.context.set_paint(AlphaColor::<Srgb>::from_rgba8(red, green, blue, opacity));
            }
            Brush::Shading(shading) => self.set_shading(shading, matrix, area),
            Brush::Tiling(tiling) => {
                let (paint, from_pixels) = tiling_paint(tiling, matrix, area);
                self.context.set_paint(paint);
                self.context.set_paint_transform(from_pixels);
            }
        }
    }

    fn set_shading(&mut self, shading: &Shading, matrix: Affine, area: Rect) {
        if let Some((gradient, own)) = shading.gradient() {
            self.context.set_paint(gradient.clone());
            return self.context.set_paint_transform(matrix * own);
        }
        let (mut pixmap, offset) = (Pixmap::new(area.width() as u16, area.height() as u16), area.origin().to_vec2());
        shading.sample(matrix.then_translate(-offset), &mut pixmap);
        self.context.set_paint(image_paint(Arc::new(pixmap), Extend::Pad, ImageQuality::Low));
        self.context.set_paint_transform(Affine::translate(offset));
    }
}

/// The opacity that a graphic's brush cannot apply by itself: that of a pattern, or of a figure.
fn layer_opacity(graphic: &Graphic) -> f32 {
    match graphic {
        Graphic::Fill { brush: Brush::Tiling(tiling), .. } | Graphic::Stroke { brush: Brush::Tiling(tiling), .. } => {
            tiling.opacity
        }
        Graphic::StandIn { brush: Brush::Solid(tint), .. } => tint.opacity.clamp(0.0, 1.0),
        _ => 1.0,
    }
}

/// `vello_cpu` cuts small curves into too few lines, and vast ones into too many.
fn in_pixels(path: &BezPath, matrix: Affine) -> BezPath {
    let side = matrix.transform_rect_bbox(path.control_box()).size().max_side();
    if ORDINARY_SIDES.contains(&side) {
        return matrix * path;
    }
    let (mut polygon, tolerance) = (BezPath::new(), (side * 1e-8).max(0.03));
    kurbo::flatten(path.iter().map(|element| matrix * element), tolerance, |element| polygon.push(element));
    polygon
}

/// A thin rectangle keeps its thickness wherever it lies, and never vanishes.
fn snapped(rect: Rect) -> Rect {
    // The bias keeps an edge that lies halfway from going different ways in different tiles.
    let nearest = |edge: f64| (edge + 0.5001).floor();
    let span = |start: f64, end: f64| {
        if end - start >= 2.0 {
            return (nearest(start), nearest(end));
        }
        let thickness = (end - start - 0.2501).ceil().max(1.0);
        let first = nearest((start + end - thickness) / 2.0);
        (first, first + thickness)
    };
    let ((left, right), (top, bottom)) = (span(rect.x0, rect.x1), span(rect.y0, rect.y1));
    Rect::new(left, top, right, bottom)
}
