//! Goes through a box tree in the order of drawing, and notes where the transform changes.

use quoin_boxes::layout::{self, Children, Placed, Point};
use quoin_boxes::{Axis, BoxNode, Node, Page, stack};
use quoin_scene::Transform;

use super::{PageTransforms, TransformKey};
use crate::transform_tracker::GraphicsFollower;

/// Boxes share their content, so a small document can describe a page that would take for ever.
const MAX_NODES: usize = 4_000_000;

pub fn record(page: &Page, follower: &mut impl GraphicsFollower) -> PageTransforms {
    let mut recorder: Recorder<_> =
        Recorder { page, follower, found: PageTransforms::default(), current: 0, nodes_left: MAX_NODES };
    recorder.note_transform();
    let transform: u32 = recorder.current;
    let list: u32 = recorder.pass_box(&page.root, layout::root_origin(page));
    PageTransforms { root: TransformKey { transform, list }, ..recorder.found }
}

struct Recorder<'a, F> {
    page: &'a Page,
    follower: &'a mut F,
    found: PageTransforms,
    /// The number of the transform in force.
    current: u32,
    nodes_left: usize,
}

/// The changes in one list.
struct ListChanges {
    changes: Vec<(u32, TransformKey)>,
    /// What the next child is taken to have if nothing is noted for it.
    implied: Option<u32>,
}

impl ListChanges {
    fn add(&mut self, index: usize, key: TransformKey) {
        if key.list != 0 || self.implied != Some(key.transform) {
            self.changes.push((index as u32, key));
            self.implied = self.implied.and(Some(key.transform));
        }
    }
}

impl<F: GraphicsFollower> Recorder<'_, F> {
    /// Returns the number of its list of changes.
    fn pass_box(&mut self, list: &BoxNode, origin: Point) -> u32 {
        self.nodes_left = self.nodes_left.saturating_sub(list.children.len() + 1);
        if self.nodes_left == 0 {
            return 0;
        }
        let children: Children = layout::children(list, origin, &self.page.fonts);
        let mut changes: ListChanges = ListChanges { changes: Vec::new(), implied: Some(self.current) };
        stack::descend(list.nesting.into(), || {
            match list.arrangement.as_ref().filter(|_| list.axis == Axis::Horizontal) {
                Some(_) => {
                    // Right-to-left text is not drawn in the order of its list, so no child implies the next.
                    changes.implied = None;
                    for child in children.in_page_order() {
                        let key: TransformKey = self.pass(&children, &child);
                        list.children.element_offset(child.node).into_iter().for_each(|at: usize| changes.add(at, key));
                    }
                    changes.changes.sort_by_key(|&(index, _)| index);
                }
                None => {
                    children.clone().enumerate().for_each(|(index, it)| changes.add(index, self.pass(&children, &it)))
                }
            }
        });
        self.keep(changes)
    }

    fn pass(&mut self, siblings: &Children, child: &Placed) -> TransformKey {
        let mut key: TransformKey = TransformKey { transform: self.current, list: 0 };
        match child.node {
            Node::Box(inner) => key.list = self.pass_box(inner, child.origin),
            Node::Leaders(leaders) if let Node::Box(inner) = &leaders.content => {
                let mut copies: ListChanges = ListChanges { changes: Vec::new(), implied: Some(self.current) };
                for (index, origin) in siblings.leader_copies(child).take(self.nodes_left).enumerate() {
                    let transform: u32 = self.current;
                    copies.add(index, TransformKey { transform, list: self.pass_box(inner, origin) });
                }
                key.list = self.keep(copies);
            }
            Node::Whatsit(whatsit) => {
                self.follower.whatsit(&whatsit.kind, child.origin);
                self.note_transform();
            }
            node if node.is_text() => {
                self.follower.character();
                self.note_transform();
                key.transform = self.current;
            }
            _ => {}
        }
        key
    }

    fn note_transform(&mut self) {
        let transform: Transform = self.follower.transform();
        if transform == Transform::default() {
            self.current = 0;
        } else if transform != self.found.get(TransformKey { transform: self.current, list: 0 }) {
            self.found.transforms.push(transform);
            self.current = self.found.transforms.len() as u32;
        }
    }

    fn keep(&mut self, list: ListChanges) -> u32 {
        if list.changes.is_empty() {
            return 0;
        }
        self.found.lists.push(list.changes);
        self.found.lists.len() as u32
    }
}
