//! The pages, and the pointer's ways of moving among them.

use eframe::egui::{
    Align2, Color32, CursorIcon, Painter, PointerButton, Pos2, Rect, Response, Role, Sense, Shadow, StrokeKind,
    TextStyle, Ui, Vec2, WidgetInfo, vec2,
};
use quoin_boxes::units::POINTS_PER_INCH;

use super::scrollbar;
use crate::window::{
    document::{DocumentView, GAP, OpenDocument, Overhang, PageLayout, Viewport, Xy, xy},
    shell::model::{Action, Model},
    tiles::{DARK_PAPER, PagePart, PageSite, Tiles, WantedPage},
    widgets::{page_on_screen::PageOnScreen, placement::Placement, theme::Palette},
};

/// How far above and below the viewport tiles are drawn ahead, in points.
const LOOK_AHEAD: f64 = 400.0;

pub fn show(ui: &mut Ui, model: &Model, view: DocumentView, tiles: &mut Tiles, actions: &mut Vec<Action>) {
    let document: &OpenDocument = view.document;
    let (rect, track) = ui.max_rect().split_left_right_at_x(ui.max_rect().right() - scrollbar::THICKNESS);
    let viewport = Viewport { size: to_xy(rect.size()), pixels_per_point: ui.pixels_per_point().into() };
    if viewport != model.viewport {
        actions.push(Action::Resize(viewport));
    }
    let layout = document.view.layout(view.grid(), viewport);
    let target = scrollbar::clear_of_dividers(ui, rect);
    let response = ui.interact(target, ui.scope_id().with("pages"), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Document, true, "Pages"));
    follow_pointer(ui, &response, model.reading.takes_drag(), actions);
    actions.extend(model.reading.follow_pointer(ui, &response).map(Action::Reading));

    let painter = ui.painter_at(rect);
    let dark = view.has_dark_pages;
    for index in layout.pages_within(LOOK_AHEAD) {
        let placed = PlacedPage::new(&layout, index, document.rotation(index), rect.min);
        let patches = tiles.patches(&placed.wanted_page(document, dark));
        if let Some(overhang) = view.overhang.filter(|it: &Overhang| it.page == index && !document.is_outdated(index)) {
            placed.paint_overhang(ui, &painter.with_clip_rect(placed.territory()), overhang, view, tiles);
        }
        placed.paint_paper(ui, &painter, dark);
        for (texture, part) in patches {
            placed.placement.paint(&painter, texture, part);
        }
        if document.is_stale(index) {
            placed.mark_stale(ui, &painter);
        }
    }
    for index in layout.pages_within(0.0) {
        let placed = PlacedPage::new(&layout, index, document.rotation(index), rect.min);
        let painter: Painter = painter.with_clip_rect(placed.territory());
        if !painter.clip_rect().is_positive() {
            continue;
        }
        let page = PageOnScreen {
            index,
            painter: &painter,
            response: &response,
            rect: placed.placement.paper(),
            scale: layout.points_per_pt() * placed.placement.orientation.scale,
            dark,
            is_outdated: document.is_outdated(index),
            placement: placed.placement,
        };
        over_page(ui, model, view, &page, actions);
    }
    model.reading.magnifier(ui, view, &response, tiles);
    scrollbar::show(ui, track, 1, &layout, actions);
    model.problems.on_scroll_bar(ui, track, &layout);
    scrollbar::show(ui, rect.with_min_y(rect.bottom() - scrollbar::THICKNESS), 0, &layout, actions);
}

/// Each feature draws over those before it.
fn over_page(ui: &Ui, model: &Model, view: DocumentView, page: &PageOnScreen, actions: &mut Vec<Action>) {
    let (is_inspecting, problem_box): (bool, Option<&[u32]>) =
        (model.inspector.settings.open, model.problems.highlighted_box(page.index));
    actions.extend(model.reading.over_page(ui, view, page).into_iter().map(Action::Reading));
    actions.extend(model.navigation.over_page(ui, view, page, is_inspecting).map(Action::Navigation));
    actions.extend(model.inspector.over_page(ui, view, page, problem_box).map(Action::Inspector));
    actions.extend(model.problems.over_page(ui, view, page).into_iter().map(Action::Problems));
    actions.extend(model.sync.over_page(ui, page).map(Action::Sync));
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

/// One page's place on the screen.
struct PlacedPage<'a> {
    layout: &'a PageLayout<'a>,
    index: usize,
    placement: Placement,
    viewport_corner: Xy,
}

