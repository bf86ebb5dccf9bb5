//! Finds the items of a tree again after an edit.
//!
//! Paths and spans both shift when text is added above, so items are known by their content. What is the only one of
//! its kind in both trees has moved; the rest keep their place beside their neighbours.

use std::collections::HashMap;

use quoin_boxes::Node;

use super::{Item, ItemId, ItemKind, Tree};

/// A box with fewer children is too plain to be recognised on another page.
const DISTINCTIVE_CHILDREN: usize = 8;

/// For each item of an old tree, what it has become in a new one.
#[derive(Debug)]
pub struct Counterparts(Vec<Option<u32>>);

impl Counterparts {
    /// `None` if the item is gone.
    pub fn get(&self, old: ItemId) -> Option<ItemId> {
        self.0.get(old.0 as usize).copied().flatten().map(ItemId)
    }
}

impl Tree {
    /// Finds the items of this tree in the tree of the same page after an edit.
    pub fn counterparts(&self, new: &Tree) -> Counterparts {
        let (old_landmarks, new_landmarks) = (landmarks(self), landmarks(new));
        let moved = |item: Item| {
            old_landmarks.get(&fingerprint_of(item)).copied().flatten()?;
            new_landmarks.get(&fingerprint_of(item)).copied().flatten()
        };
        let mut found = vec![None; self.entries.len()];
        found[0] = Some(0);
        for parent in (0..self.entries.len() as u32).map(|id| self.at(id)) {
            let twin = found[parent.id as usize].map(|id| new.at(id));
            let others = twin.map_or(0..0, |twin| twin.entry().children.clone());
            let from_the_end = parent.children().rev().zip(others.clone().rev());
            let same_end =
                from_the_end.take_while(|&(old, id)| fingerprint_of(old) == fingerprint_of(new.at(id))).count() as u32;
            let mut next = others.start;
            for child in parent.children() {
                let to_end = parent.entry().children.end - child.id;
                let beside = Some(next).filter(|&id| others.contains(&id) && new.at(id).kind() == child.kind());
                let counterpart = if to_end <= same_end { Some(others.end - to_end) } else { moved(child).or(beside) };
                next = counterpart.filter(|id| others.contains(id)).map_or(next, |id| id + 1);
                found[child.id as usize] = counterpart;
            }
        }
        Counterparts(found)
    }

    /// Whether this tree has, unchanged, the line or other sizeable box that holds an item of another tree.
    pub fn has_line_of(&self, item: Item) -> bool {
        let mut boxes = item.ancestry().filter(|item| item.as_box().is_some());
        let line = boxes.find(|item| item.children().len() >= DISTINCTIVE_CHILDREN);
        line.is_some_and(|line| self.entries.iter().any(|entry| entry.fingerprint == fingerprint_of(line)))
    }
}

/// The boxes and words by fingerprint, with `None` for those that occur more than once.
fn landmarks(tree: &Tree) -> HashMap<u64, Option<u32>> {
    let mut found = HashMap::new();
    for (id, entry) in (0..)
        .zip(&tree.entries)
        .filter(|(_, entry)| !entry.children.is_empty() || matches!(entry.node, Node::NativeWord(_)))
    {
        found.entry(entry.fingerprint).and_modify(|only| *only = None).or_insert(Some(id));
    }
    found
}

fn fingerprint_of(item: Item) -> u64 {
    item.entry().fingerprint
}

/// The children's must be known already.
pub(super) fn fingerprint(item: Item) -> u64 {
    let mix = |hash: u64, value: u64| (hash.rotate_left(23) ^ value).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let own = match item.node() {
        Node::Kern(kern) => kern.width.0,
        Node::Penalty(penalty) => penalty.value,
        Node::Glue(glue) => glue.spec.width.0,
        Node::NativeWord(word) => word.text.iter().copied().map(u64::from).fold(0, mix) as i32,
        Node::NativeGlyph(glyph) => glyph.glyph.into(),
        node => node.as_char().map_or(0, |found| found.code.into()),
    };
    let start = mix(mix(1, item.kind() as u64), own as u64);
    // How often leaders repeat is not their content.
    let count = if item.kind() == ItemKind::Leaders { 1 } else { usize::MAX };
    item.children().take(count).map(fingerprint_of).fold(start, mix)
}
