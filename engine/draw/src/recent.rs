//! Keeps the scenes that were drawn last, for their other tiles and zooms.

use std::collections::VecDeque;

use quoin_figures::FigureCache;
use quoin_scene::Scene;

use crate::{prepared::PreparedScene, shown_figure::ShownFigure};

const CACHE_BYTES: usize = 128 << 20;
const CACHE_PAGES: usize = 16;

/// Each with the caller's key, the latest first.
#[derive(Default)]
pub struct RecentScenes(VecDeque<(u64, PreparedScene)>);

impl RecentScenes {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// The scene, and its figures as their files are now.
    pub fn get(
        &mut self,
        key: u64,
        scene: impl FnOnce() -> Scene,
        figures: &mut FigureCache,
    ) -> (&PreparedScene, Vec<ShownFigure>) {
        let position: Option<usize> = self.0.iter().position(|(known, _)| *known == key);
        let known: Option<(u64, PreparedScene)> = position.and_then(|position: usize| self.0.remove(position));
        let current = known.and_then(|(_, prepared)| prepared.current_figures(figures).map(|shown| (prepared, shown)));
        let (prepared, shown) = current.unwrap_or_else(|| PreparedScene::new(scene(), figures));
        self.0.truncate(CACHE_PAGES - 1);
        while self.0.iter().map(|(_, prepared)| prepared.bytes).sum::<usize>() > CACHE_BYTES {
            self.0.pop_back();
        }
        self.0.push_front((key, prepared));
        (&self.0[0].1, shown)
    }
}
