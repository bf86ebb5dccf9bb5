//! Compares two editions by what their pages say: first the pages, then the lines of those that differ, then the words.
//!
//! The sources could tell what was typed, but not what a changed macro did, and a DVI file has none. Pixels would tell that
//! everything after a new line has changed. So a line that has only moved, as footnotes and floats do, is no change, and
//! neither is a word that is hyphenated anew.

use std::{collections::HashMap, hash::Hash, ops::Range, sync::Arc};

use imara_diff::{Algorithm, Diff, Hunk, InternedInput};
use quoin_live::PageSource;

use crate::window::{
    document::{LineMove, Spot, TextMoves},
    page_lines::{self, Edges, Line, Word},
};

#[derive(Debug)]
pub struct Comparison {
    pub moves: TextMoves,
    /// On the new pages, in their order. Where words were only taken out, the rectangle has no width.
    pub changed: Vec<(usize, Edges)>,
}

struct PlacedLine {
    page: usize,
    line: Line,
    /// What it is compared by. A head or a foot may count frames, so its digits are left out.
    key: String,
    is_head_or_foot: bool,
}

impl PlacedLine {
    fn spot(&self) -> Spot {
        Spot { page: self.page, point_pt: [self.line.edges[0], self.line.edges[3]] }
    }
}

/// A word with its parts, of which a hyphenated one has two.
type PlacedWord = (String, Vec<(usize, Edges)>);

/// `None` if the pages are the same.
pub fn compare(
    old: &[PageSource],
    new: &[PageSource],
    old_edition: u64,
    lines_of: &mut dyn FnMut(&PageSource) -> Arc<[Line]>,
) -> Option<Comparison> {
    let hunks: Vec<[Range<usize>; 2]> = differences([old, new].map(|it| it.iter().map(PageSource::content_hash)));
    let first_new: usize = hunks.first()?[1].start.min(new.len().checked_sub(1)?);
    let moves: TextMoves =
        TextMoves { old_edition, pages: counterparts(&hunks, old.len(), new.len()), lines: Vec::new() };
    let mut found: Comparison = Comparison { moves, changed: Vec::new() };
    for [before, after] in hunks {
        found.add(&placed_lines(old, before, lines_of), &placed_lines(new, after, lines_of));
    }
    // A drawing or a space has changed, and only the page is known.
    if found.changed.is_empty() {
        found.changed.push((first_new, [0.0; 4]));
    }
    Some(found)
}

impl Comparison {
    fn add(&mut self, old: &[PlacedLine], new: &[PlacedLine]) {
        let hunks: Vec<[Range<usize>; 2]> = differences([old, new].map(|it| it.iter().map(|line| line.key.as_str())));
        let first: usize = self.moves.lines.len();
        let pairs = old
            .iter()
            .zip(counterparts(&hunks, old.len(), new.len()))
            .filter_map(|(from, to)| Some((from, new.get(to)?)));
        self.moves.lines.extend(pairs.map(|(from, to)| LineMove {
            from: from.spot(),
            to: to.spot(),
            is_edited: false,
        }));
        let [mut gone, mut come]: [HashMap<&str, usize>; 2] = [(old, 0), (new, 1)].map(|(lines, side)| {
            let mut counts: HashMap<&str, usize> = HashMap::new();
            let differing = hunks.iter().flat_map(|hunk: &[Range<usize>; 2]| &lines[hunk[side].clone()]);
            differing.for_each(|line: &PlacedLine| *counts.entry(&line.key).or_default() += 1);
            counts
        });
        for [before, after] in &hunks {
            let known: usize = self.changed.len();
            let following: Option<&PlacedLine> = new.get(after.end).or(new.last());
            self.add_words(
                &unmoved_words(&old[before.clone()], &mut come),
                &unmoved_words(&new[after.clone()], &mut gone),
                following,
            );
            if let Some(line) = self.moves.lines.get_mut(first + before.start).filter(|_| self.changed.len() > known) {
                line.is_edited = true;
            }
        }
    }

