//! The page area's scroll bars. egui's own keep their offset in an `f32`, which is too coarse for a long document.

use eframe::egui::{Rect, Response, Sense, Ui};

use crate::window::{
    document::{PageLayout, Xy},
    shell::model::Action,
    widgets::theme::Palette,
};

pub const THICKNESS: f32 = 12.0;
const MIN_THUMB: f32 = 32.0;

/// Leaves out the edges where a pane may adjoin the page area, so that a drag from there resizes the pane.
pub fn clear_of_dividers(ui: &Ui, rect: Rect) -> Rect {
    let (page_area, reach) = (ui.max_rect(), ui.style().interaction.resize_grab_radius_side);
    let has_pane_beside = page_area.right() + reach < ui.ctx().viewport_rect().right();
    let right = page_area.right() - if has_pane_beside { reach } else { 0.0 };
    rect.intersect(page_area.with_max_x(right).with_max_y(page_area.bottom() - reach))
}

/// `axis` is 0 for the horizontal bar and 1 for the vertical one.
pub fn show(ui: &mut Ui, track: Rect, axis: usize, layout: &PageLayout, actions: &mut Vec<Action>) {
    let along = |xy: Xy| [xy.x, xy.y][axis];
    let (range, length) = (along(layout.max_offset()), track.size()[axis]);
    let thumb_length = (length * (along(layout.viewport.size) / along(layout.scrollable_size())) as f32).max(MIN_THUMB);
    let travel = length - thumb_length;
    if range < 1.0 || travel <= 0.0 {
        return;
    }
    let mut thumb = track;
    thumb.min[axis] += travel * (along(layout.offset) / range) as f32;
    thumb.max[axis] = thumb.min[axis] + thumb_length;

    let response = ui.interact(clear_of_dividers(ui, track), ui.scope_id().with(("scroll bar", axis)), Sense::DRAG);
    if let Some(start) = dragged_start(ui, &response, thumb, axis) {
        let mut distance = [0.0; 2];
        distance[axis] =
            f64::from((start.clamp(track.min[axis], track.min[axis] + travel) - thumb.min[axis]) / travel) * range;
        actions.push(Action::Scroll(Xy { x: distance[0], y: distance[1] }));
    }
    let opacity = if response.hovered() || response.dragged() { 0.75 } else { 0.4 };
    ui.painter().rect_filled(thumb.shrink(3.0), 3, Palette::of(ui).weak.gamma_multiply(opacity));
}

/// Where the pointer has just taken the thumb's start. A press beside the thumb takes it by the middle.
fn dragged_start(ui: &Ui, response: &Response, thumb: Rect, axis: usize) -> Option<f32> {
    let pointer = response.interact_pointer_pos()?[axis];
    if response.drag_started() {
        let is_on_thumb = (thumb.min[axis]..=thumb.max[axis]).contains(&pointer);
        let grip = if is_on_thumb { pointer - thumb.min[axis] } else { thumb.size()[axis] / 2.0 };
        ui.data_mut(|data| data.insert_temp(response.id, grip));
    } else if response.drag_delta()[axis] == 0.0 {
        return None;
    }
    Some(pointer - ui.data(|data| data.get_temp::<f32>(response.id))?)
}
