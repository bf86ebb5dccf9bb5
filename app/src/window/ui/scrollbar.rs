//! The desk's scroll bars. egui's own keep their offset in an `f32`, which is too coarse for a long document.

use eframe::egui::{Rect, Sense, Ui};

use super::theme::Palette;
use crate::window::model::{Action, Layout, Xy};

pub const THICKNESS: f32 = 12.0;
const MIN_THUMB: f32 = 32.0;

/// `axis` is 0 for the horizontal bar and 1 for the vertical one.
pub fn show(ui: &mut Ui, track: Rect, axis: usize, layout: &Layout, actions: &mut Vec<Action>) {
    let along = |xy: Xy| [xy.x, xy.y][axis];
    let (range, length) = (along(layout.max_offset()), track.size()[axis]);
    let thumb_length = (length * (along(layout.viewport.size) / along(layout.desk_size())) as f32).max(MIN_THUMB);
    let travel = length - thumb_length;
    if range < 1.0 || travel <= 0.0 {
        return;
    }
    let mut thumb = track;
    thumb.min[axis] += travel * (along(layout.offset) / range) as f32;
    thumb.max[axis] = thumb.min[axis] + thumb_length;

    let response = ui.interact(track, ui.scope_id().with(("scroll bar", axis)), Sense::DRAG);
    if let Some(pointer) = response.interact_pointer_pos() {
        let pressed_beside_thumb =
            response.drag_started() && !(thumb.min[axis]..=thumb.max[axis]).contains(&pointer[axis]);
        let start = if pressed_beside_thumb { pointer[axis] - thumb_length / 2.0 } else { thumb.min[axis] };
        let moved = if response.drag_started() { 0.0 } else { response.drag_delta()[axis] };
        let mut distance = [0.0; 2];
        distance[axis] = f64::from((start + moved - thumb.min[axis]) / travel) * range;
        if distance[axis] != 0.0 {
            actions.push(Action::Scroll(Xy { x: distance[0], y: distance[1] }));
        }
    }
    let opacity = if response.hovered() || response.dragged() { 0.75 } else { 0.4 };
    ui.painter().rect_filled(thumb.shrink(3.0), 3, Palette::of(ui).weak.gamma_multiply(opacity));
}
