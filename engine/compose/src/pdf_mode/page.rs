//! A page of PDF mode, cut loose from its document.
//!
//! Packages define a page's shadings and opacities in objects, often only as the document ends. So a page is first
//! [`ShippedBoxes`], and is then bound to the objects of a run. It takes only those that it uses, since otherwise one new
//! shading would make every page look changed.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use quoin_boxes::Page;
use quoin_boxes::pdf::{DocumentEntry, MapLine, ObjectNumber, PdfDocument, PdfObject, PdfPage};
use quoin_scene::{Dictionary, Object, Paper};

use super::objects::{self, CATALOG, ObjectLookup, Reached, ResourceNames};
use super::{hash, navigation};

/// A page as the engine shipped it, with what can be worked out from it alone. Cloning it copies a pointer.
#[derive(Clone)]
pub struct ShippedBoxes(Arc<OwnParts>);

struct OwnParts {
    boxes: Page,
    pdf: Arc<PdfPage>,
    resource_names: ResourceNames,
    hash: OnceLock<u64>,
}

/// A page with the objects that it uses. Cloning it copies pointers.
#[derive(Clone)]
pub struct PdfModePage {
    binding: Arc<Binding>,
    /// Only the last page has it.
    document: Option<Arc<PdfDocument>>,
}

pub(super) struct Binding {
    own: ShippedBoxes,
    /// Each number that was looked up, with the answer.
    consulted: BTreeMap<ObjectNumber, Option<PdfObject>>,
    /// Those that the page's literals name.
    pub resources: Dictionary,
    /// The catalog's `/OCProperties`, if the page may have layers.
    pub layers: Option<Object>,
    /// All that the page's drawings lead to.
    pub reached: BTreeMap<ObjectNumber, Reached>,
    pub map_lines: Arc<Vec<MapLine>>,
    hash: OnceLock<u64>,
}

impl ShippedBoxes {
    /// `None` for a page of DVI mode.
    pub fn new(boxes: &Page) -> Option<ShippedBoxes> {
        let pdf: Arc<PdfPage> = boxes.pdf.clone()?;
        let resource_names: ResourceNames = objects::resource_names(&pdf);
        Some(ShippedBoxes(Arc::new(OwnParts { boxes: boxes.clone(), pdf, resource_names, hash: OnceLock::new() })))
    }

    /// The box tree.
    pub fn boxes(&self) -> &Page {
        &self.0.boxes
    }

    /// The page with these objects. It is `earlier` again, if that would come out the same.
    pub fn bind(
        &self,
        lookup: ObjectLookup,
        map_lines: &Arc<Vec<MapLine>>,
        earlier: Option<&PdfModePage>,
    ) -> PdfModePage {
        let holds = |binding: &&Arc<Binding>| {
            Arc::ptr_eq(&binding.own.0, &self.0)
                && binding.map_lines == *map_lines
                && binding.consulted.iter().all(|(&number, was)| is_same(was.as_ref(), lookup(number).as_ref()))
        };
        let binding: Option<Arc<Binding>> = earlier.map(|page: &PdfModePage| &page.binding).filter(holds).cloned();
        PdfModePage { binding: binding.unwrap_or_else(|| Arc::new(self.gather(lookup, map_lines))), document: None }
    }

    fn gather(&self, outer: ObjectLookup, map_lines: &Arc<Vec<MapLine>>) -> Binding {
        let consulted: RefCell<BTreeMap<ObjectNumber, Option<PdfObject>>> = RefCell::default();
        let lookup: ObjectLookup =
            &|number| consulted.borrow_mut().entry(number).or_insert_with(|| outer(number)).clone();
        let OwnParts { pdf, resource_names, .. } = &*self.0;
        let resources: Dictionary = objects::pick_resources(resource_names, &[pdf], lookup);
        let mut roots: Vec<ObjectNumber> = objects::shown_objects(pdf).collect();
        objects::add_references(Object::Dictionary(resources.clone()), &mut roots);
        let mut reached: BTreeMap<ObjectNumber, Reached> = objects::reachable(roots, Some(pdf), lookup);
        let is_layer = |it: &Reached| it.value.dictionary().and_then(|it| it.get("Type")?.name()) == Some("OCG");
        let layers: Option<Object> = reached.values().any(is_layer).then(|| layers(lookup)).flatten();
        let mut groups: Vec<ObjectNumber> = Vec::new();
        layers.iter().for_each(|layers: &Object| objects::add_references(layers.clone(), &mut groups));
        reached.extend(objects::reachable(groups, None, lookup));
        navigation::consult(pdf, lookup);
        let (own, map_lines, hash) = (self.clone(), map_lines.clone(), OnceLock::new());
        Binding { own, consulted: consulted.into_inner(), resources, layers, reached, map_lines, hash }
    }
}

