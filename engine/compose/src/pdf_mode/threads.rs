//! Article threads: rings of beads, each of which is an area of a page.

use std::collections::BTreeMap;

use quoin_boxes::pdf::{PageBead, PlaceName};
use quoin_scene::{Dictionary, Object, PdfStructure};

use super::navigation::{anchor_name, on_paper, thread_name};
use super::objects::{self, ObjectLookup};
use super::page::PdfModePage;
use super::structure::rectangle;

/// Adds the threads to the catalog and their beads to the pages. Returns the objects that those refer to.
pub fn add_threads(
    structure: &mut PdfStructure,
    pages: &[&PdfModePage],
    lookup: ObjectLookup,
) -> Vec<(String, Object)> {
    let mut threads: BTreeMap<&PlaceName, Vec<(usize, &PageBead)>> = BTreeMap::new();
    for (index, page) in pages.iter().enumerate() {
        page.pdf()
            .beads
            .iter()
            .for_each(|bead: &PageBead| threads.entry(&bead.thread).or_default().push((index, bead)));
    }
    let mut made: Vec<(String, Object)> = Vec::new();
    for (name, beads) in threads {
        let thread: String = thread_name(name);
        let bead_name = |rank: usize| format!("bead {} of {thread}", rank % beads.len());
        for (rank, &(index, bead)) in beads.iter().enumerate() {
            let links = [("T", thread.clone()), ("N", bead_name(rank + 1)), ("V", bead_name(rank + beads.len() - 1))];
            let mut entries: Dictionary = links.map(|(key, name)| (key.into(), Object::Reference(name))).into();
            entries.insert("P".into(), objects::page_reference(index + 1));
            entries.insert("R".into(), rectangle(on_paper(bead.area, pages[index])));
            made.push((bead_name(rank), Object::Dictionary(entries)));
            append(&mut structure.pages[index].entries, "B", bead_name(rank));
        }
        let title: Object = Object::Dictionary([("Title".into(), Object::String(anchor_name(name).into()))].into());
        let mut entries: Dictionary = match beads.iter().rev().find_map(|(_, bead)| bead.attributes.as_ref()) {
            Some(attributes) => objects::parse_entries(&attributes.text, lookup),
            None => [("I".into(), title)].into(),
        };
        entries.insert("F".into(), Object::Reference(bead_name(0)));
        made.push((thread.clone(), Object::Dictionary(entries)));
        append(&mut structure.catalog, "Threads", thread);
    }
    made
}

fn append(entries: &mut Dictionary, key: &str, name: String) {
    if let Object::Array(items) = entries.entry(key.into()).or_insert(Object::Array(Vec::new())) {
        items.push(Object::Reference(name));
    }
}
