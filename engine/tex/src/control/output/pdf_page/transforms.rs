//! The matrices of `\pdfsetmatrix`, which move links and destinations with their text. Those in literals do not.

use quoin_boxes::Scaled;
use quoin_boxes::layout::Point;
use quoin_boxes::pdf::Area;

/// As PDF writes it: a point (x, y) goes to (ax + cy + e, bx + dy + f).
type Matrix = [f64; 6];

#[derive(Default)]
pub(super) struct Transforms {
    /// `None` until one is set.
    current: Option<Matrix>,
    /// For each open `\pdfsave`, its place and the matrix before it.
    saved: Vec<(Point, Option<Matrix>)>,
}

impl Transforms {
    pub(super) fn save(&mut self, at: Point) {
        self.saved.push((at, self.current));
    }

    /// Returns where the matching `\pdfsave` was.
    pub(super) fn restore(&mut self) -> Option<Point> {
        let (at, matrix): (Point, Option<Matrix>) = self.saved.pop()?;
        self.current = matrix;
        Some(at)
    }

    pub(super) fn open_saves(&self) -> usize {
        self.saved.len()
    }

    pub(super) fn is_in_force(&self) -> bool {
        self.current.is_some()
    }

    /// Turns or scales what follows about a point of the paper.
    pub(super) fn apply(&mut self, [a, b, c, d]: [f64; 4], centre: [Scaled; 2]) {
        let outer: Matrix = self.current.unwrap_or([1.0, 0.0, 0.0, 1.0, 0.0, 0.0]);
        let [x, y]: [f64; 2] = centre.map(|length: Scaled| f64::from(length.0));
        let turned = |[x, y]: [f64; 2]| [outer[0] * x + outer[2] * y, outer[1] * x + outer[3] * y];
        let [[a, b], [c, d], [e, f]] = [[a, b], [c, d], [x - a * x - c * y, y - b * x - d * y]].map(turned);
        self.current = Some([a, b, c, d, e + outer[4], f + outer[5]]);
    }

    /// The least upright rectangle around where an area lands.
    pub(super) fn cover(&self, area: Area) -> Area {
        let Some([a, b, c, d, e, f]) = self.current else { return area };
        let Area { left, bottom, right, top } = area;
        let corners: [[f64; 2]; 4] =
            [[left, bottom], [left, top], [right, bottom], [right, top]].map(|it| it.map(|length| f64::from(length.0)));
        let range = |along: &dyn Fn([f64; 2]) -> f64| {
            let mut places: [Scaled; 4] = corners.map(|corner: [f64; 2]| Scaled::round(along(corner)));
            places.sort_unstable();
            (places[0], places[3])
        };
        let ((left, right), (bottom, top)) = (range(&|[x, y]| a * x + c * y + e), range(&|[x, y]| b * x + d * y + f));
        Area { left, bottom, right, top }
    }
}
