//! From a scene's parts to a content stream, and to the objects that the stream names.

use pdf_writer::{Dict, Name, Ref};
use rustc_hash::FxHashMap;

use super::{
    canvas::Canvas,
    file::{self, File, Numbers},
    fonts::Fonts,
};
use crate::{
    Problem,
    figures::{Figure, FigureError, Figures, PlacedFigure},
    scene::{Colour, Definition, FigureUse, Form, Ink, Objects, Part, Scene, Shape, Step},
    text::{self, Letter},
};

/// Writes what the pages of one file share only once.
pub struct Painter {
    pub file: File,
    pub problems: Vec<Problem>,
    /// `None` to draw glyphs as paths.
    pub fonts: Option<Fonts>,
    named: NamedObjects,
    /// By [`Figure::id`].
    figures: FxHashMap<u64, Ref>,
}

/// The files and the objects that a scene refers to.
pub struct Sources<'a> {
    pub objects: &'a Objects,
    pub figures: &'a mut Figures,
}

#[derive(Default)]
struct NamedObjects {
    by_fingerprint: FxHashMap<u64, Ref>,
    /// Those that have a number but are not yet written.
    waiting: Vec<(Ref, String)>,
}

impl NamedObjects {
    fn refer(&mut self, name: &str, objects: &Objects, numbers: &mut Numbers) -> Option<Ref> {
        Some(*self.by_fingerprint.entry(objects.named.get(name)?.fingerprint).or_insert_with(|| {
            let id = numbers.take();
            self.waiting.push((id, name.into()));
            id
        }))
    }
}

impl Painter {
    pub fn new(fonts: Option<Fonts>) -> Painter {
        let (named, figures) = Default::default();
        Painter { file: File::new(), problems: Vec::new(), fonts, named, figures }
    }

    pub fn scene(&mut self, canvas: &mut Canvas, scene: &Scene, sources: &mut Sources) {
        if let Some(background) = scene.background {
            canvas.set_colour(background);
            canvas.graphics().rectangle(super::bounds(scene.paper).inflate(1.0, 1.0), "re f");
        }
        for part in &scene.parts {
            match part {
                Part::Plain(inks) => {
                    let mut rest = &inks[..];
                    while let [first, others @ ..] = rest {
                        rest = &rest[self.ink(canvas, first, others.iter())..];
                    }
                }
                Part::Drawing(steps) => {
                    canvas.set_colour(Colour::BLACK);
                    self.steps(canvas, steps, sources);
                }
            }
        }
        canvas.graphics();
    }

    pub fn steps(&mut self, canvas: &mut Canvas, mut steps: &[Step], sources: &mut Sources) {
        while let [step, others @ ..] = steps {
            steps = others;
            match step {
                Step::Operators(operators) => canvas.graphics().bytes.extend_from_slice(operators),
                Step::Ink(ink) => {
                    let next = others.iter().map_while(|step| if let Step::Ink(ink) = step { Some(ink) } else { None });
                    steps = &others[self.ink(canvas, ink, next) - 1..];
                }
                Step::Form(name, matrix) => {
                    let form = self.named.refer(name, sources.objects, &mut self.file.numbers);
                    form.into_iter().for_each(|form| canvas.place(form, *matrix, None));
                }
                Step::Figure(request) => self.figure(canvas, request, sources.figures),
            }
        }
        canvas.graphics();
    }

