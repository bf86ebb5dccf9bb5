//! The objects that specials have named so far.

use kurbo::Rect;
use quoin_scene::{Colour, Dictionary, DrawingStep, FigureUse, Object};
use rustc_hash::FxHashMap;

use crate::{
    colour::colour_of,
    parts::ResourceUses,
    syntax::{Reason, SpecialParser, pairs},
};

/// How many references one annotation may follow, and how long a chain of them may be.
const MAX_INLINED: usize = 64;
const MAX_CHAIN: usize = 8;

pub enum NamedObject {
    Object(Object),
    Stream { entries: Dictionary, data: Vec<u8> },
    File { entries: Dictionary, name: String },
    Form(RecordedForm),
    Figure(FigureUse),
}

pub struct RecordedForm {
    pub bounds: Rect,
    pub steps: Vec<DrawingStep>,
    pub resources: ResourceUses,
    pub entries: Dictionary,
}

#[derive(Default)]
pub struct NamedObjects(FxHashMap<String, NamedObject>);

impl NamedObjects {
    pub fn get(&self, name: &str) -> Option<&NamedObject> {
        self.0.get(name)
    }

    pub fn define(&mut self, name: String, entry: NamedObject) {
        self.0.insert(name, entry);
    }

    /// `pdf:put`. Documents add to objects that they define on a later page, which no drawing can use.
    pub fn extend(&mut self, name: &str, additions: Vec<Object>) -> Result<(), Reason> {
        match self.0.get_mut(name) {
            Some(NamedObject::Object(Object::Array(items))) => items.extend(additions),
            Some(
                NamedObject::Object(Object::Dictionary(entries))
                | NamedObject::Stream { entries, .. }
                | NamedObject::File { entries, .. }
                | NamedObject::Form(RecordedForm { entries, .. }),
            ) => match &additions[..] {
                [Object::Dictionary(more)] => entries.extend(more.clone()),
                _ => entries.extend(pairs(additions)?),
            },
            _ => {}
        }
        Ok(())
    }

    /// The dictionary that an object is, or refers to.
    pub fn dictionary<'a>(&'a self, object: &'a Object) -> Option<&'a Dictionary> {
        match object {
            Object::Reference(name) => match self.get(name)? {
                NamedObject::Object(object) => object.dictionary(),
                _ => None,
            },
            _ => object.dictionary(),
        }
    }

    /// Replaces references to plain objects by copies. Other references stay.
    pub fn inlined(&self, mut object: Object) -> Object {
        let mut budget = MAX_INLINED;
        for _ in 0..MAX_CHAIN {
            let before = budget;
            object.visit_references(&mut |reference| {
                if let (Object::Reference(name), 1..) = (&*reference, budget)
                    && let Some(NamedObject::Object(object)) = self.get(name)
                {
                    *reference = object.clone();
                    budget -= 1;
                }
            });
            if budget == before {
                break;
            }
        }
        object
    }

    /// Reads a tint of a named separation, and gives the process colour that stands for it.
    pub fn spot_colour(&self, space: String, parser: &mut SpecialParser) -> Result<Colour, Reason> {
        let space = self.inlined(Object::Reference(space));
        let components = || {
            let [kind, _, _, Object::Dictionary(function)] = space.array()? else { return None };
            let [none, full] = ["C0", "C1"].map(|key| function.get(key).and_then(Object::array));
            let tint =
                parser.object().ok()?.array()?.first()?.number().filter(|_| kind.name() == Some("Separation"))?;
            let mix = |(none, full): (&Object, &Object)| Some(none.number()? * (1.0 - tint) + full.number()? * tint);
            none?.iter().zip(full?).map(mix).collect::<Option<Vec<f64>>>()
        };
        colour_of(&{ components }().ok_or("its colour space is not a simple separation")?)
    }
}
