//! Links, and the places that they lead to.

use std::collections::BTreeMap;

use kurbo::Rect;
use quoin_scene::{Navigation, SceneSource, Target};
use rustc_hash::FxHashMap;

use super::xml::{Escaped, RectAttributes, put};
use crate::artwork::Artwork;

/// A browser would run or load too much else.
const SCHEMES: [&str; 3] = ["http:", "https:", "mailto:"];

/// What a page needs to know of its document. It is kept, as each page is exported by itself.
#[derive(Default)]
pub struct AnchorIndex {
    pub title: Option<String>,
    /// That of the scenes which it was made from.
    version: Option<u64>,
    page_count: usize,
    /// The index of each one's page.
    anchors: FxHashMap<String, usize>,
}

impl AnchorIndex {
    pub fn update(&mut self, scenes: &mut dyn SceneSource) {
        let version: Option<u64> = scenes.version();
        if version.is_none() || version != self.version {
            *self = AnchorIndex { version, page_count: scenes.page_count(), ..AnchorIndex::default() };
            (0..scenes.page_count()).for_each(|index: usize| self.add(scenes.navigation(index), index));
        }
    }

    fn add(&mut self, navigation: Navigation, index: usize) {
        for anchor in navigation.anchors {
            self.anchors.entry(anchor.name).or_insert(index);
        }
        if let Some((_, title)) = navigation.info.into_iter().rfind(|(key, _)| key == "Title") {
            self.title = Some(title).filter(|title| !title.is_empty());
        }
    }

    /// `files` is [`crate::OutputOptions::page_files`].
    pub fn write_links(&self, page: &Artwork, index: usize, files: &BTreeMap<usize, String>, file: &mut String) {
        let mut places = BTreeMap::new();
        for anchor in &page.navigation.anchors {
            places.entry(anchor_id(&anchor.name)).or_insert(&anchor.view);
        }
        for (id, view) in places {
            let (left, top) = (view.left().unwrap_or(0.0), view.top().unwrap_or(page.paper.height()));
            put!(
                file,
                r#"<rect id="{id}" {} fill="none"/>"#,
                RectAttributes(Rect::new(left, top - 1.0, left + 1.0, top))
            );
        }
        for link in &page.navigation.links {
            let Some(address) = self.address(&link.target, index, files) else { continue };
            put!(file, r#"<a xlink:href="{}">"#, Escaped(&address));
            for rect in link.rects.iter().map(|rect| Rect::new(rect.left, rect.bottom, rect.right, rect.top).abs()) {
                put!(file, r#"<rect {} fill-opacity="0"/>"#, RectAttributes(rect));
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
            Target::Named("LastPage") => file(self.page_count - 1),
            Target::Named(_) | Target::File { .. } => None,
        }
    }
}

fn anchor_id(name: &str) -> String {
    format!("at-{}", encoded(name, '_', b"-."))
}

/// Bytes other than characters, digits and those `kept` are written in hexadecimal, after `escape`.
fn encoded(text: &str, escape: char, kept: &[u8]) -> String {
    let is_kept = |byte: u8| byte.is_ascii_alphanumeric() || kept.contains(&byte);
    let spell = |byte: u8| if is_kept(byte) { char::from(byte).to_string() } else { format!("{escape}{byte:02X}") };
    text.bytes().map(spell).collect()
}
