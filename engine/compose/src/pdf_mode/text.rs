//! Lists what the characters of a page and its forms say.

use kurbo::{Affine, Vec2};
use quoin_boxes::pdf::{PageMarkKind, PdfObject};
use quoin_boxes::{Char, Page};
use quoin_scene::{Rule, TextLayer, Transform};

use super::drawing::Faces;
use super::follower::LiteralFollower;
use super::page::PdfModePage;
use super::walk::{self, Visitor};
use crate::characters;
use crate::fonts::FontCache;
use crate::transform_tracker::GraphicsFollower;

/// Forms that each show the one before twice would otherwise have no end.
const MAX_FORMS: usize = 10_000;
const MAX_DEPTH: usize = 16;

pub fn text_layer(page: &PdfModePage, fonts: &mut FontCache) -> TextLayer {
    let (mut layer, mut forms_left): (TextLayer, usize) = (TextLayer::default(), MAX_FORMS);
    let mut reader: Reader = Reader {
        page,
        fonts,
        layer: &mut layer,
        forms_left: &mut forms_left,
        faces: Faces::new(page.boxes()),
        follower: LiteralFollower::new(page.pdf()),
        outer: Transform::default(),
        offset: [0; 2],
        depth: 0,
    };
    walk::walk(page.boxes(), &mut reader);
    layer
}

struct Reader<'a> {
    page: &'a PdfModePage,
    fonts: &'a mut FontCache,
    layer: &'a mut TextLayer,
    forms_left: &'a mut usize,
    faces: Faces<'a>,
    follower: Option<LiteralFollower<'a>>,
    /// What was in force where the form that is being read is shown.
    outer: Transform,
    /// Where the form that is being read lies on the page.
    offset: [i32; 2],
    depth: usize,
}

impl Reader<'_> {
    fn on_page(&self, at: [i32; 2]) -> [i32; 2] {
        [0, 1].map(|axis: usize| at[axis].saturating_add(self.offset[axis]))
    }

    fn transform(&self) -> Transform {
        let own: Transform = self.follower.as_ref().map(LiteralFollower::transform).unwrap_or_default();
        let shift: Affine = Affine::translate(Vec2::new(self.offset[0].into(), self.offset[1].into()));
        let matrix: Affine = if own.moves() { shift * own.matrix * shift.inverse() } else { Affine::IDENTITY };
        Transform { matrix: self.outer.matrix * matrix, hides: self.outer.hides || own.hides }
    }

    fn read_form(&mut self, form: &Page, at: [i32; 2]) {
        *self.forms_left -= 1;
        let offset: [i32; 2] = self.on_page([at[0], at[1].saturating_sub(form.root.height.0)]);
        let (page, faces, depth) = (self.page, Faces::new(form), self.depth + 1);
        let (outer, follower) = (self.transform(), form.pdf.as_deref().and_then(LiteralFollower::new));
        let Reader { fonts, layer, forms_left, .. } = self;
        walk::walk(form, &mut Reader { page, fonts, layer, forms_left, faces, follower, outer, offset, depth });
    }
}

impl Visitor for Reader<'_> {
    fn character(&mut self, character: &Char, _: i16, at: [i32; 2]) {
        self.follower.iter_mut().for_each(LiteralFollower::character);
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
        self.follower.iter_mut().for_each(|follower: &mut LiteralFollower| follower.mark(mark, at));
        if let (PageMarkKind::Form(number, _), 1.., ..MAX_DEPTH) = (mark, *self.forms_left, self.depth)
            && let Some(PdfObject::Form(form)) = self.page.object(*number)
        {
            self.read_form(&form, at);
        }
        let transform: Transform = self.transform();
        self.layer.set_transform(transform);
    }
}
