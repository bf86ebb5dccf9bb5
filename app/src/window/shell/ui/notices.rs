//! Cards that float over the foot of the page area, so that the pages do not move when one comes or goes.

use eframe::egui::{Align2, Area, Frame, Id, Label, Margin, Order, Rect, RichText, Sense, Ui, vec2};

use crate::window::{
    document::Notice,
    shell::model::{Action, Model},
    widgets::{
        icons::Icon,
        theme::{Palette, SMALL_CONTROL_HEIGHT},
    },
};

const MAX_WIDTH: f32 = 640.0;
const MAX_CARDS: usize = 3;
const MAX_DETAIL_LINES: usize = 3;
const MAX_TEXT_CHARS: usize = 400;
const MARGIN: Margin = Margin { left: 12, right: 8, top: 8, bottom: 8 };

pub fn show(ui: &Ui, page_area: Rect, model: &Model, actions: &mut Vec<Action>) {
    let notices: Vec<Notice> = model.notices();
    let width = (page_area.width() - 48.0).min(MAX_WIDTH);
    let mut foot = page_area.center_bottom() - vec2(0.0, 16.0);
    for notice in notices.iter().rev().take(MAX_CARDS) {
        // An area remembers its size, so each card has its own.
        let area = Area::new(Id::unique((&notice.text, &notice.detail))).order(Order::Middle).fade_in(false);
        let shown = area.pivot(Align2::CENTER_BOTTOM).fixed_pos(foot).show(ui.ctx(), |ui| {
            Frame::menu(ui.style()).inner_margin(MARGIN).show(ui, |ui| {
                ui.set_width(width - MARGIN.sum().x);
                ui.horizontal_top(|ui| card(ui, notice, actions));
            });
        });
        foot.y -= shown.response.rect.height() + 8.0;
    }
}

fn card(ui: &mut Ui, notice: &Notice, actions: &mut Vec<Action>) {
    let palette = Palette::of(ui);
    ui.spacing_mut().interact_size.y = SMALL_CONTROL_HEIGHT;
    let (dot, _) = ui.allocate_exact_size(vec2(16.0, SMALL_CONTROL_HEIGHT), Sense::hover());
    let colour = notice.severity.map_or(palette.accent, |severity| palette.severity(severity));
    ui.painter().circle_filled(dot.center() - vec2(2.0, 0.0), 4.0, colour);
    let width = ui.available_width() - SMALL_CONTROL_HEIGHT - 4.0;
    ui.vertical(|ui| {
        ui.set_width(width);
        ui.add_space(4.0);
        ui.add(Label::new(notice.text.chars().take(MAX_TEXT_CHARS).collect::<String>()).wrap().selectable(true));
        for line in notice.detail.iter().take(MAX_DETAIL_LINES) {
            ui.add(Label::new(RichText::new(line).monospace().weak()).truncate().selectable(true));
        }
        if notice.detail.len() > MAX_DETAIL_LINES {
            ui.label(RichText::new(format!("and {} more", notice.detail.len() - MAX_DETAIL_LINES)).small().weak());
        }
    });
    if Icon::Cross.button(ui, "Dismiss").clicked() {
        actions.push(Action::Dismiss(notice.clone()));
    }
}
