//! Has a changed page drawn as soon as it is shipped.
//!
//! Left to itself, the window would spend one frame on finding that it lacks tiles, and show them in the next.

use std::sync::{Arc, Mutex, PoisonError};

use crossbeam_channel::Sender;
use quoin_render::PageSource;

use super::{
    PagePart,
    grid::RasterSpec,
    worker::{TileOrder, TileTask},
};

/// A page in view in the page area.
#[derive(Clone, Copy)]
pub struct VisiblePage {
    pub index: usize,
    pub raster: RasterSpec,
    pub visible: PagePart,
}

#[derive(Clone)]
pub struct Prefetcher {
    orders: Sender<TileOrder>,
    /// As of the last frame.
    visible_pages: Arc<Mutex<Vec<VisiblePage>>>,
}

impl Prefetcher {
    pub(super) fn new(orders: Sender<TileOrder>) -> Prefetcher {
        Prefetcher { orders, visible_pages: Arc::default() }
    }

    pub(super) fn set_visible_pages(&self, visible_pages: Vec<VisiblePage>) {
        *self.visible_pages.lock().unwrap_or_else(PoisonError::into_inner) = visible_pages;
    }

    /// If the page is in view and has changed, the window is woken when its tiles are ready.
    pub fn prefetch(&self, index: usize, page: &PageSource) {
        let visible_pages = self.visible_pages.lock().unwrap_or_else(PoisonError::into_inner).clone();
        if visible_pages.is_empty() && index == 0 {
            self.wake();
        }
        for &VisiblePage { mut raster, visible, .. } in visible_pages.iter().filter(|visible| visible.index == index) {
            if std::mem::replace(&mut raster.content.0, page.content_hash()) != raster.content.0 {
                let tasks = raster.tiles(visible).map(|id| TileTask { id, page: page.clone() });
                self.orders.send(TileOrder::Prefetch(tasks.collect())).ok();
            }
        }
    }

    /// Wakes the window when the pages announced so far are ready.
    pub fn wake(&self) {
        self.orders.send(TileOrder::Prefetch(Vec::new())).ok();
    }
}
