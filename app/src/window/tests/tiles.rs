//! Tiles, with the real thread that draws them.

use std::{thread, time::Duration};

use eframe::egui::{Context, TextureId};
use quoin_live::PageSource;
use quoin_render::{BundledFonts, PageRenderer};

use super::pages;
use crate::window::tiles::{PagePart, PageSite, Tiles, WantedPage};

struct Screen {
    ctx: Context,
    tiles: Tiles,
}

impl Screen {
    fn new() -> Screen {
        let ctx = Context::default();
        Screen { tiles: Tiles::new(PageRenderer::new(BundledFonts), ctx.clone()), ctx }
    }

    /// Shows a thousand pixels square of a page ten inches square, from `top` pixels down.
    fn frame(&mut self, page: &PageSource, dpi: u32, top: u32) -> Vec<TextureId> {
        let fraction = |pixels: u32| f64::from(pixels) / f64::from(10 * dpi);
        let visible = PagePart { min: [0.0, fraction(top)], max: [fraction(1000), fraction(top + 1000)] };
        let (slot, pixels, inches) = (PageSite::PageArea(0), [10 * dpi; 2], [10.0; 2]);
        let wanted_page = WantedPage {
            slot,
            source: page,
            font_generation: 0,
            dark: false,
            dpi: dpi.into(),
            pixels,
            inches,
            visible,
            nearby: visible,
        };
        self.tiles.begin_frame();
        let patches = self.tiles.patches(&wanted_page);
        self.tiles.end_frame();
        patches.into_iter().map(|(texture, _)| texture).collect()
    }

    /// Every frame until nothing is lacking.
    fn settle(&mut self, page: &PageSource, dpi: u32, top: u32) -> Vec<Vec<TextureId>> {
        let mut frames = vec![self.frame(page, dpi, top)];
        while self.tiles.problems().is_none() {
            assert!(frames.len() < 60_000, "the tiles never came");
            thread::sleep(Duration::from_millis(1));
            frames.push(self.frame(page, dpi, top));
        }
        frames
    }

    fn texture_bytes(&self) -> usize {
        self.ctx.tex_manager().read().allocated().map(|(_, texture)| texture.bytes_used()).sum()
    }
}

#[test]
fn a_changed_page_is_replaced_all_at_once() {
    let (mut screen, pages) = (Screen::new(), pages(&[10, 20]));
    let old = screen.settle(&pages[0], 100, 0).pop().unwrap();
    let frames = screen.settle(&pages[1], 100, 0);
    let new = frames.last().unwrap();
    assert_eq!((old.len(), new.len()), (4, 4));
    for frame in &frames {
        let count = |tiles: &[TextureId]| tiles.iter().filter(|tile| frame.contains(tile)).count();
        assert!(matches!((count(&old), count(new)), (4, 0) | (0, 4)), "{frame:?}");
    }
}

#[test]
fn an_announced_page_is_drawn_without_a_frame_if_it_is_in_view() {
    let (mut screen, pages) = (Screen::new(), pages(&[10, 20, 30]));
    let old = screen.settle(&pages[0], 100, 0).pop().unwrap();
    let textures = |screen: &Screen| screen.ctx.tex_manager().read().num_allocated();
    let (before, prefetcher) = (textures(&screen), screen.tiles.prefetcher());
    prefetcher.prefetch(0, &pages[0]);
    prefetcher.prefetch(5, &pages[2]);
    prefetcher.prefetch(0, &pages[1]);
    for waited in 0.. {
        if textures(&screen) >= before + 4 {
            break;
        }
        assert!(waited < 60_000, "the tiles never came");
        thread::sleep(Duration::from_millis(1));
    }
    let new = screen.settle(&pages[1], 100, 0).pop().unwrap();
    assert!(new.iter().all(|tile| !old.contains(tile)));
    assert_eq!(textures(&screen), before + 5, "four tiles and the page's overview");
}

#[test]
fn an_unchanged_page_is_not_drawn_again() {
    let mut screen = Screen::new();
    let before = screen.settle(&pages(&[10])[0], 100, 0).pop().unwrap();
    assert_eq!(screen.settle(&pages(&[5, 10])[1], 100, 0), [before]);
}

#[test]
fn the_old_zoom_stands_in_for_the_new() {
    let (mut screen, page) = (Screen::new(), pages(&[10]).remove(0));
    let old = screen.settle(&page, 100, 0).pop().unwrap();
    assert!(screen.frame(&page, 200, 0).contains(&old[0]));
}

#[test]
fn memory_is_bounded_at_the_highest_zoom() {
    let (mut screen, page) = (Screen::new(), pages(&[10]).remove(0));
    for top in (0..25).map(|step| step * 1024) {
        screen.settle(&page, 32 * 96, top);
    }
    assert!((64..=70).contains(&(screen.texture_bytes() >> 20)), "{} bytes", screen.texture_bytes());
}
