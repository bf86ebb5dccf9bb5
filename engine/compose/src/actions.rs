//! Reads PDF's dictionaries for what a [`Navigation`] holds. An action is not passed on, only rebuilt from a [`Target`].

use quoin_scene::{Dictionary, Link, Navigation, Object, Target, View};

use crate::syntax::{Reason, decode_text};

/// Each with the count of its numbers.
const FITS: [(&str, usize); 8] =
    [("XYZ", 3), ("Fit", 0), ("FitB", 0), ("FitH", 1), ("FitBH", 1), ("FitV", 1), ("FitBV", 1), ("FitR", 4)];
const NAMED: [&str; 9] =
    ["NextPage", "PrevPage", "FirstPage", "LastPage", "GoBack", "GoForward", "GoToPage", "Find", "FullScreen"];

const APPEARANCE_KEYS: [&str; 5] = ["Border", "BS", "C", "H", "F"];
const CATALOG_KEYS: [&str; 5] = ["PageMode", "PageLayout", "ViewerPreferences", "Lang", "PageLabels"];
const PAGE_KEYS: [&str; 7] = ["Trans", "Dur", "CropBox", "BleedBox", "TrimBox", "ArtBox", "Group"];

/// That of an annotation or an outline entry, in PDF's spelling or pdfmark's.
pub fn target(entries: &Dictionary) -> Result<Target, Reason> {
    if let Some(action) = entries.get("A").or(entries.get("Action")).and_then(Object::dictionary) {
        return of_action(action);
    }
    match (entries.get("Action").and_then(Object::name), entries.get("Dest"), entries.get("Page")) {
        (Some("GoToR"), ..) => remote(entries, entries.get("Dest")),
        (Some(kind), ..) if kind != "GoTo" => Err(refusal(kind)),
        (_, Some(destination), _) => of_destination(destination),
        (_, _, Some(&Object::Number(page))) => {
            let view = view(entries.get("View").and_then(Object::array).unwrap_or_default());
            Ok(Target::Page((page as usize).saturating_sub(1), view))
        }
        _ => Err("the link leads nowhere".into()),
    }
}

pub fn of_action(action: &Dictionary) -> Result<Target, Reason> {
    match action.get("S").or(action.get("Subtype")).and_then(Object::name).unwrap_or("nameless") {
        "GoTo" => of_destination(action.get("D").unwrap_or(&Object::Null)),
        "URI" => uri(&action.get("URI").and_then(text).ok_or("the link has no address")?),
        "GoToR" => remote(action, action.get("D")),
        "Named" => {
            let name = action.get("N").and_then(Object::name).unwrap_or("nameless");
            NAMED.into_iter().find(|&known| known == name).map(Target::Named).ok_or_else(|| refusal(name))
        }
        kind => Err(refusal(kind)),
    }
}

fn refusal(kind: &str) -> Reason {
    format!("{kind} actions are not carried out or exported")
}

pub fn of_destination(destination: &Object) -> Result<Target, Reason> {
    let index = |page: &str| page.strip_prefix("page")?.parse::<usize>().ok()?.checked_sub(1);
    let target = match destination.array() {
        None => text(destination).map(Target::Anchor),
        Some([Object::Reference(page), ..]) if page == "nextpage" => Some(Target::Named("NextPage")),
        Some([Object::Reference(page), ..]) if page == "prevpage" => Some(Target::Named("PrevPage")),
        Some([Object::Reference(page), fit @ ..]) => index(page).map(|index| Target::Page(index, view(fit))),
        Some([Object::Number(index), fit @ ..]) => Some(Target::Page(*index as usize, view(fit))),
        Some(_) => None,
    };
    target.ok_or_else(|| "the link leads nowhere".into())
}

/// Readers pass over blanks and control characters in a scheme, so those cannot hide one.
pub fn uri(address: &str) -> Result<Target, Reason> {
    let start = address.chars().filter(char::is_ascii_graphic).take(11).collect::<String>().to_ascii_lowercase();
    match start.split_once(':') {
        Some((scheme @ ("javascript" | "vbscript" | "data"), _)) => Err(refusal(scheme)),
        _ => Ok(Target::Uri(address.into())),
    }
}

fn remote(entries: &Dictionary, destination: Option<&Object>) -> Result<Target, Reason> {
    let file = entries.get("F").or(entries.get("File"));
    let name = file.and_then(|file| text(file.dictionary().and_then(|spec| spec.get("F")).unwrap_or(file)));
    let page = destination.and_then(|destination| destination.array()?.first()?.number()).unwrap_or(0.0) as usize;
    Ok(Target::File { name: name.ok_or("the link names no file")?, anchor: destination.and_then(text), page })
}

/// What follows the page in a destination.
pub fn view(items: &[Object]) -> View {
    let name = items.first().and_then(Object::name);
    let (fit, count) = FITS.into_iter().find(|&(fit, _)| Some(fit) == name).unwrap_or(("Fit", 0));
    View::new(fit, (1..=count).map(|index| items.get(index).and_then(Object::number)).collect())
}

pub fn text(object: &Object) -> Option<String> {
    match object {
        Object::String(bytes) => Some(decode_text(bytes)),
        Object::Name(name) => Some(name.clone()),
        _ => None,
    }
}

/// Adds to one of the dictionaries that dvipdfmx names `@docinfo`, `@catalog` and `@thispage`.
pub fn put(navigation: &mut Navigation, name: &str, entries: &Dictionary) {
    match name {
        "docinfo" => {
            navigation.info.extend(entries.iter().filter_map(|(key, value)| Some((key.clone(), text(value)?))));
        }
        "catalog" => {
            navigation.catalog.extend(picked(entries, &CATALOG_KEYS));
            let start = entries.get("OpenAction").and_then(|start| match start {
                Object::Dictionary(action) => of_action(action).ok(),
                _ => of_destination(start).ok(),
            });
            if let Some(Target::Anchor(_) | Target::Page(..)) = start {
                navigation.start = start;
            }
        }
        "thispage" => {
            navigation.page_entries.extend(picked(entries, &PAGE_KEYS));
            if let Some(degrees) = entries.get("Rotate").and_then(Object::number) {
                navigation.rotation = ((degrees / 90.0).round().rem_euclid(4.0) * 90.0) as u16;
                navigation.page_entries.insert("Rotate".into(), Object::Number(navigation.rotation.into()));
            }
        }
        _ => {}
    }
}

pub fn link(entries: &Dictionary) -> Result<Link, Reason> {
    if let Some(kind) = entries.get("Subtype").and_then(Object::name).filter(|&kind| kind != "Link") {
        return Err(format!("{kind} annotations are not supported"));
    }
    Ok(Link::new(target(entries)?, picked(entries, &APPEARANCE_KEYS)))
}

fn picked(entries: &Dictionary, keys: &[&str]) -> Dictionary {
    let kept = entries.iter().filter(|(key, value)| keys.contains(&key.as_str()) && is_inert(value));
    kept.map(|(key, value)| (key.clone(), value.clone())).collect()
}

fn is_inert(object: &Object) -> bool {
    match object {
        Object::Reference(_) => false,
        Object::Name(name) => !matches!(name.as_str(), "JavaScript" | "Launch"),
        Object::Array(items) => items.iter().all(is_inert),
        Object::Dictionary(entries) => entries.iter().all(|(key, value)| key != "JS" && is_inert(value)),
        _ => true,
    }
}
