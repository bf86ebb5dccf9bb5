//! Lists what the characters of a page and its forms say. Text that a matrix turns or moves is listed where TeX put it.

use quoin_boxes::pdf::{PageMarkKind, PdfObject};
use quoin_boxes::{Char, Page};
use quoin_scene::{Rule, TextLayer};

use super::drawing::Faces;
use super::page::PdfModePage;
use super::walk::{self, Visitor};
use crate::characters;
use crate::fonts::FontCache;

/// Forms that each show the one before twice would otherwise have no end.
const MAX_FORMS: usize = 10_000;
const MAX_DEPTH: usize = 16;

pub fn text_layer(page: &PdfModePage, fonts: &mut FontCache) -> TextLayer {
    let (mut layer, mut forms_left): (TextLayer, usize) = (TextLayer::default(), MAX_FORMS);
    let faces: Faces = Faces::new(page.boxes());
    let (layer_so_far, forms_left) = (&mut layer, &mut forms_left);
    walk::walk(
        page.boxes(),
        &mut Reader { page, fonts, layer: layer_so_far, forms_left, faces, offset: [0; 2], depth: 0 },
    );
    layer
}

struct Reader<'a> {
    page: &'a PdfModePage,
    fonts: &'a mut FontCache,
    layer: &'a mut TextLayer,
    forms_left: &'a mut usize,
    faces: Faces<'a>,
    /// Where the form that is being read lies on the page.
    offset: [i32; 2],
    depth: usize,
}

impl Reader<'_> {
    fn on_page(&self, at: [i32; 2]) -> [i32; 2] {
        [0, 1].map(|axis: usize| at[axis].saturating_add(self.offset[axis]))
    }

    fn read_form(&mut self, form: &Page, at: [i32; 2]) {
        *self.forms_left -= 1;
        let offset: [i32; 2] = self.on_page([at[0], at[1].saturating_sub(form.root.height.0)]);
        let (page, faces, depth) = (self.page, Faces::new(form), self.depth + 1);
        let Reader { fonts, layer, forms_left, .. } = self;
        walk::walk(form, &mut Reader { page, fonts, layer, forms_left, faces, offset, depth });
    }
}

impl Visitor for Reader<'_> {
    fn character(&mut self, character: &Char, _: i16, at: [i32; 2]) {
        let [h, v]: [i32; 2] = self.on_page(at);
        if let Some(face) = self.faces.get(character.font, self.fonts) {
            let origin: [i32; 2] = [h.saturating_add(face.shift), v];
            characters::push_character(
                self.layer,
                self.fonts,
                &face.font,
                character.code,
                origin,
                face.definition.size,
            );
        }
    }

    fn rule(&mut self, rule: Rule) {
        self.layer.push_rule(Rule { corner: self.on_page(rule.corner), ..rule });
    }

    fn mark(&mut self, mark: &PageMarkKind, at: [i32; 2]) {
        if let (PageMarkKind::Form(number, _), 1.., ..MAX_DEPTH) = (mark, *self.forms_left, self.depth)
            && let Some(PdfObject::Form(form)) = self.page.object(*number)
        {
            self.read_form(&form, at);
        }
    }
}
