//! The marks of a page.

use std::{f64::consts::SQRT_2, iter::successors, rc::Rc, sync::Arc};

use hayro_interpret::BlendMode;
use vello_cpu::{
    kurbo::{Affine, BezPath, Join, Rect, Stroke},
    peniko::Fill,
};

use super::{Bitmap, Paint, Tint};
use crate::{RealFont, layers::MaskRule};

/// Each item knows all that clips it, even in a group, so any of them can be drawn or left out by itself.
pub struct Item {
    pub clip: Option<Rc<Clip>>,
    pub mark: Mark,
}

pub enum Mark {
    /// `transform` is from ems.
    Glyph {
        font: Arc<RealFont>,
        code: u8,
        transform: Affine,
        tint: Tint,
    },
    /// What a glyph of a figure's own font says. It paints nothing. `width` is in ems, and `transform` is from them.
    Letter {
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
        bitmap: Rc<Bitmap>,
        transform: Affine,
    },
    Group(Box<Group>),
}

pub struct Clip {
    pub outer: Option<Rc<Clip>>,
    pub path: BezPath,
    pub rule: Fill,
    /// Of what it leaves, together with the outer ones.
    pub bounds: Rect,
}

/// Items that are drawn apart, and then laid over the page as one.
pub struct Group {
    pub items: Vec<Item>,
    pub opacity: f32,
    pub blend: BlendMode,
    pub mask: Option<Rc<Mask>>,
}

pub struct Mask {
    pub items: Vec<Item>,
    pub rule: MaskRule,
}

impl Item {
    /// All that it paints is in here.
    pub fn bounds(&self) -> Rect {
        let bounds = self.mark.bounds();
        self.clip.as_ref().map_or(bounds, |clip| bounds.intersect(clip.bounds))
    }
}

impl Mark {
    fn bounds(&self) -> Rect {
        match self {
            Mark::Glyph { font, code, transform, .. } => {
                transform.transform_rect_bbox(font.glyph(*code).map_or(Rect::ZERO, |outline| outline.bounds))
            }
            Mark::Letter { .. } => Rect::ZERO,
            Mark::Fill { path, .. } => path.control_box(),
            Mark::Stroke { path, pen, transform, .. } => {
                let reach =
                    pen.width / 2.0 * if pen.join == Join::Miter { pen.miter_limit.max(SQRT_2) } else { SQRT_2 };
                transform.transform_rect_bbox(path.control_box().inflate(reach, reach)).inflate(0.5, 0.5)
            }
            Mark::Bitmap { bitmap, transform } => transform.transform_rect_bbox(bitmap.bounds()),
            Mark::Group(group) => group.bounds(),
        }
    }
}

impl Group {
    pub fn bounds(&self) -> Rect {
        let painted = self.items.iter().map(Item::bounds).filter(|bounds| !bounds.is_zero_area());
        painted.reduce(|all, bounds| all.union(bounds)).unwrap_or_default()
    }
}

/// The clips that a writer has opened, outermost first.
#[derive(Default)]
pub struct OpenClips(Vec<Rc<Clip>>);

impl OpenClips {
    /// How many to close, and which to open then.
    pub fn change_to(&mut self, clip: Option<&Rc<Clip>>) -> (usize, Vec<Rc<Clip>>) {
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
