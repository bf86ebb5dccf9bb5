//! Paints one page of the page area.

use eframe::egui::{Align2, Color32, Painter, Pos2, Rect, Response, Shadow, StrokeKind, TextStyle, Ui, vec2};
use quoin_boxes::units::POINTS_PER_INCH;

use crate::window::{
    document::{DocumentView, GAP, Overhang, PageLayout, Xy, xy},
    tiles::{DARK_PAPER, PagePart, PageSite, Patch, Tiles, WantedPage},
    widgets::{page_on_screen::PageOnScreen, placement::Placement, theme::Palette},
};

/// How far above and below the viewport tiles are drawn ahead, in points.
pub const LOOK_AHEAD: f64 = 400.0;

/// One page's place on the screen.
pub struct PlacedPage<'a> {
    layout: &'a PageLayout<'a>,
    index: usize,
    placement: Placement,
    viewport_corner: Xy,
}

impl<'a> PlacedPage<'a> {
    pub fn new(layout: &'a PageLayout<'a>, index: usize, degrees: u16, viewport_corner: Pos2) -> PlacedPage<'a> {
        let viewport_corner = xy(viewport_corner.x.into(), viewport_corner.y.into());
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

    fn wanted_page<'d>(&self, view: DocumentView<'d>, site: PageSite) -> WantedPage<'d> {
        self.placement.wanted(
            view,
            self.index,
            site,
            self.layout.dpi(),
            [0.0, LOOK_AHEAD].map(|it: f64| self.part_within(it)),
        )
    }

    pub fn paint(&self, ui: &Ui, painter: &Painter, view: DocumentView, site: PageSite, tiles: &mut Tiles) {
        let patches: Vec<Patch> = tiles.patches(&self.wanted_page(view, site));
        if let Some(overhang) =
            view.overhang.filter(|it: &Overhang| it.page == self.index && !view.document.is_outdated(it.page))
        {
            self.paint_overhang(ui, &painter.with_clip_rect(self.territory()), overhang, view, tiles);
        }
        self.paint_paper(ui, painter, view.has_dark_pages);
        patches.into_iter().for_each(|(texture, part)| self.placement.paint(painter, texture, part));
        if view.document.is_stale(self.index) {
            self.mark_stale(ui, painter);
        }
    }

    pub fn on_screen<'p>(&self, view: DocumentView, painter: &'p Painter, response: &'p Response) -> PageOnScreen<'p> {
        PageOnScreen {
            index: self.index,
            painter,
            response,
            rect: self.placement.paper(),
            scale: self.layout.points_per_pt() * self.placement.orientation.scale,
            dark: view.has_dark_pages,
            is_outdated: view.document.is_outdated(self.index),
            placement: self.placement,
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
    pub fn territory(&self) -> Rect {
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
        let (dpi, density): (f64, f64) =
            (self.layout.dpi() * self.placement.orientation.scale, self.layout.viewport.pixels_per_point);
        let [left, top, right, bottom]: [f64; 4] =
            overhang.edges_pt.map(|pt: f64| (pt / POINTS_PER_INCH * dpi).round());
        let size: [f64; 2] = [right - left, bottom - top].map(|pixels: f64| pixels.max(1.0));
        let (corner, extent): (Xy, Xy) = (xy(left / density, top / density), xy(size[0] / density, size[1] / density));
        let placement: Placement =
            Placement { orientation: self.placement.orientation.of_part(corner, extent), ..self.placement };
        let slip: PlacedPage = PlacedPage { placement, ..*self };
        let wanted: WantedPage = WantedPage {
            inches: size.map(|pixels: f64| pixels / dpi),
            ..slip.wanted_page(view, PageSite::Overhang([left as i32, top as i32]))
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
