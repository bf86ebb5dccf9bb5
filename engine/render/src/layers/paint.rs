//! Paints pictures. No pixel depends on which part of the page is asked for, so tiles join.

use std::{ops::Range, sync::Arc};

use vello_cpu::{
    Mask, Pixmap, RenderContext, Resources,
    color::{AlphaColor, Srgb},
    kurbo::{self, Affine, BezPath, Rect, Shape, Stroke},
    peniko::{Extend, Fill, ImageQuality},
};

use super::{
    Bitmap, Picture, ShownFigure,
    bitmap::image_paint,
    brush::{self, Brush},
    mesh,
    picture::{Content, GroupStyle, Node, Outline, SoftMask, UNIT_SQUARE, bounds_of},
};
use crate::{canvas::Canvas, geometry::Area};

/// Bounds the memory for masks and shadings, and keeps coordinates within the rasterizer's 16 bits.
const BLOCK_SIDE: usize = 1024;
/// In pixels: how far snapping and thickening can reach beyond a node's bounds.
const MARGIN: f64 = 2.0;
/// In pixels. A thinner line would fade away.
const MIN_LINE_WIDTH: f64 = 0.7;
/// In pixels.
const ORDINARY_SIDES: Range<f64> = 256.0..1e7;

/// `matrix` leads to the paper's pixels.
pub(crate) fn paint(canvas: &mut Canvas, picture: &Picture, matrix: Affine, figures: &[ShownFigure]) {
    let Some(bounds) = bounds_of(&picture.nodes) else { return };
    let area = Area::covering(matrix.transform_rect_bbox(bounds).inflate(MARGIN, MARGIN));
    let Some(visible) = area.intersect(&canvas.area()) else { return };
    let blends = picture.blends || figures.iter().any(|figure| figure.picture.blends);
    for block in visible.squares(BLOCK_SIDE) {
        let mut painter = Painter::new(block.width() as u16, block.height() as u16, figures);
        if blends {
            painter.backdrop(canvas.copy(&block));
        }
        let corner = (-block.columns.start as f64, -block.rows.start as f64);
        painter.nodes(&picture.nodes, matrix.then_translate(corner.into()));
        canvas.cover(&block, &painter.finish());
    }
}

pub(super) struct Painter<'a> {
    context: RenderContext,
    figures: &'a [ShownFigure],
    /// Whether upright rectangles go to whole pixels, so that those that touch show no line between them.
    snaps: bool,
    /// Many nodes in a row tend to share one.
    last_mask: Option<(Arc<SoftMask>, Affine, Mask)>,
}

