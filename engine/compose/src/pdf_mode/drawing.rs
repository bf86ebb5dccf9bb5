//! From the boxes of a page or a form to its parts, and from the objects that it uses to a scene's.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use kurbo::{Affine, Rect, Vec2};
use quoin_boxes::pdf::{Extent, LiteralMode, ObjectNumber, PageMarkKind, PdfObject, PdfPage};
use quoin_boxes::{Char, FontId, Page, Scaled};
use quoin_dvi::FontDef;
use quoin_scene::{Dictionary, DrawingStep, GlyphRun, Grid, Problem, Rule, RunGlyph, Scene, ScenePart};

use super::content::ContentBuilder;
use super::image;
use super::objects::Reached;
use super::page::{Binding, PdfModePage};
use super::spaces::{InterwordSpaces, SetCharacter};
use super::walk::{self, Visitor};
use crate::fonts::{DviFont, FontCache, RealGlyph, RealMark, scene_rule};
use crate::named_objects::{NamedObject, NamedObjects, RecordedForm};
use crate::parts::ResourceUses;
use crate::used_objects::UsedObjects;

/// The fonts in which pdfTeX sets the spaces between words, the later first. Their space is blank.
const SPACE_FONTS: [&str; 2] = ["pdftexspace", "dummy-space"];

/// Fills in all of a blank scene but its text layer and its navigation.
pub fn fill_scene(scene: &mut Scene, page: &PdfModePage, fonts: &mut FontCache) {
    let Binding { resources, layers, reached, .. } = page.binding();
    let mut painter: Painter = Painter { fonts, reached, grid: scene.grid, problems: Vec::new() };
    let (mut parts, mut uses): (Vec<ScenePart>, ResourceUses) = painter.paint(page.boxes(), false);
    uses.offered.push(resources.clone());
    let mut objects: NamedObjects = NamedObjects::default();
    reached.iter().for_each(|(number, object)| objects.define(number.to_string(), painter.named_object(object)));
    let (used, faults) = UsedObjects::of_pdf_mode(&objects, &uses, scene.grid, layers.clone()).gather(&mut parts);
    scene.problems = painter.problems;
    scene.problems.extend(faults.into_iter().map(|(_, reason)| Problem::BadPdfCode { reason }));
    let mut seen: rustc_hash::FxHashSet<Problem> = Default::default();
    scene.problems.retain(|problem: &Problem| seen.insert(problem.clone()));
    (scene.parts, scene.objects) = (parts, used);
}

/// Paints pages and forms that use some of the same objects.
pub struct Painter<'a> {
    pub fonts: &'a mut FontCache,
    pub reached: &'a BTreeMap<ObjectNumber, Reached>,
    pub grid: Grid,
    pub problems: Vec<Problem>,
}

impl Painter<'_> {
    pub fn named_object(&mut self, Reached { object, value, resources }: &Reached) -> NamedObject {
        let entries: Dictionary = value.dictionary().cloned().unwrap_or_default();
        match object {
            PdfObject::Stream(stream) => NamedObject::Stream { entries, data: stream.data.to_vec() },
            PdfObject::Form(form) if let Some(pdf) = &form.pdf => {
                let (mut parts, mut uses): (Vec<ScenePart>, ResourceUses) = self.paint(form, true);
                uses.offered.push(resources.clone());
                let steps: Vec<DrawingStep> = if let Some(ScenePart::Drawing(it)) = parts.pop() { it } else { vec![] };
                let bounds: Rect = Rect::new(0.0, 0.0, big_points(pdf.width), big_points(pdf.height));
                NamedObject::Form(RecordedForm { bounds, steps, resources: uses, entries })
            }
            PdfObject::Image(found) => NamedObject::Form(image::form(found, &entries)),
            _ => NamedObject::Object(value.clone()),
        }
    }

    fn paint(&mut self, page: &Page, is_form: bool) -> (Vec<ScenePart>, ResourceUses) {
        let Some(pdf) = page.pdf.as_deref() else { return Default::default() };
        let content: ContentBuilder = ContentBuilder::new(self.grid, grid_origin(pdf), is_form);
        let mut canvas: Canvas = Canvas {
            faces: Faces::new(page),
            fonts: self.fonts,
            reached: self.reached,
            pdf,
            ink: InkWriter { content, run: None },
            flawed: BTreeSet::new(),
            spaces: InterwordSpaces::new(pdf.has_spaces_between_lines),
        };
        walk::walk(page, &mut canvas);
        canvas.ink.end_run();
        let Canvas { faces, fonts, ink, flawed, .. } = canvas;
        self.problems
            .extend(faces.loaded.iter().flatten().flat_map(|face: &Face| face.font.problems(&face.definition)));
        for (font, code) in flawed {
            let face: Option<&Face> = faces.loaded[usize::from(font.0)].as_ref();
            self.problems
                .extend(face.map(|face: &Face| fonts.char_problems(&face.font, code.into())).unwrap_or_default());
        }
        ink.content.finish()
    }
}

