//! The link under the pointer, and the mark at the place that a link led to.

use eframe::egui::{CursorIcon, Event, Id, InputState, Label, PopupAnchor, RichText, Shape, Stroke, Tooltip, Ui, vec2};

use super::{
    Action, arrival,
    atlas::{Atlas, Destination},
};
use crate::window::{
    model::{self, Model},
    ui::{PageView, theme::Palette},
};

const TIP_WIDTH: f32 = 480.0;
const MAX_TIP_CHARS: usize = 600;
/// An anchor stands at about the top of its line, and the mark points at the line's middle.
const HALF_LINE_PT: f64 = 7.0;
const LEAST_MARGIN_PT: f64 = 36.0;
const MARK_INSET: f32 = 20.0;

pub fn over_page(ui: &Ui, model: &Model, page: &PageView, actions: &mut Vec<model::Action>) {
    mark_arrival(model, page);
    // A click with a key held has another meaning.
    let is_free = !page.response.dragged() && !ui.input(has_modifiers);
    let Some((point, document)) = page.pointer_pt().filter(|_| is_free).zip(model.document.as_ref()) else { return };
    let atlas = &model.navigation.atlas;
    let Some(link) = atlas.link_at(document.pages()[page.index].content_hash(), point) else { return };
    let destination = atlas.resolve(&link.target, page.index);
    if model.settings.preferences.inspector.open {
        return show_tip(ui, (describe(atlas, &destination).0, Some("Close the inspector to follow links.")));
    }
    let is_refused = matches!(destination, Destination::Refused { .. });
    ui.ctx().set_cursor_icon(if is_refused { CursorIcon::NotAllowed } else { CursorIcon::PointingHand });
    let tint = Palette::on_paper(page.dark).accent.gamma_multiply(0.15);
    for &rect in &link.rects {
        page.painter.rect_filled(page.on_screen(atlas.rect_pt(rect)).expand(1.0), 2, tint);
    }
    show_tip(ui, describe(atlas, &destination));
    let is_repeat = page.response.double_clicked() || page.response.triple_clicked();
    if page.response.clicked() && !(is_repeat && matches!(destination, Destination::Address(_))) {
        actions.push(Action::Follow(destination).into());
    }
}

/// In a slow frame, the key may have come up again after the click.
fn has_modifiers(input: &InputState) -> bool {
    let is_with_click = |event: &Event| matches!(event, Event::PointerButton { modifiers, .. } if modifiers.any());
    input.modifiers.any() || input.events.iter().any(is_with_click)
}

/// The target, and a remark on it.
fn describe<'a>(atlas: &'a Atlas, destination: &Destination) -> (String, Option<&'a str>) {
    match destination {
        Destination::Spot(spot) => {
            let heading = atlas.headings.iter().find(|heading| heading.spot() == Some(*spot));
            (format!("Page {}", spot.page + 1), heading.map(|heading| heading.title.as_str()))
        }
        Destination::Address(address) => (address.as_str().to_owned(), Some("A click opens it outside Quoin.")),
        Destination::Command(command) => (command.label(), None),
        Destination::Refused { target, reason } => (target.clone(), Some(reason)),
    }
}

/// It comes at once, so that an address is seen before it is clicked.
fn show_tip(ui: &Ui, (mut target, remark): (String, Option<&str>)) {
    if let Some((end, _)) = target.char_indices().nth(MAX_TIP_CHARS) {
        target.replace_range(end.., "…");
    }
    let id = Id::unique(("link", &target, remark));
    let tip = Tooltip::always_open(ui.ctx().clone(), ui.layer_id(), id, PopupAnchor::Pointer);
    tip.gap(16.0).width(TIP_WIDTH).show(|ui| {
        ui.add(Label::new(target).wrap());
        if let Some(remark) = remark {
            ui.add(Label::new(RichText::new(remark).small().weak()).wrap());
        }
    });
}

fn mark_arrival(model: &Model, page: &PageView) {
    let spot = arrival(model).map(|arrival| arrival.spot).filter(|spot| spot.page == page.index);
    let Some((left, top)) = spot.and_then(|spot| spot.left_pt.zip(spot.top_pt)) else { return };
    let anchor = page.point([left, top + HALF_LINE_PT]);
    // Without a margin, as on a slide, the mark would cover text.
    if left > LEAST_MARGIN_PT && top > HALF_LINE_PT {
        let corners = [vec2(0.0, -5.0), vec2(8.0, 0.0), vec2(0.0, 5.0)];
        let corners = corners.map(|corner| anchor - vec2(MARK_INSET, 0.0) + corner).into();
        page.painter.add(Shape::convex_polygon(corners, Palette::on_paper(page.dark).accent, Stroke::NONE));
    }
}
