//! Drops box trees without recursion.
//!
//! `drop` takes a few stack frames for each level, and boxes nest 10,000 deep. [`BoxNode`](crate::BoxNode) cannot have
//! a `Drop` of its own, since callers move its children out. So whoever may be a tree's last owner gives it to [`free`].

use std::{sync::Arc, vec};

use crate::Node;

/// Drops these nodes, and all inside them that has no other owner, on a stack of any size.
pub fn free(nodes: impl IntoIterator<Item = Node>) {
    let mut lists: Vec<vec::IntoIter<Node>> = Vec::new();
    for node in nodes {
        open(node, &mut lists);
        while let Some(list) = lists.last_mut() {
            match list.next() {
                Some(node) => open(node, &mut lists),
                None => _ = lists.pop(),
            }
        }
    }
}

/// Drops the node itself. If nothing else owns its lists, they go on `lists`.
fn open(node: Node, lists: &mut Vec<vec::IntoIter<Node>>) {
    let inside: Option<Vec<Node>> = match node {
        Node::Box(found) => Arc::into_inner(found).map(|found| found.children),
        Node::Leaders(leaders) => Arc::into_inner(leaders).map(|leaders| vec![leaders.content]),
        Node::Insert(insert) => Arc::into_inner(insert).map(|insert| insert.content),
        Node::Adjust(list) | Node::PreAdjust(list) => Arc::into_inner(list),
        Node::Unset(unset) => Arc::into_inner(unset).map(|unset| unset.content.children),
        Node::Discretionary(both, _) => Arc::into_inner(both).map(|mut both| {
            both.pre_break.append(&mut both.post_break);
            both.pre_break
        }),
        Node::Char(_) | Node::Ligature(_) | Node::Rule(_) | Node::Glue(_) | Node::Kern(_) => None,
        Node::Penalty(_) | Node::Math(_) | Node::Mark(_) | Node::Whatsit(_) => None,
    };
    lists.extend(inside.map(Vec::into_iter));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{BoxNode, Discretionary, Span};

    #[test]
    fn a_deep_tree_is_freed_on_a_small_stack_and_what_is_shared_stays() {
        let shared = Arc::new(BoxNode { children: vec![Node::penalty(1, Span::NONE)], ..BoxNode::default() });
        let tree = (0..100_000).fold(Node::Box(shared.clone()), |inner, level| match level % 3 {
            0 => BoxNode { children: vec![inner.clone(), inner], ..BoxNode::default() }.into(),
            1 => Node::Adjust(vec![inner].into()),
            _ => {
                Node::Discretionary(Discretionary { post_break: vec![inner], ..Default::default() }.into(), Span::NONE)
            }
        });
        std::thread::Builder::new().stack_size(64 << 10).spawn(|| free([tree])).unwrap().join().unwrap();
        assert_eq!((Arc::strong_count(&shared), shared.children.len()), (1, 1));
    }
}
