//! Collects a glyph's contours as a path.

use kurbo::{BezPath, Point};
use skrifa::outline::OutlinePen;

#[derive(Default)]
pub struct PathBuilder {
    pub path: BezPath,
    /// Where the next contour starts. Held back so that a bare move never reaches the path or its bounds.
    start: Point,
    is_drawing: bool,
}

impl PathBuilder {
    fn contour(&mut self) -> &mut BezPath {
        if !std::mem::replace(&mut self.is_drawing, true) {
            self.path.move_to(self.start);
        }
        &mut self.path
    }
}

impl OutlinePen for PathBuilder {
    fn move_to(&mut self, x: f32, y: f32) {
        OutlinePen::close(self);
        self.start = point(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.contour().line_to(point(x, y));
    }

    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        self.contour().quad_to(point(cx, cy), point(x, y));
    }

    fn curve_to(&mut self, cx0: f32, cy0: f32, cx1: f32, cy1: f32, x: f32, y: f32) {
        self.contour().curve_to(point(cx0, cy0), point(cx1, cy1), point(x, y));
    }

    fn close(&mut self) {
        if std::mem::take(&mut self.is_drawing) {
            self.path.close_path();
        }
    }
}

fn point(x: f32, y: f32) -> Point {
    Point::new(x.into(), y.into())
}
