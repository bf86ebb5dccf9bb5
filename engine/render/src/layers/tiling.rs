//! Patterns that repeat a cell.

use std::sync::Arc;

use vello_cpu::{
    Image,
    kurbo::{Affine, Rect, Vec2},
    peniko::{Extend, ImageQuality},
};

use super::{bitmap::image_paint, paint::Painter, picture::Node};

/// A cell of more pixels a side is drawn copy by copy.
const MAX_TEXTURE_SIDE: f64 = 256.0;
/// Along each axis. Only a cell that is far larger than its step needs more.
const MAX_COPIES: usize = 64;

pub(super) struct Tiling {
    pub cell: Vec<Node>,
    pub cell_bounds: Rect,
    /// Positive.
    pub step: Vec2,
    /// From the cell's space to the picture's.
    pub matrix: Affine,
}

impl Tiling {
    /// The paint that covers the pixels of `area`, and the matrix from the paint's own pixels.
    pub fn paint(&self, matrix: Affine, area: Rect) -> (Image, Affine) {
        let matrix = matrix * self.matrix;
        let [a, b, c, d, ..] = matrix.as_coeffs();
        let sides = [Vec2::new(a, b).length() * self.step.x, Vec2::new(c, d).length() * self.step.y];
        if sides.iter().all(|&side| side <= MAX_TEXTURE_SIDE) {
            let [width, height] = sides.map(|side| side.ceil().max(1.0));
            let to_texture = Affine::scale_non_uniform(width / self.step.x, height / self.step.y);
            let texture = self.copies(to_texture, width, height, Extend::Repeat);
            (texture, matrix * to_texture.inverse())
        } else {
            let offset = area.origin().to_vec2();
            let texture = self.copies(matrix.then_translate(-offset), area.width(), area.height(), Extend::Pad);
            (texture, Affine::translate(offset))
        }
    }

    /// Paints each copy of the cell that touches a texture.
    fn copies(&self, to_texture: Affine, width: f64, height: f64, extend: Extend) -> Image {
        let (seen, cell) =
            (to_texture.inverse().transform_rect_bbox(Rect::new(0.0, 0.0, width, height)), self.cell_bounds);
        let offsets = |first: f64, last: f64, step: f64| {
            let numbers = (first / step).ceil() as i64..=(last / step).floor() as i64;
            numbers.take(MAX_COPIES).map(move |number| number as f64 * step)
        };
        let mut painter = Painter::for_texture(width as u16, height as u16);
        for y in offsets(seen.y0 - cell.y1, seen.y1 - cell.y0, self.step.y) {
            for x in offsets(seen.x0 - cell.x1, seen.x1 - cell.x0, self.step.x) {
                painter.nodes(&self.cell, to_texture.pre_translate(Vec2::new(x, y)));
            }
        }
        image_paint(Arc::new(painter.finish()), extend, ImageQuality::Medium)
    }
}
