//! The way from a page to a scene.

use std::hash::BuildHasher;

use quoin_boxes::pdf::DocumentEntry;
use quoin_dvi::Page;
use quoin_scene::{FontFiles, GlyphTexts, Grid, Navigation, Paper, PdfStructure, Problem, Scene, SceneSource};
use rustc_hash::FxBuildHasher;

use crate::{
    PageSource, characters,
    fonts::{ExpandedMark, FontCache, FontMapChoice, RealMark},
    pdf_mode::{self, PdfModePage},
    specials,
};

/// Which parts of a scene to fill in. Each takes a pass over the page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SceneContents {
    Everything,
    /// All but the text layer: enough to draw or export the page.
    Visible,
    /// Only the text layer: enough to search it.
    Text,
}

/// Makes scenes, keeping fonts from one to the next.
pub struct Composer {
    fonts: FontCache,
}

impl Composer {
    /// `files` has the fonts, and the few other files that specials read.
    pub fn new(files: Box<dyn FontFiles>) -> Composer {
        Composer { fonts: FontCache::new(files) }
    }

    /// Makes the next scene look for its font files again, missing ones too.
    pub fn forget_fonts(&mut self) {
        self.fonts.clear();
    }

    /// `paper` is that of a DVI page, or of an XDV page that names none. What is wrong with the page is left out, and listed in [`Scene::problems`].
    pub fn scene(&mut self, page: &PageSource, paper: Paper, contents: SceneContents) -> Scene {
        self.choose_map(page);
        let paper: Paper = page.paper(paper);
        match page {
            PageSource::Dvi(page) => self.dvi_scene(page, paper, contents),
            PageSource::Pdf(page) => self.pdf_mode_scene(page, contents),
        }
    }

    /// Only [`Scene::navigation`], for less work.
    pub fn navigation(&mut self, page: &PageSource, paper: Paper) -> Navigation {
        let paper: Paper = page.paper(paper);
        match page {
            PageSource::Dvi(page) => specials::navigation(page, paper, grid_of(page), &mut self.fonts),
            PageSource::Pdf(page) => pdf_mode::navigation(page),
        }
    }

    fn choose_map(&mut self, page: &PageSource) {
        let page: &PdfModePage = match page {
            PageSource::Dvi(page) => return self.choose_dvi_map(page),
            PageSource::Pdf(page) => page,
        };
        let lines: Vec<(bool, &[u8])> = page.map_lines().iter().map(|line| (line.is_file, &line.text[..])).collect();
        self.fonts.set_map(FontMapChoice::PdfTex(&lines));
    }

    fn choose_dvi_map(&mut self, page: &Page) {
        let changes: Vec<(bool, Vec<u8>)> = page.font_map_specials().map(specials::map_change).collect();
        let changes: Vec<(bool, &[u8])> = changes.iter().map(|(is_file, text)| (*is_file, &text[..])).collect();
        self.fonts.set_map(if changes.is_empty() { FontMapChoice::Dvi } else { FontMapChoice::Xdv(&changes) });
    }

    fn dvi_scene(&mut self, page: &Page, paper: Paper, contents: SceneContents) -> Scene {
        let mut scene: Scene = Scene::new(paper, grid_of(page));
        if contents != SceneContents::Text {
            specials::fill_scene(&mut scene, page, &mut self.fonts);
        }
        if contents != SceneContents::Visible {
            scene.text = characters::text_layer(page, scene.grid, &mut self.fonts);
        }
        scene
    }

    fn pdf_mode_scene(&mut self, page: &PdfModePage, contents: SceneContents) -> Scene {
        let mut scene: Scene = pdf_mode::blank_scene(page);
        if contents != SceneContents::Text {
            pdf_mode::fill_scene(&mut scene, page, &mut self.fonts);
            scene.navigation = pdf_mode::navigation(page);
        }
        if contents != SceneContents::Visible {
            scene.text = pdf_mode::text_layer(page, &mut self.fonts);
        }
        scene
    }

    /// Shows `visit` all that is on the page, in order, with virtual fonts expanded. Returns what is missing.
    /// The glyphs of native fonts have no [`RealMark`], and are passed over.
    pub fn marks(&mut self, page: &Page, mut visit: impl FnMut(RealMark<'_>)) -> Vec<Problem> {
        self.choose_dvi_map(page);
        self.fonts.expand(page, |mark: ExpandedMark<'_>| {
            if let ExpandedMark::Real(mark) = mark {
                visit(mark)
            }
        })
    }

    /// A whole document, whose DVI pages are all on this paper.
    pub fn document<'a>(&'a mut self, pages: &'a [PageSource], paper: Paper) -> DocumentScenes<'a> {
        DocumentScenes { composer: self, pages, paper }
    }
}

fn grid_of(page: &Page) -> Grid {
    Grid { inches_per_unit: page.units().inches(), magnification: f64::from(page.units().magnification) / 1000.0 }
}

/// Pages that become scenes as they are asked for.
pub struct DocumentScenes<'a> {
    composer: &'a mut Composer,
    pages: &'a [PageSource],
    paper: Paper,
}

impl SceneSource for DocumentScenes<'_> {
    fn page_count(&self) -> usize {
        self.pages.len()
    }

    fn scene(&mut self, index: usize) -> Scene {
        self.composer.scene(&self.pages[index], self.paper, SceneContents::Visible)
    }

    fn navigation(&mut self, index: usize) -> Navigation {
        self.composer.navigation(&self.pages[index], self.paper)
    }

    fn structure(&mut self) -> Option<PdfStructure> {
        let pages =
            self.pages.iter().map(|page: &PageSource| if let PageSource::Pdf(it) = page { Some(it) } else { None });
        let pages: Vec<&PdfModePage> = pages.collect::<Option<_>>()?;
        self.composer.choose_map(self.pages.last()?);
        Some(pdf_mode::structure(&pages, pages.last()?.document()?, &mut self.composer.fonts))
    }

    fn glyph_texts(&mut self) -> GlyphTexts {
        let Some(PageSource::Pdf(last)) = self.pages.last() else { return GlyphTexts::default() };
        let entries = last.document().into_iter().flat_map(|document| &document.entries);
        let declared: Vec<(&[u8], &[u8])> = entries
            .filter_map(
                |it| if let DocumentEntry::GlyphText(name, units) = it { Some((&**name, &**units)) } else { None },
            )
            .collect();
        let stock = || self.composer.fonts.files().figure("glyphtounicode.tex").unwrap_or_default();
        if declared.is_empty() { GlyphTexts::default() } else { GlyphTexts::new(declared, &stock()) }
    }

    fn is_for_xetex(&self) -> bool {
        matches!(self.pages.first(), Some(PageSource::Dvi(page)) if page.is_xdv())
    }

    fn version(&self) -> Option<u64> {
        let pages: Vec<u64> = self.pages.iter().map(PageSource::content_hash).collect();
        Some(FxBuildHasher.hash_one((pages, [self.paper.width_pt, self.paper.height_pt].map(f64::to_bits))))
    }
}
