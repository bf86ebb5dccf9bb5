//! From a page's marks to an image.

use quoin_dvi::{Page, Paper};

use crate::{
    FontFiles, Image, PixelRect, Problem, RenderError,
    figures::Figures,
    fonts::{Faces, RealMark, SharedFiles},
    geometry::Scale,
    glyphs::Glyphs,
    layers::RecentPages,
    sheet::Sheet,
    svg::Directory,
    text::{self, PageText},
};

/// An image, and what is missing from it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Drawing {
    pub image: Image,
    /// Each once. They are the whole page's, whichever part of it was drawn.
    pub problems: Vec<Problem>,
    /// Where the whole page's figures are, in pixels of the paper.
    pub pictures: Vec<PixelRect>,
}

/// Draws pages, keeping fonts, glyphs and figures from one to the next. It can be moved to another thread.
pub struct Renderer {
    pub(crate) faces: Faces,
    pub(crate) figures: Figures,
    pub(crate) directory: Directory,
    recent: RecentPages,
    glyphs: Glyphs,
    blank: Option<Image>,
}

impl Renderer {
    pub fn new(files: impl FontFiles + 'static) -> Renderer {
        let files = SharedFiles::new(files);
        let (faces, figures) = (Faces::new(Box::new(files.clone())), Figures::new(Box::new(files)));
        Renderer {
            faces,
            figures,
            directory: Directory::default(),
            recent: RecentPages::default(),
            glyphs: Glyphs::new(),
            blank: None,
        }
    }

    /// Makes the next drawing look for its font files again, missing ones too.
    pub fn forget_fonts(&mut self) {
        self.faces.clear();
        self.glyphs.clear();
        self.recent.clear();
        self.figures.forget_failures();
    }

    /// Wipes an image now for the next drawing of the same part, which then need not wait for fresh memory.
    pub fn recycle(&mut self, image: Image) {
        self.blank = Some(image.wiped());
    }

    /// Draws the whole sheet, whose size is [`PixelRect::of_paper`].
    pub fn draw(&mut self, page: &Page, paper: Paper, dpi: f64) -> Result<Drawing, RenderError> {
        self.draw_part(page, paper, PixelRect::of_paper(paper, dpi)?, dpi)
    }

    /// Like [`Renderer::draw_part`], on the page's own paper or else the default.
    pub fn draw_rect(&mut self, page: &Page, rect: PixelRect, dpi: f64) -> Result<Drawing, RenderError> {
        self.draw_part(page, page.paper().unwrap_or_default(), rect, dpi)
    }

    /// Draws a part of the sheet. Neighbouring parts join without a seam.
    pub fn draw_part(&mut self, page: &Page, paper: Paper, rect: PixelRect, dpi: f64) -> Result<Drawing, RenderError> {
        let scale = Scale::new(page.units(), dpi)?;
        let image = self.blank.take_if(|blank| blank.rect() == rect).map_or_else(|| Image::white(rect), Ok)?;
        let image = if page.has_specials() || !page.inherited().settings.is_empty() {
            image
        } else {
            match self.draw_plain(page, image, scale) {
                (drawing, false) => return Ok(drawing),
                (drawing, true) => drawing.image.wiped(),
            }
        };
        let (layers, figures) = self.recent.get(page, paper, &mut self.faces, &mut self.figures);
        Ok(Sheet::new(image, &mut self.glyphs, scale).with_layers(layers, &figures, dpi))
    }

    /// Draws in black, without a scene. Also tells whether that was wrong: virtual characters may hold specials.
    fn draw_plain(&mut self, page: &Page, image: Image, scale: Scale) -> (Drawing, bool) {
        let (mut sheet, mut has_specials) = (Sheet::new(image, &mut self.glyphs, scale), false);
        let problems = self.faces.expand(page, |mark| match mark {
            RealMark::Glyph(glyph) => sheet.glyph(glyph.font, glyph.code, glyph.size, [glyph.h, glyph.v]),
            RealMark::Rule(rule) => sheet.rule(rule),
            RealMark::Special(_) => has_specials = true,
        });
        (sheet.finish(problems, Vec::new()), has_specials)
    }

    /// Shows `visit` all that is on the page, in order, with virtual fonts expanded. Returns what is missing.
    pub fn marks(&mut self, page: &Page, visit: impl FnMut(RealMark<'_>)) -> Vec<Problem> {
        self.faces.expand(page, visit)
    }

    /// The page's links, anchors and outline entries.
    pub fn navigation(&mut self, page: &Page, paper: Paper) -> crate::Navigation {
        crate::scene::navigation(page, paper, &mut self.faces)
    }

    /// The page's words and lines.
    pub fn text(&mut self, page: &Page) -> PageText {
        text::read(page, &mut self.faces)
    }
}
