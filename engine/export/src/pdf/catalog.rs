//! What a file says about the whole document.

use std::collections::BTreeMap;

use pdf_writer::{Name, Ref, TextStr};
use quoin_graphics::{PdfFile, write_entries};
use quoin_scene::{Dictionary, Navigation, Object};

use super::{
    links::Destinations,
    outline::{self, Heading},
    structure::{FileEntries, by_number},
};
use crate::options::OutputOptions;

/// `pages` and `navigation` have an item for each page of the document. `own` is what it gave in PDF mode.
pub fn write(
    file: &mut PdfFile,
    tree: Ref,
    pages: &[Option<Ref>],
    navigation: &[Navigation],
    places: &Destinations,
    own: Option<&FileEntries>,
) {
    let entries = navigation.iter().zip(pages);
    let entries = entries.flat_map(|(navigation, page)| navigation.outline.iter().map(|entry| (entry, page.is_some())));
    let entries = entries.enumerate().map(|(index, (entry, is_present))| Heading {
        entry,
        is_present,
        spelling: own.and_then(|own: &FileEntries| own.bookmarks.get(index)),
    });
    let outline = outline::write(file, &entries.collect::<Vec<_>>(), places);
    let mut wishes: Dictionary = match own {
        Some(own) => own.catalog.clone(),
        None => navigation.iter().flat_map(|navigation| navigation.catalog.clone()).collect(),
    };
    if pages.contains(&None)
        && let Some(labels) = wishes.remove("PageLabels").and_then(|labels| labels_of(&labels, pages))
    {
        wishes.insert("PageLabels".into(), labels);
    }
    let id: Ref = file.reserve();
    let mut catalog = file.pdf.catalog(id);
    catalog.pages(tree);
    if let Some(outline) = outline {
        wishes.remove("Outlines");
        catalog.outlines(outline);
    }
    let start = navigation.iter().rev().find_map(|navigation| navigation.start.as_ref());
    if let Some(start) = start.filter(|_| !wishes.contains_key("OpenAction")) {
        places.write_start(&mut catalog, start);
    }
    let mut other_names: Dictionary = own.map(|own: &FileEntries| own.names.clone()).unwrap_or_default();
    if let Some(Object::Dictionary(more)) = wishes.remove("Names") {
        other_names.extend(more);
    }
    places.write_names(&mut catalog, other_names);
    write_entries(&mut catalog, &wishes, &mut by_number);
}

pub fn write_info(file: &mut PdfFile, navigation: &[Navigation], options: &OutputOptions, own: Option<&FileEntries>) {
    let mut info = BTreeMap::from([("Creator", "TeX"), ("Producer", concat!("Quoin ", env!("CARGO_PKG_VERSION")))]);
    let date: Option<&str> = options.date.as_deref().filter(|_| own.is_none_or(|own: &FileEntries| !own.omits_dates));
    info.extend(date.map(|date| ("CreationDate", date)));
    info.extend(options.title.as_deref().map(|title| ("Title", title)));
    let stated = navigation.iter().flat_map(|navigation| &navigation.info).filter(|(_, value)| !value.is_empty());
    match own {
        Some(own) if own.omits_info => return,
        Some(own) => {
            info.extend(date.map(|date| ("ModDate", date)));
            info.retain(|key: &&str, _| !own.info.contains_key(*key));
        }
        None => info.extend(stated.map(|(key, value)| (&**key, &**value))),
    }
    let id: Ref = file.reserve();
    let mut dict = file.pdf.document_info(id);
    for (key, value) in info {
        dict.pair(Name(key.as_bytes()), TextStr(value));
    }
    own.iter().for_each(|own: &&FileEntries| write_entries(&mut dict, &own.info, &mut by_number));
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
