//! A highlight that stays for a moment and then fades. Times are by egui's clock.

use std::time::Duration;

use eframe::egui::Ui;

const HOLD_SECONDS: f64 = 1.3;
const FADE_SECONDS: f64 = 0.5;

/// From 1 down to 0.
pub fn opacity(ui: &Ui, since: f64) -> f32 {
    ((since + HOLD_SECONDS + FADE_SECONDS - ui.input(|input| input.time)) / FADE_SECONDS).clamp(0.0, 1.0) as f32
}

/// Until it has, this asks for the frames in which it changes.
pub fn has_ended(ui: &Ui, since: f64) -> bool {
    let held_for: f64 = since + HOLD_SECONDS - ui.input(|input| input.time);
    ui.ctx().request_repaint_after(Duration::from_secs_f64(held_for.max(0.0)));
    opacity(ui, since) == 0.0
}
