//! Visits a page's boxes without building a [`Tree`](super::Tree), for searches through a whole book.

use quoin_boxes::{BoxNode, Node, Page, layout};

use super::NodeFrame;

/// A box on a page.
#[derive(Clone, Copy)]
pub(crate) struct VisitedBox<'a> {
    pub node: &'a BoxNode,
    pub path: &'a [u32],
    /// How many boxes lie around it.
    pub depth: usize,
    pub frame: NodeFrame,
}

/// Calls `visit` with each box, outer boxes first. Of leaders it sees the first copy.
pub(crate) fn boxes(page: &Page, mut visit: impl FnMut(VisitedBox)) {
    let origin = layout::root_origin(page);
    visit(VisitedBox { node: &page.root, path: &[], depth: 0, frame: NodeFrame::of_box(&page.root, origin) });
    let mut path = Vec::new();
    // Each open list, with its next index and the length of its box's path.
    let mut lists = vec![(layout::children(&page.root, origin, &page.fonts), 0, 0)];
    while let Some((placer, next_index, path_length)) = lists.last_mut() {
        let Some(placed) = placer.next() else {
            lists.pop();
            continue;
        };
        let index = *next_index;
        *next_index += 1;
        let (found, origin, copy) = match placed.node {
            Node::Box(found) => (found, placed.origin, None),
            Node::Leaders(leaders) => match (&leaders.content, placer.leader_copies(&placed).next()) {
                (Node::Box(found), Some(origin)) => (found, origin, Some(0)),
                _ => continue,
            },
            _ => continue,
        };
        path.truncate(*path_length);
        path.push(index);
        path.extend(copy);
        visit(VisitedBox { node: found, path: &path, depth: lists.len(), frame: NodeFrame::of_box(found, origin) });
        if found.children.iter().any(|child| matches!(child, Node::Box(_) | Node::Leaders(_))) {
            lists.push((layout::children(found, origin, &page.fonts), 0, path.len()));
        }
    }
}
