//! A part of a page, drawn inside a pane or a popup.

use eframe::egui::{Color32, Painter, Rect, Role, Sense, StrokeKind, Ui, Vec2, WidgetInfo, vec2};
use quoin_boxes::units::POINTS_PER_INCH;
use quoin_live::PageSource;

use super::theme::Palette;
use crate::window::{
    document::DocumentView,
    tiles::{DARK_PAPER, PagePart, PageSite, Tiles, WHOLE_TEXTURE, WantedPage},
};

/// The screen's points to one of TeX's, for a part that is small enough.
const LARGEST_SCALE: f64 = 1.75;

/// Left, top, width and height.
type RectPt = [f64; 4];

pub struct Picture<'a> {
    pub site: PageSite,
    pub page: &'a PageSource,
    pub paper_pt: [f64; 2],
    pub part: RectPt,
    /// For those who cannot see it.
    pub name: &'a str,
}

impl Picture<'_> {
    /// That which a part will have in so much room.
    pub fn size_of(part: RectPt, room: Vec2) -> Vec2 {
        vec2(part[2] as f32, part[3] as f32) * scale_of(part, room) as f32
    }

    /// As large as `room` allows. Returns a painter for it, and the way from the paper to the screen.
    pub fn show(
        &self,
        ui: &mut Ui,
        room: Vec2,
        view: DocumentView,
        tiles: &mut Tiles,
    ) -> (Painter, impl Fn(RectPt) -> Rect + use<>) {
        let ([left, top, width, height], density): (RectPt, f32) = (self.part, ui.pixels_per_point());
        let scale: f64 = scale_of(self.part, room);
        let in_pixels = |pt: f64| (pt * scale * f64::from(density)).round();
        let on_screen = |lengths: [f64; 2]| Vec2::from(lengths.map(|pt: f64| in_pixels(pt) as f32)) / density;
        let (area, response) = ui.allocate_exact_size(on_screen([width, height]), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, self.name));
        let area: Rect = Rect::from_min_size((area.min * density).round() / density, area.size());
        let paper: Rect = Rect::from_min_size(area.min - on_screen([left, top]), on_screen(self.paper_pt));
        let dark: bool = view.has_dark_pages;
        ui.painter().rect(
            area,
            0,
            if dark { DARK_PAPER } else { Color32::WHITE },
            (1.0, Palette::of(ui).line),
            StrokeKind::Outside,
        );
        let [across, down]: [f64; 2] = self.paper_pt;
        let share = |[x, y]: [f64; 2]| [(x / across).clamp(0.0, 1.0), (y / down).clamp(0.0, 1.0)];
        let visible: PagePart = PagePart { min: share([left, top]), max: share([left + width, top + height]) };
        let wanted: WantedPage = WantedPage {
            slot: self.site,
            source: self.page,
            font_generation: view.document.font_generation,
            dark,
            dpi: scale * f64::from(density) * POINTS_PER_INCH,
            pixels: self.paper_pt.map(|pt: f64| in_pixels(pt).max(1.0) as u32),
            inches: self.paper_pt.map(|pt: f64| pt / POINTS_PER_INCH),
            visible,
            nearby: visible,
        };
        let point = move |[x, y]: [f64; 2]| paper.lerp_inside(vec2(x as f32, y as f32));
        let painter: Painter = ui.painter_at(area);
        for (texture, part) in tiles.patches(&wanted) {
            painter.image(texture, Rect::from_min_max(point(part.min), point(part.max)), WHOLE_TEXTURE, Color32::WHITE);
        }
        let placed = move |[x, y, wide, high]: RectPt| {
            Rect::from_two_pos(point([x / across, y / down]), point([(x + wide) / across, (y + high) / down]))
        };
        (painter, placed)
    }
}

fn scale_of([_, _, width, height]: RectPt, room: Vec2) -> f64 {
    LARGEST_SCALE.min(f64::from(room.x.max(1.0)) / width).min(f64::from(room.y.max(1.0)) / height)
}
