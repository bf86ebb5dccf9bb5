//! The pages, and the pointer's ways of moving among them.

use eframe::egui::{
    CentralPanel, CursorIcon, Frame, Painter, Panel, PointerButton, Rect, Response, Role, Sense, Ui, Vec2, WidgetInfo,
};

use super::{
    placed_page::{LOOK_AHEAD, PlacedPage},
    scrollbar,
};
use crate::window::{
    document::{DocumentView, OpenDocument, PageLayout, Viewport, Xy, xy},
    features::navigation::LinkUse,
    shell::{
        command::Command,
        model::{Action, Model},
    },
    tiles::{PageSite, Tiles},
    widgets::{page_on_screen::PageOnScreen, theme::Palette},
};

/// The least that a half of a split view takes.
const LEAST_HALF: f32 = 96.0;

/// A split view has its halves side by side if each is then wide enough to read.
pub fn show(ui: &mut Ui, model: &Model, view: DocumentView, tiles: &mut Tiles, actions: &mut Vec<Action>) {
    let Some((split, other)) = model.split.as_ref().zip(model.other_view()) else {
        return ViewOfPages { model, view, site: PageSite::PageArea, is_active: true }.show(ui, tiles, actions);
    };
    let mut is_entered: bool = false;
    let mut half = |ui: &mut Ui, is_first: bool| {
        let site: fn(usize) -> PageSite = if is_first { PageSite::PageArea } else { PageSite::SecondHalf };
        let (area, mut own): (Rect, Vec<Action>) = (ui.max_rect(), Vec::new());
        ui.take_available_space();
        if is_first != split.is_first {
            ViewOfPages { model, view, site, is_active: true }.show(ui, tiles, actions);
            ui.painter().rect_filled(area.with_max_y(area.top() + 2.0), 0, Palette::of(ui).accent);
            return;
        }
        ViewOfPages { model, view: other, site, is_active: false }.show(ui, tiles, &mut own);
        actions.extend(own.into_iter().map(|action: Action| Action::InOtherHalf(action.into())));
        let is_used: bool =
            ui.input(|input| input.pointer.any_pressed() || input.zoom_delta() != 1.0 || input.is_scrolling());
        is_entered |= is_used && ui.rect_contains_pointer(area);
    };
    let size: Vec2 = ui.available_size();
    let (panel, length): (Panel, f32) = match model.is_compact() || size.x < size.y {
        true => (Panel::bottom("lower half"), size.y),
        false => (Panel::right("right half"), size.x),
    };
    let panel: Panel =
        panel.resizable(true).default_size(length / 2.0).size_range(LEAST_HALF..=(length - LEAST_HALF).max(LEAST_HALF));
    panel.frame(Frame::new()).show(ui, |ui: &mut Ui| half(ui, false));
    CentralPanel::default().frame(Frame::new()).show(ui, |ui: &mut Ui| half(ui, true));
    actions.extend(is_entered.then_some(Command::SwitchHalf.into()));
}

/// The page area, or one half of it.
struct ViewOfPages<'a> {
    model: &'a Model,
    view: DocumentView<'a>,
    site: fn(usize) -> PageSite,
    is_active: bool,
}

