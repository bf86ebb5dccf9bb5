//! Breaking a horizontal list into the lines whose badnesses have the least sum of squares.
//!
//! A *gap* is a run of glue, penalties and places to divide a word. A line may end at a gap, all of which then
//! vanishes. Only the first line has a width of its own, so the best way to reach a gap is all that matters about it.

use std::ops::Range;

use quoin_boxes::{Axis, Char, Scaled};

use crate::fonts::Fonts;
use crate::layout::hlist::{self, HItem, HYPHEN_PENALTY};
use crate::layout::hyphenation;
use crate::layout::justify::Extent;

/// For dividing a word or formula with less than half a line to go.
const LAST_LINE_PENALTY: f64 = 20.0;
/// How many places back a line may begin, and how long a word is measured in one piece. Both keep the search linear.
const MOST_PLACES_IN_LINE: usize = 1000;
const LONGEST_WORD: usize = 64;

#[derive(Clone, Copy)]
pub(crate) struct LineShape {
    pub(crate) first_width: Scaled,
    pub(crate) width: Scaled,
    pub(crate) is_ragged: bool,
    /// The last line has to be filled like the others.
    pub(crate) ends_full: bool,
}

struct Breakpoint {
    gap: Range<usize>,
    penalty: f64,
    sign: Option<Char>,
    divides: bool,
    /// The list's extent up to the end of a line that ends here, and up to the start of the next.
    end: Extent,
    start: Extent,
}

pub(crate) fn into_lines(items: Vec<HItem>, shape: LineShape, fonts: &Fonts) -> Vec<Vec<HItem>> {
    let items = with_discretionaries(items, fonts);
    let places = places(&items, fonts);
    let chosen = choose(&places, shape);
    let line = |pair: &[usize]| {
        let (from, to) = (&places[pair[0]], &places[pair[1]]);
        let sign = to.sign.map(|sign| HItem::Letter(sign, '-'));
        items[from.gap.end..to.gap.start].iter().cloned().chain(sign).collect()
    };
    chosen.windows(2).map(line).collect()
}

/// Adds the places inside words, and after hyphens and dashes.
fn with_discretionaries(items: Vec<HItem>, fonts: &Fonts) -> Vec<HItem> {
    let typed = |item: &HItem| if let HItem::Letter(_, typed) = item { Some(*typed) } else { None };
    let is_lowercase = |item: &HItem| typed(item).is_some_and(|typed| typed.is_ascii_lowercase());
    let is_dash = |item: &HItem| matches!(typed(item), Some('-' | '–' | '—'));
    let forbids = |item: Option<&HItem>| match item {
        Some(HItem::Letter(_, typed)) => typed.is_alphanumeric() || *typed == '-',
        other => matches!(other, Some(HItem::Discretionary { .. } | HItem::Penalty(_) | HItem::NoBreak)),
    };
    let (mut all, mut at) = (Vec::with_capacity(items.len() * 5 / 4), 0);
    for run in items.chunk_by(|one, next| is_lowercase(one) && is_lowercase(next)) {
        at += run.len();
        let is_word = run.len() > 4 && !forbids(all.last()) && !forbids(items.get(at));
        let hyphens =
            if is_word { hyphenation::places(&String::from_iter(run.iter().filter_map(typed))) } else { Vec::new() };
        for (count, item) in (1..).zip(run) {
            all.push(item.clone());
            if let HItem::Letter(glyph, _) = *item
                && hyphens.binary_search(&count).is_ok()
                && fonts.face(glyph.font).metrics.glyph(b'-').is_some()
            {
                all.push(HItem::Discretionary { penalty: HYPHEN_PENALTY, sign: Some(Char { code: b'-', ..glyph }) });
            }
        }
        if is_dash(&run[0]) && items.get(at).is_some_and(|next| !is_dash(next)) {
            all.push(HItem::Penalty(0));
        }
    }
    all
}

/// The start of the list, each gap where a line may end, and the end of the list.
fn places(items: &[HItem], fonts: &Fonts) -> Vec<Breakpoint> {
    let extent = |items: &[HItem], sign: Option<Char>| {
        let sign = sign.map(|sign| HItem::Letter(sign, '-'));
        Extent::of_all(&hlist::nodes(items.iter().chain(&sign), fonts), Axis::Horizontal, fonts)
    };
    let edge = |at: usize, total: Extent| Breakpoint {
        gap: at..at,
        penalty: 0.0,
        sign: None,
        divides: false,
        end: total,
        start: total,
    };
    // The extent of all that comes before each word or other item.
    let is_in_word = |item: &HItem| !matches!(item, HItem::Node(_) | HItem::Glue(..));
    let words =
        items.chunk_by(|one, next| is_in_word(one) && is_in_word(next)).flat_map(|word| word.chunks(LONGEST_WORD));
    let mut totals = vec![(0, Extent::default())];
    for word in words {
        let (at, total) = totals[totals.len() - 1];
        totals.push((at + word.len(), total + extent(word, None)));
    }
    let (mut places, mut at) = (vec![edge(0, Extent::default())], 0);
    for run in items.chunk_by(|one, next| one.is_gap() && next.is_gap()) {
        let gap = at..at + run.len();
        at = gap.end;
        if let Some((penalty, sign, divides)) = cost(run).filter(|_| gap.start > 0 && gap.end < items.len()) {
            let (before, total_before) = totals[totals.partition_point(|(at, _)| *at < gap.start) - 1];
            let (after, total_after) = totals[totals.partition_point(|(at, _)| *at < gap.end)];
            let end = total_before + extent(&items[before..gap.start], sign);
            let start = total_after - extent(&items[gap.end..after], None);
            places.push(Breakpoint { gap, penalty, sign, divides, end, start });
        }
    }
    places.push(edge(items.len(), totals[totals.len() - 1].1));
    places
}

