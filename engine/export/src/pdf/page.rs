//! From a scene's parts to its content stream.

use quoin_figures::FigureCache;
use quoin_graphics::{ContentStream, DrawingWriter, Embedder, PdfFile};
use quoin_scene::{
    Colour, FigureUse, Ink, InkSpace, PlacedGlyph, Scene, ScenePart, Shape, overprinted, units::paper_bounds,
};

use super::{
    fonts::{CodedGlyph, PdfFonts},
    text::TextObject,
};
use crate::figure_forms::FigureForms;

/// Writes glyphs as text in embedded fonts, and figures as forms.
pub struct PdfEmbedder<'a> {
    pub fonts: PdfFonts,
    pub figures: FigureForms<'a>,
    text: TextObject,
}

pub fn contents(scene: &Scene, writer: &mut DrawingWriter, embedder: &mut PdfEmbedder) -> ContentStream {
    let (mut stream, mut current): (ContentStream, Colour) = (ContentStream::default(), Colour::BLACK);
    let mut set_colour = |colour: Colour, text: &mut TextObject, stream: &mut ContentStream| {
        if colour != current {
            text.end_run(stream);
            colour.write_operators(&mut stream.bytes);
            current = colour;
        }
    };
    if let Some(background) = scene.background {
        set_colour(background, &mut embedder.text, &mut stream);
        stream.rectangle(paper_bounds(scene.paper).inflate(1.0, 1.0), "re f");
    }
    let is_glyphs = |ink: &Ink| matches!(ink.shape, Shape::Glyphs(_));
    let is_same_text = |one: &Ink, next: &Ink| one.colour == next.colour && is_glyphs(one) && is_glyphs(next);
    for part in &scene.parts {
        match part {
            ScenePart::Plain(inks) => {
                for alike in inks.chunk_by(is_same_text) {
                    set_colour(alike[0].colour, &mut embedder.text, &mut stream);
                    embedder.plain(alike, scene.grid.on_paper(scene.paper), &mut stream, &mut writer.file);
                }
            }
            ScenePart::Marker(operator) => {
                embedder.text.end(&mut stream);
                stream.bytes.extend_from_slice(operator);
            }
            ScenePart::Drawing(steps) => {
                set_colour(Colour::BLACK, &mut embedder.text, &mut stream);
                embedder.text.end(&mut stream);
                writer.steps(steps, scene, &mut stream, embedder);
            }
        }
    }
    embedder.text.end(&mut stream);
    stream
}

impl<'a> PdfEmbedder<'a> {
    pub fn new(figures: &'a mut FigureCache) -> Self {
        PdfEmbedder { fonts: PdfFonts::default(), figures: FigureForms::new(figures), text: TextObject::default() }
    }

    /// One rule, or runs of glyphs. An accent and its letter may be in different runs.
    fn plain(&mut self, inks: &[Ink], space: InkSpace, stream: &mut ContentStream, file: &mut PdfFile) {
        let count = |ink: &Ink| if let Shape::Glyphs(run) = &ink.shape { run.glyphs.len() } else { 0 };
        let mut glyphs: Vec<PlacedGlyph<'_>> = Vec::with_capacity(inks.iter().map(count).sum());
        for ink in inks {
            match &ink.shape {
                Shape::Glyphs(run) => glyphs.extend(run.placed(space)),
                Shape::Rule(rule) => {
                    self.text.end(stream);
                    stream.rule(space.rect(*rule));
                }
            }
        }
        stream.bytes.reserve(4 * glyphs.len());
        self.show(&glyphs, stream, file);
    }

    /// May leave the text object open. Emboldened glyphs are stroked too, which needs a graphics state of its own.
    fn show(&mut self, glyphs: &[PlacedGlyph<'_>], stream: &mut ContentStream, file: &mut PdfFile) {
        let line_width = |glyph: &PlacedGlyph<'_>| PdfFonts::stroke_width(glyph.font) * glyph.size;
        let is_alike = |one: &PlacedGlyph<'_>, next: &PlacedGlyph<'_>| {
            std::ptr::eq(one.font, next.font) || line_width(one) == line_width(next)
        };
        for alike in glyphs.chunk_by(is_alike) {
            let width: f64 = line_width(&alike[0]);
            if width > 0.0 {
                self.text.end(stream);
                stream.push("q 2 Tr ");
                stream.operator(&[width], 4, "w");
            }
            self.show_text(alike, stream, file);
            if width > 0.0 {
                self.text.end(stream);
                stream.push("Q\n");
            }
        }
    }

    /// Leaves the text object open.
    fn show_text(&mut self, mut glyphs: &[PlacedGlyph<'_>], stream: &mut ContentStream, file: &mut PdfFile) {
        while let [first, rest @ ..] = glyphs {
            if let Some(meaning) = first.run_text {
                let is_in_run =
                    |it: &&PlacedGlyph<'_>| it.run_text.is_some_and(|it: &String| std::ptr::eq(it, meaning));
                let word: &[PlacedGlyph<'_>];
                (word, glyphs) = glyphs.split_at(glyphs.iter().take_while(is_in_run).count());
                self.show_saying(meaning, word, stream, file);
                continue;
            }
            let coded: CodedGlyph = self.fonts.note(first, file);
            // No kern is this tight, so nearly every pair is ruled out at once.
            let width: f64 = coded.advance.abs() * coded.shape[0] * first.stretch * 0.001;
            let reach: f64 = (width - 0.13).max(0.1) * first.size;
            let overlaps: bool = rest.first().is_some_and(|second| second.position.x - first.position.x < reach);
            if overlaps && let Some(spans) = overprinted(glyphs) {
                for (count, meaning) in spans {
                    self.show_saying(&meaning, &glyphs[..count], stream, file);
                    glyphs = &glyphs[count..];
                }
            } else {
                self.text.show(stream, first, &coded, self.fonts.spacing);
                glyphs = rest;
            }
        }
    }

    /// The glyphs stand for `meaning` when they are searched or copied.
    #[cold]
    fn show_saying(
        &mut self,
        meaning: &str,
        glyphs: &[PlacedGlyph<'_>],
        stream: &mut ContentStream,
        file: &mut PdfFile,
    ) {
        let digits: String = meaning.encode_utf16().map(|unit: u16| format!("{unit:04X}")).collect();
        self.text.open(stream);
        stream.push(&format!("/Span<</ActualText<FEFF{digits}>>>BDC\n"));
        for glyph in glyphs {
            self.text.show(stream, glyph, &self.fonts.note(glyph, file), self.fonts.spacing);
        }
        self.text.end_run(stream);
        stream.push("EMC\n");
    }
}

impl Embedder for PdfEmbedder<'_> {
    fn glyphs(&mut self, glyphs: &[PlacedGlyph<'_>], stream: &mut ContentStream, file: &mut PdfFile) {
        self.show(glyphs, stream, file);
        self.text.end_run(stream);
    }

    fn end_text(&mut self, stream: &mut ContentStream) {
        self.text.end(stream);
    }

    fn writes_text(&self) -> bool {
        true
    }

    fn figure(&mut self, figure: &FigureUse, stream: &mut ContentStream, file: &mut PdfFile) {
        self.figures.place(figure, stream, file);
    }
}
