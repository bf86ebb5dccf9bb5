//! A page or a form while it is being drawn.

use std::collections::{BTreeMap, BTreeSet};

use pdf_writer::{Dict, Name, Ref};
use vello_cpu::kurbo::{Affine, Rect};

use super::{content::Content, file, fonts::FontUse, text::Text};
use crate::{
    scene::{Colour, Dictionary},
    text::Letter,
};

/// The content of a page or a form, and the resources that we have named in it.
#[derive(Default)]
pub struct Canvas {
    pub content: Content,
    text: Text,
    /// `None` while it is the initial black.
    colour: Option<Colour>,
    fonts: Vec<Option<Ref>>,
    forms: BTreeSet<Ref>,
}

impl Canvas {
    pub fn set_colour(&mut self, colour: Colour) {
        if self.colour.unwrap_or(Colour::BLACK) != colour {
            self.text.end_run(&mut self.content);
            colour.write_operators(&mut self.content.bytes);
            self.colour = Some(colour);
        }
    }

    #[inline(always)]
    pub fn show(&mut self, glyph: Letter, font: &FontUse) {
        if self.fonts.len() <= font.number {
            self.fonts.resize(font.number + 1, None);
        }
        self.fonts[font.number] = Some(font.id);
        self.text.show(&mut self.content, glyph, font);
    }

    /// The glyphs that `show` adds stand for `meaning` when they are searched or copied.
    pub fn saying(&mut self, meaning: &str, show: impl FnOnce(&mut Canvas)) {
        let digits: String = meaning.encode_utf16().map(|unit| format!("{unit:04X}")).collect();
        self.graphics().push(&format!("/Span<</ActualText<FEFF{digits}>>>BDC\n"));
        show(self);
        self.graphics().push("EMC\n");
    }

    /// For operators that may not stand in a text object.
    pub fn graphics(&mut self) -> &mut Content {
        self.text.end(&mut self.content);
        &mut self.content
    }

    pub fn place(&mut self, form: Ref, matrix: Affine, clip: Option<Rect>) {
        self.forms.insert(form);
        let content = self.graphics();
        content.push("q ");
        content.transform(matrix);
        if let Some(clip) = clip {
            content.rectangle(clip, "re W n");
        }
        content.push(&format!("/QX{} Do Q\n", form.get()));
    }

    /// Ours, and those that the document's operators name.
    pub fn write_resources(&self, owner: &mut Dict, theirs: &Dictionary, resolve: file::Resolve) {
        let fonts = self.fonts.iter().enumerate().filter_map(|(number, id)| Some((format!("QF{number}"), (*id)?)));
        let forms = self.forms.iter().map(|id| (format!("QX{}", id.get()), *id));
        let mut kinds: BTreeMap<&str, Vec<_>> = [("Font", fonts.collect()), ("XObject", forms.collect())].into();
        kinds.retain(|_, ours| !ours.is_empty());
        theirs.keys().for_each(|kind| _ = kinds.entry(kind).or_default());
        let mut resources = owner.insert(Name(b"Resources")).dict();
        for (kind, ours) in kinds {
            let mut dict = resources.insert(Name(kind.as_bytes())).dict();
            if let Some(entries) = theirs.get(kind).and_then(|entries| entries.dictionary()) {
                file::entries(&mut dict, entries, resolve);
            }
            ours.iter().for_each(|(name, id)| _ = dict.pair(Name(name.as_bytes()), id));
        }
    }
}
