//! What a feature needs to draw over a page and to follow the pointer on it.

use eframe::egui::{Painter, Pos2, Rect, Response};

use super::placement::Placement;
use crate::window::document::{Xy, xy};

/// Shapes are cut off this far outside the view, so that their coordinates stay small at any zoom.
const OVERSCAN: f32 = 64.0;

/// A page in view. Lengths that end in `_pt` are TeX points from the paper's top left corner.
pub struct PageOnScreen<'a> {
    /// From 0.
    pub index: usize,
    /// Clipped to the page area.
    pub painter: &'a Painter,
    /// The whole page area's, shared by its pages.
    pub response: &'a Response,
    /// The paper on the screen.
    pub rect: Rect,
    /// The screen's points in one of TeX's.
    pub scale: f64,
    /// The paper is dark.
    pub dark: bool,
    /// The page is not the snapshot's, since it is stale or a newer run has replaced it.
    pub is_outdated: bool,
    pub placement: Placement,
}

impl PageOnScreen<'_> {
    pub fn point(&self, [x, y]: [f64; 2]) -> Pos2 {
        self.placement.point(xy(x * self.scale, y * self.scale))
    }

    /// From left, top, width and height, of which the last two may be negative.
    pub fn on_screen(&self, [left, top, width, height]: [f64; 4]) -> Rect {
        let bounds = self.painter.clip_rect().expand(OVERSCAN);
        Rect::from_two_pos(
            bounds.clamp(self.point([left, top])),
            bounds.clamp(self.point([left + width, top + height])),
        )
    }

    pub fn to_pt(&self, position: Pos2) -> [f64; 2] {
        let Placement { corner, orientation } = self.placement;
        let Xy { x, y } = orientation.turn_back(xy(position.x.into(), position.y.into()) - corner);
        [x / self.scale, y / self.scale]
    }

    /// Where the pointer is, if it is over this page.
    pub fn pointer_pt(&self) -> Option<[f64; 2]> {
        let position = self.response.interact_pointer_pos().or(self.response.hover_pos())?;
        self.rect.contains(position).then(|| self.to_pt(position))
    }
}
