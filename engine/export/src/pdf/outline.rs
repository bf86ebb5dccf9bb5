//! The tree of bookmarks.

use pdf_writer::{Dict, Name, Ref, TextStr};
use quoin_graphics::PdfFile;
use quoin_scene::OutlineEntry;

use super::links::Destinations;

/// The root is the first node, and a parent comes before its children.
struct Bookmark<'a> {
    entry: Option<&'a OutlineEntry>,
    id: Ref,
    parent: usize,
    children: Vec<Ref>,
    /// Its place among its parent's children.
    rank: usize,
    /// How many entries show below it when it is open.
    visible: i32,
}

/// Each entry comes with whether its own page is in the file. Returns the root, unless there is nothing to show.
pub fn write(file: &mut PdfFile, entries: &[(&OutlineEntry, bool)], destinations: &Destinations) -> Option<Ref> {
    let entries = Some(wanted(entries, destinations)).filter(|entries| !entries.is_empty())?;
    let nodes = tree(file, &entries);
    for node in &nodes {
        let mut dict = file.pdf.indirect(node.id).dict();
        match node.entry {
            Some(entry) => write_entry(&mut dict, entry, node.rank, &nodes[node.parent], destinations),
            None => _ = dict.pair(Name(b"Type"), Name(b"Outlines")),
        }
        if let Some((first, last)) = node.children.first().zip(node.children.last()) {
            let count = if node.entry.is_none_or(|entry| entry.is_open) { node.visible } else { -node.visible };
            dict.pair(Name(b"First"), first).pair(Name(b"Last"), last).pair(Name(b"Count"), count);
        }
    }
    Some(nodes[0].id)
}

/// The entries that lead somewhere in this file, and the headings above them.
fn wanted<'a>(entries: &[(&'a OutlineEntry, bool)], destinations: &Destinations) -> Vec<&'a OutlineEntry> {
    let mut kept: Vec<&OutlineEntry> = Vec::new();
    // The lowest level so far, going backwards from the last entry that was kept.
    let mut below = i32::MIN;
    for &(entry, is_present) in entries.iter().rev() {
        if entry.target.as_ref().map_or(is_present, |target| destinations.can_reach(target)) || entry.level < below {
            kept.push(entry);
            below = entry.level;
        }
    }
    kept.reverse();
    kept
}

fn tree<'a>(file: &mut PdfFile, entries: &[&'a OutlineEntry]) -> Vec<Bookmark<'a>> {
    let mut node =
        |entry, parent, rank| Bookmark { entry, id: file.reserve(), parent, children: vec![], rank, visible: 0 };
    let mut nodes = vec![node(None, 0, 0)];
    for &entry in entries {
        let mut parent = nodes.len() - 1;
        while nodes[parent].entry.is_some_and(|above| above.level >= entry.level) {
            parent = nodes[parent].parent;
        }
        let child = node(Some(entry), parent, nodes[parent].children.len());
        nodes[parent].children.push(child.id);
        nodes.push(child);
    }
    for index in (1..nodes.len()).rev() {
        let Bookmark { entry, parent, visible, .. } = nodes[index];
        nodes[parent].visible += 1 + if entry.is_some_and(|entry| entry.is_open) { visible } else { 0 };
    }
    nodes
}

fn write_entry(dict: &mut Dict, entry: &OutlineEntry, rank: usize, parent: &Bookmark, destinations: &Destinations) {
    dict.pair(Name(b"Title"), TextStr(&entry.title)).pair(Name(b"Parent"), parent.id);
    if let Some(previous) = parent.children[..rank].last() {
        dict.pair(Name(b"Prev"), previous);
    }
    if let Some(next) = parent.children.get(rank + 1) {
        dict.pair(Name(b"Next"), next);
    }
    if let Some(target) = entry.target.as_ref().filter(|target| destinations.can_reach(target)) {
        destinations.write_target(dict, target);
    }
}
