//! Cutting a paragraph into lines at breaks that are already chosen (TeX §877-890).

use std::sync::Arc;
use std::vec::IntoIter;

use quoin_boxes::{Char, Discretionary, GlueOrigin, Kern, MathKind, MathSwitch, Node, Scaled, Span};

use super::extent::vanishes_at_break;
use super::protrusion::{Protrusion, Whatsits};
use super::segments::Segments;
use super::{Line, Parameters, protrusion};
use crate::fonts::FontTable;
use crate::vectors::move_next;

/// `breaks` has the index at which each line ends, the last being the list's length. Also gives the segments that
/// are still open after the last line.
pub(super) fn cut(
    list: Vec<Node>,
    breaks: &[usize],
    parameters: &Parameters,
    fonts: &FontTable,
) -> (Vec<Line>, Option<Vec<MathKind>>) {
    let (length, segments) = (list.len(), parameters.open_segments.map(|open| Segments(open.to_vec())));
    let mut cutter = Cutter { rest: list.into_iter(), carried: Vec::new(), segments, parameters, fonts };
    let lines = breaks.iter().enumerate().map(|(index, &end)| {
        let mut count = end.saturating_sub(length - cutter.rest.len());
        if index > 0 && cutter.carried.is_empty() {
            count -= cutter.drop_discardable(count);
        }
        let hyphenated = matches!(cutter.rest.as_slice().get(count), Some(Node::Discretionary(..)));
        let (indent, width) = parameters.indent_and_width(parameters.first_line() + index as i64);
        let penalty_after = penalty_after(index, breaks.len(), hyphenated, parameters);
        Line { nodes: cutter.line(count), width, indent, penalty_after }
    });
    (lines.collect(), cutter.segments.map(|open| open.0))
}

struct Cutter<'a> {
    rest: IntoIter<Node>,
    /// What the last break has put at the start of the next line.
    carried: Vec<Node>,
    segments: Option<Segments>,
    parameters: &'a Parameters<'a>,
    fonts: &'a FontTable,
}

impl Cutter<'_> {
    /// Gives the number of nodes that it dropped.
    fn drop_discardable(&mut self, most: usize) -> usize {
        let count = self.rest.as_slice()[..most].iter().take_while(|node| vanishes_at_break(node)).count();
        if let Some(segments) = &mut self.segments {
            segments.pass(&self.rest.as_slice()[..count]);
        }
        self.rest.by_ref().take(count).for_each(drop);
        count
    }

    /// The line with the next `count` nodes and the break after them.
    fn line(&mut self, count: usize) -> Vec<Node> {
        let &Parameters { left_skip, right_skip, end_span, protrusion, .. } = self.parameters;
        // There is room for both skips, and for a discretionary with a letter, a kern and a hyphen.
        let mut nodes = Vec::with_capacity(self.carried.len() + count + 6);
        let span = self.carried.first().or(self.rest.as_slice().first()).map_or(end_span, Node::span);
        if !left_skip.stock_zero {
            nodes.push(Node::glue(left_skip, GlueOrigin::LeftSkip, span));
        }
        let start = nodes.len();
        if let Some(segments) = &mut self.segments {
            segments.reopen(&mut nodes, span);
            segments.pass(&self.rest.as_slice()[..self.rest.len().min(count + 1)]);
        }
        nodes.append(&mut self.carried);
        move_next(&mut self.rest, count, &mut nodes);

        let span = self.rest.as_slice().first().map_or(end_span, Node::span);
        self.take_break(&mut nodes, start, span);
        if let Some(segments) = &self.segments {
            segments.close(&mut nodes, span);
        }
        if protrusion != Protrusion::Off {
            protrusion::kern_left(&mut nodes, start, Whatsits::under(self.parameters), self.fonts);
        }
        nodes.push(Node::glue(right_skip, GlueOrigin::RightSkip, span));
        nodes
    }

    /// Ends a line, whose own material begins at `start`, with what remains of the node that it is broken at.
    fn take_break(&mut self, nodes: &mut Vec<Node>, start: usize, span: Span) {
        let (mut end, protrudes) = (nodes.len(), self.parameters.protrusion != Protrusion::Off);
        match self.rest.next() {
            Some(Node::Discretionary(discretionary, _)) => {
                self.rest.by_ref().take(discretionary.replace_count.into()).for_each(drop);
                self.carried = take_discretionary(discretionary, span, nodes);
                if protrudes && let [_, .., last] = &nodes[end..] {
                    return nodes.extend(protrusion::right_kern(last, self.fonts));
                }
            }
            Some(Node::Kern(kern)) => nodes.push(Node::Kern(Kern { width: Scaled::ZERO, ..kern })),
            Some(Node::Math(switch)) => nodes.push(Node::Math(MathSwitch { width: Scaled::ZERO, ..switch })),
            Some(other) => nodes.extend(Some(other).filter(|node| node.as_glue().is_none())),
            // The last line's text ends before `\parfillskip`.
            None => end = end.saturating_sub(1).max(start),
        }
        if protrudes {
            protrusion::kern_right(nodes, start, end, Whatsits::under(self.parameters), self.fonts);
        }
    }
}

/// Ends a line with the emptied discretionary and its first part, and gives the part that starts the next line.
fn take_discretionary(discretionary: Arc<Discretionary>, span: Span, line: &mut Vec<Node>) -> Vec<Node> {
    let taken = Arc::unwrap_or_clone(discretionary);
    line.push(Node::Discretionary(Arc::default(), span));
    line.extend(taken.pre_break.into_iter().map(|node| match node {
        Node::Char(char) => Node::Char(Char { span: char.span.or(span), ..char }),
        Node::ExpandedChar(char, by) => Node::ExpandedChar(Char { span: char.span.or(span), ..char }, by),
        other => other,
    }));
    taken.post_break
}

fn penalty_after(index: usize, line_count: usize, hyphenated: bool, parameters: &Parameters) -> i32 {
    let lines_after = line_count - index - 1;
    if lines_after == 0 {
        return 0;
    }
    // The last entry of a list holds for all later lines.
    let entry = |list: &[i32], at: usize| list.get(at).or(list.last()).copied();
    let only_if = |applies: bool, penalty: i32| if applies { penalty } else { 0 };
    let lines_before = index + parameters.previous_lines.max(0) as usize;
    let parts = [
        entry(parameters.inter_line_penalties, lines_before).unwrap_or(parameters.inter_line_penalty),
        entry(parameters.club_penalties, index).unwrap_or(only_if(index == 0, parameters.club_penalty)),
        entry(parameters.widow_penalties, lines_after - 1)
            .unwrap_or(only_if(lines_after == 1, parameters.widow_penalty)),
        only_if(hyphenated, parameters.broken_penalty),
    ];
    parts.into_iter().fold(0, i32::wrapping_add)
}