    /// `following` is the line after all the new words.
    fn add_words(&mut self, old: &[PlacedWord], new: &[PlacedWord], following: Option<&PlacedLine>) {
        for [_, after] in differences([old, new].map(|it| it.iter().map(|word: &PlacedWord| word.0.as_str()))) {
            let next: Option<(usize, Edges)> = new.get(after.end).map(|word: &PlacedWord| word.1[0]);
            let gap = next.or(following.map(|it: &PlacedLine| (it.page, it.line.edges))).filter(|_| after.is_empty());
            let gap = gap.map(|(page, [left, top, _, bottom])| (page, [left - 1.5, top, left - 1.5, bottom]));
            let mut parts: Vec<(usize, Edges)> =
                new[after].iter().flat_map(|word: &PlacedWord| word.1.clone()).chain(gap).collect();
            parts.dedup_by(|(page, next), (last_page, last)| {
                let is_same_line: bool =
                    page == last_page && next[0] >= last[0] && next[1] < last[3] && last[1] < next[3];
                *last = if is_same_line { page_lines::union(*last, *next) } else { *last };
                is_same_line
            });
            self.changed.extend(parts);
        }
    }
}

fn placed_lines(
    pages: &[PageSource],
    range: Range<usize>,
    lines_of: &mut dyn FnMut(&PageSource) -> Arc<[Line]>,
) -> Vec<PlacedLine> {
    let of_page = |page: usize| {
        let lines: Arc<[Line]> = lines_of(&pages[page]);
        let place = |(line, is_head_or_foot): (&Line, bool)| {
            let key: String = line.text().replace(|it: char| is_head_or_foot && it.is_ascii_digit(), "");
            PlacedLine { page, line: line.clone(), key, is_head_or_foot }
        };
        lines.iter().zip(page_lines::in_head_or_foot(&lines)).map(place).collect::<Vec<PlacedLine>>()
    };
    range.flat_map(of_page).collect()
}

/// Those of the lines that the other edition does not have elsewhere. `elsewhere` counts its lines, and is used up.
fn unmoved_words(lines: &[PlacedLine], elsewhere: &mut HashMap<&str, usize>) -> Vec<PlacedWord> {
    let mut has_moved = |line: &PlacedLine| match elsewhere.get_mut(line.key.as_str()) {
        Some(count @ 1..) => {
            *count -= usize::from(!line.is_head_or_foot);
            true
        }
        _ => false,
    };
    let mut words: Vec<PlacedWord> = Vec::new();
    let mut is_broken: bool = false;
    for PlacedLine { page, line, .. } in lines.iter().filter(|line: &&PlacedLine| !has_moved(line)) {
        for (index, Word { text, edges }) in line.words.iter().enumerate() {
            let letters: String = text.replace('-', "");
            match words.last_mut().filter(|_| is_broken && index == 0) {
                Some((start, parts)) => {
                    start.push_str(&letters);
                    parts.push((*page, *edges));
                }
                None => words.push((letters, vec![(*page, *edges)])),
            }
            is_broken = text.len() > 1 && text.ends_with('-');
        }
    }
    words
}

/// The stretches of the old and the new that take each other's place.
fn differences<T: Hash + Eq + Default>([old, new]: [impl Iterator<Item = T>; 2]) -> Vec<[Range<usize>; 2]> {
    let mut input: InternedInput<T> = InternedInput::default();
    input.update_before(old);
    input.update_after(new);
    let mut diff: Diff = Diff::compute(Algorithm::Myers, &input);
    diff.postprocess_no_heuristic(&input);
    diff.hunks()
        .map(|Hunk { before, after }| [before, after].map(|it: Range<u32>| it.start as usize..it.end as usize))
        .collect()
}

/// For each old item, the new one that is the same or stands in its place.
fn counterparts(hunks: &[[Range<usize>; 2]], old_count: usize, new_count: usize) -> Vec<usize> {
    let counterpart = |item: usize| match hunks[..hunks.partition_point(|[before, _]| before.start <= item)].last() {
        Some([before, after]) if item < before.end => {
            after.start + (item - before.start).min(after.len().saturating_sub(1))
        }
        Some([before, after]) => after.end + item - before.end,
        None => item,
    };
    (0..old_count).map(|item: usize| counterpart(item).min(new_count.saturating_sub(1))).collect()
}
