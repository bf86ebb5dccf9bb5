//! Choosing where pages end, and which inserts go on them.
//!
//! Lines come in batches, such as a paragraph. Once they pass the page's height, the page ends at the least bad place
//! in the last batch, or further back if that batch has no place.
//!
//! Lines keep their order, and so do the inserts that wait. An insert that is attached to a line goes on that line's
//! page. No page ends beside a rule. A page takes at least one line or insert, even one too large, so the builder
//! always gets on.

use std::collections::VecDeque;
use std::rc::Rc;

use quoin_boxes::{Axis, GlueOrigin, Node, Scaled, pack};

use crate::fonts::Fonts;
use crate::layout::justify::Extent;
use crate::layout::vlist::{self, Insertion, Line};
use crate::tokens::Token;

/// How far the last line may reach below the page. A formula can be far deeper than letters are.
pub(crate) const MAX_PAGE_DEPTH: Scaled = Scaled(4 << 16);

#[derive(Default)]
pub(crate) struct PageBuilder {
    /// The page's height, which is fixed when the first thing is put on it.
    height: Option<Scaled>,
    /// Each with the extent from the top of the page's first line to its own bottom.
    lines: Vec<(Line, Extent)>,
    /// Those that come too late for this page.
    upcoming: VecDeque<Line>,
    /// Also moved on by an insert, which should not come on an earlier page than the lines before it.
    batch_start: usize,
    /// The inserts that belong to no line: those on this page, and those that did not fit.
    placed: Vec<Insertion>,
    waiting: VecDeque<Insertion>,
}

/// What goes on one page.
pub(crate) struct PageContents {
    pub(crate) nodes: Vec<Node>,
    /// Where the text ends among them.
    pub(crate) text_end: usize,
    pub(crate) height: Scaled,
    /// Those of the first and last line.
    pub(crate) marks: Option<[Rc<[Token]>; 2]>,
}

fn extent_of(insertions: &[Insertion]) -> Extent {
    let extent = |it: &Insertion| Extent::rigid(it.content.height + it.content.depth) + it.skip.into();
    insertions.iter().map(extent).fold(Extent::default(), |sum, one| sum + one)
}

impl PageBuilder {
    pub(crate) fn is_empty(&self) -> bool {
        self.lines.is_empty() && self.placed.is_empty() && self.upcoming.is_empty()
    }

    pub(crate) fn has_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub(crate) fn add(&mut self, batch: Vec<Line>) {
        if !batch.is_empty() && !self.is_full() {
            self.batch_start = self.lines.len();
        }
        self.upcoming.extend(batch);
    }

    /// An insert goes on this page if it fits, and if none waits before it.
    pub(crate) fn insert(&mut self, insertion: Insertion) {
        self.waiting.push_back(insertion);
    }

    /// Of the page, if it ended after so many lines.
    fn extent(&self, count: usize) -> Extent {
        let last = count.checked_sub(1).map(|last| &self.lines[last]);
        let has_foot = self.placed.iter().any(|insertion| !insertion.is_at_top);
        let text = last.map(|(line, extent)| {
            *extent
                - Extent::rigid(if has_foot { Scaled::ZERO } else { pack::extent(&line.node).2.min(MAX_PAGE_DEPTH) })
        });
        extent_of(&self.placed) + text.unwrap_or_default()
    }

    fn goal(&self) -> f64 {
        self.height.map_or(f64::INFINITY, |height| height.0.into())
    }

    fn is_full(&self) -> bool {
        self.extent(self.lines.len()).size >= self.goal()
    }

    /// Puts on the page all that it might come to hold.
    fn fill(&mut self, height: Scaled, fonts: &Fonts) {
        while let Some(next) = self.waiting.front() {
            let extent = self.extent(self.lines.len()) + extent_of(std::slice::from_ref(next));
            if extent.excess(self.goal()).is_some() && self.height.is_some() {
                break;
            }
            self.height.get_or_insert(height);
            self.placed.extend(self.waiting.pop_front());
            self.batch_start = self.lines.len();
        }
        // It takes lines until there is a place to break that is too late.
        while self.lines.len() < 2
            || self.extent(self.lines.len() - 1).excess(self.goal()).is_none()
            || self.lines[self.lines.len() - 2..].iter().any(|(line, _)| line.is_rule())
        {
            let Some(line) = self.upcoming.pop_front() else { return };
            let own = Extent::of_all(line.above.iter().chain([&line.node]), Axis::Vertical, fonts);
            let extent = self.lines.last().map_or(own, |(_, above)| *above + own) + extent_of(&line.insertions);
            self.height.get_or_insert(height);
            self.lines.push((line, extent));
        }
    }

    /// The number of lines after which the page had best end. If that is all of them, the next has yet to be seen.
    fn best_break(&self) -> Option<usize> {
        let is_rule = |index: usize| self.lines.get(index).is_some_and(|(line, _)| line.is_rule());
        let is_legal =
            |&count: &usize| if count == 0 { !self.placed.is_empty() } else { !is_rule(count - 1) && !is_rule(count) };
        let fits = |&count: &usize| self.extent(count).excess(self.goal()).is_none();
        let cost = |&count: &usize| {
            let penalty = self.lines.get(count).map_or(0, |(line, _)| line.penalty);
            self.extent(count).finite_badness(self.goal()) + f64::from(penalty)
        };
        let least_bad = |from: usize| {
            (from..=self.lines.len())
                .rev()
                .filter(is_legal)
                .filter(fits)
                .min_by(|one, other| cost(one).total_cmp(&cost(other)))
        };
        least_bad(self.batch_start).or_else(|| least_bad(0)).or_else(|| (0..=self.lines.len()).find(is_legal))
    }

    /// The next page, if one is full.
    pub(crate) fn next_page(&mut self, height: Scaled, width: Scaled, fonts: &Fonts) -> Option<PageContents> {
        self.fill(height, fonts);
        let count = self.is_full().then(|| self.best_break()).flatten().filter(|&count| count < self.lines.len())?;
        Some(self.cut(count, width))
    }

    /// Whatever is on the page, full or not.
    pub(crate) fn rest(&mut self, width: Scaled) -> PageContents {
        self.cut(self.lines.len(), width)
    }

    fn cut(&mut self, count: usize, width: Scaled) -> PageContents {
        self.lines.drain(count..).rev().for_each(|(line, _)| self.upcoming.push_front(line));
        self.upcoming.front_mut().into_iter().for_each(|first| first.above.clear());
        let mut lines = Vec::from_iter(self.lines.drain(..).map(|(line, _)| line));
        let tied = lines.iter_mut().flat_map(|line| std::mem::take(&mut line.insertions));
        let (top, bottom): (Vec<Insertion>, Vec<Insertion>) =
            self.placed.drain(..).chain(tied).partition(|it| it.is_at_top);
        let marks = lines.first().zip(lines.last()).map(|(first, last)| [first.mark.clone(), last.mark.clone()]);
        let skip = |it: &Insertion, origin: GlueOrigin| Node::glue(it.skip, origin, it.content.span);
        let mut nodes =
            Vec::from_iter(top.into_iter().flat_map(|it| [it.content.clone().into(), skip(&it, GlueOrigin::TopSkip)]));
        nodes.extend(vlist::nodes(lines, width));
        let text_end = nodes.len();
        nodes.extend(bottom.into_iter().flat_map(|it| [skip(&it, GlueOrigin::Explicit), it.content.into()]));
        self.batch_start = 0;
        PageContents { nodes, text_end, height: self.height.take().unwrap_or_default(), marks }
    }
}
