//! The pixels of the pages in view.
//!
//! A page is drawn in tiles, by another thread, and only where it is in view or nearly so. Memory and work therefore
//! depend on the window's size, and not on the zoom or the number of pages.
//!
//! Nothing flashes, because a page goes on showing its last complete raster, stretched if need be, until every
//! visible tile of the new one has arrived. Then it changes all at once.

pub mod dark;
mod grid;
mod prefetch;
mod worker;

use std::collections::{BTreeSet, HashMap, HashSet};

use crossbeam_channel::{Receiver, Sender};
use eframe::egui::{Color32, Context, Pos2, Rect, TextureHandle, TextureId, pos2};
pub use grid::PagePart;
use grid::{RasterSpec, TileId};
pub use prefetch::Prefetcher;
use prefetch::VisiblePage;
use quoin_render::{PageRenderer, PageSource};
use worker::{DrawnTile, TileOrder, TileTask};

pub const DARK_PAPER: Color32 = Color32::from_rgb(0x24, 0x26, 0x2b);
const DARK_INK: Color32 = Color32::from_rgb(0xe4, 0xe2, 0xdc);
pub const WHOLE_TEXTURE: Rect = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
/// For tiles that the current frame does not use.
const SPARE_BYTES: usize = 64 << 20;

/// Somewhere that a page is shown. Each has a last complete raster of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PageSite {
    PageArea(usize),
    /// In the second half of a split view.
    SecondHalf(usize),
    /// The slide for the audience, and those in the presenter's window. Each stays until the next is ready.
    Slide(u8),
    /// What a reference leads to.
    Popup(usize),
    /// What runs off the paper, from this pixel of the page on.
    Overhang([i32; 2]),
    /// A box that was never shipped.
    UnshippedBox,
    /// The two pages that show what a cure does.
    BeforeCure,
    AfterCure,
    Magnifier(usize),
    Thumbnail(usize),
}

/// A page as the window wants to show it.
pub struct WantedPage<'a> {
    pub slot: PageSite,
    pub source: &'a PageSource,
    /// Changes when font files may have.
    pub font_generation: u64,
    pub dark: bool,
    pub dpi: f64,
    pub pixels: [u32; 2],
    pub inches: [f64; 2],
    pub visible: PagePart,
    /// What scrolling may soon bring into view.
    pub nearby: PagePart,
}

/// A texture, and the part of the page that it covers.
pub type Patch = (TextureId, PagePart);

struct Tile {
    texture: Option<TextureHandle>,
    last_used: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Priority {
    Visible,
    Thumbnail,
    Nearby,
    Overview,
}

pub struct Tiles {
    orders: Sender<TileOrder>,
    drawn: Receiver<DrawnTile>,
    received: usize,
    /// As of the last order.
    acknowledged: usize,
    ordered: Vec<TileId>,
    lacking: Vec<(Priority, TileTask)>,
    tiles: HashMap<TileId, Tile>,
    /// With the frame that last asked for it.
    complete: HashMap<PageSite, (RasterSpec, u64)>,
    /// By the content that they were found in.
    problems: HashMap<(u64, u64), Vec<String>>,
    visible_content: HashSet<(u64, u64)>,
    prefetcher: Prefetcher,
    /// Of this frame.
    visible_pages: Vec<VisiblePage>,
    has_replaced_a_page: bool,
    frame: u64,
}

impl Tiles {
    pub fn new(renderer: PageRenderer, ctx: Context) -> Tiles {
        let (orders, drawn) = worker::spawn(renderer, ctx);
        Tiles {
            prefetcher: Prefetcher::new(orders.clone()),
            visible_pages: Vec::new(),
            has_replaced_a_page: false,
            acknowledged: 0,
            orders,
            drawn,
            received: 0,
            ordered: Vec::new(),
            lacking: Vec::new(),
            tiles: HashMap::new(),
            complete: HashMap::new(),
            problems: HashMap::new(),
            visible_content: HashSet::new(),
            frame: 0,
        }
    }

    pub fn prefetcher(&self) -> Prefetcher {
        self.prefetcher.clone()
    }

    /// Whether this frame shows a page whole that the last showed with other contents.
    pub fn has_replaced_a_page(&self) -> bool {
        self.has_replaced_a_page
    }

    pub fn begin_frame(&mut self) {
        self.has_replaced_a_page = false;
        self.frame += 1;
        self.visible_content.clear();
        for DrawnTile { id, texture, problems } in self.drawn.try_iter() {
            self.received += 1;
            self.tiles.insert(id, Tile { texture, last_used: self.frame });
            if !problems.is_empty() {
                self.problems.insert(id.raster.content, problems);
            }
        }
    }