/// Where TeX's origin is, in big points from the bottom left corner of a page or a form.
pub fn grid_origin(pdf: &PdfPage) -> Vec2 {
    Vec2::new(-big_points(pdf.corner.h), big_points(pdf.corner.v))
}

/// The fonts of a page, each loaded when it is first used.
pub struct Faces<'a> {
    page: &'a Page,
    loaded: Vec<Option<Face>>,
}

pub struct Face {
    pub font: Arc<DviFont>,
    pub definition: FontDef,
    /// Half of the room that letterspacing adds.
    pub shift: i32,
}

impl<'a> Faces<'a> {
    pub fn new(page: &'a Page) -> Faces<'a> {
        Faces { page, loaded: page.fonts.iter().map(|_| None).collect() }
    }

    #[inline]
    pub fn get(&mut self, id: FontId, fonts: &mut FontCache) -> Option<&Face> {
        let metrics: &quoin_boxes::Font = &self.page.font(id)?.metrics;
        Some(self.loaded[usize::from(id.0)].get_or_insert_with(|| {
            let definition: FontDef = FontDef::of_glyphs(metrics);
            Face { font: fonts.get(&definition), definition, shift: metrics.glyph_shift().0 }
        }))
    }
}

struct Canvas<'a> {
    faces: Faces<'a>,
    fonts: &'a mut FontCache,
    reached: &'a BTreeMap<ObjectNumber, Reached>,
    pdf: &'a PdfPage,
    ink: InkWriter,
    flawed: BTreeSet<(FontId, u8)>,
    spaces: InterwordSpaces,
}

impl Visitor for Canvas<'_> {
    #[inline]
    fn character(&mut self, character: &Char, expansion: i16, [h, v]: [i32; 2]) {
        let set: SetCharacter = SetCharacter { font: character.font, code: character.code, expansion, at: [h, v] };
        if let Some(font) = self.faces.page.font(character.font)
            && let Some(at) = self.spaces.before(set, &font.metrics)
        {
            self.blank(at, font.metrics.size().0);
        }
        let Some(face) = self.faces.get(character.font, self.fonts) else { return };
        let (size, stretch): (i32, f64) = (face.definition.size, 1.0 + f64::from(expansion) / 1000.0);
        let visit = &mut |mark: RealMark<'_>| self.ink.add(mark, h, stretch);
        if !self.fonts.expand_char(&face.font, character.code, [h.saturating_add(face.shift), v], size, visit) {
            self.flawed.insert((character.font, character.code));
        }
    }

    fn rule(&mut self, rule: Rule) {
        self.spaces.interrupt();
        self.ink.end_run();
        self.ink.content.rule(rule);
    }

    fn mark(&mut self, mark: &PageMarkKind, at: [i32; 2]) {
        if !matches!(mark, PageMarkKind::InterwordSpaces(_) | PageMarkKind::Nothing) {
            self.spaces.interrupt();
        }
        self.ink.end_run();
        let corner = |extent: &Extent| self.ink.content.local([at[0], at[1].saturating_add(extent.depth.0)]).to_vec2();
        match mark {
            PageMarkKind::Literal(mode, range) => {
                self.ink.content.literal(*mode, at, &self.pdf.operators[range.clone()])
            }
            PageMarkKind::Form(number, extent) => {
                self.ink.content.step(DrawingStep::Form(number.to_string(), Affine::translate(corner(extent))));
            }
            PageMarkKind::Image(number, extent) => self.image(*number, corner(extent), extent),
            PageMarkKind::InterwordSpaces(are_on) => self.spaces.are_on = *are_on,
            PageMarkKind::FakeSpace => self.blank(at, Scaled::POINT.0 * 10),
            PageMarkKind::Nothing => {}
        }
    }
}

