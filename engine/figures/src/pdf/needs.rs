//! Which objects of its file a page needs in order to be drawn.

use hayro_interpret::hayro_syntax::{
    object::{Dict, MaybeRef, Name, Object, Stream},
    page::Page,
};

use crate::error::FigureError;

/// A page's chain of parents may be a circle.
const MOST_ANCESTORS: usize = 64;
/// Entries of a stream that describe it to its old document, or to the program that made it.
const NOT_DRAWN: [&str; 11] = [
    "AF",
    "LastModified",
    "Length",
    "Metadata",
    "OC",
    "OPI",
    "PieceInfo",
    "PtData",
    "Ref",
    "StructParent",
    "StructParents",
];

/// The page's dictionary, and then those that it inherits from.
pub fn lineage<'a>(page: &Page<'a>) -> impl Iterator<Item = Dict<'a>> + use<'a> {
    std::iter::successors(Some(page.raw().clone()), |node: &Dict<'a>| node.get("Parent")).take(MOST_ANCESTORS)
}

/// The page's resources and its transparency group, with their keys.
pub fn page_entries<'a>(page: &Page<'a>) -> impl Iterator<Item = (&'static str, MaybeRef<Object<'a>>)> {
    let resources = lineage(page).find(|node: &Dict<'a>| node.get::<Dict<'a>>("Resources").is_some());
    let owners: [(&str, Option<Dict<'a>>); 2] = [("Resources", resources), ("Group", Some(page.raw().clone()))];
    owners.into_iter().filter_map(|(key, owner)| Some((key, owner?.get_raw(key)?)))
}

/// A page that names no contents is blank, but those that it names must be there.
pub fn content_streams<'a>(page: &Page<'a>) -> Result<Vec<Stream<'a>>, FigureError> {
    let missing = || FigureError::damaged("the contents of its page are missing");
    let resolve = |item: MaybeRef<Object<'a>>| match item {
        MaybeRef::Ref(id) => page.xref().get::<Object<'a>>(id.into()),
        MaybeRef::NotRef(object) => Some(object),
    };
    match page.raw().get_raw("Contents").map(resolve) {
        None | Some(Some(Object::Null(_))) => Ok(Vec::new()),
        Some(Some(Object::Stream(stream))) => Ok(vec![stream]),
        Some(Some(Object::Array(items))) => {
            items.raw_iter().map(|item| resolve(item).and_then(Object::into_stream).ok_or_else(missing)).collect()
        }
        Some(_) => Err(missing()),
    }
}

/// Those entries of a stream's dictionary that bear on how it looks.
pub fn drawn_entries<'a>(stream: &Stream<'a>) -> impl Iterator<Item = (Name<'a>, MaybeRef<Object<'a>>)> {
    stream.dict().entries().filter(|(key, _)| !NOT_DRAWN.iter().any(|name: &&str| name.as_bytes() == &**key))
}

/// Following a reference to such an object would bring the whole document along.
pub fn is_outside_page(object: &Object<'_>) -> bool {
    let Object::Dict(dictionary) = object else { return false };
    matches!(dictionary.get::<Name<'_>>("Type").as_deref(), Some(b"Page" | b"Pages" | b"Catalog"))
}
