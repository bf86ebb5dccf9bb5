//! The link under the pointer, and the mark at the place that a link led to.

use eframe::egui::{
    CursorIcon, Event, Id, InputState, Key, Label, PopupAnchor, Rect, Response, RichText, Role, Sense, Shape, Stroke,
    Tooltip, Ui, WidgetInfo, accesskit, vec2,
};
use quoin_render::Link;

use super::{
    Action, State,
    index::{Destination, LinkIndex},
};
use crate::window::{
    document::{DocumentView, Spot},
    widgets::{page_on_screen::PageOnScreen, theme::Palette},
};

const TIP_WIDTH: f32 = 480.0;
const MAX_TIP_CHARS: usize = 600;
/// An anchor stands at about the top of its line, and the mark points at the line's middle.
const HALF_LINE_PT: f64 = 7.0;
const LEAST_MARGIN_PT: f64 = 36.0;
const MARK_INSET: f32 = 20.0;

/// What links are for at the moment.
#[derive(Clone, Copy, PartialEq)]
pub enum LinkUse {
    Reading,
    /// A popup shows the target, and the tip would cover it.
    Previewing,
    /// A click is the inspector's.
    Inspecting,
    /// The audience is to see no tips.
    Presenting,
}

impl State {
    pub fn over_page(&self, ui: &Ui, view: DocumentView, page: &PageOnScreen, usage: LinkUse) -> Option<Action> {
        if usage == LinkUse::Presenting {
            return self.follow_pointer(ui, view, page, usage);
        }
        mark_last_jump(self, view, page);
        self.offer_to_keyboard(ui, view, page).or_else(|| self.follow_pointer(ui, view, page, usage))
    }

    /// The link that has the keyboard or is under the pointer, if it leads into the document: its rectangle and target.
    pub fn pointed_link(&self, ui: &Ui, view: DocumentView, page: &PageOnScreen) -> Option<([f64; 4], Spot)> {
        let content: u64 = view.pages()[page.index].content_hash();
        let links: &[Link] = self.index.links_of(content);
        let focus: Option<Id> = ui.memory(|memory| memory.focused());
        let focused = focus.and_then(|id: Id| Some(&links[(0..links.len()).find(|&it| link_id(ui, page, it) == id)?]));
        let link: &Link = focused.or_else(|| self.index.link_at(page.index, content, page.pointer_pt()?))?;
        let Destination::Point(target) = self.index.resolve(&link.target, page.index) else { return None };
        Some((self.index.rect_pt(page.index, *link.rects.first()?), target.or_corner()))
    }

    /// Tab goes through the links in view, and Enter follows one.
    fn offer_to_keyboard(&self, ui: &Ui, view: DocumentView, page: &PageOnScreen) -> Option<Action> {
        let offer = |(number, link): (usize, &Link)| {
            let rect: Rect = page.on_screen(self.index.rect_pt(page.index, *link.rects.first()?));
            page.painter.clip_rect().intersects(rect).then_some(())?;
            let response: Response = ui.interact(rect, link_id(ui, page, number), Sense::focusable_noninteractive());
            let destination = || self.index.resolve(&link.target, page.index);
            response.widget_info(|| {
                WidgetInfo::labeled(Role::Link, true, format!("Link: {}", name_of(view, &destination())))
            });
            let is_followed: bool = response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter))
                || ui.input(|input| input.has_accesskit_action_request(response.id, accesskit::Action::Click));
            is_followed.then(|| Action::Follow(destination()))
        };
        self.index
            .links_of(view.pages()[page.index].content_hash())
            .iter()
            .enumerate()
            .filter_map(offer)
            .reduce(|first, _| first)
    }

    fn follow_pointer(&self, ui: &Ui, view: DocumentView, page: &PageOnScreen, usage: LinkUse) -> Option<Action> {
        // A click with a key held has another meaning.
        let is_free = !page.response.dragged() && !ui.input(has_modifiers);
        let (point, links) = (page.pointer_pt().filter(|_| is_free)?, &self.index);
        let link = links.link_at(page.index, view.pages()[page.index].content_hash(), point)?;
        let destination = links.resolve(&link.target, page.index);
        if usage == LinkUse::Inspecting {
            show_tip(ui, name_of(view, &destination), Some("Close the inspector to follow links."));
            return None;
        }
        let is_refused = matches!(destination, Destination::Refused { .. });
        ui.ctx().set_cursor_icon(if is_refused { CursorIcon::NotAllowed } else { CursorIcon::PointingHand });
        let tint = Palette::on_paper(page.dark).accent.gamma_multiply(0.15);
        for &rect in &link.rects {
            page.painter.rect_filled(page.on_screen(links.rect_pt(page.index, rect)).expand(1.0), 2, tint);
        }
        if usage == LinkUse::Reading {
            show_tip(ui, name_of(view, &destination), remark_on(links, &destination));
        }
        let is_repeat = page.response.double_clicked() || page.response.triple_clicked();
        let is_followed = page.response.clicked() && !(is_repeat && matches!(destination, Destination::Url(_)));
        is_followed.then_some(Action::Follow(destination))
    }
}

fn link_id(ui: &Ui, page: &PageOnScreen, number: usize) -> Id {
    ui.scope_id().with(("link", page.index, number))
}

/// In a slow frame, the key may have come up again after the click.
fn has_modifiers(input: &InputState) -> bool {
    let is_with_click = |event: &Event| matches!(event, Event::PointerButton { modifiers, .. } if modifiers.any());
    input.modifiers.any() || input.events.iter().any(is_with_click)
}

fn name_of(view: DocumentView, destination: &Destination) -> String {
    match destination {
        Destination::Point(spot) => format!("Page {}", view.names().of(spot.page)),
        Destination::Url(url) => url.as_str().to_owned(),
        Destination::Command(command) => command.label().to_owned(),
        Destination::PageField => "Go to Page…".to_owned(),
        Destination::SearchField => "Find…".to_owned(),
        Destination::Refused { target, .. } => target.clone(),
    }
}

fn remark_on<'a>(links: &'a LinkIndex, destination: &Destination) -> Option<&'a str> {
    match destination {
        Destination::Point(spot) => Some(&links.headings.iter().find(|heading| heading.spot() == Some(*spot))?.title),
        Destination::Url(_) => Some("A click opens it outside Quoin."),
        Destination::Refused { reason, .. } => Some(reason),
        _ => None,
    }
}

/// It comes at once, so that an address is seen before it is clicked.
fn show_tip(ui: &Ui, mut target: String, remark: Option<&str>) {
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