impl<'a> Painter<'a> {
    fn new(width: u16, height: u16, figures: &'a [ShownFigure]) -> Painter<'a> {
        Painter { context: RenderContext::new(width, height), figures, snaps: true, last_mask: None }
    }

    pub fn for_texture(width: u16, height: u16) -> Painter<'a> {
        Painter { snaps: false, ..Painter::new(width, height, &[]) }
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

    pub fn nodes(&mut self, nodes: &[Node], matrix: Affine) {
        for node in nodes {
            let area = matrix.transform_rect_bbox(node.bounds).inflate(MARGIN, MARGIN).expand().intersect(self.whole());
            if area.width() >= 1.0 && area.height() >= 1.0 {
                self.node(&node.content, matrix, area);
            }
        }
    }

    /// `area` holds all the pixels that it can touch.
    fn node(&mut self, content: &Content, matrix: Affine, area: Rect) {
        match content {
            Content::Fill { outline, brush } => {
                self.dip(brush, matrix, area);
                self.fill(outline, matrix);
            }
            Content::Stroke { path, pen, matrix: own, brush } => {
                self.dip(brush, matrix, area);
                self.stroke(path, pen, matrix * *own);
            }
            Content::Bitmap { bitmap, matrix: own } => self.bitmap(bitmap, matrix * *own),
            Content::Figure { index, visible, matrix: own } => {
                if let Some(figure) = self.figures.get(*index) {
                    // A figure that imitates the tag of a figure must not include itself.
                    let figures = std::mem::take(&mut self.figures);
                    self.clipped(&Outline::Rect(*visible), &figure.picture.nodes, matrix * *own);
                    self.figures = figures;
                }
            }
            Content::Clip { outline, nodes } => self.clipped(outline, nodes, matrix),
            Content::Group { style, nodes } => self.group(style, nodes, matrix),
        }
    }

    fn clipped(&mut self, outline: &Outline, nodes: &[Node], matrix: Affine) {
        let path = self.path(outline, matrix, |rect| rect.inflate(-0.01, -0.01).expand());
        self.context.push_clip_path(&path);
        self.nodes(nodes, matrix);
        self.context.pop_clip_path();
    }

    fn fill(&mut self, outline: &Outline, matrix: Affine) {
        let path = self.path(outline, matrix, snapped);
        self.context.fill_path(&path);
    }

    /// Gives the outline in pixels, and sets its fill rule.
    fn path(&mut self, outline: &Outline, matrix: Affine, snap: fn(Rect) -> Rect) -> BezPath {
        self.context.set_fill_rule(if let Outline::Path(_, rule) = outline { *rule } else { Fill::NonZero });
        match outline {
            Outline::Rect(rect) if self.snaps && is_upright(matrix) => {
                snap(matrix.transform_rect_bbox(*rect)).to_path(0.0)
            }
            Outline::Rect(rect) => matrix * rect.to_path(0.0),
            Outline::Path(path, _) => in_pixels(path, matrix),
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
        self.fill(&Outline::Path(outline, Fill::NonZero), matrix);
    }

    fn bitmap(&mut self, bitmap: &Bitmap, matrix: Affine) {
        if matrix.determinant().is_normal() {
            let (paint, from_pixels) = bitmap.paint(matrix);
            self.context.set_paint(paint);
            self.context.set_paint_transform(from_pixels);
            self.fill(&Outline::Rect(UNIT_SQUARE), matrix);
        }
    }

    fn group(&mut self, style: &GroupStyle, nodes: &[Node], matrix: Affine) {
        let mask = style.mask.as_ref().map(|mask| self.mask(mask, matrix));
        self.context.push_layer(None, Some(style.mix.into()), Some(style.opacity), mask, None);
        self.nodes(nodes, matrix);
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
        let mut painter = Painter::new(width, height, self.figures);
        if let Some([red, green, blue]) = mask.rule.backdrop {
            painter.context.set_paint(AlphaColor::<Srgb>::from_rgb8(red, green, blue));
            painter.context.fill_rect(&self.whole());
        }
        painter.nodes(&mask.nodes, matrix);
        let pixmap = painter.finish();
        let pixels = mask.rule.opacities(&pixmap);
        self.last_mask = Some((mask.clone(), matrix, pixels.clone()));
        pixels
    }

    /// Makes `brush` the paint, for the pixels of `area`.
    fn dip(&mut self, brush: &Brush, matrix: Affine, area: Rect) {
        match brush {
            &Brush::Solid([red, green, blue, opacity]) => {
                self.context.set_paint(AlphaColor::<Srgb>::from_rgba8(red, green, blue, opacity));
            }
            Brush::Gradient(gradient) => {
                self.context.set_paint(gradient.0.clone());
                self.context.set_paint_transform(matrix * gradient.1);
            }
            Brush::Function(shading) => self.dip_sampled(matrix, area, |to, pixmap| brush::sample(shading, to, pixmap)),
            Brush::Mesh(pattern) => self.dip_sampled(matrix, area, |to, pixmap| mesh::sample(pattern, to, pixmap)),
            Brush::Tiling(tiling) => {
                let (paint, from_pixels) = tiling.paint(matrix, area);
                self.context.set_paint(paint);
                self.context.set_paint_transform(from_pixels);
            }
        }
    }

    fn dip_sampled(&mut self, matrix: Affine, area: Rect, sample: impl FnOnce(Affine, &mut Pixmap)) {
        let (mut pixmap, offset) = (Pixmap::new(area.width() as u16, area.height() as u16), area.origin().to_vec2());
        sample(matrix.then_translate(-offset), &mut pixmap);
        self.context.set_paint(image_paint(Arc::new(pixmap), Extend::Pad, ImageQuality::Low));
        self.context.set_paint_transform(Affine::translate(offset));
    }
}

/// The rasterizer cuts small curves into too few lines, and vast ones into too many.
fn in_pixels(path: &BezPath, matrix: Affine) -> BezPath {
    let side = matrix.transform_rect_bbox(path.control_box()).size().max_side();
    if ORDINARY_SIDES.contains(&side) {
        return matrix * path;
    }
    let (mut polygon, tolerance) = (BezPath::new(), (side * 1e-8).max(0.03));
    kurbo::flatten(path.iter().map(|element| matrix * element), tolerance, |element| polygon.push(element));
    polygon
}

pub(super) fn is_upright(matrix: Affine) -> bool {
    let [a, b, c, d, ..] = matrix.as_coeffs().map(f64::abs);
    b + c < 1e-9 * (a + d) || a + d < 1e-9 * (b + c)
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
