//! Chooses the part of a page that shows a target.

use crate::window::page_lines::{Edges, Line, union};

/// At the sides of the target's column.
const PADDING_PT: f64 = 10.0;
/// Lines further above or below the target say nothing of its column.
const COLUMN_REACH_PT: f64 = 250.0;
/// What is shown above and below the top of a target's line. A figure stands above its caption, and a table on either side.
const AROUND_TEXT_PT: [f64; 2] = [26.0, 84.0];
const AROUND_FIGURE_PT: [f64; 2] = [210.0, 48.0];
const AROUND_TABLE_PT: [f64; 2] = [110.0, 130.0];
/// An anchor that is further than this above any text stands over a picture.
const PICTURE_PT: f64 = 48.0;
const NARROWEST_PT: f64 = 200.0;
const TALLEST_PT: f64 = 340.0;

/// The part, and the target's line. A target at the paper's corner is the whole page.
pub fn around(lines: &[Line], [x, y]: [f64; 2], [width, height]: [f64; 2]) -> (Edges, Option<Edges>) {
    let distance = |line: &&Line| ((line.edges[1] - y).abs() + 0.25 * (line.edges[0] - x).max(0.0)) as u64;
    let after = lines.iter().filter(|line: &&Line| line.edges[3] > y + 3.0 && line.edges[2] > x && y > 0.0);
    let Some(line) = after.min_by_key(distance) else { return ([0.0, 0.0, width, height], None) };
    let [left, top, right, _]: Edges = line.edges;
    let is_in_column = |it: &Edges| it[0] < right && it[2] > left && (it[1] - top).abs() < COLUMN_REACH_PT;
    let column: Edges = lines.iter().map(|it: &Line| it.edges).filter(is_in_column).fold(line.edges, union);
    let [above, below]: [f64; 2] = match line.words[0].text.to_lowercase() {
        word if word.starts_with("fig") || word.starts_with("abb") => AROUND_FIGURE_PT,
        word if word.starts_with("tab") => AROUND_TABLE_PT,
        _ => AROUND_TEXT_PT,
    };
    let start: f64 = if top - y > PICTURE_PT { y.min(top - above) } else { top - above };
    let part: Edges = [
        column[0].min(x) - PADDING_PT,
        start,
        column[2].max(column[0] + NARROWEST_PT) + PADDING_PT,
        (top + below).min(start + TALLEST_PT),
    ];
    let on_paper: Edges = std::array::from_fn(|side: usize| part[side].clamp(0.0, [width, height][side % 2].max(0.0)));
    if on_paper[0] < on_paper[2] && on_paper[1] < on_paper[3] {
        (on_paper, Some(line.edges))
    } else {
        ([0.0, 0.0, width, height], None)
    }
}
