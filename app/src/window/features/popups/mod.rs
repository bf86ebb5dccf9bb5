//! The popup that shows what a reference, a citation or a footnote mark stands for.

mod excerpt;
#[cfg(test)]
mod tests;
mod worker;

use std::{sync::Arc, time::Duration};

use eframe::egui::{Area, Frame, Id, Margin, Order, Rect, RichText, Ui, Vec2, pos2, vec2};
use quoin_live::{Paper, Question, language::DocumentIndex};
use serde::{Deserialize, Serialize};
pub use worker::{Effect, Worker};

use crate::window::{
    document::{DocumentView, Spot},
    page_lines::{self, Edges, rect_of},
    request::ShellRequest,
    tiles::{PageSite, Tiles},
    widgets::{page_on_screen::PageOnScreen, picture::Picture, theme::Palette},
};

/// How long the pointer must rest.
const DELAY_SECONDS: f32 = 0.25;
const LARGEST: Vec2 = vec2(560.0, 380.0);
/// The screen's points to one of TeX's.
const LARGEST_SCALE: f32 = 1.45;
/// From what is pointed at, and from the window's edges.
const GAP: f32 = 10.0;
const MARGIN: i8 = 6;
const CAPTION_HEIGHT: f32 = 20.0;

#[derive(Debug, Default)]
pub struct State {
    pub settings: Settings,
    /// What was last asked about. Text is asked about again only once the pointer has moved, since that takes the engine.
    pointed: Option<Pointed>,
    popup: Option<Popup>,
    /// Of the current snapshot.
    index: Option<Arc<DocumentIndex>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub on: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { on: true }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pointed {
    /// On this page, with its rectangle and its target.
    Link(usize, [f64; 4], Spot),
    Text(Spot),
}

#[derive(Debug)]
pub struct Popup {
    about: Pointed,
    /// The page and the word that it belongs to.
    source: (usize, Edges),
    page: usize,
    part: Edges,
    /// The target's line.
    line: Option<Edges>,
}

#[derive(Debug)]
pub enum Action {
    Point(Pointed),
    Found(Popup),
}

impl State {
    pub fn apply(&mut self, action: Action, view: DocumentView) -> Option<ShellRequest<Effect>> {
        match action {
            Action::Point(pointed) => self.pointed = Some(pointed),
            Action::Found(popup) => {
                self.popup =
                    Some(popup).filter(|it: &Popup| Some(it.about) == self.pointed && it.page < view.pages().len());
                return None;
            }
        }
        let has_sources: bool = view.snapshot()?.pages.first()?.boxes.is_some();
        match self.pointed? {
            Pointed::Text(_) if self.index.is_none() => has_sources.then_some(ShellRequest::Ask(Question::Index)),
            _ => self.look_up(view),
        }
    }

    pub fn on_index(&mut self, index: Arc<DocumentIndex>, view: DocumentView) -> Option<ShellRequest<Effect>> {
        self.index = Some(index);
        self.look_up(view)
    }

    fn look_up(&self, view: DocumentView) -> Option<ShellRequest<Effect>> {
        let (snapshot, index, font_generation) =
            (view.snapshot()?.clone(), self.index.clone(), view.document.font_generation);
        Some(ShellRequest::Run(Effect { pointed: self.pointed?, snapshot, index, font_generation }))
    }

    /// For a new document too.
    pub fn on_run_end(&mut self) {
        (self.popup, self.index) = (None, None);
        self.pointed.take_if(|it: &mut Pointed| matches!(it, Pointed::Link(..)));
    }

    /// `link` is the one that is pointed at on this page. Says whether a popup is shown.
    pub fn over_page(
        &self,
        ui: &Ui,
        view: DocumentView,
        page: &PageOnScreen,
        link: Option<([f64; 4], Spot)>,
        tiles: &mut Tiles,
    ) -> (bool, Option<Action>) {
        let is_busy: bool = ui.input(|input| input.pointer.any_down() || input.modifiers.command);
        let at_pointer = || Some(Pointed::Text(Spot { page: page.index, point_pt: page.pointer_pt()? }));
        let pointed: Option<Pointed> =
            link.map(|(rect, target)| Pointed::Link(page.index, rect, target)).or_else(at_pointer);
        let Some(pointed) = pointed.filter(|_| self.settings.on && !is_busy && !page.is_outdated) else {
            return (false, None);
        };
        let is_about = |popup: &&Popup| match pointed {
            Pointed::Link(..) => popup.about == pointed,
            Pointed::Text(spot) => popup.source.0 == spot.page && page_lines::contains(popup.source.1, spot.point_pt),
        };
        if let Some(popup) = self.popup.as_ref().filter(is_about).filter(|it: &&Popup| it.page < view.pages().len()) {
            popup.show(ui, view, page.on_screen(rect_of(popup.source.1)), tiles);
            return (true, None);
        }
        let rest: f32 = ui.input(|input| input.pointer.time_since_last_movement().min(input.time_since_last_scroll()));
        if rest < DELAY_SECONDS {
            ui.ctx().request_repaint_after(Duration::from_secs_f32(DELAY_SECONDS - rest));
        }
        (false, (rest >= DELAY_SECONDS && self.pointed != Some(pointed)).then_some(Action::Point(pointed)))
    }
}

impl Popup {
    fn show(&self, ui: &Ui, view: DocumentView, source: Rect, tiles: &mut Tiles) {
        let (screen, part): (Rect, [f64; 4]) = (ui.ctx().content_rect().shrink(GAP), rect_of(self.part));
        let border: Vec2 = Vec2::splat(2.0 * f32::from(MARGIN) + 2.0) + vec2(0.0, CAPTION_HEIGHT);
        let [above, below]: [f32; 2] = [source.top() - screen.top() - GAP, screen.bottom() - source.bottom() - GAP];
        let room: Vec2 = LARGEST
            .min(vec2(screen.width(), above.max(below)) - border)
            .min(vec2(part[2] as f32, part[3] as f32) * LARGEST_SCALE);
        let size: Vec2 = Picture::size_of(part, room) + border;
        let top: f32 = if size.y <= below { source.bottom() + GAP } else { source.top() - GAP - size.y };
        let corner = pos2((source.center().x - size.x / 2.0).min(screen.right() - size.x).max(screen.left()), top);
        let area: Area = Area::new(Id::unique(("popup", self.page, part.map(f64::to_bits)))).order(Order::Tooltip);
        area.interactable(false).fade_in(false).fixed_pos(corner).show(ui.ctx(), |ui: &mut Ui| {
            Frame::menu(ui.style()).inner_margin(Margin::same(MARGIN)).show(ui, |ui: &mut Ui| {
                let page = &view.pages()[self.page];
                let Paper { width_pt, height_pt } = page.paper(view.document.paper);
                let (site, paper_pt, name) = (PageSite::Popup(self.page), [width_pt, height_pt], "The target");
                let (painter, on_screen) = Picture { site, page, paper_pt, part, name }.show(ui, room, view, tiles);
                let tint = Palette::on_paper(view.has_dark_pages).accent.gamma_multiply(0.12);
                self.line
                    .into_iter()
                    .for_each(|line: Edges| _ = painter.rect_filled(on_screen(rect_of(line)).expand(2.0), 3, tint));
                ui.label(RichText::new(format!("Page {}", view.names().of(self.page))).small().weak());
            });
        });
    }
}
