//! Cutting a paragraph into lines at breaks that are already chosen (TeX §877-890).

use std::sync::Arc;

use quoin_boxes::{Discretionary, GlueOrigin, Kern, MathSwitch, Node, Scaled, Span};

use super::extent::vanishes_at_break;
use super::{Line, Parameters};

/// `breaks` has the index at which each line ends, the last being the list's length.
pub(super) fn cut(list: Vec<Node>, breaks: &[usize], parameters: &Parameters) -> Vec<Line> {
    let length = list.len();
    let mut rest = list.into_iter();
    let mut carried = Vec::new();
    let mut lines = Vec::with_capacity(breaks.len());
    for (index, &end) in breaks.iter().enumerate() {
        let mut count = end.saturating_sub(length - rest.len());
        if index > 0 && carried.is_empty() {
            let dropped = rest.as_slice()[..count].iter().take_while(|node| vanishes_at_break(node)).count();
            rest.by_ref().take(dropped).for_each(drop);
            count -= dropped;
        }
        // There is room for both skips, and for a discretionary with a letter, a kern and a hyphen.
        let mut nodes = Vec::with_capacity(carried.len() + count + 6);
        if !parameters.left_skip.stock_zero {
            let span = carried.first().or(rest.as_slice().first()).map_or(parameters.end_span, Node::span);
            nodes.push(Node::glue(parameters.left_skip, GlueOrigin::LeftSkip, span));
        }
        nodes.append(&mut carried);
        nodes.extend(rest.by_ref().take(count));

        let at_break = rest.next();
        let span = at_break.as_ref().map_or(parameters.end_span, Node::span);
        let hyphenated = matches!(at_break, Some(Node::Discretionary(_)));
        match at_break {
            Some(Node::Discretionary(discretionary)) => {
                rest.by_ref().take(discretionary.replace_count.into()).for_each(drop);
                carried = take_discretionary(discretionary, span, &mut nodes);
            }
            Some(Node::Kern(kern)) => nodes.push(Node::Kern(Kern { width: Scaled::ZERO, ..kern })),
            Some(Node::Math(switch)) => nodes.push(Node::Math(MathSwitch { width: Scaled::ZERO, ..switch })),
            other => nodes.extend(other.filter(|node| node.as_glue().is_none())),
        }
        nodes.push(Node::glue(parameters.right_skip, GlueOrigin::RightSkip, span));

        let (indent, width) = parameters.indent_and_width(parameters.first_line() + index as i64);
        lines.push(Line {
            nodes,
            width,
            indent,
            penalty_after: penalty_after(index, breaks.len(), hyphenated, parameters),
        });
    }
    lines
}

/// Ends a line with the emptied discretionary and its first part, and gives the part that starts the next line.
fn take_discretionary(mut discretionary: Arc<Discretionary>, span: Span, line: &mut Vec<Node>) -> Vec<Node> {
    let taken = std::mem::replace(Arc::make_mut(&mut discretionary), Discretionary { span, ..Default::default() });
    line.push(Node::Discretionary(discretionary));
    line.extend(taken.pre_break);
    taken.post_break
}

fn penalty_after(index: usize, line_count: usize, hyphenated: bool, parameters: &Parameters) -> i32 {
    if index + 1 == line_count {
        return 0;
    }
    let extras = [
        (index == 0, parameters.club_penalty),
        (index + 2 == line_count, parameters.widow_penalty),
        (hyphenated, parameters.broken_penalty),
    ];
    let due = extras.into_iter().filter_map(|(applies, penalty)| applies.then_some(penalty));
    due.fold(parameters.inter_line_penalty, i32::wrapping_add)
}
