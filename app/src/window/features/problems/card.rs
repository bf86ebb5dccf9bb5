//! The selected problem as a card beside its box, for a window with no room for a pane.

use eframe::egui::{
    Align2, Area, Button, Frame, Id, Label, Margin, Order, Pos2, Rect, RichText, Sense, Sides, TextStyle, Ui, pos2,
    vec2,
};
use quoin_live::{Diagnostic, Snapshot};

use super::{Action, Command, State, Tab, detail, index::kind_label, list, pane};
use crate::window::{
    document::DocumentView,
    tiles::Tiles,
    widgets::{
        icons::Icon,
        page_on_screen::PageOnScreen,
        theme::{SMALL_CONTROL_HEIGHT, STATUS_HEIGHT},
    },
};

const MAX_WIDTH: f32 = 520.0;
const MAX_HEIGHT: f64 = 420.0;
const MIN_HEIGHT: f32 = 140.0;
/// From the box, and from the edges of the page area.
const GAP: f32 = 12.0;

/// The most that a card takes of a page area of this height.
pub fn height_in(page_area: f64) -> f64 {
    MAX_HEIGHT.min(page_area * 0.55)
}

impl State {
    /// Where the selected problem's box is, if it is on this page.
    pub fn box_on(&self, page: &PageOnScreen) -> Option<Rect> {
        let (_, highlight) = self.selection.as_ref()?.spot.filter(|(index, _)| *index == page.index)?;
        Some(page.on_screen(highlight.extent()))
    }

    /// With no `anchor` in view, it stands at the foot of the page area.
    pub fn card(
        &self,
        ui: &Ui,
        view: DocumentView,
        page_area: Rect,
        anchor: Option<Rect>,
        tiles: &mut Tiles,
    ) -> Vec<Action> {
        let mut actions: Vec<Action> = Vec::new();
        let Some((problem, snapshot)) = self.selected().filter(|_| self.has_card()).zip(view.snapshot()) else {
            return actions;
        };
        let room: Rect = page_area.shrink(GAP);
        let (width, most): (f32, f32) = (room.width().min(MAX_WIDTH), height_in(page_area.height().into()) as f32);
        let (pivot, corner, height): (Align2, Pos2, f32) = place(room, anchor, width, most);
        let area: Area = Area::new(Id::unique(("problem card", problem))).order(Order::Middle).fade_in(false);
        area.pivot(pivot).fixed_pos(corner).show(ui.ctx(), |ui: &mut Ui| {
            Frame::menu(ui.style()).fill(ui.visuals().extreme_bg_color).inner_margin(0).show(ui, |ui: &mut Ui| {
                ui.set_width(width);
                ui.spacing_mut().item_spacing.y = 0.0;
                ui.spacing_mut().interact_size.y = SMALL_CONTROL_HEIGHT;
                let bar: Frame = Frame::new().inner_margin(Margin { left: 12, right: 6, top: 6, bottom: 0 });
                bar.show(ui, |ui: &mut Ui| header(ui, self, view, snapshot, problem, &mut actions));
                detail::show(ui, self, view, Some(height - STATUS_HEIGHT), tiles, &mut actions);
            });
        });
        actions
    }
}

/// Below the box, unless there is more room above. With the height that it may have there.
fn place(room: Rect, anchor: Option<Rect>, width: f32, most: f32) -> (Align2, Pos2, f32) {
    let at_foot: (Align2, Pos2, f32) = (Align2::CENTER_BOTTOM, room.center_bottom(), most);
    let Some(anchor) = anchor.filter(|it: &Rect| it.intersects(room)) else { return at_foot };
    let middle: f32 = anchor.center().x.min(room.right() - width / 2.0).max(room.left() + width / 2.0);
    match (room.bottom() - anchor.bottom() - GAP, anchor.top() - GAP - room.top()) {
        (below, above) if below.max(above) < MIN_HEIGHT => at_foot,
        (below, above) if below >= most.min(above) => {
            (Align2::CENTER_TOP, pos2(middle, anchor.bottom() + GAP), most.min(below))
        }
        (_, above) => (Align2::CENTER_BOTTOM, pos2(middle, anchor.top() - GAP), most.min(above)),
    }
}

fn header(
    ui: &mut Ui,
    state: &State,
    view: DocumentView,
    snapshot: &Snapshot,
    problem: usize,
    actions: &mut Vec<Action>,
) {
    ui.style_mut().override_text_style = Some(TextStyle::Small);
    let diagnostic: &Diagnostic = &snapshot.diagnostics[problem];
    let title = |ui: &mut Ui| {
        let (dot, _) = ui.allocate_exact_size(vec2(12.0, 8.0), Sense::hover());
        ui.painter().circle_filled(dot.center() + vec2(2.0, 0.0), 4.0, list::kind_colour(ui, diagnostic.kind));
        ui.add(Label::new(kind_label(diagnostic.kind)).truncate());
        let page: Option<String> = state.index.location(problem).map(|it| format!("page {}", view.names().of(it.page)));
        let rank: Option<String> =
            state.row_of(problem).map(|row: usize| format!("{} of {}", row + 1, state.listed.len()));
        let place: Vec<String> = page.into_iter().chain(rank).collect();
        ui.add_space(4.0);
        ui.add(Label::new(RichText::new(place.join(" · ")).weak()).truncate());
    };
    Sides::new().shrink_left().show(ui, title, |ui: &mut Ui| {
        if Icon::Cross.button(ui, "Close the card").clicked() {
            actions.push(Action::Command(Command::Deselect));
        }
        pane::steps(ui, state, actions);
        let mut offer = |name: &str, is_offered: bool, action: Action| {
            actions.extend(
                (is_offered && ui.add(Button::new(name).frame_when_inactive(false)).clicked()).then_some(action),
            );
        };
        offer("List", state.tab() != Some(Tab::Problems), Action::Show(Some(Tab::Problems)));
        offer("Inspect", state.selection.as_ref().is_some_and(|it| it.box_address().is_some()), Action::Inspect);
    });
}
