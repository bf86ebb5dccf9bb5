//! What a file says about the whole document.

use std::collections::BTreeMap;

use pdf_writer::{Name, Ref, TextStr};
use quoin_graphics::{PdfFile, write_entries};
use quoin_scene::{Dictionary, Navigation, Object};

use super::{links::Destinations, outline};
use crate::options::OutputOptions;

/// `pages` and `navigation` have an item for each page of the document.
pub fn write(file: &mut PdfFile, tree: Ref, pages: &[Option<Ref>], navigation: &[Navigation], places: &Destinations) {
    let entries = navigation.iter().zip(pages);
    let entries = entries.flat_map(|(navigation, page)| navigation.outline.iter().map(|entry| (entry, page.is_some())));
    let outline = outline::write(file, &entries.collect::<Vec<_>>(), places);
    let mut wishes: Dictionary = navigation.iter().flat_map(|navigation| navigation.catalog.clone()).collect();
    if let Some(labels) = wishes.remove("PageLabels").and_then(|labels| labels_of(&labels, pages)) {
        wishes.insert("PageLabels".into(), labels);
    }
    let id: Ref = file.reserve();
    let mut catalog = file.pdf.catalog(id);
    catalog.pages(tree);
    if let Some(outline) = outline {
        catalog.outlines(outline);
    }
    if let Some(start) = navigation.iter().rev().find_map(|navigation| navigation.start.as_ref()) {
        places.write_start(&mut catalog, start);
    }
    places.write_names(&mut catalog);
    write_entries(&mut catalog, &wishes, &mut |_| None);
}

pub fn write_info(file: &mut PdfFile, navigation: &[Navigation], options: &OutputOptions) {
    let mut info = BTreeMap::from([("Creator", "TeX"), ("Producer", concat!("Quoin ", env!("CARGO_PKG_VERSION")))]);
    info.extend(options.date.as_deref().map(|date| ("CreationDate", date)));
    info.extend(options.title.as_deref().map(|title| ("Title", title)));
    let stated = navigation.iter().flat_map(|navigation| &navigation.info).filter(|(_, value)| !value.is_empty());
    info.extend(stated.map(|(key, value)| (&**key, &**value)));
    let id: Ref = file.reserve();
    let mut dict = file.pdf.document_info(id);
    for (key, value) in info {
        dict.pair(Name(key.as_bytes()), TextStr(value));
    }
}

/// Renumbers the ranges of labels, so that each page keeps its own when others are left out.
fn labels_of(labels: &Object, pages: &[Option<Ref>]) -> Option<Object> {
    let Object::Array(items) = labels.dictionary()?.get("Nums")? else { return None };
    let ranges = items.as_chunks().0.iter().map(|[first, style]| Some((first.number()? as usize, style.dictionary()?)));
    let ranges: BTreeMap<usize, &Dictionary> = ranges.collect::<Option<_>>()?;
    let mut kept = Vec::new();
    for (position, index) in (0..pages.len()).filter(|&index| pages[index].is_some()).enumerate() {
        let (&first, &style) = ranges.range(..=index).next_back()?;
        if index == first || pages[index - 1].is_none() {
            let mut style = style.clone();
            let start = style.get("St").and_then(Object::number).unwrap_or(1.0) + (index - first) as f64;
            style.insert("St".into(), Object::Number(start));
            kept.extend([Object::Number(position as f64), Object::Dictionary(style)]);
        }
    }
    Some(Object::Dictionary([("Nums".into(), Object::Array(kept))].into()))
}
