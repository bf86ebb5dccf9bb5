//! Picks from the named objects what a page's drawings use, and makes it safe to pass on.
//!
//! A reference that is undefined or closes a cycle becomes `null`. Forms that use each other twice over take
//! exponential time to draw, so each object has a cost, and what costs too much is left out.

use std::{
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash, Hasher},
    mem,
};

use kurbo::Rect;
use quoin_scene::{
    Dictionary, DrawingStep, Form, Grid, Named, Object, ObjectDefinition, SceneObjects, ScenePart, Shape,
};
use rustc_hash::FxHashMap;

use crate::{
    named_objects::{NamedObject, NamedObjects, RecordedForm},
    parts::ResourceUses,
    syntax::Reason,
};

const MAX_CHAIN: usize = 24;
/// Roughly in operators run.
const MAX_COST: usize = 2_000_000;
const BYTES_PER_OPERATOR: usize = 16;
/// They start actions, or bring in other files.
const FORBIDDEN_KEYS: [&str; 12] =
    ["A", "AA", "JS", "OpenAction", "F", "FFilter", "FDecodeParms", "EF", "AF", "Ref", "OPI", "PS"];
/// Their keys are names of the document's choosing.
const CATEGORIES: [&str; 6] = ["ExtGState", "ColorSpace", "Pattern", "Shading", "XObject", "Font"];

/// A form's writer gives it these.
pub const FORM_KEYS: [&str; 6] = ["Type", "Subtype", "BBox", "Resources", "Length", "Filter"];

/// That of an object in PDF mode, where a name is the same object on all pages.
pub fn fingerprint_of_name(name: &str) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(name)
}

pub type ReadFile<'a> = &'a dyn Fn(&str) -> Result<Vec<u8>, String>;

pub struct UsedObjects<'a> {
    objects: &'a NamedObjects,
    page: &'a ResourceUses,
    grid: Grid,
    read_file: ReadFile<'a>,
    /// Objects then keep all their entries, as pdfTeX leaves them, and no two are the same object.
    is_pdf_mode: bool,
    layers: Option<Object>,
    named: FxHashMap<String, Named>,
    /// `None` for what is being gathered, or has failed.
    costs: FxHashMap<String, Option<usize>>,
    chain: usize,
    /// Each with the kind of special to blame.
    faults: Vec<(&'static str, Reason)>,
}

