//! Links and their destinations, in a file that may hold only some of the document's pages.

use std::collections::BTreeMap;

use kurbo::Rect;
use pdf_writer::{Dict, Name, Null, Obj, Ref, Str, TextStr};
use quoin_graphics::{PdfFile, pdf_rect, real, write_entries};
use quoin_scene::{Dictionary, Navigation, Target, View};

use super::structure::by_number;

pub struct Destinations<'a> {
    /// For each page of the document, its object if it is in the file.
    pages: &'a [Option<Ref>],
    anchors: BTreeMap<&'a str, (Option<Ref>, &'a View)>,
}

impl<'a> Destinations<'a> {
    pub fn new(pages: &'a [Option<Ref>], navigation: &'a [Navigation]) -> Self {
        let mut anchors = BTreeMap::new();
        for (&page, navigation) in pages.iter().zip(navigation) {
            for anchor in &navigation.anchors {
                anchors.entry(&*anchor.name).or_insert((page, &anchor.view));
            }
        }
        Destinations { pages, anchors }
    }

    /// False for a place on a page that is left out, or on none.
    pub fn can_reach(&self, target: &Target) -> bool {
        !matches!(target, Target::Anchor(_) | Target::Page(..)) || self.place(target).is_some()
    }

    /// Whether it is a place on a page of the document that is not in the file.
    pub fn is_left_out(&self, target: &Target) -> bool {
        match target {
            Target::Anchor(name) => matches!(self.anchors.get(&**name), Some((None, _))),
            Target::Page(index, _) => self.pages.get(*index) == Some(&None),
            _ => false,
        }
    }

    fn place<'t>(&'t self, target: &'t Target) -> Option<(Ref, &'t View)> {
        match target {
            Target::Anchor(name) => self.anchors.get(&**name).and_then(|&(page, view)| Some((page?, view))),
            Target::Page(index, view) => Some(((*self.pages.get(*index)?)?, view)),
            _ => None,
        }
    }

    /// Says in the catalog where the document opens. Nothing else may happen unasked.
    pub fn write_start(&self, catalog: &mut Dict, target: &Target) {
        if let Some((page, view)) = self.place(target) {
            destination(catalog.insert(Name(b"OpenAction")), page, view);
        }
    }

    /// Anchors keep their names, for links from other files. `others` are the document's own trees of names.
    pub fn write_names(&self, catalog: &mut Dict, mut others: Dictionary) {
        let mut present = self.anchors.iter().filter_map(|(name, &(page, view))| Some((name, page?, view))).peekable();
        let has_anchors: bool = present.peek().is_some();
        if !has_anchors && others.is_empty() {
            return;
        }
        let mut trees = catalog.insert(Name(b"Names")).dict();
        others.retain(|key: &String, _| key != "Dests" || !has_anchors);
        write_entries(&mut trees, &others, &mut by_number);
        if !has_anchors {
            return;
        }
        let mut tree = trees.insert(Name(b"Dests")).dict();
        let mut names = tree.insert(Name(b"Names")).array();
        present.for_each(|(name, page, view)| destination(names.item(Str(name.as_bytes())).push(), page, view));
    }

    /// Returns the page's annotations.
    pub fn write_links(&self, file: &mut PdfFile, navigation: &Navigation) -> Vec<Ref> {
        let mut ids = Vec::new();
        for link in navigation.links.iter().filter(|link| self.can_reach(&link.target)) {
            for rect in &link.rects {
                let id = file.reserve();
                let mut dict = file.pdf.indirect(id).dict();
                dict.pair(Name(b"Type"), Name(b"Annot")).pair(Name(b"Subtype"), Name(b"Link"));
                dict.pair(Name(b"Rect"), pdf_rect(Rect::new(rect.left, rect.bottom, rect.right, rect.top)));
                write_entries(&mut dict, &link.appearance, &mut |_| None);
                self.write_target(&mut dict, &link.target);
                ids.push(id);
            }
        }
        ids
    }

    /// Into the dictionary of a link or of an entry of the outline.
    pub fn write_target(&self, dict: &mut Dict, target: &Target) {
        match target {
            Target::Anchor(name) => _ = dict.pair(Name(b"Dest"), Str(name.as_bytes())),
            Target::Page(..) => {
                if let Some((page, view)) = self.place(target) {
                    destination(dict.insert(Name(b"Dest")), page, view);
                }
            }
            Target::Uri(uri) => _ = action(dict, "URI").pair(Name(b"URI"), Str(ascii_uri(uri).as_bytes())),
            Target::Named(name) => _ = action(dict, "Named").pair(Name(b"N"), Name(name.as_bytes())),
            Target::File { name, anchor, page } => {
                let mut action = action(dict, "GoToR");
                let mut file = action.insert(Name(b"F")).dict();
                file.pair(Name(b"Type"), Name(b"Filespec"));
                file.pair(Name(b"F"), Str(name.as_bytes())).pair(Name(b"UF"), TextStr(name));
                drop(file);
                let place = action.insert(Name(b"D"));
                match anchor {
                    Some(anchor) => place.primitive(Str(anchor.as_bytes())),
                    None => _ = place.array().item(i32::try_from(*page).unwrap_or(0)).item(Name(b"Fit")),
                }
            }
        }
    }
}

fn action<'a>(dict: &'a mut Dict, kind: &str) -> Dict<'a> {
    let mut action = dict.insert(Name(b"A")).dict();
    action.pair(Name(b"S"), Name(kind.as_bytes()));
    action
}

fn destination(place: Obj, page: Ref, view: &View) {
    let mut array = place.array();
    array.item(page).item(Name(view.fit.as_bytes()));
    for number in &view.numbers {
        match number {
            Some(number) => array.item(real(*number)),
            None => array.item(Null),
        };
    }
}

/// PDF allows only ASCII in an address.
fn ascii_uri(uri: &str) -> String {
    let escaped = |byte: u8| if byte.is_ascii_graphic() { char::from(byte).into() } else { format!("%{byte:02X}") };
    uri.bytes().map(escaped).collect()
}
