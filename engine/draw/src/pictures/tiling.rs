//! Patterns that repeat a cell.

use std::sync::Arc;

use kurbo::{Affine, Rect, Vec2};
use quoin_graphics::{Tiling, anchored_near, image_paint};
use vello_cpu::{
    Image,
    peniko::{Extend, ImageQuality},
};

use super::painter::PicturePainter;

/// A cell of more pixels a side is drawn copy by copy.
const MAX_TEXTURE_SIDE: f64 = 256.0;
/// Along each axis. Only a cell that is far larger than its step needs more.
const MAX_COPIES: usize = 64;

/// The paint that covers the pixels of `area`, and the matrix from the paint's own pixels.
pub fn tiling_paint(tiling: &Tiling, matrix: Affine, area: Rect) -> (Image, Affine) {
    let matrix = matrix * tiling.matrix;
    let [a, b, c, d, ..] = matrix.as_coeffs();
    let sides = [Vec2::new(a, b).length() * tiling.step.x, Vec2::new(c, d).length() * tiling.step.y];
    if sides.iter().all(|&side| side <= MAX_TEXTURE_SIDE) {
        let [width, height] = sides.map(|side| side.ceil().max(1.0));
        let to_texture = Affine::scale_non_uniform(width / tiling.step.x, height / tiling.step.y);
        let texture = copies(tiling, to_texture, width, height, Extend::Repeat);
        (texture, anchored_near(area, matrix * to_texture.inverse(), Vec2::new(width, height)))
    } else {
        let offset = area.origin().to_vec2();
        let texture = copies(tiling, matrix.then_translate(-offset), area.width(), area.height(), Extend::Pad);
        (texture, Affine::translate(offset))
    }
}

/// Paints each copy of the cell that touches a texture.
fn copies(tiling: &Tiling, to_texture: Affine, width: f64, height: f64, extend: Extend) -> Image {
    let (seen, cell) = (to_texture.inverse().transform_rect_bbox(Rect::new(0.0, 0.0, width, height)), tiling.cell);
    let offsets = |first: f64, last: f64, step: f64| {
        let numbers = (first / step).ceil() as i64..=(last / step).floor() as i64;
        numbers.take(MAX_COPIES).map(move |number| number as f64 * step)
    };
    let mut painter = PicturePainter::for_texture(width as u16, height as u16);
    for y in offsets(seen.y0 - cell.y1, seen.y1 - cell.y0, tiling.step.y) {
        for x in offsets(seen.x0 - cell.x1, seen.x1 - cell.x0, tiling.step.x) {
            painter.elements(&tiling.elements, to_texture.pre_translate(Vec2::new(x, y)));
        }
    }
    image_paint(Arc::new(painter.finish()), extend, ImageQuality::Medium)
}