/// If a line may end at a gap: the penalty, the sign that ends the line, and whether a word or formula is divided.
fn cost(gap: &[HItem]) -> Option<(f64, Option<Char>, bool)> {
    let (mut given, mut is_space, mut discretionary) = (None, false, None);
    for item in gap {
        match *item {
            HItem::Glue(_, may_break) => is_space |= may_break,
            HItem::Penalty(penalty) => *given.get_or_insert(0.0) += f64::from(penalty),
            HItem::Discretionary { penalty, sign } => discretionary = Some((f64::from(penalty), sign)),
            _ => return None,
        }
    }
    match discretionary.filter(|_| !is_space) {
        Some((penalty, sign)) => Some((penalty + given.unwrap_or(0.0), sign, true)),
        None => given.or(is_space.then_some(0.0)).map(|penalty| (penalty, None, false)),
    }
}

/// The indices of the places, from the first to the last. A line is too long only where it has no place to break.
fn choose(places: &[Breakpoint], shape: LineShape) -> Vec<usize> {
    let total = places[places.len() - 1].end.size;
    // For each place: by how much lines have had to be too long, the sum of squares, and the place before.
    let mut best: Vec<(f64, f64, usize)> = vec![(0.0, 0.0, 0)];
    for (index, to) in places.iter().enumerate().skip(1) {
        let is_late = to.divides && total - to.start.size < f64::from(shape.width.0) / 2.0;
        let penalty = to.penalty + if is_late { LAST_LINE_PENALTY } else { 0.0 };
        let mut way = (f64::INFINITY, 0.0, index - 1);
        for from in (index.saturating_sub(MOST_PLACES_IN_LINE)..index).rev() {
            let width = f64::from(if from == 0 { shape.first_width } else { shape.width }.0);
            let mut line = to.end - places[from].start;
            line.shrink = if shape.is_ragged { 0.0 } else { line.shrink };
            line.fill += f64::from(index + 1 == places.len() && !shape.ends_full);
            let (excess, badness) =
                line.excess(width).map_or((0.0, line.finite_badness(width)), |excess| (excess, 0.0));
            let cost = (best[from].0 + excess, best[from].1 + (badness + penalty).max(0.0).powi(2), from);
            if (excess == 0.0 || from + 1 == index) && (cost.0, cost.1) <= (way.0, way.1) {
                way = cost;
            }
            if line.excess(f64::from(shape.width.max(shape.first_width).0)).is_some() {
                break;
            }
        }
        best.push(way);
    }
    let mut chosen = Vec::from_iter(std::iter::successors(Some(places.len() - 1), |&at| (at > 0).then(|| best[at].2)));
    chosen.reverse();
    chosen
}

#[test]
fn the_breaks_are_the_best_of_all_that_there_are() {
    let mut seed = 1977_u32;
    for _ in 0..200 {
        let (mut total, mut places) = (Extent::default(), Vec::new());
        for at in 0..12 {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let penalty = if at < 11 { f64::from(seed >> 30) * 10.0 } else { 0.0 };
            places.push(Breakpoint { gap: at..at, penalty, sign: None, divides: false, end: total, start: total });
            total = total + Extent { size: f64::from(seed >> 14) + 1e5, stretch: 4e4, shrink: 3e4, fill: 0.0 };
        }
        let sum = |chosen: &[usize]| -> f64 {
            let badness = |pair: &[usize]| (places[pair[1]].end - places[pair[0]].start).badness(8e5);
            chosen.windows(2).map(|pair| (badness(pair) + places[pair[1]].penalty).powi(2)).sum()
        };
        let subsets = (0..1 << 10).map(|bits| Vec::from_iter((0..12).filter(|at| (bits << 1 | 0x801) >> at & 1 == 1)));
        let least = subsets.map(|chosen| sum(&chosen)).fold(f64::INFINITY, f64::min);
        let shape =
            LineShape { first_width: Scaled(800_000), width: Scaled(800_000), is_ragged: false, ends_full: true };
        assert_eq!(sum(&choose(&places, shape)), least);
    }
}
