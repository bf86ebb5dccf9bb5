//! From scaled points around TeX's origin to points on the paper.

use quoin_boxes::{
    BoxNode, Page, Scaled,
    layout::{Placed, Point},
    units::ORIGIN_PT,
};
use quoin_scene::Transform;

/// A node's reference point and its size as set.
#[derive(Clone, Copy, Default)]
pub(crate) struct NodeFrame {
    pub origin: Point,
    pub width: Scaled,
    pub height: Scaled,
    pub depth: Scaled,
}

impl NodeFrame {
    pub fn of(placed: &Placed) -> NodeFrame {
        NodeFrame { origin: placed.origin, width: placed.width, height: placed.height, depth: placed.depth }
    }

    pub fn of_box(found: &BoxNode, origin: Point) -> NodeFrame {
        NodeFrame { origin, width: found.width, height: found.height, depth: found.depth }
    }

    pub(super) fn extent(self) -> ScaledRect {
        let (h, v) = (self.origin.h.0, self.origin.v.0);
        let (right, top, bottom) =
            (h.saturating_add(self.width.0), v.saturating_sub(self.height.0), v.saturating_add(self.depth.0));
        ScaledRect { left: h.min(right), right: h.max(right), top: top.min(bottom), bottom: top.max(bottom) }
    }
}

/// A rectangle in scaled points, with its edges.
#[derive(Clone, Copy)]
pub(super) struct ScaledRect {
    pub left: i32,
    pub top: i32,
    pub right: i32,
    pub bottom: i32,
}

impl ScaledRect {
    pub const NOWHERE: ScaledRect = ScaledRect { left: i32::MAX, top: i32::MAX, right: i32::MIN, bottom: i32::MIN };

    pub fn union(self, other: ScaledRect) -> ScaledRect {
        let (left, top) = (self.left.min(other.left), self.top.min(other.top));
        ScaledRect { left, top, right: self.right.max(other.right), bottom: self.bottom.max(other.bottom) }
    }

    /// The least that holds its image.
    pub fn transformed(self, transform: Transform) -> ScaledRect {
        if !transform.moves() {
            return self;
        }
        let edges: [f64; 4] = [self.left, self.top, self.right, self.bottom].map(f64::from);
        let [left, top, right, bottom]: [i32; 4] = transform.bounds(edges).map(|edge: f64| edge.round() as i32);
        ScaledRect { left, top, right, bottom }
    }

    pub fn holds(self, other: ScaledRect) -> bool {
        self.left <= other.left && self.top <= other.top && other.right <= self.right && other.bottom <= self.bottom
    }

    pub fn meets(self, other: ScaledRect) -> bool {
        self.left.max(other.left) <= self.right.min(other.right)
            && self.top.max(other.top) <= self.bottom.min(other.bottom)
    }
}

/// A page's magnification, which moves everything but TeX's origin.
#[derive(Clone, Copy)]
pub(crate) struct PaperScale {
    scale: f64,
}

impl PaperScale {
    pub fn of(page: &Page) -> PaperScale {
        PaperScale { scale: f64::from(page.magnification) / 1000.0 }
    }

    pub(super) fn point_pt(self, point: Point) -> [f64; 2] {
        [point.h, point.v].map(|length| ORIGIN_PT + length.to_points() * self.scale)
    }

    /// Left, top, width and height plus depth. Scaled points are exact as floats, and cannot overflow there.
    pub fn rect_pt(self, frame: NodeFrame) -> [f64; 4] {
        let [h, v, width, height, depth] =
            [frame.origin.h, frame.origin.v, frame.width, frame.height, frame.depth].map(Scaled::to_points);
        let scale = self.scale;
        [ORIGIN_PT + h * scale, ORIGIN_PT + (v - height) * scale, width * scale, (height + depth) * scale]
    }

    /// Where a point that TeX has placed is drawn.
    pub(super) fn drawn_point_pt(self, point: Point, transform: Transform) -> [f64; 2] {
        let drawn: [f64; 2] = transform.point([point.h.0.into(), point.v.0.into()]);
        drawn.map(|length: f64| ORIGIN_PT + length / f64::from(Scaled::POINT.0) * self.scale)
    }

    /// As [`PaperScale::rect_pt`], but under a transform it is the least upright rectangle around what is drawn.
    pub fn drawn_rect_pt(self, frame: NodeFrame, transform: Transform) -> [f64; 4] {
        if transform.moves() { self.area_pt(frame.extent().transformed(transform)) } else { self.rect_pt(frame) }
    }

    pub(super) fn area_pt(self, extent: ScaledRect) -> [f64; 4] {
        let [left, top] = self.point_pt(Point { h: Scaled(extent.left), v: Scaled(extent.top) });
        let [right, bottom] = self.point_pt(Point { h: Scaled(extent.right), v: Scaled(extent.bottom) });
        [left, top, right - left, bottom - top]
    }

    pub(super) fn extent(self, [left, top, width, height]: [f64; 4]) -> ScaledRect {
        let [left, top, right, bottom] = [left, top, left + width, top + height]
            .map(|pt| ((pt - ORIGIN_PT) / self.scale * f64::from(Scaled::POINT.0)).round() as i32);
        ScaledRect { left, top, right, bottom }
    }
}
