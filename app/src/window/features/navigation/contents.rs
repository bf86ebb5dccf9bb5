//! Which headings are listed, and which of them is being read.

use super::{
    State,
    index::{Heading, PagePoint},
};
use crate::window::document::{DocumentView, Xy};

/// A section is being read once its heading is above this share of the view.
const READING_LINE: f64 = 1.0 / 3.0;

pub fn is_open(state: &State, heading: &Heading) -> bool {
    state.folds.get(&heading.key).copied().unwrap_or(heading.starts_open)
}

/// The headings that are not folded away, in order.
pub fn rows(state: &State) -> Vec<usize> {
    let (mut rows, mut deepest) = (Vec::new(), 0);
    for (index, heading) in state.index.headings.iter().enumerate() {
        if heading.depth <= deepest {
            rows.push(index);
            deepest = heading.depth + usize::from(is_open(state, heading));
        }
    }
    rows
}

/// The row of the section that is being read, or of the heading that it is folded into.
pub fn current_row(state: &State, view: DocumentView, rows: &[usize]) -> Option<usize> {
    let heading = chosen(state, view).or_else(|| being_read(state, view))?;
    rows.partition_point(|&row| row <= heading).checked_sub(1)
}

fn chosen(state: &State, view: DocumentView) -> Option<usize> {
    let last_jump = state.last_jump(view)?;
    let is_chosen = |heading: &Heading| {
        heading.spot() == Some(last_jump.spot) && last_jump.heading.is_none_or(|key| key == heading.key)
    };
    state.index.headings.iter().position(is_chosen)
}

fn being_read(state: &State, view: DocumentView) -> Option<usize> {
    let order = |spot: PagePoint| (spot.page, spot.top_pt.unwrap_or(0.0) as i64);
    let reached = order(reading_spot(state, view));
    let headings = state.index.headings.iter().enumerate();
    let placed = headings.filter_map(|(index, heading)| Some((order(heading.spot()?), index)));
    placed.filter(|&(position, _)| position <= reached).max().map(|(_, index)| index)
}

fn reading_spot(state: &State, view: DocumentView) -> PagePoint {
    let layout = view.layout();
    let line = layout.reading_height() * READING_LINE;
    // A link to a slide leads to its top edge, and its heading is a little lower.
    if let Some(spot) = state.last_jump(view).map(|last_jump| last_jump.spot) {
        return PagePoint { top_pt: Some(spot.top_pt.unwrap_or(0.0).max(line / layout.points_per_pt())), ..spot };
    }
    // The last headings cannot be scrolled up to the line.
    let is_at_end = layout.offset.y > 0.0 && layout.offset.y >= layout.max_offset().y - 0.5;
    let (page, line) =
        if is_at_end { (view.current_page(), layout.viewport.size.y) } else { (layout.page_at(line), line) };
    let cropped: f64 = -layout.orientation(page, 0).turn(Xy::default()).y;
    PagePoint {
        page,
        left_pt: None,
        top_pt: Some((line - layout.page_corner(page).y + cropped) / layout.points_per_pt()),
    }
}
