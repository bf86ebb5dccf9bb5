//! From a page's marks to an image.

use std::collections::BTreeSet;

use quoin_dvi::{Page, Paper};

use crate::{
    FontFiles, Image, PixelRect, Problem, RenderError,
    fonts::{Faces, RealMark},
    geometry::Scale,
    glyphs::{self, Glyphs},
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
    blank: Option<Image>,
}

impl Renderer {
    pub fn new(files: impl FontFiles + 'static) -> Renderer {
        Renderer { faces: Faces::new(Box::new(files)), glyphs: Glyphs::new(), blank: None }
    }

    /// Makes the next drawing look for its font files again, missing ones too.
    pub fn forget_fonts(&mut self) {
        self.faces.clear();
        self.glyphs.clear();
    }

    /// Wipes an image now for the next drawing of the same part, which then need not wait for fresh memory.
    pub fn recycle(&mut self, image: Image) {
        self.blank = Some(image.wiped());
    }

    /// Draws the whole sheet, whose size is [`PixelRect::of_paper`].
    pub fn draw(&mut self, page: &Page, paper: Paper, dpi: f64) -> Result<Drawing, RenderError> {
        self.draw_rect(page, PixelRect::of_paper(paper, dpi)?, dpi)
    }

    /// Draws a part of the sheet. Neighbouring parts join without a seam.
    pub fn draw_rect(&mut self, page: &Page, rect: PixelRect, dpi: f64) -> Result<Drawing, RenderError> {
        let scale = Scale::new(page.units(), dpi)?;
        let mut image = self.blank.take_if(|blank| blank.has_rect(rect)).map_or_else(|| Image::white(rect), Ok)?;
        let mut too_large = BTreeSet::new();
        let mut problems = self.faces.expand(page, |mark| match mark {
            RealMark::Glyph(glyph) => {
                let (em, origin) = (scale.length(glyph.size), [scale.position(glyph.h), scale.position(glyph.v)]);
                if em <= glyphs::MAX_EXTENT {
                    self.glyphs.draw(&mut image, glyph.font, em, glyph.code, origin);
                } else {
                    too_large.insert(glyph.font.name().to_owned());
                }
            }
            RealMark::Rule(rule) => image.fill(&rules::area(rule, scale)),
            RealMark::Special(_) => {}
        });
        problems.extend(too_large.into_iter().map(|font| Problem::FontTooLarge { font }));
        Ok(Drawing { image, problems })
    }

    /// Shows `visit` all that is on the page, in order, with virtual fonts expanded. Returns what is missing.
    pub fn marks(&mut self, page: &Page, visit: impl FnMut(RealMark<'_>)) -> Vec<Problem> {
        self.faces.expand(page, visit)
    }

    /// The page's words and lines.
    pub fn text(&mut self, page: &Page) -> PageText {
        text::read(page, &mut self.faces)
    }
}
