//! Where a vertical list can be broken, and how good each place is (TeX §968-976).

use std::sync::Arc;

use quoin_boxes::{GlueOrder, GlueOrigin, GlueSpec, Node, Penalty, Scaled, pack};
use quoin_persist::Persist;

use crate::arithmetic::{AWFUL, INFINITELY_BAD, badness};

/// A penalty at or below this forces a break.
pub const FORCED: i32 = -Penalty::INFINITE;
/// The cost of a break that leaves the list infinitely bad, but not too full.
const DEPLORABLE: i32 = 100_000;

/// The measure of a list so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Persist)]
pub struct Height {
    pub total: Scaled,
    pub depth: Scaled,
    pub stretch: [Scaled; 4],
    pub shrink: Scaled,
}

impl Height {
    /// Any depth beyond `max_depth` goes into the total.
    pub fn add(&mut self, node: &Node, max_depth: Scaled) {
        if let Some(spec) = node.as_glue() {
            self.add_flexibility(spec);
            self.advance(spec.width, Scaled::ZERO);
        } else if let Node::Kern(kern) = node {
            self.advance(kern.width, Scaled::ZERO);
        } else if is_box(node) {
            let (_, height, depth) = pack::extent(node);
            self.advance(height, depth);
        } else if let Some(size) = node.whatsit_extent() {
            self.advance(size.height, size.depth);
        }
        if self.depth > max_depth {
            (self.total, self.depth) = (self.total + self.depth - max_depth, max_depth);
        }
    }

    fn advance(&mut self, height: Scaled, depth: Scaled) {
        (self.total, self.depth) = (self.total + self.depth + height, depth);
    }

    /// Adds the stretch and shrink of glue, but not its size.
    pub fn add_flexibility(&mut self, spec: &GlueSpec) {
        self.stretch[spec.stretch_order as usize] += spec.stretch;
        self.shrink += spec.shrink;
    }

    /// [`AWFUL`] if the list cannot shrink to the goal.
    pub fn badness(&self, goal: Scaled) -> i32 {
        if self.total < goal {
            let is_finite = self.stretch[1..].iter().all(|stretch| stretch.is_zero());
            if is_finite { badness(goal - self.total, self.stretch[0]) } else { 0 }
        } else if self.total - goal > self.shrink {
            AWFUL
        } else {
            badness(self.total - goal, self.shrink)
        }
    }
}

/// A rule counts as a box.
pub fn is_box(node: &Node) -> bool {
    matches!(node, Node::Box(_) | Node::Rule(_))
}

/// The penalty for breaking at a node, if that is allowed.
pub fn penalty_at(previous: Option<&Node>, node: &Node, next: Option<&Node>) -> Option<i32> {
    match node {
        Node::Glue(_) | Node::Leaders(_) => previous.filter(|previous| !previous.is_discardable()).map(|_| 0),
        Node::Kern(_) => next.and_then(Node::as_glue).map(|_| 0),
        Node::Penalty(penalty) => Some(penalty.value).filter(|&value| value < Penalty::INFINITE),
        _ => None,
    }
}

/// Of ending a page at a penalty.
pub fn cost(badness: i32, penalty: i32, insert_penalties: i32) -> i32 {
    match badness {
        AWFUL => AWFUL,
        _ if penalty <= FORCED => penalty,
        ..INFINITELY_BAD => (badness + penalty).wrapping_add(insert_penalties),
        _ => DEPLORABLE,
    }
}

/// Such glue is an error on a page.
pub fn shrinks_infinitely(spec: &GlueSpec) -> bool {
    spec.shrink_order != GlueOrder::Finite && !spec.shrink.is_zero()
}

/// Says whether there was infinite shrink to repair.
pub fn make_shrink_finite(node: &mut Node) -> bool {
    match node {
        Node::Glue(glue) if shrinks_infinitely(&glue.spec) => glue.spec.shrink_order = GlueOrder::Finite,
        Node::Leaders(leaders) if shrinks_infinitely(&leaders.spec) => {
            Arc::make_mut(leaders).spec.shrink_order = GlueOrder::Finite;
        }
        _ => return false,
    }
    true
}

/// The best place to split a vertical list.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Break {
    /// The index of the node broken at, or the list's length.
    pub at: usize,
    /// The height plus depth of what lies before.
    pub size: Scaled,
    pub penalty: i32,
}

/// The best place to cut `goal` off a list, and how many pieces of glue had their shrink made finite on the way.
pub fn best_break(nodes: &mut [Node], goal: Scaled, max_depth: Scaled) -> (Break, usize) {
    let (mut height, mut best, mut least_cost, mut repairs) = (Height::default(), Break::default(), AWFUL, 0);
    for at in 0..=nodes.len() {
        let penalty =
            nodes.get(at).map_or(Some(FORCED), |node| penalty_at(nodes[..at].last(), node, nodes.get(at + 1)));
        if let Some(penalty) = penalty {
            let cost = cost(height.badness(goal), penalty, 0);
            if cost <= least_cost {
                (best, least_cost) = (Break { at, size: height.total + height.depth, penalty }, cost);
            }
            if cost == AWFUL || penalty <= FORCED {
                break;
            }
        }
        repairs += usize::from(make_shrink_finite(&mut nodes[at]));
        height.add(&nodes[at], max_depth);
    }
    (best, repairs)
}

/// The glue that puts the baseline of a first box `skip` below the top.
pub fn top_glue(skip: GlueSpec, origin: GlueOrigin, first: &Node) -> Node {
    let height = pack::extent(first).1;
    let width = if skip.width > height { skip.width - height } else { Scaled::ZERO };
    Node::glue(GlueSpec { width, stock_zero: false, ..skip }, origin, first.span())
}

/// Cuts a list in two, and returns the second part with `\splittopskip` in place of the space before its first box.
pub fn cut(nodes: &mut Vec<Node>, at: usize, top_skip: GlueSpec) -> Vec<Node> {
    let mut rest = nodes.drain(at.min(nodes.len())..);
    let mut kept = Vec::with_capacity(rest.len() + 1);
    for node in rest.by_ref().filter(|node| !node.is_discardable()) {
        if is_box(&node) {
            kept.extend([top_glue(top_skip, GlueOrigin::SplitTopSkip, &node), node]);
            break;
        }
        kept.push(node);
    }
    kept.extend(rest);
    kept
}

#[cfg(test)]
mod tests {
    use quoin_boxes::{Rule, Span};

    use super::*;

    fn points(count: i32) -> Scaled {
        Scaled::POINT * count
    }

    fn three_lines() -> Vec<Node> {
        let line = Node::Rule(Rule { width: points(1), height: points(8), depth: points(2), span: Span::NONE });
        let gap = Node::glue(GlueSpec::fixed(points(2)), GlueOrigin::Explicit, Span::NONE);
        vec![line.clone(), gap.clone(), line.clone(), gap, line]
    }

    #[test]
    fn the_last_break_that_fits_is_taken() {
        let found = best_break(&mut three_lines(), points(25), Scaled::MAX);
        assert_eq!(found, (Break { at: 3, size: points(22), penalty: 0 }, 0));
    }

    #[test]
    fn the_remainder_begins_with_the_top_skip() {
        let mut first = three_lines();
        let rest = cut(&mut first, 3, GlueSpec::fixed(points(11)));
        assert_eq!((first.len(), rest.len()), (3, 2));
        assert_eq!(rest[0], Node::glue(GlueSpec::fixed(points(3)), GlueOrigin::SplitTopSkip, Span::NONE));
    }
}
