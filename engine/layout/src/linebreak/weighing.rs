//! All the lines that the search weighed, and the two best paragraphs that they make.

use std::ops::Range;

use quoin_boxes::Node;

use super::extent::Fitness;
use super::trace::Report;
use super::{Parameters, find_breaks, finish_list};
use crate::fonts::FontTable;
use crate::hyphenation::Hyphenation;

/// A line that was good enough to be considered.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WeighedLine {
    /// From the node broken at before it to the one broken at after it.
    pub nodes: Range<usize>,
    /// `None` if it is overfull.
    pub badness: Option<i32>,
    pub penalty: i32,
    /// `None` if it was taken because there was no other way on.
    pub demerits: Option<i32>,
    /// Of the best way from the paragraph's start through this line.
    pub total_demerits: i64,
    pub(super) fitness: Fitness,
    /// The search's numbers for the break that it starts from, and for the break before that one.
    pub(super) from: [usize; 2],
}

impl WeighedLine {
    /// Whether both go on from the same break, reached in the same way.
    pub fn has_same_start(&self, other: &WeighedLine) -> bool {
        self.from[0] == other.from[0]
    }
}

/// The last pass over a paragraph.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Weighing {
    /// With the hyphens that the pass had.
    pub list: Vec<Node>,
    pub lines: Vec<WeighedLine>,
    /// The indexes of the lines that were taken.
    pub chosen: Vec<usize>,
    /// Those of the next best paragraph, with its demerits.
    pub runner_up: Option<(Vec<usize>, i64)>,
}

/// Searches as [`break_into_lines`](super::break_into_lines) does.
pub fn weigh(
    mut list: Vec<Node>,
    parameters: &Parameters,
    fonts: &FontTable,
    hyphenation: &mut Hyphenation,
) -> Weighing {
    finish_list(&mut list, parameters);
    let (parameters, mut report): (Parameters, Report) =
        (Parameters { tracing: true, ..parameters.clone() }, Report::default());
    let breaks: Vec<usize> = find_breaks(&mut list, &parameters, fonts, hyphenation, &mut report).breaks;
    let mut weighing: Weighing = Weighing { list, lines: report.weighed, chosen: Vec::new(), runner_up: None };
    let ends = |path: &Vec<usize>| path.iter().map(|&line| weighing.lines[line].nodes.end).collect::<Vec<usize>>();
    let is_taken = |path: &Vec<usize>| ends(path) == breaks;
    let chosen: Vec<usize> =
        weighing.ending_at(weighing.list.len()).map(|last| weighing.path_to(last)).find(is_taken).unwrap_or_default();
    let detours = (0..chosen.len()).flat_map(|at: usize| weighing.detours(&chosen, at, parameters.adj_demerits));
    let runner_up = detours.filter(|(path, _)| !is_taken(path)).min_by_key(|(_, demerits)| *demerits);
    (weighing.chosen, weighing.runner_up) = (chosen, runner_up);
    weighing
}

impl Weighing {
    fn ending_at(&self, node: usize) -> Range<usize> {
        let before = |node: usize| self.lines.partition_point(|line: &WeighedLine| line.nodes.end < node);
        before(node)..before(node + 1)
    }

    /// The lines of the best way from the start through this one.
    fn path_to(&self, last: usize) -> Vec<usize> {
        let previous = |&index: &usize| {
            let WeighedLine { nodes, from: [start, before], .. } = &self.lines[index];
            self.ending_at(nodes.start).find(|&it| *start != 0 && it < index && self.lines[it].from[0] == *before)
        };
        let mut path: Vec<usize> = std::iter::successors(Some(last), previous).collect();
        path.reverse();
        path
    }

    /// The paragraphs that come to the end of one chosen line by any way, and go on as the chosen one does. The second
    /// best is among these, since every break is known with the best way to it.
    fn detours(&self, chosen: &[usize], at: usize, adj_demerits: i32) -> Vec<(Vec<usize>, i64)> {
        let (own, rest): (&WeighedLine, &[usize]) = (&self.lines[chosen[at]], &chosen[at + 1..]);
        let remaining: i64 = rest.last().map_or(0, |&last| self.lines[last].total_demerits - own.total_demerits);
        let contrast = |line: &WeighedLine| {
            let clashes: bool = rest.first().is_some_and(|&next| self.lines[next].fitness.clashes_with(line.fitness));
            i64::from(adj_demerits) * i64::from(clashes)
        };
        let detour = |index: usize| {
            let line: &WeighedLine = &self.lines[index];
            ([&self.path_to(index), rest].concat(), line.total_demerits + remaining + contrast(line) - contrast(own))
        };
        self.ending_at(own.nodes.end).map(detour).collect()
    }
}
