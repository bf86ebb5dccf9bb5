//! The way from a DVI page to a scene.

use std::hash::BuildHasher;

use quoin_dvi::Page;
use quoin_scene::{FontFiles, Grid, Navigation, Paper, Problem, Scene, SceneSource};
use rustc_hash::FxBuildHasher;

use crate::{
    characters,
    fonts::{FontCache, FontMapChoice, RealMark},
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

    /// Says how the fonts of the following pages are found.
    pub fn set_font_map(&mut self, choice: FontMapChoice<'_>) {
        self.fonts.set_map(choice);
    }

    /// The page on this paper. What is wrong with it is left out, and listed in [`Scene::problems`].
    pub fn scene(&mut self, page: &Page, paper: Paper, contents: SceneContents) -> Scene {
        let mut scene: Scene = Scene::new(paper, grid_of(page));
        if contents != SceneContents::Text {
            specials::fill_scene(&mut scene, page, &mut self.fonts);
        }
        if contents != SceneContents::Visible {
            scene.text = characters::text_layer(page, &mut self.fonts);
        }
        scene
    }

    /// Only [`Scene::navigation`], for less work.
    pub fn navigation(&mut self, page: &Page, paper: Paper) -> Navigation {
        specials::navigation(page, paper, grid_of(page), &mut self.fonts)
    }

    /// Shows `visit` all that is on the page, in order, with virtual fonts expanded. Returns what is missing.
    pub fn marks(&mut self, page: &Page, visit: impl FnMut(RealMark<'_>)) -> Vec<Problem> {
        self.fonts.expand(page, visit)
    }

    /// A whole document, with every page on the same paper.
    pub fn document<'a>(&'a mut self, pages: &'a [Page], paper: Paper) -> DviScenes<'a> {
        DviScenes { composer: self, pages, paper }
    }
}

fn grid_of(page: &Page) -> Grid {
    Grid { inches_per_unit: page.units().inches(), magnification: f64::from(page.units().magnification) / 1000.0 }
}

/// DVI pages, which become scenes as they are asked for.
pub struct DviScenes<'a> {
    composer: &'a mut Composer,
    pages: &'a [Page],
    paper: Paper,
}

impl SceneSource for DviScenes<'_> {
    fn page_count(&self) -> usize {
        self.pages.len()
    }

    fn scene(&mut self, index: usize) -> Scene {
        self.composer.scene(&self.pages[index], self.paper, SceneContents::Visible)
    }

    fn navigation(&mut self, index: usize) -> Navigation {
        self.composer.navigation(&self.pages[index], self.paper)
    }

    fn version(&self) -> Option<u64> {
        let pages: Vec<u64> = self.pages.iter().map(Page::content_hash).collect();
        Some(FxBuildHasher.hash_one((pages, [self.paper.width_pt, self.paper.height_pt].map(f64::to_bits))))
    }
}