impl Canvas<'_> {
    fn image(&mut self, number: ObjectNumber, corner: Vec2, extent: &Extent) {
        let Some(Reached { object: PdfObject::Image(found), value, .. }) = self.reached.get(&number) else { return };
        let size: [f64; 2] = [extent.width, extent.height + extent.depth].map(big_points);
        self.ink.content.step(match value.dictionary().is_some_and(image::needs_form) {
            true => {
                DrawingStep::Form(number.to_string(), Affine::new([size[0], 0.0, 0.0, size[1], corner.x, corner.y]))
            }
            false => DrawingStep::Figure(image::figure(found, corner, size)),
        });
    }

    /// A space that is a character, so that readers need not guess where words end.
    fn blank(&mut self, at: [i32; 2], size: i32) {
        let faces = SPACE_FONTS.iter().map(|name: &&str| self.fonts.get(&FontDef::named(name, size)));
        if let Some(font) = { faces }.find(|font: &Arc<DviFont>| font.faults.is_empty()) {
            self.fonts.expand_char(&font, b' ', at, size, &mut |mark: RealMark<'_>| self.ink.add(mark, at[0], 1.0));
        }
    }
}

/// Joins glyphs into runs.
struct InkWriter {
    content: ContentBuilder,
    run: Option<GlyphRun>,
}

impl InkWriter {
    /// The parts of a virtual character are stretched about its left end.
    #[inline]
    fn add(&mut self, mark: RealMark<'_>, left: i32, stretch: f64) {
        let scaled = |length: i32| if stretch == 1.0 { length } else { (f64::from(length) * stretch).round() as i32 };
        let moved = |h: i32| left.saturating_add(scaled(h.saturating_sub(left)));
        match mark {
            RealMark::Glyph(RealGlyph { h, v, font, size, code }) => {
                let glyph: RunGlyph = RunGlyph { id: code.into(), origin: [moved(h), v] };
                match &mut self.run {
                    Some(run) if (run.font.id(), run.size, run.stretch) == (font.id(), size, stretch) => {
                        run.glyphs.push(glyph)
                    }
                    _ => {
                        self.end_run();
                        self.run.insert(GlyphRun::new(font.clone(), size, vec![glyph])).stretch = stretch;
                    }
                }
            }
            RealMark::Rule(rule) => {
                self.end_run();
                self.content.rule(Rule {
                    corner: [moved(rule.h), rule.v],
                    width: scaled(rule.width),
                    ..scene_rule(rule)
                });
            }
            RealMark::Special(special) => {
                if let Some((mode, operators)) = LiteralMode::of_special(special.bytes) {
                    self.end_run();
                    self.content.literal(mode, [moved(special.h), special.v], operators);
                }
            }
        }
    }

    fn end_run(&mut self) {
        if let Some(run) = self.run.take() {
            self.content.glyphs(run);
        }
    }
}

pub fn big_points(length: Scaled) -> f64 {
    Grid::SCALED_POINTS.in_drawing(Vec2::ZERO).length(length.0)
}
