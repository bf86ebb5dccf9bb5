//! Right-to-left text, as e-TeX's TeX--XeT sets it.
//!
//! Lists are built and broken in reading order, with nodes that mark where each segment begins and ends. Only a page
//! that is shipped gets [`arrange`]d. Its lists keep their order, and each box that is affected gains a table of where
//! its children go, which [`layout`](crate::layout) follows.

use std::collections::HashMap;
use std::ops::{AddAssign, Range};
use std::sync::Arc;

pub use crate::arrangement::Arrangement;
use crate::arrangement::Spot;
use crate::layout::{self, Point};
use crate::{Axis, BoxNode, KernKind, MathKind, Node, PageFont, Scaled, stack};

/// How many ends of segments are lacking, and how many end nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mismatches {
    pub missing: u32,
    pub extra: u32,
}

impl AddAssign for Mismatches {
    fn add_assign(&mut self, other: Self) {
        self.missing = self.missing.saturating_add(other.missing);
        self.extra = self.extra.saturating_add(other.extra);
    }
}

/// Readies a page's box for [`layout`](crate::layout). What no right-to-left text touches stays shared.
pub fn arrange(root: &Arc<BoxNode>, fonts: &[PageFont]) -> (Arc<BoxNode>, Mismatches) {
    Arranger { fonts, finished: HashMap::new() }.shared(root, false)
}

/// The indices of a line's nodes, from left to right.
pub fn page_order(nodes: &[Node]) -> Vec<usize> {
    Segments::find(nodes, false).arrange(&vec![Scaled::ZERO; nodes.len()], Spot::default()).order
}

struct Arranger<'a> {
    fonts: &'a [PageFont],
    /// A few `\copy` commands can make a tree too large to rebuild, so each box is done once for each direction.
    finished: HashMap<(*const BoxNode, bool), (Arc<BoxNode>, Mismatches)>,
}

impl Arranger<'_> {
    fn shared(&mut self, original: &Arc<BoxNode>, is_right_to_left: bool) -> (Arc<BoxNode>, Mismatches) {
        let key = (Arc::as_ptr(original), is_right_to_left && !original.is_display);
        if let Some(known) = self.finished.get(&key) {
            return known.clone();
        }
        let (arrangement, mut mismatches) = self.own_arrangement(original, key.1);
        let mut node = original.clone();
        if let Some(arrangement) = arrangement {
            Arc::make_mut(&mut node).arrangement = Some(Arc::new(arrangement));
        }
        let parent = node.clone();
        let children = layout::children(&parent, Point::default(), self.fonts);
        for (index, child) in children.clone().enumerate() {
            let inner = match child.node {
                Node::Leaders(leaders) if children.leader_copies(&child).next().is_some() => &leaders.content,
                other => other,
            };
            let Node::Box(inner) = inner else { continue };
            let (arranged, inside) =
                stack::descend(inner.nesting.into(), || self.shared(inner, child.is_right_to_left));
            mismatches += inside;
            if !Arc::ptr_eq(&arranged, inner) {
                match &mut Arc::make_mut(&mut node).children[index] {
                    Node::Leaders(leaders) => Arc::make_mut(leaders).content = Node::Box(arranged),
                    other => *other = Node::Box(arranged),
                }
            }
        }
        if !Arc::ptr_eq(&node, original) {
            Arc::make_mut(&mut node).measure_nesting();
        }
        self.finished.insert(key, (node.clone(), mismatches));
        (node, mismatches)
    }

    fn own_arrangement(&self, node: &BoxNode, is_right_to_left: bool) -> (Option<Arrangement>, Mismatches) {
        if node.axis == Axis::Vertical {
            return (is_right_to_left.then(Arrangement::default), Mismatches::default());
        }
        let segments = Segments::find(&node.children, is_right_to_left);
        if !is_right_to_left && !node.children.iter().any(begins_right_to_left) {
            return (None, segments.mismatches);
        }
        let widths: Vec<_> = layout::children(node, Point::default(), self.fonts).map(|child| child.width).collect();
        let mut start = Spot::default();
        if is_right_to_left {
            // pdfTeX overlooks margin kerns when it measures a list to reverse.
            let measured = node.children.iter().zip(&widths).filter(|(child, _)| !is_margin_kern(child));
            let left = measured.fold(node.width, |left, (_, &width)| left - width);
            start = Spot { left, edge: node.width, is_right_to_left };
        }
        (Some(segments.arrange(&widths, start)), segments.mismatches)
    }
}

fn begins_right_to_left(node: &Node) -> bool {
    matches!(node, Node::Math(switch) if switch.kind == MathKind::BeginR)
}

fn is_margin_kern(node: &Node) -> bool {
    matches!(node, Node::Kern(kern) if matches!(kern.kind, KernKind::LeftMargin | KernKind::RightMargin))
}

/// How the ends of a list's segments pair up.
struct Segments<'a> {
    nodes: &'a [Node],
    /// For each end of a segment the index of the other, and for any other node its own. Ends that the list lacks are
    /// imagined after its last node.
    partners: Vec<usize>,
    mismatches: Mismatches,
}

