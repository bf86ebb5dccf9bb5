//! The items of a page's artwork.

use std::{f64::consts::SQRT_2, iter::successors, rc::Rc, sync::Arc};

use kurbo::{Affine, BezPath, Join, Rect, Stroke};
use quoin_graphics::{Bitmap, MaskRule, Tint};
use quoin_scene::{GlyphId, RealFont};
use vello_cpu::peniko::{Fill, Mix};

use super::paint::Paint;

/// Each item knows all that clips it, even in a group, so any of them can be drawn or left out by itself.
pub struct ArtItem {
    pub clip: Option<Rc<ArtClip>>,
    pub kind: ArtKind,
}

pub enum ArtKind {
    /// `transform` is from ems.
    Glyph {
        font: Arc<RealFont>,
        id: GlyphId,
        transform: Affine,
        tint: Tint,
    },
    /// What a glyph of a figure's own font says. It paints nothing. `width` is in ems, and `transform` is from them.
    Text {
        text: String,
        width: f64,
        transform: Affine,
    },
    Fill {
        path: BezPath,
        rule: Fill,
        paint: Paint,
    },
    /// `transform` applies to the path and the pen.
    Stroke {
        path: BezPath,
        pen: Box<Stroke>,
        transform: Affine,
        tint: Tint,
    },
    /// `transform` is from pixels, counted from the start of the first row.
    Bitmap {
        bitmap: Arc<Bitmap>,
        transform: Affine,
    },
    Group(Box<ArtGroup>),
}

pub struct ArtClip {
    pub outer: Option<Rc<ArtClip>>,
    pub path: BezPath,
    pub rule: Fill,
    /// Of what it leaves, together with the outer ones.
    pub bounds: Rect,
}

/// Items that are drawn apart, and then laid over the page as one.
pub struct ArtGroup {
    pub items: Vec<ArtItem>,
    pub opacity: f32,
    pub blend: Mix,
    pub mask: Option<Rc<ArtMask>>,
}

pub struct ArtMask {
    pub items: Vec<ArtItem>,
    pub rule: MaskRule,
}

impl ArtItem {
    /// All that it paints is in here.
    pub fn bounds(&self) -> Rect {
        let bounds = self.kind.bounds();
        self.clip.as_ref().map_or(bounds, |clip| bounds.intersect(clip.bounds))
    }
}

impl ArtKind {
    fn bounds(&self) -> Rect {
        match self {
            ArtKind::Glyph { font, id, transform, .. } => {
                transform.transform_rect_bbox(font.glyph(*id).map_or(Rect::ZERO, |outline| outline.bounds))
            }
            ArtKind::Text { .. } => Rect::ZERO,
            ArtKind::Fill { path, .. } => path.control_box(),
            ArtKind::Stroke { path, pen, transform, .. } => {
                let reach =
                    pen.width / 2.0 * if pen.join == Join::Miter { pen.miter_limit.max(SQRT_2) } else { SQRT_2 };
                transform.transform_rect_bbox(path.control_box().inflate(reach, reach)).inflate(0.5, 0.5)
            }
            ArtKind::Bitmap { bitmap, transform } => transform.transform_rect_bbox(bitmap.bounds()),
            ArtKind::Group(group) => group.bounds(),
        }
    }
}

impl ArtGroup {
    pub fn bounds(&self) -> Rect {
        let painted = self.items.iter().map(ArtItem::bounds).filter(|bounds| !bounds.is_zero_area());
        painted.reduce(|all, bounds| all.union(bounds)).unwrap_or_default()
    }
}

/// The clips that a writer has opened, outermost first.
#[derive(Default)]
pub struct OpenClips(Vec<Rc<ArtClip>>);

impl OpenClips {
    /// How many to close, and which to open then.
    pub fn change_to(&mut self, clip: Option<&Rc<ArtClip>>) -> (usize, Vec<Rc<ArtClip>>) {
        if self.0.last().map(Rc::as_ptr) == clip.map(Rc::as_ptr) {
            return (0, Vec::new());
        }
        let mut wanted: Vec<_> = successors(clip, |clip| clip.outer.as_ref()).cloned().collect();
        wanted.reverse();
        let shared = self.0.iter().zip(&wanted).take_while(|(open, wanted)| Rc::ptr_eq(open, wanted)).count();
        let change = (self.0.len() - shared, wanted[shared..].to_vec());
        self.0 = wanted;
        change
    }
}
