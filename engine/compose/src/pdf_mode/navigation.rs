//! A page's links and anchors, and the document's outline, from what the engine has noted of them.

use kurbo::Rect;
use quoin_boxes::TokenText;
use quoin_boxes::pdf::{
    ActionTarget, Area, DocumentEntry, Fit, Identifier, PageAnnotation, PageDestination, PdfAction, PdfBookmark,
    PdfDocument, PdfPage, PlaceName,
};
use quoin_scene::{Anchor, Dictionary, LinkRect, Navigation, Object, OutlineEntry, View};

use super::drawing::big_points;
use super::objects::{self, ObjectLookup};
use super::page::PdfModePage;
use crate::actions;
use crate::syntax::decode_text;

pub fn navigation(page: &PdfModePage) -> Navigation {
    let (mut navigation, pdf): (Navigation, &PdfPage) = (Navigation::default(), page.pdf());
    let lookup: ObjectLookup = &|number| page.object(number);
    for annotation in &pdf.annotations {
        if let Ok(mut link) = actions::link(&with_action_read(annotation_entries(annotation, lookup), lookup)) {
            let Rect { x0: left, y0: bottom, x1: right, y1: top } = on_paper(annotation.area, page).abs();
            link.rects.push(LinkRect { left, bottom, right, top });
            navigation.links.push(link);
        }
    }
    let anchors = pdf.destinations.iter().filter(|destination: &&PageDestination| destination.structure.is_none());
    navigation.anchors =
        anchors.map(|it: &PageDestination| Anchor::new(anchor_name(&it.name), view(it, page))).collect();
    actions::put(&mut navigation, "thispage", &objects::parse_entries(&pdf.attributes, lookup));
    if let Some(document) = page.document() {
        add_document(&mut navigation, document);
    }
    navigation
}

/// Looks up all that [`navigation`] will.
pub fn consult(pdf: &PdfPage, lookup: ObjectLookup) {
    let has_reference = |text: &[u8]| text.windows(2).any(|pair: &[u8]| pair == b" R");
    for annotation in &pdf.annotations {
        if has_reference(&annotation.entries) || annotation.action.iter().any(|it| has_reference(&spelled(it))) {
            with_action_read(annotation_entries(annotation, lookup), lookup);
        }
    }
}

fn add_document(navigation: &mut Navigation, document: &PdfDocument) {
    let lookup: ObjectLookup = &|number| PdfModePage::object_of(document, number);
    // For each bookmark that still lacks some of its children, how many.
    let mut wanted: Vec<u32> = Vec::new();
    for entry in &document.entries {
        match entry {
            DocumentEntry::Info(text) => actions::put(navigation, "docinfo", &objects::parse_entries(text, lookup)),
            DocumentEntry::Catalog(text) => {
                let mut entries: Dictionary = objects::parse_entries(text, lookup);
                entries.retain(|key: &String, _| key != "StructTreeRoot");
                entries.values_mut().for_each(|value: &mut Object| *value = objects::followed(value, lookup));
                actions::put(navigation, "catalog", &entries);
            }
            DocumentEntry::OpenAction(action) => {
                actions::put(navigation, "catalog", &[("OpenAction".into(), action_object(action, lookup))].into());
            }
            DocumentEntry::Bookmark(bookmark) => {
                let entries: Dictionary = with_action_read(bookmark_entries(bookmark, lookup), lookup);
                let title: String = entries.get("Title").and_then(actions::text).unwrap_or_default();
                let (level, target) = (wanted.len() as i32, actions::target(&entries).ok());
                navigation.outline.push(OutlineEntry::new(level, title, target, bookmark.count > 0));
                wanted.last_mut().into_iter().for_each(|count: &mut u32| *count -= 1);
                wanted.push(bookmark.count.unsigned_abs());
                while wanted.pop_if(|count: &mut u32| *count == 0).is_some() {}
            }
            _ => {}
        }
    }
}

pub fn bookmark_entries(bookmark: &PdfBookmark, lookup: ObjectLookup) -> Dictionary {
    let title: Object = Object::String(objects::parse_string(&bookmark.title));
    let mut entries: Dictionary =
        [("Title".into(), title), ("A".into(), action_object(&bookmark.action, lookup))].into();
    entries.extend(objects::parse_entries(&bookmark.attributes, lookup));
    entries
}

/// All but its `/Type` and `/Rect`.
pub fn annotation_entries(annotation: &PageAnnotation, lookup: ObjectLookup) -> Dictionary {
    let mut entries: Dictionary = objects::parse_entries(&annotation.entries, lookup);
    match annotation.action.as_deref() {
        Some(PdfAction { target: ActionTarget::User(text), .. }) => {
            entries.extend(objects::parse_entries(&text.text, lookup))
        }
        Some(action) => {
            entries.entry("Subtype".into()).or_insert(Object::Name("Link".into()));
            entries.insert("A".into(), action_object(action, lookup));
        }
        None => {}
    }
    entries
}

