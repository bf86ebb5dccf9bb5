//! Links, and the places that they lead to.

use std::collections::BTreeMap;

use quoin_dvi::{Page, Paper};
use rustc_hash::FxHashMap;
use vello_cpu::kurbo::Rect;

use super::xml::{Escaped, Extent, put};
use crate::{Navigation, Renderer, Target, vector::paper_bounds};

/// A browser would run or load too much else.
const SCHEMES: [&str; 3] = ["http:", "https:", "mailto:"];

/// What a page needs to know of its document. It is kept, as each page is exported by itself.
#[derive(Default)]
pub struct Directory {
    pub title: Option<String>,
    pages: Vec<u64>,
    /// The index of each one's page.
    anchors: FxHashMap<String, usize>,
    paper_height: f64,
}

impl Directory {
    pub fn update(renderer: &mut Renderer, pages: &[Page], paper: Paper) {
        let hashes: Vec<u64> = pages.iter().map(Page::content_hash).collect();
        if renderer.directory.pages != hashes {
            let mut directory = Directory { pages: hashes, ..Directory::default() };
            for (index, page) in pages.iter().enumerate() {
                directory.add(renderer.navigation(page, paper), index);
            }
            renderer.directory = directory;
        }
        renderer.directory.paper_height = paper_bounds(paper).height();
    }

    fn add(&mut self, navigation: Navigation, index: usize) {
        for anchor in navigation.anchors {
            self.anchors.entry(anchor.name).or_insert(index);
        }
        if let Some((_, title)) = navigation.info.into_iter().rfind(|(key, _)| key == "Title") {
            self.title = Some(title).filter(|title| !title.is_empty());
        }
    }

    /// `files` is [`crate::ExportOptions::page_files`].
    pub fn write_links(&self, page: &Navigation, index: usize, files: &BTreeMap<usize, String>, file: &mut String) {
        let mut places = BTreeMap::new();
        for anchor in &page.anchors {
            places.entry(anchor_id(&anchor.name)).or_insert(&anchor.view);
        }
        for (id, view) in places {
            let (left, top) = (view.left().unwrap_or(0.0), view.top().unwrap_or(self.paper_height));
            put!(file, r#"<rect id="{id}" {} fill="none"/>"#, Extent(Rect::new(left, top - 1.0, left + 1.0, top)));
        }
        for link in &page.links {
            let Some(address) = self.address(&link.target, index, files) else { continue };
            put!(file, r#"<a xlink:href="{}">"#, Escaped(&address));
            for rect in link.rects.iter().map(|rect| Rect::new(rect.left, rect.bottom, rect.right, rect.top).abs()) {
                put!(file, r#"<rect {} fill-opacity="0"/>"#, Extent(rect));
            }
            put!(file, "</a>");
        }
    }

    fn address(&self, target: &Target, from: usize, files: &BTreeMap<usize, String>) -> Option<String> {
        let file = |index: usize| Some(encoded(files.get(&index.checked_add(1)?)?, '%', b"-._/"));
        match target {
            Target::Uri(address) => {
                let lowered = address.to_ascii_lowercase();
                SCHEMES.iter().any(|scheme| lowered.starts_with(scheme)).then(|| address.clone())
            }
            Target::Anchor(name) => {
                let index = *self.anchors.get(name)?;
                Some(format!("{}#{}", if index == from { String::new() } else { file(index)? }, anchor_id(name)))
            }
            Target::Page(index, _) => file(*index),
            Target::Named("NextPage") => file(from + 1),
            Target::Named("PrevPage") => file(from.checked_sub(1)?),
            Target::Named("FirstPage") => file(0),
            Target::Named("LastPage") => file(self.pages.len() - 1),
            Target::Named(_) | Target::File { .. } => None,
        }
    }
}

fn anchor_id(name: &str) -> String {
    format!("at-{}", encoded(name, '_', b"-."))
}

/// Bytes other than letters, digits and those `kept` are written in hexadecimal, after `escape`.
fn encoded(text: &str, escape: char, kept: &[u8]) -> String {
    let is_kept = |byte: u8| byte.is_ascii_alphanumeric() || kept.contains(&byte);
    let spell = |byte: u8| if is_kept(byte) { char::from(byte).to_string() } else { format!("{escape}{byte:02X}") };
    text.bytes().map(spell).collect()
}
