//! Tells pages apart by what they show, whatever their spans and the numbers of their fonts.

use std::hash::{Hash, Hasher};

use foldhash::quality::FixedState;
use quoin_boxes::pdf::{PageMarkKind, PdfImage, PdfObject, PdfPage};
use quoin_boxes::{Char, FontId, Page, PageFont};
use quoin_scene::Rule;

use super::navigation;
use super::walk::{self, Visitor};

pub fn new_hasher() -> impl Hasher {
    std::hash::BuildHasher::build_hasher(&FixedState::default())
}

/// All but the objects that it uses, and the resources that it does not.
pub fn hash_page(page: &Page, hasher: &mut impl Hasher) {
    let Some(PdfPage { width, height, corner, attributes, operators, annotations, destinations, .. }) =
        page.pdf.as_deref()
    else {
        return;
    };
    (width, height, corner.v, attributes, operators, destinations, page.magnification).hash(hasher);
    for annotation in annotations {
        (annotation.area, &annotation.entries).hash(hasher);
        annotation.action.iter().for_each(|action| navigation::spelled(action).hash(hasher));
    }
    walk::walk(page, &mut InkHasher { fonts: &page.fonts, font: FontId::NULL, hasher });
}

pub fn hash_object(object: &PdfObject, hasher: &mut impl Hasher) {
    match object {
        PdfObject::Text(text) => text.hash(hasher),
        PdfObject::Stream(stream) => (&stream.attributes, &stream.data).hash(hasher),
        PdfObject::Form(form) => hash_page(form, hasher),
        PdfObject::Image(image) => {
            let PdfImage { stamp, page, page_box, attributes, .. } = &**image;
            (stamp, page, page_box, attributes).hash(hasher);
        }
        PdfObject::Page(number) => number.hash(hasher),
        _ => {}
    }
}

struct InkHasher<'a, H> {
    fonts: &'a [PageFont],
    font: FontId,
    hasher: &'a mut H,
}

impl<H: Hasher> Visitor for InkHasher<'_, H> {
    #[inline]
    fn character(&mut self, character: &Char, expansion: i16, at: [i32; 2]) {
        if std::mem::replace(&mut self.font, character.font) != character.font
            && let Some(PageFont { metrics, .. }) = self.fonts.get(usize::from(character.font.0))
        {
            (metrics.tfm_name(), metrics.size(), metrics.glyph_shift()).hash(self.hasher);
        }
        (character.code, expansion, at[0], at[1]).hash(self.hasher);
    }

    fn rule(&mut self, rule: Rule) {
        (rule.corner, rule.width, rule.height).hash(self.hasher);
    }

    fn mark(&mut self, mark: &PageMarkKind, at: [i32; 2]) {
        (mark, at).hash(self.hasher);
    }
}
