//! What runs off the paper, and the room that is made beside a page to show it.

use quoin_boxes::units::POINTS_PER_INCH;

/// Around the part that is shown.
const MARGIN_PT: f64 = 6.0;
/// Less than this is rounding.
const LEAST_PT: f64 = 0.5;
/// On each side, in multiples of the paper's size.
const MOST_SHEETS: f64 = 3.0;

/// A rectangle of a page that may reach beyond its paper.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Overhang {
    /// From 0.
    pub page: usize,
    /// Left, top, right and bottom, from the top left corner of the paper before it is turned.
    pub edges_pt: [f64; 4],
}

/// What one page needs beside its place, in inches of the page as it is shown. The default is none.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct OverhangRoom {
    pub page: usize,
    pub right: f64,
    pub below: f64,
}

impl Overhang {
    /// `None` if the rectangle is all on paper of this size.
    pub fn of(page: usize, [left, top, width, height]: [f64; 4], paper_pt: [f64; 2]) -> Option<Overhang> {
        let edges: [f64; 4] = [left, top, left + width, top + height];
        let runs_off: bool = beyond(edges, paper_pt).iter().any(|&length: &f64| length > LEAST_PT);
        let edge = |side: usize| {
            let (length, margin): (f64, f64) = (paper_pt[side % 2], if side < 2 { -MARGIN_PT } else { MARGIN_PT });
            (edges[side] + margin).max(-MOST_SHEETS * length).min((1.0 + MOST_SHEETS) * length)
        };
        runs_off.then(|| Overhang { page, edges_pt: std::array::from_fn(edge) })
    }

    /// For paper of this size in inches, which is turned clockwise and then [made to fit](super::Orientation).
    pub fn room(self, [width, height]: [f64; 2], degrees: u16) -> OverhangRoom {
        let mut sides: [f64; 4] = beyond(self.edges_pt.map(|pt: f64| pt / POINTS_PER_INCH), [width, height]);
        sides.rotate_right(usize::from(degrees / 90 % 4));
        let scale: f64 = if degrees.is_multiple_of(180) { 1.0 } else { (width / height).min(height / width) };
        OverhangRoom { page: self.page, right: sides[2] * scale, below: sides[3] * scale }
    }
}

/// How far each edge lies outside the paper.
fn beyond([left, top, right, bottom]: [f64; 4], [width, height]: [f64; 2]) -> [f64; 4] {
    [-left, -top, right - width, bottom - height].map(|length: f64| length.max(0.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_runs_off_the_top_of_a_turned_page_gets_room_at_its_right() {
        let paper_pt = [4.0 * POINTS_PER_INCH, 8.0 * POINTS_PER_INCH];
        assert_eq!(Overhang::of(3, [0.0, 10.0, paper_pt[0], 20.0], paper_pt), None);
        let overhang = Overhang::of(3, [50.0, MARGIN_PT - POINTS_PER_INCH, 20.0, 300.0], paper_pt).unwrap();
        assert_eq!(overhang.room([4.0, 8.0], 90), OverhangRoom { page: 3, right: 0.5, below: 0.0 });
        assert_eq!(overhang.room([4.0, 8.0], 180), OverhangRoom { page: 3, right: 0.0, below: 1.0 });
    }
}