impl ViewOfPages<'_> {
    fn show(&self, ui: &mut Ui, tiles: &mut Tiles, actions: &mut Vec<Action>) {
        let (model, document): (&Model, &OpenDocument) = (self.model, self.view.document);
        let (rect, track) = ui.max_rect().split_left_right_at_x(ui.max_rect().right() - scrollbar::THICKNESS);
        let viewport = Viewport { size: to_xy(rect.size()), pixels_per_point: ui.pixels_per_point().into() };
        if viewport != self.view.viewport {
            actions.push(Action::Resize(viewport));
        }
        let view: DocumentView = DocumentView { viewport, ..self.view };
        let layout: PageLayout = view.layout();
        let target = scrollbar::clear_of_dividers(ui, rect);
        let response = ui.interact(target, ui.scope_id().with("pages"), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| {
            WidgetInfo::labeled(Role::Document, true, if self.is_active { "Pages" } else { "Other half" })
        });
        follow_pointer(ui, &response, model.reading.takes_drag() || model.measuring.has_tool(), actions);
        actions
            .extend(self.is_active.then(|| model.reading.follow_pointer(ui, &response)).flatten().map(Action::Reading));

        let painter = ui.painter_at(rect);
        let placed = |index: usize| PlacedPage::new(&layout, index, document.rotation(index), rect.min);
        layout
            .pages_within(LOOK_AHEAD)
            .for_each(|index: usize| placed(index).paint(ui, &painter, view, (self.site)(index), tiles));
        let mut problem_box: Option<Rect> = None;
        for placed in layout.pages_within(0.0).map(placed) {
            let painter: Painter = painter.with_clip_rect(placed.territory());
            if painter.clip_rect().is_positive() {
                let page: PageOnScreen = placed.on_screen(view, &painter, &response);
                over_page(ui, model, view, &page, tiles, actions);
                problem_box = problem_box.or(model.problems.box_on(&page));
            }
        }
        model.reading.magnifier(ui, view, &response, tiles);
        scrollbar::show(ui, track, 1, &layout, actions);
        model.changes.on_scroll_bar(ui, track, view);
        model.problems.on_scroll_bar(ui, track, &layout);
        scrollbar::show(ui, rect.with_min_y(rect.bottom() - scrollbar::THICKNESS), 0, &layout, actions);
        if self.is_active {
            actions.extend(model.problems.card(ui, view, rect, problem_box, tiles).into_iter().map(Action::Problems));
        }
    }
}

/// Each feature draws over those before it.
fn over_page(
    ui: &Ui,
    model: &Model,
    view: DocumentView,
    page: &PageOnScreen,
    tiles: &mut Tiles,
    actions: &mut Vec<Action>,
) {
    model.changes.over_page(ui, view, page);
    if !model.measuring.has_tool() {
        actions.extend(model.reading.over_page(ui, view, page).into_iter().map(Action::Reading));
        let mut usage: LinkUse = LinkUse::Inspecting;
        if !model.inspector.settings.open {
            let (has_popup, action) =
                model.popups.over_page(ui, view, page, model.navigation.pointed_link(ui, view, page), tiles);
            actions.extend(action.map(Action::Popups));
            usage = if has_popup { LinkUse::Previewing } else { LinkUse::Reading };
        }
        actions.extend(model.navigation.over_page(ui, view, page, usage).map(Action::Navigation));
        let problem_box: Option<&[u32]> = model.problems.highlighted_box(page.index);
        actions.extend(model.inspector.over_page(ui, view, page, problem_box).map(Action::Inspector));
    }
    actions.extend(model.problems.over_page(ui, view, page).into_iter().map(Action::Problems));
    actions.extend(model.sync.over_page(ui, page).map(Action::Sync));
    actions.extend(model.measuring.over_page(ui, view, page).into_iter().map(Action::Measuring));
}

fn to_xy(vector: Vec2) -> Xy {
    xy(vector.x.into(), vector.y.into())
}

fn follow_pointer(ui: &Ui, response: &Response, is_drag_taken: bool, actions: &mut Vec<Action>) {
    let mut moved = Vec2::ZERO;
    if response.dragged_by(PointerButton::Middle) || response.dragged_by(PointerButton::Primary) && !is_drag_taken {
        moved = response.drag_delta();
        ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
    }
    if ui.rect_contains_pointer(ui.max_rect()) {
        let (scroll, zoom, pointer) =
            ui.input(|input| (input.smooth_scroll_delta(), input.zoom_delta(), input.pointer.hover_pos()));
        moved += scroll;
        if let Some(pointer) = pointer.filter(|_| zoom != 1.0) {
            actions.push(Action::ZoomBy { factor: zoom.into(), anchor: to_xy(pointer - response.rect.min) });
        }
    }
    if moved != Vec2::ZERO {
        actions.push(Action::Scroll(to_xy(-moved)));
    }
}
