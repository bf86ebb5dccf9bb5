//! The end of a list, as `\lastskip` sees it and `\unskip` removes it.

use quoin_boxes::{Axis, GlueOrigin, GlueSpec, MathKind, Node, Scaled};
use quoin_layout::math::Item;
use quoin_persist::Persist;

use super::list::List;

/// The most nodes that a discretionary can replace.
pub(crate) const MAX_REPLACED: usize = 255;

/// The end of a list, as far as `\lastskip` and its kind can tell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Persist)]
pub(crate) enum LastItem {
    #[default]
    Nothing,
    /// With its `\lastnodetype`.
    Other(u8),
    Glue(GlueSpec),
    MuGlue(GlueSpec),
    Kern(Scaled),
    Penalty(i32),
}

impl LastItem {
    pub(crate) const IN_FORMULA: Self = Self::Other(15);

    #[inline]
    pub(crate) fn of(node: &Node) -> Self {
        match node {
            Node::Glue(glue) if glue.origin == GlueOrigin::Mu => Self::MuGlue(glue.spec),
            Node::Kern(kern) => Self::Kern(kern.width),
            Node::Penalty(penalty) => Self::Penalty(penalty.value),
            Node::Glue(glue) => Self::Glue(glue.spec),
            Node::Leaders(leaders) => Self::Glue(leaders.spec),
            Node::Char(_) | Node::ExpandedChar(..) => Self::Other(0),
            Node::Box(found) => Self::Other(if found.axis == Axis::Horizontal { 1 } else { 2 }),
            Node::Rule(_) => Self::Other(3),
            Node::Insert(_) => Self::Other(4),
            Node::Mark(_) => Self::Other(5),
            Node::Adjust(_) | Node::PreAdjust(_) => Self::Other(6),
            Node::Ligature(_) | Node::ExpandedLigature(..) => Self::Other(7),
            Node::Discretionary(..) => Self::Other(8),
            Node::Whatsit(_) | Node::NativeWord(_) | Node::NativeGlyph(_) => Self::Other(9),
            Node::Math(_) => Self::Other(10),
            Node::Unset(_) => Self::Other(14),
            _ => Self::IN_FORMULA,
        }
    }

    pub(crate) fn node_type(self) -> i32 {
        match self {
            Self::Nothing => -1,
            Self::Other(number) => number.into(),
            Self::Glue(_) | Self::MuGlue(_) => 11,
            Self::Kern(_) => 12,
            Self::Penalty(_) => 13,
        }
    }
}

/// Removes the last node if it is wanted, unless it belongs to a discretionary.
pub(crate) fn take_last(list: &mut List, is_wanted: impl Fn(&Node) -> bool) -> Option<Node> {
    if list.mode.is_math() {
        let taken = list.items.pop_if(|item| matches!(item, Item::Node(node) if is_wanted(node)));
        return if let Some(Item::Node(node)) = taken { Some(node) } else { None };
    }
    let nodes = reachable(&list.nodes);
    nodes.last().filter(|node| is_wanted(node))?;
    if ends_in_replaced(nodes) {
        return None;
    }
    let at = nodes.len() - 1;
    let taken = list.nodes.remove(at);
    // A resumed formula that has lost all of its content vanishes.
    if let [.., Node::Math(begin), _] = &list.nodes[..]
        && begin.kind == MathKind::BeginM
        && at < list.nodes.len()
    {
        list.nodes.truncate(at - 1);
    }
    Some(taken)
}

/// Whether the last node is one that a discretionary replaces.
pub(crate) fn ends_in_replaced(nodes: &[Node]) -> bool {
    let replaceable = nodes.iter().rev().take(MAX_REPLACED).take_while(|node| fits_discretionary(node)).count();
    matches!(nodes.iter().rev().nth(replaceable), Some(Node::Discretionary(found, _)) if usize::from(found.replace_count) >= replaceable)
}

/// A list without the `\endM` that TeX--XeT may have put at its end, which documents are not to notice.
pub(crate) fn reachable(nodes: &[Node]) -> &[Node] {
    match nodes {
        [rest @ .., Node::Math(switch)] if switch.kind == MathKind::EndM => rest,
        _ => nodes,
    }
}

pub(crate) fn fits_discretionary(node: &Node) -> bool {
    node.as_char().is_some()
        || matches!(node, Node::Box(_) | Node::Rule(_) | Node::Kern(_) | Node::NativeWord(_) | Node::NativeGlyph(_))
}
