//! From pixels to an outline.
//!
//! Scaling the pixels would show their steps at high zoom. So the edge of the ink is followed, and each step is cut
//! from the middle of one side to the middle of the next. That takes as much from the outer corners of a slope as it
//! gives to the inner ones, so strokes keep their weight. A corner between two long sides is meant, and is kept.

use kurbo::{BezPath, Point};

use super::raster::Raster;

/// In pixels: the shortest sides of a corner that is kept, and how far along a side a step is spread.
const CORNER_SIDE: f64 = 3.0;
const MAX_CUT: f64 = 8.0;
const EAST: [i32; 2] = [1, 0];

/// In pixels from the raster's top left corner, with y downwards.
pub fn outline(raster: &Raster) -> BezPath {
    let mut path = BezPath::new();
    let mut top_is_traced = vec![false; raster.width * raster.height];
    for index in 0..top_is_traced.len() {
        let [x, y] = [index % raster.width, index / raster.width].map(|position| position as i32);
        if raster.is_ink([x, y]) && !raster.is_ink([x, y - 1]) && !top_is_traced[index] {
            add_contour(&mut path, &corners(raster, [x, y], &mut top_is_traced));
        }
    }
    path
}

/// Walks round with the ink on the right, from the top of the pixel at `start`. Pixels that touch at a corner join.
fn corners(raster: &Raster, start: [i32; 2], top_is_traced: &mut [bool]) -> Vec<Point> {
    let (mut corners, mut at, mut heading) = (Vec::new(), start, EAST);
    loop {
        if heading == EAST {
            top_is_traced[at[1] as usize * raster.width + at[0] as usize] = true;
        }
        let [dx, dy] = heading;
        at = [at[0] + dx, at[1] + dy];
        let is_ink_ahead = |[x, y]: [i32; 2]| raster.is_ink([at[0] + (dx + x - 1) / 2, at[1] + (dy + y - 1) / 2]);
        let (left, right) = ([dy, -dx], [-dy, dx]);
        if is_ink_ahead(left) || !is_ink_ahead(right) {
            heading = if is_ink_ahead(left) { left } else { right };
            corners.push(Point::new(at[0].into(), at[1].into()));
        }
        if at == start && heading == EAST {
            return corners;
        }
    }
}

fn add_contour(path: &mut BezPath, corners: &[Point]) {
    let count = corners.len();
    let mut points = Vec::with_capacity(2 * count);
    for (index, &corner) in corners.iter().enumerate() {
        let sides = [corners[(index + count - 1) % count] - corner, corners[(index + 1) % count] - corner];
        if count == 4 || sides.iter().all(|side| side.length() >= CORNER_SIDE) {
            points.push(corner);
        } else {
            points.extend(sides.map(|side| corner + side * (MAX_CUT / side.length()).min(0.5)));
        }
    }
    points.dedup();
    path.move_to(points[0]);
    points[1..].iter().for_each(|&point| path.line_to(point));
    path.close_path();
}
