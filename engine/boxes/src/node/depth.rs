//! How deeply boxes are nested, and dropping and comparing those that are nested deeply.
//!
//! The compiler drops a tree by recursion, and `BoxNode` cannot have a `Drop` of its own, since callers move its
//! children out. So a deep box holds each of its deep children twice. Its list lets go of them first, which frees
//! nothing. Its last field, the guard, then lets go of them with room on the stack.

use std::fmt;
use std::sync::Arc;

use quoin_persist::Persist;

use super::{BoxNode, Node};
use crate::stack::{self, SHALLOW_LEVELS};

/// How many levels of lists a node brings with it.
#[inline]
pub fn nesting(node: &Node) -> u16 {
    match node {
        Node::Char(_) | Node::Glue(_) | Node::Kern(_) | Node::Penalty(_) => 0,
        Node::Box(found) => found.nesting.saturating_add(1),
        other => nesting_of_rarer(other),
    }
}

fn nesting_of_rarer(node: &Node) -> u16 {
    let deepest = |list: &[Node]| list.iter().map(nesting).max().unwrap_or(0);
    let inside = match node {
        Node::Unset(unset) => unset.content.nesting,
        Node::Leaders(leaders) => nesting(&leaders.content),
        Node::Insert(insert) if insert.content.iter().any(|inner| matches!(inner, Node::Insert(_))) => {
            stack::with_room(|| deepest(&insert.content))
        }
        Node::Insert(insert) => deepest(&insert.content),
        Node::Adjust(list) | Node::PreAdjust(list) => deepest(list),
        Node::Discretionary(found, _) => deepest(&found.pre_break).max(deepest(&found.post_break)),
        _ => return 0,
    };
    inside.saturating_add(1)
}

#[derive(Persist)]
pub(crate) struct DropGuard(Vec<Node>);

impl Drop for DropGuard {
    fn drop(&mut self) {
        stack::with_room(|| self.0.clear());
    }
}

impl fmt::Debug for DropGuard {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("DropGuard")
    }
}

impl BoxNode {
    /// Sets `nesting` from the children, and makes the box safe to drop at any depth. Packing does both. Call this
    /// after putting boxes into `children` in any other way.
    pub fn measure_nesting(&mut self) {
        self.nesting = self.children.iter().map(nesting).max().unwrap_or(0);
        self.guard_deep_children();
    }

    #[inline]
    pub(crate) fn guard_deep_children(&mut self) {
        if usize::from(self.nesting) >= SHALLOW_LEVELS || self.drop_guard.is_some() {
            self.renew_guard();
        }
    }

    #[cold]
    fn renew_guard(&mut self) {
        let is_deep = |child: &&Node| usize::from(nesting(child)) >= SHALLOW_LEVELS;
        let deep: Vec<Node> = self.children.iter().filter(is_deep).cloned().collect();
        self.drop_guard = (!deep.is_empty()).then(|| Arc::new(DropGuard(deep)));
    }
}

impl PartialEq for BoxNode {
    fn eq(&self, other: &Self) -> bool {
        // Naming every field makes a new one a compile error here.
        let Self {
            axis,
            width,
            height,
            depth,
            shift,
            glue,
            children,
            natural,
            badness,
            expansion_ratio,
            nesting,
            is_only_text,
            is_display,
            is_upwards,
            arrangement,
            id,
            span,
            drop_guard: _,
        } = self;
        (*axis, *width, *height, *depth, *shift) == (other.axis, other.width, other.height, other.depth, other.shift)
            && (*glue, *natural, *badness, *nesting) == (other.glue, other.natural, other.badness, other.nesting)
            && (*is_only_text, *is_display, *id, *span) == (other.is_only_text, other.is_display, other.id, other.span)
            && (*expansion_ratio, *is_upwards) == (other.expansion_ratio, other.is_upwards)
            && *arrangement == other.arrangement
            && stack::descend((*nesting).into(), || *children == other.children)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pack::{self, Size};
    use crate::{Scaled, Span};

    fn nested(levels: usize) -> BoxNode {
        let wrap = |list| pack::vertical(list, Size::NATURAL, Scaled::MAX, Span::NONE).node;
        (0..levels).fold(wrap(Vec::new()), |inner, _| wrap(vec![inner.into()]))
    }

    #[test]
    fn a_deep_tree_is_compared_and_dropped_on_a_small_stack() {
        let work = || {
            let (one, other) = (nested(50_000), nested(50_000));
            let children = one.clone().children;
            (one == other, one == nested(49_999), children.len(), one.nesting)
        };
        let found = std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
        assert_eq!(found, (true, false, 1, 50_000));
    }
}
