//! Reads the objects that a document has spelled out, and finds those that a page needs.
//!
//! In a scene an object's name is its number, and a page's is `page` and its number.

use std::collections::{BTreeMap, BTreeSet};

use quoin_boxes::Page;
use quoin_boxes::pdf::{ObjectNumber, PageMark, PageMarkKind, PdfObject, PdfPage};
use quoin_scene::{Dictionary, Object};

use super::operations::{Operation, Operations};
use crate::syntax::SpecialParser;

/// How long a chain of references to references may be.
const MAX_CHAIN: usize = 8;

/// What a number stands for. [`CATALOG`] stands for the texts of all `\pdfcatalog` commands.
pub type ObjectLookup<'a> = &'a dyn Fn(ObjectNumber) -> Option<PdfObject>;

/// No object of a document has this number.
pub const CATALOG: ObjectNumber = 0;

/// Resources by category and name.
pub type ResourceNames = BTreeSet<(&'static str, String)>;

pub fn reference(number: ObjectNumber) -> Object {
    Object::Reference(number.to_string())
}

pub fn page_reference(number: usize) -> Object {
    Object::Reference(format!("page{number}"))
}

/// The first object in a text. What cannot be read is `null`, as it is to a viewer.
pub fn parse(text: &[u8], lookup: ObjectLookup) -> Object {
    let mut object: Object = SpecialParser::of_document(text).all_objects().into_iter().next().unwrap_or(Object::Null);
    name_pages(&mut object, lookup);
    object
}

/// The inside of a dictionary.
pub fn parse_entries(text: &[u8], lookup: ObjectLookup) -> Dictionary {
    let mut entries: Dictionary = crate::syntax::loose_pairs(SpecialParser::of_document(text).all_objects());
    entries.values_mut().for_each(|value: &mut Object| name_pages(value, lookup));
    entries
}

/// A text that pdfTeX puts between parentheses, unless it is a whole string already.
pub fn parse_string(text: &[u8]) -> Vec<u8> {
    let is_whole: bool = match text {
        [b'(', .., b')'] => true,
        [b'<', digits @ .., b'>'] => digits.iter().all(u8::is_ascii_hexdigit),
        _ => false,
    };
    let whole: Vec<u8> = if is_whole { text.into() } else { [b"(", text, b")"].concat() };
    SpecialParser::new(&whole).string().unwrap_or_else(|_| text.into())
}

fn name_pages(object: &mut Object, lookup: ObjectLookup) {
    object.visit_references(&mut |found: &mut Object| {
        if let Some(PdfObject::Page(page)) = number_of(found).and_then(lookup) {
            *found = page_reference(page as usize);
        }
    });
}

pub fn number_of(object: &Object) -> Option<ObjectNumber> {
    if let Object::Reference(name) = object { name.parse().ok() } else { None }
}

/// What a reference leads to, unless that is a stream. Any other object stands for itself.
pub fn followed(object: &Object, lookup: ObjectLookup) -> Object {
    let mut object: Object = object.clone();
    for _ in 0..MAX_CHAIN {
        let Some(PdfObject::Text(text)) = number_of(&object).and_then(lookup) else { break };
        object = parse(&text, lookup);
    }
    object
}

/// The resources that the literals of a page or a form name.
pub fn resource_names(page: &PdfPage) -> ResourceNames {
    let marks = page.opening_marks.iter().chain(page.marks.iter().map(|mark: &PageMark| &mark.kind));
    let texts = marks.filter_map(|mark: &PageMarkKind| match mark {
        PageMarkKind::Literal(_, range) => page.operators.get(range.clone()).filter(|text| text.contains(&b'/')),
        _ => None,
    });
    texts.flat_map(|rest: &[u8]| Operations { rest }).filter_map(|operation: Operation| operation.resource()).collect()
}

/// The entries with these names in the first of `owners` that has each. A form's own name needs no entry.
pub fn pick_resources(names: &ResourceNames, owners: &[&PdfPage], lookup: ObjectLookup) -> Dictionary {
    let offers: Vec<Dictionary> =
        owners.iter().filter(|_| !names.is_empty()).map(|owner| parse_entries(&owner.resources, lookup)).collect();
    let mut categories: BTreeMap<&str, (Dictionary, Dictionary)> = BTreeMap::new();
    for (category, name) in names {
        let (offered, picked) = categories.entry(category).or_insert_with(|| {
            let lists = offers.iter().rev().filter_map(|offer: &Dictionary| offer.get(*category));
            let entries =
                lists.flat_map(|list: &Object| followed(list, lookup).dictionary().cloned().unwrap_or_default());
            (entries.collect(), Dictionary::new())
        });
        let form = || name.strip_prefix("Fm")?.parse().ok().filter(|_| *category == "XObject").map(reference);
        picked.extend(offered.get(name).cloned().or_else(form).map(|entry: Object| (name.clone(), entry)));
    }
    categories.into_iter().map(|(category, (_, picked))| (category.into(), Object::Dictionary(picked))).collect()
}

/// The forms and images that a page or a form shows.
pub fn shown_objects(page: &PdfPage) -> impl Iterator<Item = ObjectNumber> {
    page.marks.iter().filter_map(|mark: &PageMark| match mark.kind {
        PageMarkKind::Form(number, _) | PageMarkKind::Image(number, _) => Some(number),
        _ => None,
    })
}

pub fn add_references(mut object: Object, found: &mut Vec<ObjectNumber>) {
    object.visit_references(&mut |reference: &mut Object| found.extend(number_of(reference)));
}

/// These objects and all that they lead to. A form may use the resources of `page`.
pub fn reachable(
    mut waiting: Vec<ObjectNumber>,
    page: Option<&PdfPage>,
    lookup: ObjectLookup,
) -> BTreeMap<ObjectNumber, Reached> {
    let mut found: BTreeMap<ObjectNumber, Reached> = BTreeMap::new();
    while let Some(number) = waiting.pop() {
        let Some(object) = lookup(number).filter(|_| !found.contains_key(&number)) else { continue };
        let (mut value, mut resources): (Object, Dictionary) = (Object::Null, Dictionary::new());
        match &object {
            PdfObject::Text(text) => value = parse(text, lookup),
            PdfObject::Stream(stream) => value = Object::Dictionary(parse_entries(&stream.attributes, lookup)),
            PdfObject::Image(image) => value = Object::Dictionary(parse_entries(&image.attributes, lookup)),
            PdfObject::Form(form) if let Page { pdf: Some(form), .. } = &**form => {
                let owners: Vec<&PdfPage> = [Some(&**form), page].into_iter().flatten().collect();
                value = Object::Dictionary(parse_entries(&form.attributes, lookup));
                resources = pick_resources(&resource_names(form), &owners, lookup);
                waiting.extend(shown_objects(form));
            }
            _ => {}
        }
        add_references(Object::Array(vec![value.clone(), Object::Dictionary(resources.clone())]), &mut waiting);
        found.insert(number, Reached { object, value, resources });
    }
    found
}

/// An object, with its text read.
#[derive(Clone, Debug)]
pub struct Reached {
    pub object: PdfObject,
    /// For a stream, a form or an image, its dictionary.
    pub value: Object,
    /// Those that a form uses.
    pub resources: Dictionary,
}