    /// The best there is to show now, from the bottom up. What is lacking is ordered at the end of the frame.
    pub fn patches(&mut self, page: &WantedPage) -> Vec<Patch> {
        let mut wanted = RasterSpec::new(
            (page.source.content_hash(), page.font_generation),
            page.dark,
            page.dpi,
            page.inches,
            page.pixels,
        );
        if let PageSite::Overhang(corner) = page.slot {
            wanted.corner = Some(corner);
        }
        let visible: Vec<TileId> = wanted.tiles(page.visible).collect();
        let nearby: Vec<TileId> = wanted.tiles(page.nearby).filter(|id| !visible.contains(id)).collect();
        let is_thumbnail = matches!(page.slot, PageSite::Thumbnail(_));
        self.want(&visible, if is_thumbnail { Priority::Thumbnail } else { Priority::Visible }, page.source);
        self.want(&nearby, Priority::Nearby, page.source);
        if !wanted.is_one_tile() {
            self.want(&[wanted.overview()], Priority::Overview, page.source);
        }
        if visible.is_empty() {
            return Vec::new();
        }
        if !is_thumbnail {
            self.visible_content.insert(wanted.content);
        }
        let is_complete = visible.iter().all(|id| self.tiles.contains_key(id));
        let shown = self.complete.get(&page.slot).filter(|_| !is_complete).map_or(wanted, |&(shown, _)| shown);
        let before = self.complete.insert(page.slot, (shown, self.frame));
        if let PageSite::PageArea(index) | PageSite::SecondHalf(index) = page.slot {
            self.has_replaced_a_page |= before.is_some_and(|(before, _)| before.content.0 != shown.content.0);
            self.visible_pages.push(VisiblePage { index, raster: wanted, visible: page.visible });
        }
        let layers = if is_complete { visible } else { self.stand_ins(shown, wanted, page) };
        layers.into_iter().filter_map(|id| Some((self.touch(id)?.texture.as_ref()?.id(), id.part()))).collect()
    }

    fn stand_ins(&self, shown: RasterSpec, wanted: RasterSpec, page: &WantedPage) -> Vec<TileId> {
        // Listing the cache is bounded, which listing the tiles of a much larger raster is not.
        let cached = |raster: RasterSpec| {
            self.tiles.keys().copied().filter(move |id| id.raster == raster && id.part().overlaps(page.visible))
        };
        let mut layers = vec![shown.overview()];
        layers.extend(cached(shown));
        if shown != wanted && (shown.content, shown.dark) == (wanted.content, wanted.dark) {
            layers.extend(cached(wanted));
        }
        layers
    }

    fn want(&mut self, ids: &[TileId], priority: Priority, page: &PageSource) {
        for &id in ids {
            if self.touch(id).is_none() {
                self.lacking.push((priority, TileTask { id, page: page.clone() }));
            }
        }
    }

    fn touch(&mut self, id: TileId) -> Option<&Tile> {
        let tile = self.tiles.get_mut(&id)?;
        tile.last_used = self.frame;
        Some(tile)
    }

    pub fn end_frame(&mut self) {
        self.lacking.sort_by_key(|&(priority, _)| priority);
        let tasks: Vec<TileTask> = self.lacking.drain(..).map(|(_, task)| task).collect();
        if !tasks.iter().map(|task| &task.id).eq(&self.ordered) || self.acknowledged != self.received {
            self.acknowledged = self.received;
            self.ordered = tasks.iter().map(|task| task.id).collect();
            self.orders.send(TileOrder::Lacking { tasks, received: self.received }).ok();
        }
        self.prefetcher.set_visible_pages(std::mem::take(&mut self.visible_pages));
        self.complete.retain(|_, &mut (_, frame)| frame == self.frame);
        self.evict();
    }

    fn evict(&mut self) {
        let spare = self.tiles.iter().filter(|(_, tile)| tile.last_used < self.frame);
        let mut spare: Vec<(u64, TileId)> = spare.map(|(&id, tile)| (tile.last_used, id)).collect();
        let mut bytes: usize = spare.iter().map(|(_, id)| id.bytes()).sum();
        if bytes <= SPARE_BYTES {
            return;
        }
        spare.sort_by_key(|&(last_used, _)| std::cmp::Reverse(last_used));
        while let Some((_, id)) = spare.pop().filter(|_| bytes > SPARE_BYTES) {
            bytes -= id.bytes();
            self.tiles.remove(&id);
        }
        let kept: HashSet<(u64, u64)> = self.tiles.keys().map(|id| id.raster.content).collect();
        self.problems.retain(|content, _| kept.contains(content));
    }

    /// What is missing from the pages in view, or None while they are still being drawn.
    pub fn problems(&self) -> Option<Vec<String>> {
        let problems = self.visible_content.iter().filter_map(|content| self.problems.get(content)).flatten();
        self.ordered.is_empty().then(|| problems.cloned().collect::<BTreeSet<_>>().into_iter().collect())
    }
}