/// With the objects that its action and destination refer to in place.
pub fn with_action_read(mut entries: Dictionary, lookup: ObjectLookup) -> Dictionary {
    for (_, value) in entries.iter_mut().filter(|(key, _)| matches!(key.as_str(), "A" | "Dest")) {
        *value = objects::followed(value, lookup);
        if let Object::Dictionary(action) = value {
            let parts = action.iter_mut().filter(|(key, _)| matches!(key.as_str(), "D" | "F" | "URI"));
            parts.for_each(|(_, part)| *part = objects::followed(part, lookup));
        }
    }
    entries
}

/// A destination in the structure tree, and a thread, are references to objects that only an export makes.
pub fn action_object(action: &PdfAction, lookup: ObjectLookup) -> Object {
    let is_elsewhere: bool = action.file.is_some();
    let place = |name: &Identifier| match name {
        Identifier::Name(name) if is_elsewhere => Object::String(objects::parse_string(&name.text)),
        Identifier::Number(number) if is_elsewhere => Object::Number((*number).into()),
        _ => Object::String(anchor_name(&name.place()).into()),
    };
    let go_to: &str = if is_elsewhere { "GoToR" } else { "GoTo" };
    let (kind, destination): (&str, Object) = match &action.target {
        ActionTarget::User(text) => return objects::parse(&text.text, lookup),
        ActionTarget::Destination(name) => (go_to, place(name)),
        ActionTarget::Thread(name) if is_elsewhere => ("Thread", place(name)),
        ActionTarget::Thread(name) => ("Thread", Object::Reference(thread_name(&name.place()))),
        ActionTarget::Page(number, view) => {
            let page: Object = if is_elsewhere {
                Object::Number((number - 1).into())
            } else {
                objects::page_reference(*number as usize)
            };
            let view: Object = objects::parse(&[b"[", &view.text[..], b"]"].concat(), lookup);
            (go_to, Object::Array([&[page], view.array().unwrap_or_default()].concat()))
        }
    };
    let mut entries: Dictionary = [("S".into(), Object::Name(kind.into())), ("D".into(), destination)].into();
    entries.extend(
        action.file.as_ref().map(|file: &TokenText| ("F".into(), Object::String(objects::parse_string(&file.text)))),
    );
    entries.extend(action.opens_new_window.map(|is_new: bool| ("NewWindow".into(), Object::Boolean(is_new))));
    entries.extend(action.structure.as_ref().map(|name: &Identifier| match name {
        Identifier::Name(text) if is_elsewhere => ("SD".into(), objects::parse(&text.text, lookup)),
        _ => ("SD".into(), Object::Reference(element_name(&name.place()))),
    }));
    Object::Dictionary(entries)
}

/// Equal for actions that do the same.
pub fn spelled(action: &PdfAction) -> Vec<u8> {
    if let ActionTarget::User(text) = &action.target {
        return text.text.to_vec();
    }
    let mut object: Object = action_object(action, &|_| None);
    object.visit_references(&mut |it: &mut Object| *it = Object::Name(format!("{it:?}")));
    let mut text: Vec<u8> = Vec::new();
    object.write(&mut text, &mut |_| None);
    text
}

/// A number gets a name that no document would choose.
pub fn anchor_name(name: &PlaceName) -> String {
    match name {
        PlaceName::Name(text) => decode_text(&objects::parse_string(text)),
        PlaceName::Number(number) => format!("pdfdest num {number}"),
    }
}

pub fn thread_name(name: &PlaceName) -> String {
    format!("thread {}", anchor_name(name))
}

pub fn element_name(name: &PlaceName) -> String {
    format!("element {}", anchor_name(name))
}

pub fn on_paper(area: Area, page: &PdfModePage) -> Rect {
    let magnification: f64 = f64::from(page.boxes().magnification) / 1000.0;
    let [left, bottom, right, top]: [f64; 4] = [area.left, area.bottom, area.right, area.top]
        .map(|it| (big_points(it) * magnification * 1000.0).round() / 1000.0);
    Rect::new(left, bottom, right, top)
}

pub fn view(destination: &PageDestination, page: &PdfModePage) -> View {
    let Rect { x0: left, y0: bottom, x1: right, y1: top } = on_paper(destination.area, page);
    let numbers: Vec<Option<f64>> = match destination.fit {
        Fit::Point(zoom) => vec![Some(left), Some(top), zoom.map(|zoom: i32| f64::from(zoom) / 1000.0)],
        Fit::Width | Fit::InkWidth => vec![Some(top)],
        Fit::Height | Fit::InkHeight => vec![Some(left)],
        Fit::Rectangle => [left, bottom, right, top].map(Some).into(),
        Fit::Page | Fit::Ink => Vec::new(),
    };
    View::new(destination.fit.name(), numbers)
}