impl<'a> PlacedPage<'a> {
    fn new(layout: &'a PageLayout<'a>, index: usize, degrees: u16, viewport_corner: Pos2) -> PlacedPage<'a> {
        let viewport_corner = to_xy(viewport_corner.to_vec2());
        let (corner, density) = (viewport_corner + layout.page_corner(index), layout.viewport.pixels_per_point);
        let snap = |points: f64| (points * density).round() / density;
        let placement =
            Placement { corner: xy(snap(corner.x), snap(corner.y)), orientation: layout.orientation(index, degrees) };
        PlacedPage { layout, index, placement, viewport_corner }
    }

    /// The viewport, made taller by `margin` at both ends.
    fn part_within(&self, margin: f64) -> PagePart {
        let (start, margin) = (self.viewport_corner, xy(0.0, margin));
        self.placement.part([start - margin, start + self.layout.viewport.size + margin])
    }

    fn wanted_page<'d>(&self, document: &'d OpenDocument, dark: bool) -> WantedPage<'d> {
        WantedPage {
            slot: PageSite::PageArea(self.index),
            source: &document.pages()[self.index],
            font_generation: document.font_generation,
            dark,
            dpi: self.layout.dpi() * self.placement.orientation.scale,
            pixels: self.placement.pixels(self.layout.viewport.pixels_per_point),
            inches: document.sizes().of(self.index),
            visible: self.part_within(0.0),
            nearby: self.part_within(LOOK_AHEAD),
        }
    }

    /// The paper, cut off a little beyond the viewport so that its coordinates stay small.
    fn rect(&self, painter: &Painter) -> Rect {
        self.placement.paper().intersect(painter.clip_rect().expand(32.0))
    }

    fn paint_paper(&self, ui: &Ui, painter: &Painter, dark: bool) {
        let rect = self.rect(painter);
        if rect.is_positive() {
            let shadow = Shadow { offset: [0, 1], blur: 6, spread: 0, color: Palette::of(ui).shadow };
            painter.add(shadow.as_shape(rect, 0));
            painter.rect_filled(rect, 0, if dark { DARK_PAPER } else { Color32::WHITE });
        }
    }

    /// Where marks on the page may be drawn: anywhere but over another page.
    fn territory(&self) -> Rect {
        let (paper, room): (Rect, Xy) = (self.placement.paper(), self.layout.room_beside(self.index));
        let near: Rect = paper.with_max_x(paper.right() + room.x as f32).with_max_y(paper.bottom() + room.y as f32);
        let near: Rect = near.expand(GAP as f32 / 2.0);
        match (self.layout.grid.columns(), self.index % 2) {
            (1, _) => near.with_min_x(f32::NEG_INFINITY).with_max_x(f32::INFINITY),
            (_, 0) => near.with_max_x(f32::INFINITY),
            _ => near.with_min_x(f32::NEG_INFINITY),
        }
    }

    /// Draws what runs off the paper on a slip that lies under it, and is dimmer.
    fn paint_overhang(&self, ui: &Ui, painter: &Painter, overhang: Overhang, view: DocumentView, tiles: &mut Tiles) {
        let (whole, density): (WantedPage, f64) =
            (self.wanted_page(view.document, view.has_dark_pages), self.layout.viewport.pixels_per_point);
        let [left, top, right, bottom]: [f64; 4] =
            overhang.edges_pt.map(|pt: f64| (pt / POINTS_PER_INCH * whole.dpi).round());
        let size: [f64; 2] = [right - left, bottom - top].map(|pixels: f64| pixels.max(1.0));
        let (corner, extent): (Xy, Xy) = (xy(left / density, top / density), xy(size[0] / density, size[1] / density));
        let placement: Placement =
            Placement { orientation: self.placement.orientation.of_part(corner, extent), ..self.placement };
        let slip: PlacedPage = PlacedPage { placement, ..*self };
        let wanted: WantedPage = WantedPage {
            slot: PageSite::Overhang([left as i32, top as i32]),
            inches: size.map(|pixels: f64| pixels / whole.dpi),
            ..slip.wanted_page(view.document, view.has_dark_pages)
        };
        slip.paint_paper(ui, painter, view.has_dark_pages);
        tiles.patches(&wanted).into_iter().for_each(|(texture, part)| placement.paint(painter, texture, part));
        painter.rect_filled(slip.rect(painter), 0, Palette::of(ui).backdrop.gamma_multiply(0.25));
    }

    fn mark_stale(&self, ui: &Ui, painter: &Painter) {
        let (palette, rect) = (Palette::of(ui), self.rect(painter));
        let visible = rect.intersect(painter.clip_rect());
        if !visible.is_positive() {
            return;
        }
        painter.rect_filled(rect, 0, palette.backdrop.gamma_multiply(0.3));
        painter.rect_stroke(rect, 0, (1.0, palette.warning), StrokeKind::Outside);
        let tag = Align2::RIGHT_TOP.align_size_within_rect(vec2(52.0, 24.0), visible.shrink(8.0));
        if visible.contains_rect(tag.expand(4.0)) {
            painter.rect_filled(tag, 12, palette.warning);
            let font = TextStyle::Small.resolve(ui.style());
            painter.text(tag.center(), Align2::CENTER_CENTER, "Stale", font, palette.on_accent);
        }
    }
}