    /// Draws `ink`, with those of `next` that make one character with it. Returns how many that was in all.
    #[inline]
    fn ink<'a>(&mut self, canvas: &mut Canvas, ink: &'a Ink, next: impl Iterator<Item = &'a Ink> + Clone) -> usize {
        if let Some(colour) = ink.colour {
            canvas.set_colour(colour);
        }
        let glyph = match &ink.shape {
            Shape::Glyph(glyph) => glyph,
            Shape::Rule { rect, .. } => {
                canvas.graphics().rule(*rect);
                return 1;
            }
        };
        let next = next.map_while(|other| match &other.shape {
            Shape::Glyph(glyph) if other.colour == ink.colour => Some(glyph),
            _ => None,
        });
        self.letter(canvas, glyph.into(), next.map(Letter::from))
    }

    /// Like [`Painter::ink`].
    #[inline]
    pub fn letter<'a>(
        &mut self,
        canvas: &mut Canvas,
        first: Letter<'a>,
        next: impl Iterator<Item = Letter<'a>> + Clone,
    ) -> usize {
        let (Some(fonts), numbers) = (&mut self.fonts, &mut self.file.numbers) else {
            canvas.content.glyph_as_path(first);
            return 1;
        };
        let font = fonts.note(first.font, first.code, numbers);
        // No kern is this tight, so nearly every pair is ruled out at once.
        let reach = (font.width(first.code) * font.shape[0] * 0.001 - 0.13).max(0.1) * first.size;
        let overlaps = next.clone().next().is_some_and(|second| second.position.x - first.position.x < reach);
        let Some(spans) = overlaps.then(|| text::overprinted(first, next.clone())).flatten() else {
            canvas.show(first, font);
            return 1;
        };
        let mut letters = [first].into_iter().chain(next);
        for (count, meaning) in &spans {
            canvas.saying(meaning, |canvas| {
                for letter in letters.by_ref().take(*count) {
                    canvas.show(letter, fonts.note(letter.font, letter.code, numbers));
                }
            });
        }
        spans.iter().map(|(count, _)| count).sum()
    }

    fn figure(&mut self, canvas: &mut Canvas, request: &FigureUse, figures: &mut Figures) {
        let mut placed = figures.place(request);
        let form = self.figure_form(&placed.figure).or_else(|error| {
            placed = PlacedFigure::frame(request, placed.figure.bounds(), error.to_string());
            self.figure_form(&placed.figure)
        });
        form.into_iter().for_each(|form| canvas.place(form, placed.matrix, placed.clip));
        self.problems.extend(placed.problem);
    }

    fn figure_form(&mut self, figure: &Figure) -> Result<Ref, FigureError> {
        if let Some(&form) = self.figures.get(&figure.id()) {
            return Ok(form);
        }
        let form = figure.write(&mut self.file.pdf, &mut || self.file.numbers.take())?;
        self.figures.insert(figure.id(), form);
        Ok(form)
    }

    /// Starts the page's dictionary for `describe` to finish, and writes the objects that the page needs.
    pub fn finish_page(&mut self, id: Ref, canvas: &Canvas, sources: &mut Sources, describe: impl FnOnce(&mut Dict)) {
        let mut page = self.file.pdf.page(id);
        let resolve = &mut |name: &str| self.named.refer(name, sources.objects, &mut self.file.numbers);
        canvas.write_resources(&mut page, &sources.objects.resources, resolve);
        describe(&mut page);
        drop(page);
        while let Some((id, name)) = self.named.waiting.pop() {
            self.define(id, &sources.objects.named[&name].definition, sources);
        }
    }

    fn define(&mut self, id: Ref, definition: &Definition, sources: &mut Sources) {
        let resolve = &mut |name: &str| self.named.refer(name, sources.objects, &mut self.file.numbers);
        match definition {
            Definition::Object(value) => file::object(self.file.pdf.indirect(id), value, resolve),
            Definition::Stream(entries, data) => file::entries(&mut self.file.pdf.stream(id, data), entries, resolve),
            Definition::Form(form) => self.form(id, form, sources),
        }
    }

    fn form(&mut self, id: Ref, form: &Form, sources: &mut Sources) {
        let mut canvas = Canvas::default();
        self.steps(&mut canvas, &form.steps, sources);
        let resolve = &mut |name: &str| self.named.refer(name, sources.objects, &mut self.file.numbers);
        file::compressed(&mut self.file.pdf, id, &canvas.content.bytes, |stream| {
            stream.pair(Name(b"Type"), Name(b"XObject")).pair(Name(b"Subtype"), Name(b"Form"));
            stream.pair(Name(b"BBox"), file::rect(form.bounds));
            file::entries(stream, &form.entries, resolve);
            canvas.write_resources(stream, &form.resources, resolve);
        });
    }
}
