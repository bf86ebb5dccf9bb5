//! Where a repeating texture is put.

use kurbo::{Affine, Point, Rect, Vec2};

const MAX_TEXTURE_COORDINATE: f64 = (1 << 21) as f64;
/// How far outside a shape `vello_cpu` may sample its paint.
const STRIP_PIXELS: f64 = 8.0;

/// Moves a repeating texture by whole periods, so that the pixels of `area` have small coordinates in it. `vello_cpu` wraps them in
/// 32-bit floats, and would read outside the texture if they were large.
pub fn anchored_near(area: Rect, from_texture: Affine, period: Vec2) -> Affine {
    let corner: Point = from_texture.inverse() * area.origin();
    let whole_periods: Vec2 = Vec2::new(corner.x - corner.x % period.x, corner.y - corner.y % period.y);
    let anchored: Affine = from_texture.pre_translate(whole_periods);
    let Rect { x0, y0, x1, y1 }: Rect =
        anchored.inverse().transform_rect_bbox(area.inflate(STRIP_PIXELS, STRIP_PIXELS));
    // Otherwise thousands of cells fall on each pixel, and it no longer matters where they lie.
    let is_near: bool = [x0, y0, x1, y1].iter().all(|edge: &f64| edge.abs() < MAX_TEXTURE_COORDINATE);
    if is_near { anchored } else { Affine::IDENTITY }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_from_far_away_is_moved_by_whole_periods() {
        let far = Affine::translate((-3e9 - 1.0, 0.0));
        let near = anchored_near(Rect::new(0.0, 0.0, 9.0, 9.0), far, Vec2::new(3.0, 3.0));
        assert_eq!(near, Affine::translate((-1.0, 0.0)));
    }
}
