//! The link under the pointer, and the mark at the place that a link led to.

use eframe::egui::{CursorIcon, Event, Id, InputState, Label, PopupAnchor, RichText, Shape, Stroke, Tooltip, Ui, vec2};

use super::{
    Action, State,
    index::{Destination, LinkIndex},
};
use crate::window::{
    document::DocumentView,
    widgets::{page_on_screen::PageOnScreen, theme::Palette},
};

const TIP_WIDTH: f32 = 480.0;
const MAX_TIP_CHARS: usize = 600;
/// An anchor stands at about the top of its line, and the mark points at the line's middle.
const HALF_LINE_PT: f64 = 7.0;
const LEAST_MARGIN_PT: f64 = 36.0;
const MARK_INSET: f32 = 20.0;

impl State {
    /// While `is_inspecting`, a click is the inspector's.
    pub fn over_page(&self, ui: &Ui, view: DocumentView, page: &PageOnScreen, is_inspecting: bool) -> Option<Action> {
        mark_last_jump(self, view, page);
        // A click with a key held has another meaning.
        let is_free = !page.response.dragged() && !ui.input(has_modifiers);
        let (point, links) = (page.pointer_pt().filter(|_| is_free)?, &self.index);
        let link = links.link_at(page.index, view.pages()[page.index].content_hash(), point)?;
        let destination = links.resolve(&link.target, page.index);
        if is_inspecting {
            show_tip(ui, (describe(links, &destination).0, Some("Close the inspector to follow links.")));
            return None;
        }
        let is_refused = matches!(destination, Destination::Refused { .. });
        ui.ctx().set_cursor_icon(if is_refused { CursorIcon::NotAllowed } else { CursorIcon::PointingHand });
        let tint = Palette::on_paper(page.dark).accent.gamma_multiply(0.15);
        for &rect in &link.rects {
            page.painter.rect_filled(page.on_screen(links.rect_pt(page.index, rect)).expand(1.0), 2, tint);
        }
        show_tip(ui, describe(links, &destination));
        let is_repeat = page.response.double_clicked() || page.response.triple_clicked();
        let is_followed = page.response.clicked() && !(is_repeat && matches!(destination, Destination::Url(_)));
        is_followed.then_some(Action::Follow(destination))
    }
}

/// In a slow frame, the key may have come up again after the click.
fn has_modifiers(input: &InputState) -> bool {
    let is_with_click = |event: &Event| matches!(event, Event::PointerButton { modifiers, .. } if modifiers.any());
    input.modifiers.any() || input.events.iter().any(is_with_click)
}

/// The target, and a remark on it.
fn describe<'a>(links: &'a LinkIndex, destination: &Destination) -> (String, Option<&'a str>) {
    match destination {
        Destination::Point(spot) => {
            let heading = links.headings.iter().find(|heading| heading.spot() == Some(*spot));
            (format!("Page {}", spot.page + 1), heading.map(|heading| heading.title.as_str()))
        }
        Destination::Url(url) => (url.as_str().to_owned(), Some("A click opens it outside Quoin.")),
        Destination::Command(command) => (command.label().to_owned(), None),
        Destination::PageField => ("Go to Page…".to_owned(), None),
        Destination::SearchField => ("Find…".to_owned(), None),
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

fn mark_last_jump(state: &State, view: DocumentView, page: &PageOnScreen) {
    let spot = state.last_jump(view).map(|last_jump| last_jump.spot).filter(|spot| spot.page == page.index);
    let Some((left, top)) = spot.and_then(|spot| spot.left_pt.zip(spot.top_pt)) else { return };
    let anchor = page.point([left, top + HALF_LINE_PT]);
    // Without a margin, as on a slide, the mark would cover text.
    if left > LEAST_MARGIN_PT && top > HALF_LINE_PT {
        let corners = [vec2(0.0, -5.0), vec2(8.0, 0.0), vec2(0.0, 5.0)];
        let corners = corners.map(|corner| anchor - vec2(MARK_INSET, 0.0) + corner).into();
        page.painter.add(Shape::convex_polygon(corners, Palette::on_paper(page.dark).accent, Stroke::NONE));
    }
}
