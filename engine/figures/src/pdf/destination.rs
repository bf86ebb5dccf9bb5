//! Finds the page that a named destination is on.

use hayro_interpret::hayro_syntax::{
    Pdf,
    object::{Array, Dict, MaybeRef, Object, ObjectIdentifier},
    page::Page,
};
use rustc_hash::FxHashSet;

pub fn page_index(pdf: &Pdf, name: &[u8]) -> Option<usize> {
    let catalog: Dict<'_> = pdf.xref().get(pdf.xref().root_id())?;
    let listed: Option<Object<'_>> = catalog.get::<Dict<'_>>("Dests").and_then(|all: Dict<'_>| all.get(name));
    let place: Array<'_> =
        match listed.or_else(|| find_in_tree(catalog.get::<Dict<'_>>("Names")?.get("Dests")?, name))? {
            Object::Dict(destination) => destination.get("D")?,
            other => other.into_array()?,
        };
    let MaybeRef::Ref(page_id) = place.raw_iter().next()? else { return None };
    pdf.pages().iter().position(|page: &Page<'_>| page.raw().obj_id() == Some(page_id.into()))
}

/// Looks in every node, since some files have their names out of order.
fn find_in_tree<'a>(root: Dict<'a>, name: &[u8]) -> Option<Object<'a>> {
    let mut waiting: Vec<Dict<'a>> = vec![root];
    let mut visited: FxHashSet<(Option<ObjectIdentifier>, &[u8])> = FxHashSet::default();
    while let Some(node) = waiting.pop() {
        let mut pairs = node.get::<Array<'a>>("Names").into_iter().flat_map(|pairs| pairs.iter::<Object<'a>>());
        while let (Some(key), Some(value)) = (pairs.next(), pairs.next()) {
            if key.into_string().is_some_and(|key| key.as_bytes() == name) {
                return Some(value);
            }
        }
        let kids = node.get::<Array<'a>>("Kids").into_iter().flat_map(|kids| kids.iter::<Dict<'a>>());
        waiting.extend(kids.filter(|kid: &Dict<'a>| visited.insert((kid.obj_id(), kid.data()))));
    }
    None
}