fn layers(lookup: ObjectLookup) -> Option<Object> {
    let PdfObject::Text(catalog) = lookup(CATALOG)? else { return None };
    Some(objects::followed(objects::parse_entries(&catalog, lookup).get("OCProperties")?, lookup))
}

/// Without comparing the bytes of figures.
fn is_same(one: Option<&PdfObject>, other: Option<&PdfObject>) -> bool {
    match (one, other) {
        (Some(PdfObject::Image(one)), Some(PdfObject::Image(other))) => {
            (one.stamp, one.page, one.page_box, &one.attributes, one.span)
                == (other.stamp, other.page, other.page_box, &other.attributes, other.span)
        }
        (Some(PdfObject::Form(one)), Some(PdfObject::Form(other))) if Arc::ptr_eq(one, other) => true,
        _ => one == other,
    }
}

impl PdfModePage {
    /// What a number stands for in a finished document, for [`ShippedBoxes::bind`].
    pub fn object_of(document: &PdfDocument, number: ObjectNumber) -> Option<PdfObject> {
        if number != CATALOG {
            return document.objects.get(&number).cloned();
        }
        let texts = document.entries.iter().filter_map(|entry: &DocumentEntry| match entry {
            DocumentEntry::Catalog(text) => Some(&text[..]),
            _ => None,
        });
        Some(PdfObject::Text(texts.collect::<Vec<&[u8]>>().join(&b'\n').into()))
    }

    /// The same page as the last of a document. Its scene then has the outline, and an export all the rest.
    #[must_use]
    pub fn ending(self, document: Arc<PdfDocument>) -> PdfModePage {
        PdfModePage { document: Some(document), ..self }
    }

    /// The box tree.
    pub fn boxes(&self) -> &Page {
        &self.binding.own.0.boxes
    }

    pub(crate) fn map_lines(&self) -> &[MapLine] {
        &self.binding.map_lines
    }

    pub(crate) fn paper(&self) -> Paper {
        let magnification: f64 = f64::from(self.boxes().magnification) / 1000.0;
        let [width_pt, height_pt] = [self.pdf().width, self.pdf().height].map(|side| side.to_points() * magnification);
        Paper { width_pt, height_pt }
    }

    pub(crate) fn content_hash(&self) -> u64 {
        let Binding { own, resources, layers, reached, map_lines, hash, .. } = &*self.binding;
        *hash.get_or_init(|| {
            let (mut hasher, mut text) = (hash::new_hasher(), Vec::<u8>::new());
            let parts = [Object::Dictionary(resources.clone())].into_iter().chain(layers.clone());
            let parts = parts.chain(reached.values().map(|it: &Reached| Object::Dictionary(it.resources.clone())));
            parts.for_each(|part: Object| part.write(&mut text, &mut |name: &str| name.parse().ok()));
            (own.hash(), text, map_lines).hash(&mut hasher);
            reached.values().for_each(|reached: &Reached| hash::hash_object(&reached.object, &mut hasher));
            hasher.finish()
        })
    }

    pub(super) fn pdf(&self) -> &PdfPage {
        &self.binding.own.0.pdf
    }

    pub(super) fn binding(&self) -> &Binding {
        &self.binding
    }

    pub(crate) fn document(&self) -> Option<&PdfDocument> {
        self.document.as_deref()
    }

    pub(super) fn object(&self, number: ObjectNumber) -> Option<PdfObject> {
        self.binding.consulted.get(&number)?.clone()
    }
}

impl ShippedBoxes {
    fn hash(&self) -> u64 {
        *self.0.hash.get_or_init(|| {
            let mut hasher = hash::new_hasher();
            hash::hash_page(&self.0.boxes, &mut hasher);
            hasher.finish()
        })
    }
}

impl PartialEq for PdfModePage {
    fn eq(&self, other: &PdfModePage) -> bool {
        let is_same_page: bool = Arc::ptr_eq(&self.binding, &other.binding)
            || self.boxes().counts == other.boxes().counts && self.content_hash() == other.content_hash();
        is_same_page && self.document().map(|it| &it.entries) == other.document().map(|it| &it.entries)
    }
}

impl fmt::Debug for PdfModePage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("PdfModePage").field("counts", &self.boxes().counts).finish_non_exhaustive()
    }
}
