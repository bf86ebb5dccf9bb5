//! The red dot that shows the audience where the pointer is on the slide.

use eframe::egui::{Color32, CursorIcon, Pos2, Rect, Ui, Vec2};

use super::Talk;

pub(super) const RED: Color32 = Color32::from_rgb(235, 30, 30);
/// As a share of the slide's height.
const RADIUS: f32 = 0.012;

/// In shares of the slide's width and height, so that it holds for both windows.
#[derive(Clone, Copy)]
pub struct Dot(Vec2);

impl Talk {
    /// Draws the dot under this window's pointer, or else where the `other` window has it.
    pub(super) fn laser(&self, ui: &Ui, slide: Rect, other: Option<Dot>) -> Option<Dot> {
        if !self.has_laser {
            return None;
        }
        let pointer: Option<Pos2> = ui.ctx().pointer_hover_pos().filter(|_| ui.rect_contains_pointer(slide));
        if pointer.is_some() {
            ui.ctx().set_cursor_icon(CursorIcon::None);
        }
        let dot: Dot = pointer.map(|at: Pos2| Dot((at - slide.min) / slide.size())).or(other)?;
        let (centre, radius): (Pos2, f32) = (slide.lerp_inside(dot.0), RADIUS * slide.height());
        ui.painter().circle(centre, radius, RED, (radius * 0.8, RED.gamma_multiply(0.3)));
        Some(dot)
    }
}
