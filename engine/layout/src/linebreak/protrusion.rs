//! Letting the characters at a line's ends hang into the margins, by their `\lpcode` and `\rpcode`.
//!
//! The character at an end is found by looking past whatever takes no room, also inside horizontal boxes.

use quoin_boxes::{Axis, BoxNode, Char, KernKind, Node, Scaled};

use crate::fonts::{FontCode, FontTable};

/// What `\pdfprotrudechars` asks for.
#[derive(Clone, Copy, PartialEq)]
pub enum Protrusion {
    Off,
    /// The breaks are those that there would be without it.
    AfterBreaking,
    WhileBreaking,
}

#[derive(Clone, Copy, PartialEq)]
enum Margin {
    Left,
    Right,
}

/// How far the end of a line protrudes, provided that the line begins no later than the node at `index`.
#[derive(Clone, Copy, Default)]
pub(super) struct Overhang {
    pub(super) index: usize,
    pub(super) amount: Scaled,
}

impl Overhang {
    /// For a break at `list[index]`, or at the list's end.
    pub(super) fn before(list: &[Node], index: usize, fonts: &FontTable) -> Self {
        if let Some(Node::Discretionary(found, _)) = list.get(index)
            && let Some(last) = found.pre_break.last()
        {
            return Self { index, amount: amount(last, Margin::Right, fonts) };
        }
        let mut nodes = list[..index].iter().enumerate().rev();
        let found = nodes.find_map(|(index, node)| Some((index, outermost(node, Margin::Right)?)));
        found.map_or_else(Self::default, |(index, node)| Self { index, amount: amount(node, Margin::Right, fonts) })
    }
}

/// How far a line protrudes on the left after a break at the first node of `rest`, or at the paragraph's start.
pub(super) fn after_break(mut rest: &[Node], fonts: &FontTable) -> Scaled {
    if let Some(Node::Discretionary(found, _)) = rest.first() {
        if let Some(first) = found.post_break.first() {
            return amount(first, Margin::Left, fonts);
        }
        rest = rest.get(1 + usize::from(found.replace_count)..).unwrap_or_default();
    }
    at_left(rest.iter().skip_while(|node| node.is_discardable()), fonts)
}

/// Puts a kern at the start of `line[start..]`.
pub(super) fn kern_left(line: &mut Vec<Node>, start: usize, fonts: &FontTable) {
    let amount = at_left(line[start..].iter(), fonts);
    if !amount.is_zero() {
        line.insert(start, Node::kern(-amount, KernKind::LeftMargin, line[start].span()));
    }
}

/// Puts a kern at the end of `line[start..end]`.
pub(super) fn kern_right(line: &mut Vec<Node>, start: usize, end: usize, fonts: &FontTable) {
    let last = line[start..end].iter().rev().find_map(|node| outermost(node, Margin::Right));
    if let Some(kern) = last.and_then(|last| right_kern(last, fonts)) {
        line.insert(end, kern);
    }
}

/// The kern for a line that ends with exactly this node.
pub(super) fn right_kern(last: &Node, fonts: &FontTable) -> Option<Node> {
    let amount = amount(last, Margin::Right, fonts);
    (!amount.is_zero()).then(|| Node::kern(-amount, KernKind::RightMargin, last.span()))
}

fn at_left<'a>(mut nodes: impl Iterator<Item = &'a Node>, fonts: &FontTable) -> Scaled {
    nodes.find_map(|node| outermost(node, Margin::Left)).map_or(Scaled::ZERO, |node| amount(node, Margin::Left, fonts))
}

fn amount(node: &Node, margin: Margin, fonts: &FontTable) -> Scaled {
    let kind = if margin == Margin::Left { FontCode::LeftProtrusion } else { FontCode::RightProtrusion };
    node.as_char().map_or(Scaled::ZERO, |&Char { font, code, .. }| fonts.get(font).code_width(kind, code))
}

/// What of a node is nearest to the margin, unless all of it is to be looked past.
fn outermost(node: &Node, margin: Margin) -> Option<&Node> {
    let is_passed = match node {
        Node::Box(found) if found.axis == Axis::Horizontal && !found.children.is_empty() => {
            let mut inner = found
                .children
                .iter()
                .filter_map(|child| quoin_boxes::stack::descend(found.nesting.into(), || outermost(child, margin)));
            return if margin == Margin::Left { inner.next() } else { inner.next_back() };
        }
        Node::Box(found) => {
            let BoxNode { axis, width, height, depth, .. } = **found;
            axis == Axis::Horizontal && [width, height, depth] == [Scaled::ZERO; 3]
        }
        Node::Discretionary(found, _) => {
            found.pre_break.is_empty() && found.post_break.is_empty() && found.replace_count == 0
        }
        Node::Kern(kern) => kern.width.is_zero() || matches!(kern.kind, KernKind::Implicit | KernKind::Automatic),
        Node::Math(switch) => switch.width.is_zero(),
        Node::Glue(_) | Node::Leaders(_) => node.as_glue().is_some_and(|spec| spec.stock_zero),
        Node::Char(_) | Node::Ligature(_) | Node::Rule(_) | Node::Unset(_) => false,
        _ => true,
    };
    (!is_passed).then_some(node)
}
