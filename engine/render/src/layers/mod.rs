//! Draws pages that have colours, figures or drawings.
//!
//! A page is a stack of layers. Plain ink is stamped and snapped as on any other page. A drawing is run through the PDF
//! interpreter once, into a [`Picture`] that holds for every resolution, since running it again for each tile would
//! parse all its operators and decode all its images each time. A figure's picture is kept apart from the drawings
//! that show it, so it outlasts edits to its page.

mod bitmap;
pub(crate) mod brush;
pub(crate) mod convert;
mod mask;
pub(crate) mod mesh;
mod page;
mod paint;
mod picture;
mod record;
mod tiling;

use std::collections::VecDeque;

pub(crate) use bitmap::{Bitmap, MAX_BITMAP_PIXELS, image_paint};
pub(crate) use mask::MaskRule;
pub(crate) use page::{Layer, Layers, ShownFigure};
pub(crate) use paint::paint;
pub(crate) use picture::Picture;
use quoin_dvi::{Page, Paper};

use crate::{figures::Figures, fonts::Faces};

const CACHE_BYTES: usize = 128 << 20;
const CACHE_PAGES: usize = 16;

/// The pages that were drawn last, the latest first.
#[derive(Default)]
pub(crate) struct RecentPages(VecDeque<(Page, Layers)>);

impl RecentPages {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// The page's layers, and its figures as their files are now.
    pub fn get(
        &mut self,
        page: &Page,
        paper: Paper,
        faces: &mut Faces,
        figures: &mut Figures,
    ) -> (&Layers, Vec<ShownFigure>) {
        let position = self.0.iter().position(|(known, layers)| layers.paper == paper && known == page);
        let known = position.and_then(|position| self.0.remove(position));
        let current = known.and_then(|(_, layers)| layers.current_figures(figures).map(|shown| (layers, shown)));
        let (layers, shown) = current.unwrap_or_else(|| Layers::new(page, paper, faces, figures));
        self.0.truncate(CACHE_PAGES - 1);
        while self.0.iter().map(|(_, layers)| layers.bytes).sum::<usize>() > CACHE_BYTES {
            self.0.pop_back();
        }
        self.0.push_front((page.clone(), layers));
        (&self.0[0].1, shown)
    }
}

/// What a clip or group at this depth is charged beyond its size. A form that includes itself twice opens them without
/// end at the interpreter's greatest depth, 50, and takes too little memory for that alone to stop it soon.
pub(crate) fn toll(depth: usize) -> usize {
    if depth > 40 { 32 << 10 } else { 0 }
}
