//! Makes a list of a picture's tree. Each item takes its clips with it, and what lies off the paper is dropped.

use std::{mem, rc::Rc, sync::Arc};

use kurbo::{Affine, BezPath, Rect, Stroke, StrokeOpts};
use quoin_graphics::{
    Bitmap, Brush, Budget, Compositing, Element, Graphic, Picture, PictureError, Shading, SoftMask, Tiling,
};
use quoin_scene::{GlyphId, RealFont};
use rustc_hash::FxHashMap;
use vello_cpu::peniko::{Fill, Mix};

use super::{
    item::{ArtClip, ArtGroup, ArtItem, ArtKind, ArtMask},
    paint::{ArtTiling, Gradient, Paint, pixel_density, sampled},
};

const MAX_BYTES: usize = 1 << 30;

/// What the interpreter was given a unit square for.
pub enum StandIn {
    /// The square is its em.
    Glyph(Arc<RealFont>, GlyphId),
    DrawingStart,
}

/// The items of each drawing in the picture.
pub fn collect_drawings(
    picture: &Picture,
    stand_ins: &[StandIn],
    paper: Rect,
) -> Result<Vec<Vec<ArtItem>>, PictureError> {
    Budget::enforce(|| {
        let budget: Budget = Budget::new(MAX_BYTES);
        let (mut drawings, mut collector): (Vec<Vec<ArtItem>>, Collector) =
            (Vec::new(), Collector::new(stand_ins, paper, &budget));
        let is_start = |element: &Element| match element.graphic {
            Graphic::StandIn { index, .. } => matches!(stand_ins.get(index), Some(StandIn::DrawingStart)),
            _ => false,
        };
        for elements in picture.elements.split(is_start).skip(1) {
            drawings.push(collector.apart(elements));
        }
        drawings
    })
}

struct Collector<'a> {
    budget: &'a Budget,
    stand_ins: &'a [StandIn],
    /// The paper, or a pattern's cell.
    bounds: Rect,
    items: Vec<ArtItem>,
    clip: Option<Rc<ArtClip>>,
    masks: FxHashMap<*const SoftMask, Rc<ArtMask>>,
}

impl<'a> Collector<'a> {
    fn new(stand_ins: &'a [StandIn], bounds: Rect, budget: &'a Budget) -> Self {
        Collector { budget, stand_ins, bounds, items: Vec::new(), clip: None, masks: FxHashMap::default() }
    }

    /// Returns the items of `elements`, instead of adding them.
    fn apart(&mut self, elements: &[Element]) -> Vec<ArtItem> {
        self.added_by(|this: &mut Self| this.add_all(elements))
    }

    fn added_by(&mut self, add: impl FnOnce(&mut Self)) -> Vec<ArtItem> {
        let outer: Vec<ArtItem> = mem::take(&mut self.items);
        add(self);
        mem::replace(&mut self.items, outer)
    }

    fn add_all(&mut self, elements: &[Element]) {
        elements.iter().for_each(|element: &Element| self.add(&element.graphic));
    }

    fn add(&mut self, graphic: &Graphic) {
        match graphic {
            Graphic::Fill { region, brush } => {
                let (path, rule): (BezPath, Fill) = region.to_path();
                self.fill(path, rule, brush);
            }
            Graphic::Stroke { path, pen, matrix, brush } => self.stroke(path, pen, *matrix, brush),
            Graphic::Bitmap { bitmap, matrix } => {
                if matrix.inverse().is_finite() {
                    self.push(ArtKind::Bitmap { bitmap: bitmap.clone(), transform: *matrix });
                }
            }
            Graphic::Text { text, width, matrix } => {
                self.push(ArtKind::Text { text: text.clone(), width: *width, transform: *matrix })
            }
            Graphic::StandIn { index, matrix, brush, .. } => {
                if let Some(StandIn::Glyph(font, id)) = self.stand_ins.get(*index) {
                    self.glyph(font, *id, *matrix, brush);
                }
            }
            Graphic::Clip { region, elements } => {
                let (path, rule): (BezPath, Fill) = region.to_path();
                self.clipped(path, rule, |this: &mut Self| this.add_all(elements));
            }
            Graphic::Group { compositing, elements } | Graphic::Composited { compositing, elements } => {
                self.grouped(compositing, |this: &mut Self| this.add_all(elements));
            }
            // Only a picture for the screen has these.
            Graphic::Texture { .. } => {}
        }
    }

    fn visible(&self) -> Rect {
        self.clip.as_ref().map_or(self.bounds, |clip| clip.bounds)
    }

