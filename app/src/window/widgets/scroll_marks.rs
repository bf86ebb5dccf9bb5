//! Marks on the scroll bar, for places in the document.

use eframe::egui::Rect;

use crate::window::document::PageLayout;

/// The height on `track` that stands for a spot this share of the way down a page.
pub fn height_on(track: Rect, layout: &PageLayout, page: usize, down: f64) -> f32 {
    let from_top: f64 = layout.offset.y + layout.page_corner(page).y + down * layout.page_height(page);
    (track.top() + (from_top / layout.scrollable_size().y) as f32 * track.height()).round()
}