impl<'a> UsedObjects<'a> {
    pub fn new(
        objects: &'a NamedObjects,
        page: &'a ResourceUses,
        grid: Grid,
        read_file: ReadFile<'a>,
    ) -> UsedObjects<'a> {
        let (named, costs, faults) = Default::default();
        UsedObjects { objects, page, grid, read_file, is_pdf_mode: false, layers: None, named, costs, chain: 0, faults }
    }

    /// `layers` is the catalog's `/OCProperties`.
    pub fn of_pdf_mode(objects: &'a NamedObjects, page: &'a ResourceUses, grid: Grid, layers: Option<Object>) -> Self {
        let no_files: ReadFile = &|name: &str| Err(format!("{name} has not been read"));
        UsedObjects { is_pdf_mode: true, layers, ..UsedObjects::new(objects, page, grid, no_files) }
    }

    pub fn gather(mut self, parts: &mut [ScenePart]) -> (SceneObjects, Vec<(&'static str, Reason)>) {
        let mut cost = 0;
        for part in parts {
            if let ScenePart::Drawing(steps) = part {
                self.steps(steps, &mut cost);
            }
        }
        let resources = self.resources(self.page, &mut cost);
        let mut layers: Option<Object> = self.layers.take();
        layers.iter_mut().for_each(|layers: &mut Object| _ = self.object(layers));
        (SceneObjects { resources, layers, named: self.named }, self.faults)
    }

    fn steps(&mut self, steps: &mut Vec<DrawingStep>, cost: &mut usize) {
        steps.retain(|step| match step {
            DrawingStep::Form(name, _) if !matches!(self.objects.get(name), Some(NamedObject::Form(_))) => false,
            DrawingStep::Form(name, _) => self.include(name).is_some_and(|more| self.spend(cost, more)),
            _ => true,
        });
    }

    fn spend(&mut self, cost: &mut usize, more: usize) -> bool {
        let is_affordable = cost.saturating_add(more) <= MAX_COST;
        if is_affordable {
            *cost += more;
        } else {
            self.faults.push(("pdf:uxobj", "its forms repeat each other too often".into()));
        }
        is_affordable
    }

    /// A form may use the page's resources too.
    fn resources(&mut self, own: &ResourceUses, cost: &mut usize) -> Dictionary {
        let (objects, mut categories) = (self.objects, Dictionary::new());
        for ((category, name), &uses) in &own.used {
            let offers = own.offered.iter().rev().chain(self.page.offered.iter().rev());
            let found = offers.filter_map(|offer| objects.dictionary(offer.get(*category)?)?.get(name)).next();
            let Some(mut resource) = found.cloned() else {
                self.faults.push(("pdf:put", format!("the {category} resource /{name} is used but not defined")));
                continue;
            };
            let more = self.object(&mut resource).saturating_mul(uses);
            let entries = categories.entry((*category).into()).or_insert(Object::Dictionary(Dictionary::new()));
            if let (Object::Dictionary(entries), true) = (entries, self.spend(cost, more)) {
                entries.insert(name.clone(), resource);
            }
        }
        categories
    }

    /// Returns the greatest cost of what it refers to.
    fn object(&mut self, object: &mut Object) -> usize {
        match object {
            Object::Reference(name) => self.include(name).unwrap_or_else(|| {
                *object = Object::Null;
                0
            }),
            Object::Array(items) => items.iter_mut().map(|item| self.object(item)).max().unwrap_or(0),
            Object::Dictionary(entries) => self.dictionary(entries),
            _ => 0,
        }
    }

    fn dictionary(&mut self, entries: &mut Dictionary) -> usize {
        entries.retain(|key, _| self.is_pdf_mode || !FORBIDDEN_KEYS.contains(&key.as_str()));
        let costs = entries.iter_mut().map(|(key, value)| match value {
            Object::Dictionary(named) if CATEGORIES.contains(&key.as_str()) => {
                named.retain(|key, _| key != "JS");
                named.values_mut().map(|value| self.object(value)).max().unwrap_or(0)
            }
            _ => self.object(value),
        });
        costs.max().unwrap_or(0)
    }

    fn include(&mut self, name: &str) -> Option<usize> {
        let entry = self.objects.get(name)?;
        let known = self.costs.get(name).copied();
        // A pattern's resources often list all patterns, and so itself.
        if known == Some(None) && self.is_pdf_mode {
            return None;
        } else if known == Some(None) || known.is_none() && self.chain == MAX_CHAIN {
            self.faults.push(("pdf:obj", format!("@{name} includes itself, is nested too deeply or is unusable")));
            return None;
        } else if let Some(cost) = known {
            return cost;
        }
        self.costs.insert(name.into(), None);
        self.chain += 1;
        let defined = self.definition(entry);
        self.chain -= 1;
        let (definition, cost) = defined?;
        let fingerprint: u64 = if self.is_pdf_mode { fingerprint_of_name(name) } else { self.fingerprint(&definition) };
        self.named.insert(name.into(), Named { definition, fingerprint });
        self.costs.insert(name.into(), Some(cost));
        Some(cost)
    }

    fn definition(&mut self, entry: &NamedObject) -> Option<(ObjectDefinition, usize)> {
        match entry {
            NamedObject::Object(object) => {
                let mut object = object.clone();
                let cost = self.object(&mut object);
                Some((ObjectDefinition::Object(object), cost))
            }
            NamedObject::Stream { entries, data } => Some(self.stream(entries, data.clone())),
            NamedObject::File { entries, name } => {
                let data = self.embeddable(name).map_err(|reason| self.faults.push(("pdf:fstream", reason))).ok()?;
                Some(self.stream(entries, data))
            }
            NamedObject::Form(form) => Some(self.form(form)),
            NamedObject::Figure(_) => None,
        }
    }

    /// Drawings have a use for only these, and a document must not copy any other file into its export.
    fn embeddable(&self, name: &str) -> Result<Vec<u8>, Reason> {
        let data = (self.read_file)(name)?;
        let is_allowed = data.get(36..40) == Some(b"acsp") || data.starts_with(b"\xff\xd8\xff");
        if is_allowed { Ok(data) } else { Err(format!("{name} is neither a colour profile nor a JPEG image")) }
    }

    /// A stream is not read, so it is taken to use its dearest resource as often as it has room to.
    fn stream(&mut self, entries: &Dictionary, data: Vec<u8>) -> (ObjectDefinition, usize) {
        let mut entries = entries.clone();
        entries.remove("Length");
        let operators = 1 + data.len() / BYTES_PER_OPERATOR;
        let inner = self.dictionary(&mut entries);
        let cost = if entries.contains_key("BBox") { (2 + inner).saturating_mul(operators) } else { inner };
        (ObjectDefinition::Stream(entries, data), cost.min(MAX_COST + 1))
    }

    fn form(&mut self, form: &RecordedForm) -> (ObjectDefinition, usize) {
        let (mut steps, mut entries) = (form.steps.clone(), form.entries.clone());
        entries.retain(|key, _| match self.is_pdf_mode {
            true => !FORM_KEYS.contains(&key.as_str()),
            false => matches!(key.as_str(), "Group" | "Matrix"),
        });
        let mut cost = self.dictionary(&mut entries);
        self.steps(&mut steps, &mut cost);
        let resources = self.resources(&form.resources, &mut cost);
        let size = |step: &DrawingStep| {
            if let DrawingStep::Operators(text) = step { text.len() / BYTES_PER_OPERATOR } else { 1 }
        };
        cost += 1 + steps.iter().map(size).sum::<usize>();
        (ObjectDefinition::Form(Form { bounds: form.bounds, steps, resources, entries }), cost)
    }

    fn fingerprint(&self, definition: &ObjectDefinition) -> u64 {
        let mut hasher = DefaultHasher::new();
        mem::discriminant(definition).hash(&mut hasher);
        match definition {
            ObjectDefinition::Object(object) => self.hash_object(object, &mut hasher),
            ObjectDefinition::Stream(entries, data) => {
                self.hash_object(&Object::Dictionary(entries.clone()), &mut hasher);
                data.hash(&mut hasher);
            }
            ObjectDefinition::Form(Form { bounds, steps, resources, entries }) => {
                format!("{bounds:?}").hash(&mut hasher);
                self.hash_object(&Object::Dictionary(resources.clone()), &mut hasher);
                self.hash_object(&Object::Dictionary(entries.clone()), &mut hasher);
                steps.iter().for_each(|step| self.hash_step(step, &mut hasher));
            }
        }
        hasher.finish()
    }

    fn hash_object(&self, object: &Object, hasher: &mut DefaultHasher) {
        let mut text = Vec::new();
        object.write(&mut text, &mut |name| {
            self.named.get(name)?.fingerprint.hash(hasher);
            Some(0)
        });
        text.hash(hasher);
    }

    fn hash_step(&self, step: &DrawingStep, hasher: &mut DefaultHasher) {
        match step {
            DrawingStep::Operators(text) | DrawingStep::Colour(text) => text.hash(hasher),
            DrawingStep::Form(name, matrix) => {
                (self.named.get(name).map(|form| form.fingerprint), matrix.as_coeffs().map(f64::to_bits)).hash(hasher);
            }
            DrawingStep::Figure(figure) => format!("{figure:?}").hash(hasher),
            DrawingStep::Ink { shape: Shape::Glyphs(run), origin } => {
                for glyph in run.placed(self.grid.in_drawing(*origin)) {
                    let place: [f64; 4] = [glyph.size, glyph.stretch, glyph.position.x, glyph.position.y];
                    (glyph.font.id(), glyph.id, place.map(f64::to_bits)).hash(hasher);
                }
            }
            DrawingStep::Ink { shape: Shape::Rule(rule), origin } => {
                let Rect { x0, y0, x1, y1 } = self.grid.in_drawing(*origin).rect(*rule);
                [x0, y0, x1, y1].map(f64::to_bits).hash(hasher);
            }
        }
    }
}
