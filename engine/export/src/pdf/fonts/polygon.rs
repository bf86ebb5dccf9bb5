//! Thins out the polygons that are traced from bitmaps. They have a corner at each step between pixels, which makes a
//! font several times as large as it need be.

use kurbo::{BezPath, Line, ParamCurveNearest, PathEl, Point};

/// In thousandths of an em: a quarter of a pixel in a font of 10 points at 1200 dpi.
const TOLERANCE: f64 = 1.5;

/// `path` is in thousandths of an em, and the result in whole ones. `None` if it has curves.
pub fn thinned(path: &BezPath) -> Option<BezPath> {
    let mut result: BezPath = BezPath::new();
    for contour in path.elements().chunk_by(|_, next: &PathEl| !matches!(next, PathEl::MoveTo(_))) {
        let corner = |element: &PathEl| match element {
            PathEl::MoveTo(point) | PathEl::LineTo(point) => Some(*point),
            PathEl::ClosePath => contour[0].end_point(),
            PathEl::QuadTo(..) | PathEl::CurveTo(..) => None,
        };
        let corners: Vec<Point> = contour.iter().map(corner).collect::<Option<_>>()?;
        result.move_to(corners[0].round());
        // The stretches that are still to be drawn, the next one last.
        let mut waiting: Vec<&[Point]> = vec![&corners];
        while let Some(stretch) = waiting.pop() {
            match farthest(stretch) {
                Some(index) => waiting.extend([&stretch[index..], &stretch[..=index]]),
                None => result.line_to(stretch[stretch.len() - 1].round()),
            }
        }
    }
    Some(result)
}

/// The corner that is farthest from the line between the ends, if it is too far to leave out.
fn farthest(stretch: &[Point]) -> Option<usize> {
    let chord: Line = Line::new(stretch[0], stretch[stretch.len() - 1]);
    let distances = (1..stretch.len() - 1).map(|index: usize| (index, chord.nearest(stretch[index], 0.0).distance_sq));
    let (index, squared): (usize, f64) = distances.max_by(|one, other| one.1.total_cmp(&other.1))?;
    (squared > TOLERANCE * TOLERANCE).then_some(index)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_steps_go_and_corners_stay() {
        let thin = |path| thinned(&BezPath::from_svg(path).expect("a path")).map(|path| path.to_svg());
        let expected = "M0,0 L100,0 L100,50 L0,0 M7,7 L7,7";
        assert_eq!(thin("M0,0 L30,1 L60,-1 L100.2,0 L100,50 L50,26 Z M7,7").as_deref(), Some(expected));
        assert_eq!(thin("M0,0 Q5,5 9,0 Z"), None);
    }
}
