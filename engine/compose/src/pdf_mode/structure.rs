//! All that a document in PDF mode puts into its file beside what is drawn.

use std::collections::BTreeMap;

use kurbo::Rect;
use quoin_boxes::pdf::{DocumentEntry, ObjectNumber, PageAnnotation, PageDestination, PdfDocument};
use quoin_scene::{
    Annotation, Dictionary, Form, Grid, Named, Object, ObjectDefinition, PageStructure, PdfStructure, View,
};
use rustc_hash::FxHashMap;

use super::drawing::Painter;
use super::navigation::{self, action_object, anchor_name, bookmark_entries, element_name, with_action_read};
use super::objects::{self, ObjectLookup, Reached};
use super::page::PdfModePage;
use super::threads;
use crate::actions;
use crate::fonts::FontCache;
use crate::named_objects::{NamedObject, RecordedForm};
use crate::used_objects::{FORM_KEYS, fingerprint_of_name};

/// The objects that the export makes itself, by name.
type Made = FxHashMap<String, Object>;

pub fn structure(pages: &[&PdfModePage], document: &PdfDocument, fonts: &mut FontCache) -> PdfStructure {
    let lookup: ObjectLookup = &|number| PdfModePage::object_of(document, number);
    let (mut structure, mut made): (PdfStructure, Made) = (of_document(document, lookup), Made::default());
    structure.pages = pages.iter().map(|page: &&PdfModePage| of_page(page, lookup, &mut made)).collect();
    made.extend(threads::add_threads(&mut structure, pages, lookup));
    let mut roots: Vec<ObjectNumber> = Vec::new();
    let PdfStructure { catalog, names, info, trailer, page_tree, bookmarks, .. } = &structure;
    let dictionaries = [catalog, names, info, trailer, page_tree].into_iter().chain(bookmarks);
    let dictionaries = dictionaries.chain(structure.pages.iter().map(|page: &PageStructure| &page.entries));
    let values = dictionaries.flat_map(Dictionary::values).chain(made.values());
    values.for_each(|value: &Object| objects::add_references(value.clone(), &mut roots));
    let reached: BTreeMap<ObjectNumber, Reached> = objects::reachable(roots, pages.last().map(|it| it.pdf()), lookup);
    let mut painter: Painter = Painter { fonts, reached: &reached, grid: Grid::SCALED_POINTS, problems: Vec::new() };
    let theirs = reached.iter().map(|(number, it)| (number.to_string(), definition(painter.named_object(it), it)));
    let ours = made.into_iter().map(|(name, object)| (name, ObjectDefinition::Object(object)));
    let named = |(name, definition): (String, ObjectDefinition)| {
        let fingerprint: u64 = fingerprint_of_name(&name);
        (name, Named { definition, fingerprint })
    };
    structure.objects.named = theirs.chain(ours).map(named).collect();
    structure
}

fn of_document(document: &PdfDocument, lookup: ObjectLookup) -> PdfStructure {
    let mut structure: PdfStructure = PdfStructure::default();
    let read = |text: &[u8]| objects::parse_entries(text, lookup);
    // One dictionary may be spread over several commands.
    let mut texts: [Vec<u8>; 4] = Default::default();
    let mut add = |index: usize, text: &[u8]| texts[index].extend(text.iter().chain(b"\n"));
    let mut start: Option<Object> = None;
    for entry in &document.entries {
        match entry {
            DocumentEntry::Info(text) => add(0, text),
            DocumentEntry::Catalog(text) => add(1, text),
            DocumentEntry::Names(text) => add(2, text),
            DocumentEntry::Trailer(text) => add(3, text),
            DocumentEntry::TrailerId(text) => structure.omits_id = text.is_empty(),
            DocumentEntry::OpenAction(action) => start = Some(action_object(action, lookup)),
            DocumentEntry::Bookmark(bookmark) => {
                structure.bookmarks.push(respelled(bookmark_entries(bookmark, lookup)))
            }
            _ => {}
        }
    }
    [structure.info, structure.catalog, structure.names, structure.trailer] = texts.map(|text: Vec<u8>| read(&text));
    structure.catalog.extend(start.map(|action: Object| ("OpenAction".into(), action)));
    if let Some(labels) = structure.catalog.get_mut("PageLabels") {
        *labels = objects::followed(labels, lookup);
    }
    structure.page_tree = read(&document.settings.pages_attributes);
    structure.missing_anchors = document.missing_destinations.iter().map(anchor_name).collect();
    structure.settings = document.settings.clone();
    structure
}

fn of_page(page: &PdfModePage, lookup: ObjectLookup, made: &mut Made) -> PageStructure {
    for destination @ PageDestination { name, structure, .. } in &page.pdf().destinations {
        if let Some(element) = *structure {
            let View { fit, numbers, .. } = navigation::view(destination, page);
            let numbers = numbers.into_iter().map(|number: Option<f64>| number.map_or(Object::Null, Object::Number));
            let items = [objects::reference(element), Object::Name(fit.into())].into_iter().chain(numbers);
            made.entry(element_name(name)).or_insert(Object::Array(items.collect()));
        }
    }
    let annotations = page.pdf().annotations.iter().map(|annotation: &PageAnnotation| {
        let mut entries: Dictionary = respelled(navigation::annotation_entries(annotation, lookup));
        let target = actions::target(&with_action_read(entries.clone(), lookup)).ok();
        entries.entry("Type".into()).or_insert(Object::Name("Annot".into()));
        entries.insert("Rect".into(), rectangle(navigation::on_paper(annotation.area, page)));
        let own: Option<String> = annotation.number.map(|it| it.to_string()).filter(|name| !made.contains_key(name));
        let name: String = own.unwrap_or_else(|| format!("annotation {}", made.len()));
        made.insert(name.clone(), Object::Dictionary(entries));
        Annotation { name, target }
    });
    PageStructure {
        annotations: annotations.collect(),
        entries: objects::parse_entries(&page.pdf().attributes, lookup),
    }
}

/// An export spells the names of anchors in UTF-8, so a link to one has to as well.
fn respelled(mut entries: Dictionary) -> Dictionary {
    let respell = |name: Option<&mut Object>| {
        if let Some(Object::String(bytes)) = name {
            *bytes = crate::syntax::decode_text(bytes).into();
        }
    };
    respell(entries.get_mut("Dest"));
    if let Some(Object::Dictionary(action)) = entries.get_mut("A")
        && action.get("S").and_then(Object::name) == Some("GoTo")
    {
        respell(action.get_mut("D"));
    }
    entries
}

fn definition(object: NamedObject, reached: &Reached) -> ObjectDefinition {
    match object {
        NamedObject::Stream { mut entries, data } => {
            entries.remove("Length");
            ObjectDefinition::Stream(entries, data)
        }
        NamedObject::Form(RecordedForm { bounds, steps, mut entries, .. }) => {
            entries.retain(|key: &String, _| !FORM_KEYS.contains(&key.as_str()));
            ObjectDefinition::Form(Form { bounds, steps, resources: reached.resources.clone(), entries })
        }
        _ => ObjectDefinition::Object(reached.value.clone()),
    }
}

pub fn rectangle(area: Rect) -> Object {
    Object::Array([area.x0, area.y0, area.x1, area.y1].map(Object::Number).into())
}
