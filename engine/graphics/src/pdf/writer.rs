//! From a scene's drawings to content streams, and to the objects that those name.

use pdf_writer::{Dict, Name, Pdf, Ref};
use quoin_scene::{
    Dictionary, DrawingStep, FigureUse, GlyphPainting, Object, ObjectDefinition, PlacedGlyph, Scene, Shape,
    units::paper_bounds,
};
use rustc_hash::FxHashMap;

use super::{
    content::ContentStream,
    file::{PdfFile, Resolve, pdf_rect, write_compressed, write_entries, write_object},
};

/// Writes the two things in a drawing that each output treats in its own way.
pub trait Embedder {
    /// Glyphs that follow each other, in the current colour. A text object may be left open.
    fn glyphs(&mut self, glyphs: &[PlacedGlyph<'_>], stream: &mut ContentStream, file: &mut PdfFile);

    /// Comes between glyphs and anything but more glyphs or a colour.
    fn end_text(&mut self, _stream: &mut ContentStream) {}

    /// Whether those are text, which the reader paints as `Tr` says. Otherwise it gets only the filled ones.
    fn writes_text(&self) -> bool {
        false
    }

    /// A figure, or the frame that stands for it.
    fn figure(&mut self, figure: &FigureUse, stream: &mut ContentStream, file: &mut PdfFile);

    /// Comes before each of the drawings that are [run together](crate::Picture::of_drawings).
    fn begin_drawing(&mut self, _stream: &mut ContentStream) {}
}

/// Writes drawings into one file. An object that several of its pages use is written once.
#[derive(Default)]
pub struct DrawingWriter {
    pub file: PdfFile,
    named: ObjectNumbers,
}

/// Those of the scenes' named objects.
#[derive(Default)]
struct ObjectNumbers {
    by_fingerprint: FxHashMap<u64, Ref>,
    /// The objects that have a number but are not yet written.
    waiting: Vec<(Ref, String)>,
    /// What `page1` and the following names stand for.
    pages: Vec<Option<Ref>>,
}

impl ObjectNumbers {
    fn refer(&mut self, name: &str, scene: &Scene, next_object: &mut Ref) -> Option<Ref> {
        let page = || self.pages.get(name.strip_prefix("page")?.parse::<usize>().ok()?.checked_sub(1)?);
        if let Some(&page) = page() {
            return page;
        }
        Some(*self.by_fingerprint.entry(scene.objects.named.get(name)?.fingerprint).or_insert_with(|| {
            let id: Ref = next_object.bump();
            self.waiting.push((id, name.into()));
            id
        }))
    }
}

impl DrawingWriter {
    /// A file for the PDF interpreter: one page the size of the paper, with only these drawings on it.
    pub(crate) fn one_page(scene: &Scene, drawings: &[&[DrawingStep]], embedder: &mut dyn Embedder) -> Vec<u8> {
        let (mut writer, mut stream): (DrawingWriter, ContentStream) = Default::default();
        let [catalog, tree, page, contents]: [Ref; 4] = [(); 4].map(|()| writer.file.reserve());
        for steps in drawings {
            embedder.begin_drawing(&mut stream);
            writer.steps(steps, scene, &mut stream, embedder);
        }
        writer.finish_page(page, scene, &stream, embedder, |page: &mut Dict| {
            page.pair(Name(b"Parent"), tree).pair(Name(b"Contents"), contents);
            page.pair(Name(b"MediaBox"), pdf_rect(paper_bounds(scene.paper)));
        });
        let layers = scene.objects.layers.iter().map(|layers: &Object| ("OCProperties".into(), layers.clone()));
        let layers: Dictionary = writer.numbered(layers.collect(), scene, embedder);
        let pdf: &mut Pdf = &mut writer.file.pdf;
        pdf.stream(contents, &stream.bytes);
        pdf.pages(tree).kids([page]).count(1);
        write_entries(pdf.catalog(catalog).pages(tree), &layers, &mut |number: &str| number.parse().ok().map(Ref::new));
        writer.file.set_uses_object_streams(false);
        writer.file.set_id(None);
        writer.file.finish()
    }

    /// Appends a drawing of the scene to `stream`, in which no text object may be open.
    pub fn steps(
        &mut self,
        steps: &[DrawingStep],
        scene: &Scene,
        stream: &mut ContentStream,
        embedder: &mut dyn Embedder,
    ) {
        let mut glyphs: Vec<PlacedGlyph<'_>> = Vec::new();
        let mut clipping: Vec<PlacedGlyph<'_>> = Vec::new();
        for (index, step) in steps.iter().enumerate() {
            if !matches!(step, DrawingStep::Colour(_) | DrawingStep::Ink { shape: Shape::Glyphs(_), .. }) {
                embedder.end_text(stream);
                stream.clip_to_glyphs(clipping.drain(..));
            }
            match step {
                DrawingStep::Operators(operators) | DrawingStep::Colour(operators) => {
                    stream.bytes.extend_from_slice(operators)
                }
                DrawingStep::Ink { shape: Shape::Rule(rule), origin } => {
                    stream.rule(scene.grid.in_drawing(*origin).rect(*rule))
                }
                DrawingStep::Ink { shape: Shape::Glyphs(run), origin }
                    if run.painting != GlyphPainting::FILLED && !embedder.writes_text() =>
                {
                    for glyph in run.placed(scene.grid.in_drawing(*origin)) {
                        stream.glyph_painted(&glyph, run.painting);
                        clipping.extend(run.painting.clips.then_some(glyph));
                    }
                }
                DrawingStep::Ink { shape: Shape::Glyphs(run), origin } => {
                    glyphs.extend(run.placed(scene.grid.in_drawing(*origin)));
                    if !matches!(steps.get(index + 1), Some(DrawingStep::Ink { shape: Shape::Glyphs(next), .. }) if next.painting == run.painting)
                    {
                        embedder.glyphs(&glyphs, stream, &mut self.file);
                        glyphs.clear();
                    }
                }
                DrawingStep::Form(name, matrix) => {
                    let form: Option<Ref> = self.named.refer(name, scene, self.file.parts().1);
                    form.into_iter().for_each(|form: Ref| stream.place(form, *matrix, None));
                }
                DrawingStep::Figure(figure) => embedder.figure(figure, stream, &mut self.file),
            }
        }
    }

    /// Starts the page's dictionary for `describe` to finish, and writes the objects that the page needs.
    pub fn finish_page(
        &mut self,
        id: Ref,
        scene: &Scene,
        stream: &ContentStream,
        embedder: &mut dyn Embedder,
        describe: impl FnOnce(&mut Dict),
    ) {
        let (pdf, next_object) = self.file.parts();
        let mut page = pdf.page(id);
        stream.write_resources(&mut page, &scene.objects.resources, &mut |name: &str| {
            self.named.refer(name, scene, next_object)
        });
        describe(&mut page);
        drop(page);
        self.write_waiting(scene, embedder);
    }

    /// Lets objects refer to the pages of the document, each of which has its object unless it is left out.
    pub fn name_pages(&mut self, pages: &[Option<Ref>]) {
        self.named.pages = pages.into();
    }

    /// Writes one of the scene's objects and those that it needs, unless that has been done.
    pub fn write_named(&mut self, name: &str, scene: &Scene, embedder: &mut dyn Embedder) -> Option<Ref> {
        let id: Option<Ref> = self.named.refer(name, scene, self.file.parts().1);
        self.write_waiting(scene, embedder);
        id
    }

    /// Writes the objects that the entries refer to, and puts their numbers in the file in place of their names.
    pub fn numbered(&mut self, mut entries: Dictionary, scene: &Scene, embedder: &mut dyn Embedder) -> Dictionary {
        let number = &mut |reference: &mut Object| {
            let id: Option<Ref> =
                if let Object::Reference(name) = reference { self.write_named(name, scene, embedder) } else { None };
            *reference = id.map_or(Object::Null, |id: Ref| Object::Reference(id.get().to_string()));
        };
        entries.values_mut().for_each(|value: &mut Object| value.visit_references(number));
        entries
    }

    fn write_waiting(&mut self, scene: &Scene, embedder: &mut dyn Embedder) {
        while let Some((id, name)) = self.named.waiting.pop() {
            self.define(id, &scene.objects.named[&name].definition, scene, embedder);
        }
    }

    fn define(&mut self, id: Ref, definition: &ObjectDefinition, scene: &Scene, embedder: &mut dyn Embedder) {
        let mut content: ContentStream = ContentStream::default();
        if let ObjectDefinition::Form(form) = definition {
            self.steps(&form.steps, scene, &mut content, embedder);
        }
        let (pdf, next_object) = self.file.parts();
        let resolve: Resolve = &mut |name: &str| self.named.refer(name, scene, next_object);
        match definition {
            ObjectDefinition::Object(value) => write_object(pdf.indirect(id), value, resolve),
            ObjectDefinition::Stream(entries, data) if is_to_be_compressed(entries, data) => {
                write_compressed(pdf, id, data, |stream| write_entries(stream, entries, resolve));
            }
            ObjectDefinition::Stream(entries, data) => write_entries(&mut pdf.stream(id, data), entries, resolve),
            ObjectDefinition::Form(form) => write_compressed(pdf, id, &content.bytes, |stream| {
                stream.pair(Name(b"Type"), Name(b"XObject")).pair(Name(b"Subtype"), Name(b"Form"));
                stream.pair(Name(b"BBox"), pdf_rect(form.bounds));
                write_entries(stream, &form.entries, resolve);
                content.write_resources(stream, &form.resources, resolve);
            }),
        }
    }
}

/// Metadata has to stay readable as it is, and a short stream would only grow.
fn is_to_be_compressed(entries: &Dictionary, data: &[u8]) -> bool {
    let is_metadata: bool = entries.get("Type").and_then(Object::name) == Some("Metadata");
    data.len() > 100 && !is_metadata && !entries.contains_key("Filter") && !entries.contains_key("DecodeParms")
}