    fn push(&mut self, kind: ArtKind) {
        let path_bytes: usize = match &kind {
            ArtKind::Fill { path, .. } | ArtKind::Stroke { path, .. } => size_of_val(path.elements()),
            _ => 0,
        };
        self.budget.spend(size_of::<ArtItem>() + path_bytes);
        let item: ArtItem = ArtItem { clip: self.clip.clone(), kind };
        let is_text: bool = matches!(item.kind, ArtKind::Glyph { .. } | ArtKind::Text { .. });
        if is_text && !self.visible().is_zero_area() || !item.bounds().intersect(self.bounds).is_zero_area() {
            self.items.push(item);
        }
    }

    fn clipped(&mut self, path: BezPath, rule: Fill, add: impl FnOnce(&mut Self)) {
        self.budget.spend(size_of::<ArtClip>() + size_of_val(path.elements()));
        let bounds: Rect = path.control_box().intersect(self.visible());
        let outer: Option<Rc<ArtClip>> = self.clip.take();
        self.clip = Some(Rc::new(ArtClip { outer: outer.clone(), path, rule, bounds }));
        add(self);
        self.clip = outer;
    }

    fn grouped(&mut self, compositing: &Compositing, add: impl FnOnce(&mut Self)) {
        if !compositing.has_effect() {
            return add(self);
        }
        let mask: Option<Rc<ArtMask>> = compositing.mask.as_ref().map(|mask: &Arc<SoftMask>| self.mask(mask));
        let items: Vec<ArtItem> = self.added_by(add);
        let (opacity, blend): (f32, Mix) = (compositing.opacity, compositing.mix);
        if !items.is_empty() && opacity > 0.0 {
            self.items
                .push(ArtItem { clip: None, kind: ArtKind::Group(Box::new(ArtGroup { items, opacity, blend, mask })) });
        }
    }

    fn mask(&mut self, mask: &Arc<SoftMask>) -> Rc<ArtMask> {
        let collect = || {
            let items: Vec<ArtItem> = Collector::new(self.stand_ins, self.bounds, self.budget).apart(&mask.elements);
            Rc::new(ArtMask { items, rule: mask.rule.clone() })
        };
        self.masks.entry(Arc::as_ptr(mask)).or_insert_with(collect).clone()
    }

    fn stroke(&mut self, path: &BezPath, pen: &Stroke, transform: Affine, brush: &Brush) {
        if path.elements().is_empty() || !transform.inverse().is_finite() {
            return;
        }
        if let Brush::Solid(tint) = *brush {
            self.push(ArtKind::Stroke { path: path.clone(), pen: Box::new(pen.clone()), transform, tint });
        } else {
            self.fill(transform * kurbo::stroke(path, pen, &StrokeOpts::default(), 0.01), Fill::NonZero, brush);
        }
    }

    fn fill(&mut self, path: BezPath, rule: Fill, brush: &Brush) {
        match brush {
            Brush::Solid(tint) => self.push(ArtKind::Fill { path, rule, paint: Paint::Solid(*tint) }),
            Brush::Shading(shading) => self.shade(path, rule, shading),
            Brush::Tiling(tiling) => self.tile(path, rule, tiling),
        }
    }

    fn shade(&mut self, path: BezPath, rule: Fill, shading: &Shading) {
        let area: Rect = path.control_box().intersect(self.visible());
        if area.is_zero_area() || !shading.pattern.matrix.inverse().is_finite() {
            return;
        }
        if let Some(gradient) = Gradient::new(&shading.pattern) {
            return self.push(ArtKind::Fill { path, rule, paint: Paint::Gradient(Box::new(gradient)) });
        }
        let (bitmap, transform): (Bitmap, Affine) = sampled(shading, area, pixel_density(self.bounds, area));
        self.budget.spend(bitmap.samples.len());
        self.clipped(path, rule, |this: &mut Self| this.push(ArtKind::Bitmap { bitmap: Arc::new(bitmap), transform }));
    }

    fn tile(&mut self, path: BezPath, rule: Fill, tiling: &Tiling) {
        let Tiling { ref elements, cell, step, matrix, opacity } = *tiling;
        let items: Vec<ArtItem> = Collector::new(self.stand_ins, cell, self.budget).apart(elements);
        let paint: Paint = Paint::Tiling(Box::new(ArtTiling { items, cell, step, transform: matrix }));
        self.grouped(&Compositing { opacity, ..Compositing::NORMAL }, |this: &mut Self| {
            this.push(ArtKind::Fill { path, rule, paint })
        });
    }

    fn glyph(&mut self, font: &Arc<RealFont>, id: GlyphId, transform: Affine, brush: &Brush) {
        if !transform.inverse().is_finite() {
            return;
        }
        if let Brush::Solid(tint) = *brush {
            self.push(ArtKind::Glyph { font: font.clone(), id, transform, tint });
        } else if let Some(outline) = font.glyph(id) {
            self.fill(transform * &outline.path, Fill::NonZero, brush);
        }
    }
}
