//! The tree of bookmarks.

use pdf_writer::{Dict, Name, Ref, TextStr};
use quoin_graphics::{PdfFile, write_entries};
use quoin_scene::{Dictionary, OutlineEntry};

use super::{links::Destinations, structure::by_number};

/// An entry of the outline.
pub struct Heading<'a> {
    pub entry: &'a OutlineEntry,
    /// Whether the page that has it is in the file.
    pub is_present: bool,
    /// Its title, action and style, where the document has spelled them out.
    pub spelling: Option<&'a Dictionary>,
}

/// The root is the first node, and a parent comes before its children.
struct Bookmark<'a> {
    heading: Option<&'a Heading<'a>>,
    id: Ref,
    parent: usize,
    children: Vec<Ref>,
    /// Its place among its parent's children.
    rank: usize,
    /// How many entries show below it when it is open.
    visible: i32,
}

/// Returns the root, unless there is nothing to show.
pub fn write(file: &mut PdfFile, entries: &[Heading], destinations: &Destinations) -> Option<Ref> {
    let entries = Some(wanted(entries, destinations)).filter(|entries| !entries.is_empty())?;
    let nodes = tree(file, &entries);
    for node in &nodes {
        let mut dict = file.pdf.indirect(node.id).dict();
        match node.heading {
            Some(heading) => write_entry(&mut dict, heading, node.rank, &nodes[node.parent], destinations),
            None => _ = dict.pair(Name(b"Type"), Name(b"Outlines")),
        }
        if let Some((first, last)) = node.children.first().zip(node.children.last()) {
            let count = if node.heading.is_none_or(|it| it.entry.is_open) { node.visible } else { -node.visible };
            dict.pair(Name(b"First"), first).pair(Name(b"Last"), last).pair(Name(b"Count"), count);
        }
    }
    Some(nodes[0].id)
}

/// The entries that lead somewhere in this file, and the headings above them.
fn wanted<'a>(entries: &'a [Heading<'a>], destinations: &Destinations) -> Vec<&'a Heading<'a>> {
    let mut kept: Vec<&Heading> = Vec::new();
    // The lowest level so far, going backwards from the last entry that was kept.
    let mut below = i32::MIN;
    for heading @ Heading { entry, is_present, spelling } in entries.iter().rev() {
        let leads_here = |target| {
            if spelling.is_some() { !destinations.is_left_out(target) } else { destinations.can_reach(target) }
        };
        if entry.target.as_ref().map_or(*is_present, leads_here) || entry.level < below {
            kept.push(heading);
            below = entry.level;
        }
    }
    kept.reverse();
    kept
}

fn tree<'a>(file: &mut PdfFile, entries: &[&'a Heading<'a>]) -> Vec<Bookmark<'a>> {
    let mut node =
        |heading, parent, rank| Bookmark { heading, id: file.reserve(), parent, children: vec![], rank, visible: 0 };
    let mut nodes = vec![node(None, 0, 0)];
    for &heading in entries {
        let mut parent = nodes.len() - 1;
        while nodes[parent].heading.is_some_and(|above| above.entry.level >= heading.entry.level) {
            parent = nodes[parent].parent;
        }
        let child = node(Some(heading), parent, nodes[parent].children.len());
        nodes[parent].children.push(child.id);
        nodes.push(child);
    }
    for index in (1..nodes.len()).rev() {
        let Bookmark { heading, parent, visible, .. } = nodes[index];
        nodes[parent].visible += 1 + if heading.is_some_and(|it| it.entry.is_open) { visible } else { 0 };
    }
    nodes
}

fn write_entry(dict: &mut Dict, heading: &Heading, rank: usize, parent: &Bookmark, destinations: &Destinations) {
    let Heading { entry, spelling, .. } = *heading;
    dict.pair(Name(b"Parent"), parent.id);
    if let Some(previous) = parent.children[..rank].last() {
        dict.pair(Name(b"Prev"), previous);
    }
    if let Some(next) = parent.children.get(rank + 1) {
        dict.pair(Name(b"Next"), next);
    }
    if let Some(spelling) = spelling.filter(|_| entry.target.as_ref().is_none_or(|it| !destinations.is_left_out(it))) {
        return write_entries(dict, spelling, &mut by_number);
    }
    dict.pair(Name(b"Title"), TextStr(&entry.title));
    if let Some(target) = entry.target.as_ref().filter(|target| destinations.can_reach(target)) {
        destinations.write_target(dict, target);
    }
}
