//! Which headings are listed, and which of them is being read.

use super::{
    State, arrival,
    atlas::{Heading, Spot},
};
use crate::window::model::Model;

/// A section is being read once its heading is above this share of the view.
const READING_LINE: f64 = 1.0 / 3.0;

pub fn is_open(state: &State, heading: &Heading) -> bool {
    state.folds.get(&heading.key).copied().unwrap_or(heading.starts_open)
}

/// The headings that are not folded away, in order.
pub fn rows(state: &State) -> Vec<usize> {
    let (mut rows, mut deepest) = (Vec::new(), 0);
    for (index, heading) in state.atlas.headings.iter().enumerate() {
        if heading.depth <= deepest {
            rows.push(index);
            deepest = heading.depth + usize::from(is_open(state, heading));
        }
    }
    rows
}

/// The row of the section that is being read, or of the heading that it is folded into.
pub fn current_row(model: &Model, rows: &[usize]) -> Option<usize> {
    let heading = chosen(model).or_else(|| being_read(model))?;
    rows.partition_point(|&row| row <= heading).checked_sub(1)
}

fn chosen(model: &Model) -> Option<usize> {
    let arrival = arrival(model)?;
    let is_chosen = |heading: &Heading| {
        heading.spot() == Some(arrival.spot) && arrival.heading.is_none_or(|key| key == heading.key)
    };
    model.navigation.atlas.headings.iter().position(is_chosen)
}

fn being_read(model: &Model) -> Option<usize> {
    let order = |spot: Spot| (spot.page, spot.top_pt.unwrap_or(0.0) as i64);
    let reached = order(reading_spot(model));
    let headings = model.navigation.atlas.headings.iter().enumerate();
    let placed = headings.filter_map(|(index, heading)| Some((order(heading.spot()?), index)));
    placed.filter(|&(position, _)| position <= reached).max().map(|(_, index)| index)
}

fn reading_spot(model: &Model) -> Spot {
    let layout = model.layout();
    let line = layout.viewport.size.y.min(layout.page_size.y) * READING_LINE;
    // A link to a slide leads to its top edge, and its heading is a little lower.
    if let Some(spot) = arrival(model).map(|arrival| arrival.spot) {
        return Spot { top_pt: Some(spot.top_pt.unwrap_or(0.0).max(line / layout.points_per_pt())), ..spot };
    }
    // The last headings cannot be scrolled up to the line.
    let is_at_end = layout.offset.y > 0.0 && layout.offset.y >= layout.max_offset().y - 0.5;
    let (page, line) =
        if is_at_end { (model.current_page(), layout.viewport.size.y) } else { (layout.page_at(line), line) };
    Spot { page, left_pt: None, top_pt: Some((line - layout.page_corner(page).y) / layout.points_per_pt()) }
}