/// What is left to place of a segment.
struct Stretch {
    rest: Range<usize>,
    edge: Scaled,
    is_right_to_left: bool,
}

impl<'a> Segments<'a> {
    /// A line may hold half a formula, which only counts as a mismatch where text has to be reversed.
    fn find(nodes: &'a [Node], is_right_to_left: bool) -> Self {
        let (mut partners, mut mismatches) = ((0..nodes.len()).collect::<Vec<_>>(), Mismatches::default());
        // Each with whether it is, or lies in, right-to-left text.
        let mut open: Vec<(usize, MathKind, bool)> = Vec::new();
        for (index, node) in nodes.iter().enumerate() {
            let &Node::Math(switch) = node else { continue };
            let in_reversed = open.last().map_or(is_right_to_left, |innermost| innermost.2);
            if !switch.kind.is_end() {
                open.push((index, switch.kind, in_reversed || switch.kind.is_right_to_left()));
            } else if let Some((start, ..)) = open.pop_if(|innermost| innermost.1.opener() == switch.kind.opener()) {
                partners.swap(start, index);
            } else {
                mismatches.extra += u32::from(in_reversed || switch.kind.is_direction());
            }
        }
        for (start, kind, in_reversed) in open.into_iter().rev() {
            mismatches.missing += u32::from(in_reversed || kind.is_direction());
            partners[start] = partners.len();
            partners.push(start);
        }
        Self { nodes, partners, mismatches }
    }

    /// A segment is one piece of the text around it, and the nodes at its ends go where that text puts them.
    fn arrange(&self, widths: &[Scaled], start: Spot) -> Arrangement {
        let mut before = vec![Scaled::ZERO];
        for index in 0..self.partners.len() {
            before.push(before[index] + widths.get(index).copied().unwrap_or_default());
        }
        let mut done = Arrangement { order: Vec::with_capacity(widths.len()), spots: vec![start; widths.len()] };
        let (mut left, whole) = (start.left, 0..self.partners.len());
        let mut stack = vec![Stretch { rest: whole, edge: start.edge, is_right_to_left: start.is_right_to_left }];
        while let Some(Stretch { rest, edge, is_right_to_left }) = stack.last_mut() {
            let (edge, is_right_to_left) = (*edge, *is_right_to_left);
            let Some(index) = (if is_right_to_left { rest.next_back() } else { rest.next() }) else {
                stack.pop();
                continue;
            };
            if let Some(&width) = widths.get(index) {
                done.order.push(index);
                done.spots[index] = Spot { left, edge, is_right_to_left };
                left += width;
            }
            let partner = self.partners[index];
            if rest.contains(&partner) {
                *rest = if is_right_to_left { rest.start..partner + 1 } else { partner..rest.end };
                let (first, last) = (index.min(partner), index.max(partner));
                let turns = begins_right_to_left(&self.nodes[first]) != is_right_to_left;
                let edge = if turns { left + (before[last] - before[first + 1]) + (left - edge) } else { edge };
                stack.push(Stretch { rest: first + 1..last, edge, is_right_to_left: is_right_to_left != turns });
            }
        }
        done
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{MathSwitch, Rule, Span};

    /// `<` and `>` enclose right-to-left text, `(` and `)` left-to-right text. A digit is a rule of that width.
    fn line(text: &str) -> Arc<BoxNode> {
        let span = Span::NONE;
        let switch = |kind| Node::Math(MathSwitch { kind, width: Scaled::ZERO, span });
        let node = |code: u8| match code {
            b'<' => switch(MathKind::BeginR),
            b'>' => switch(MathKind::EndR),
            b'(' => switch(MathKind::BeginL),
            b')' => switch(MathKind::EndL),
            _ => Node::Rule(Rule { width: Scaled((code - b'0').into()), height: Scaled(1), depth: Scaled(0), span }),
        };
        Arc::new(BoxNode { children: text.bytes().map(node).collect(), ..BoxNode::default() })
    }

    fn rule_positions(root: &BoxNode) -> Vec<i32> {
        let children = layout::children(root, Point::default(), &[]);
        children.filter(|child| matches!(child.node, Node::Rule(_))).map(|child| child.origin.h.0).collect()
    }

    #[test]
    fn children_keep_their_order_and_change_their_places() {
        let (root, mismatches) = arrange(&line("1<2(34)5>6"), &[]);
        assert_eq!((rule_positions(&root), mismatches), (vec![0, 13, 6, 9, 1, 15], Mismatches::default()));
    }

    #[test]
    fn a_segment_without_an_end_runs_to_the_end_of_the_box() {
        let (root, mismatches) = arrange(&line("1<2)3"), &[]);
        assert_eq!((rule_positions(&root), mismatches), (vec![0, 4, 1], Mismatches { missing: 1, extra: 1 }));
    }

    #[test]
    fn a_box_without_right_to_left_text_is_not_copied() {
        let root = line("1(2)3");
        assert!(Arc::ptr_eq(&arrange(&root, &[]).0, &root));
    }
}
