//! Chooses what to show of each page.
//!
//! Cropping each page to its own ink would make the text jump about, and cropping all to the ink of all would let one cover
//! undo it. So pages get the crop that suits nearly all on their side of the spread. One with more ink shows that too.

use crate::window::{
    document::Crop,
    page_lines::{Edges, union},
};

/// Around the usual ink. It leaves room for the marks in the margin.
const PADDING_PT: f64 = 20.0;
/// Around ink beyond that.
const LEAST_PADDING_PT: f64 = 3.0;
/// One page in so many may reach beyond each usual edge.
const ODD_ONE_IN: usize = 6;

pub struct InkedPage {
    pub size: [f64; 2],
    pub ink: Option<Edges>,
    pub is_sideways: bool,
}

pub fn choose(pages: &[InkedPage]) -> Vec<Crop> {
    let mut widths: Vec<f64> = pages.iter().map(|page: &InkedPage| page.size[0]).collect();
    widths.sort_by(f64::total_cmp);
    let paper_width: Option<f64> = widths.get(widths.len().saturating_sub(1) / 2).copied();
    let is_usual = |page: &InkedPage| Some(page.size[0]) == paper_width && !page.is_sideways;
    let side = |first: usize| {
        usual_edges(pages.iter().skip(first).step_by(2).filter(|it| is_usual(it)).filter_map(|it| it.ink))
    };
    let usual: Option<[Edges; 2]> = match (side(0), side(1)) {
        (Some(odd), Some(even)) => Some([like(odd, even), like(even, odd)]),
        (odd, even) => odd.or(even).map(|edges: Edges| [edges; 2]),
    };
    let column: f64 = usual.map_or(f64::INFINITY, |[[left, _, right, _], _]| right - left + 2.0 * PADDING_PT);
    let crop = |(index, page): (usize, &InkedPage)| {
        let common: Option<Edges> =
            usual.filter(|_| is_usual(page)).map(|sides: [Edges; 2]| padded(sides[index % 2], PADDING_PT));
        let own: Option<Edges> =
            page.ink.map(|ink: Edges| padded(ink, if common.is_some() { LEAST_PADDING_PT } else { PADDING_PT }));
        let edges: Edges =
            common.into_iter().chain(own).reduce(union).unwrap_or([0.0, 0.0, page.size[0], page.size[1]]);
        let edges: Edges = std::array::from_fn(|side: usize| (edges[side] / page.size[side % 2]).clamp(0.0, 1.0));
        let across: usize = usize::from(page.is_sideways);
        Crop { edges, scale: (column / ((edges[across + 2] - edges[across]) * page.size[across]) + 1e-9).min(1.0) }
    };
    pages.iter().enumerate().map(crop).collect()
}

fn usual_edges(inks: impl Iterator<Item = Edges> + Clone) -> Option<Edges> {
    let edge = |side: usize| {
        let mut outermost_first: Vec<f64> = inks.clone().map(|ink: Edges| ink[side]).collect();
        outermost_first
            .sort_by(|one: &f64, other: &f64| if side < 2 { one.total_cmp(other) } else { other.total_cmp(one) });
        outermost_first.get(outermost_first.len() / ODD_ONE_IN).copied()
    };
    Some([edge(0)?, edge(1)?, edge(2)?, edge(3)?])
}

/// `own`, made as high and as wide as the other side's.
fn like(own: Edges, other: Edges) -> Edges {
    let [left, top, right, bottom]: Edges = union(own, other);
    let width: f64 = (own[2] - own[0]).max(other[2] - other[0]);
    let start: f64 = own[0].min(right - width).max(left);
    [start, top, start + width, bottom]
}

fn padded([left, top, right, bottom]: Edges, by: f64) -> Edges {
    [left - by, top - by, right + by, bottom + by]
}
