//! From a page's marks to an image.

use std::{collections::BTreeSet, sync::Arc};

use quoin_dvi::{Glyph, Mark, Page, Paper};

use crate::{
    FontFiles, Image, PixelRect, Problem, RenderError,
    faces::{Face, Faces},
    geometry::Scale,
    glyphs::{self, Glyphs, NoGlyph},
    rules,
    text::{self, PageText},
};

/// An image, and what is missing from it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Drawing {
    pub image: Image,
    /// Each once. They are the whole page's, whichever part of it was drawn.
    pub problems: Vec<Problem>,
}

/// Draws pages, keeping fonts and glyphs from one to the next. It can be moved to another thread.
pub struct Renderer {
    faces: Faces,
    glyphs: Glyphs,
}

impl Renderer {
    pub fn new(files: impl FontFiles + 'static) -> Renderer {
        Renderer { faces: Faces::new(Box::new(files)), glyphs: Glyphs::new() }
    }

    /// Makes the next drawing look for its font files again, missing ones too.
    pub fn forget_fonts(&mut self) {
        self.faces.clear();
        self.glyphs.clear();
    }

    /// Draws the whole sheet, whose size is [`PixelRect::of_paper`].
    pub fn draw(&mut self, page: &Page, paper: Paper, dpi: f64) -> Result<Drawing, RenderError> {
        self.draw_rect(page, PixelRect::of_paper(paper, dpi)?, dpi)
    }

    /// Draws a part of the sheet. Neighbouring parts join without a seam.
    pub fn draw_rect(&mut self, page: &Page, rect: PixelRect, dpi: f64) -> Result<Drawing, RenderError> {
        let scale = Scale::new(page.units(), dpi)?;
        let mut image = Image::white(rect)?;
        let fonts: Vec<SizedFace> = page
            .fonts()
            .iter()
            .map(|font| SizedFace { face: self.faces.get(font), em: scale.length(font.size) })
            .collect();
        let mut missing_glyphs = BTreeSet::new();
        for mark in page.marks(|font| fonts[font].face.metrics.as_ref().ok()) {
            match mark {
                Mark::Glyph(glyph) if fonts[glyph.font].is_drawable() => {
                    if self.draw_glyph(&mut image, &fonts[glyph.font], glyph, scale).is_err() {
                        missing_glyphs.insert((glyph.font, glyph.code));
                    }
                }
                Mark::Rule(rule) => image.fill(&rules::area(rule, scale)),
                Mark::Glyph(_) | Mark::Special(_) => {}
            }
        }
        Ok(Drawing { image, problems: problems(page, &fonts, missing_glyphs) })
    }

    /// The page's words and lines. A font that cannot be drawn yields no text.
    pub fn text(&mut self, page: &Page) -> PageText {
        let faces: Vec<Arc<Face>> = page.fonts().iter().map(|font| self.faces.get(font)).collect();
        text::read(page, &faces)
    }

    #[inline]
    fn draw_glyph(&mut self, image: &mut Image, font: &SizedFace, glyph: Glyph, scale: Scale) -> Result<(), NoGlyph> {
        let code = u8::try_from(glyph.code).map_err(|_| NoGlyph)?;
        self.glyphs.draw(image, &font.face, font.em, code, [scale.position(glyph.h), scale.position(glyph.v)])
    }
}

struct SizedFace {
    face: Arc<Face>,
    /// In pixels.
    em: f64,
}

impl SizedFace {
    fn is_too_large(&self) -> bool {
        self.em > glyphs::MAX_EXTENT
    }

    fn is_drawable(&self) -> bool {
        self.face.has_outlines() && !self.is_too_large()
    }
}

fn problems(page: &Page, fonts: &[SizedFace], missing_glyphs: BTreeSet<(usize, u32)>) -> Vec<Problem> {
    let name = |font: usize| page.fonts()[font].name.clone();
    let mut problems = Vec::new();
    for (index, font) in fonts.iter().enumerate() {
        problems.extend(font.face.problems(&page.fonts()[index]));
        problems.extend(font.is_too_large().then(|| Problem::FontTooLarge { font: name(index) }));
    }
    problems.extend(missing_glyphs.into_iter().map(|(font, code)| Problem::NoGlyph { font: name(font), code }));
    let mut seen = rustc_hash::FxHashSet::default();
    problems.retain(|problem| seen.insert(problem.clone()));
    problems
}
