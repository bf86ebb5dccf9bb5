//! A lens at the pointer. What it shows is drawn afresh at its own resolution.

use eframe::egui::{Color32, CursorIcon, Painter, Pos2, Rect, Response, Shadow, StrokeKind, Ui, Vec2, vec2};

use super::State;
use crate::window::{
    document::{DocumentView, PageLayout, Xy, xy},
    tiles::{DARK_PAPER, PageSite, Tiles, WantedPage},
    widgets::{placement::Placement, theme::Palette},
};

const SIZE: Vec2 = vec2(360.0, 220.0);
const POWER: f64 = 3.0;
/// Of the pages under the magnifier, with 1 for 100%.
const MIN_SCALE: f64 = 2.0;
const MAX_SCALE: f64 = 64.0;

impl State {
    pub fn magnifier(&self, ui: &Ui, view: DocumentView, page_area: &Response, tiles: &mut Tiles) {
        let is_held = page_area.is_pointer_button_down_on() && ui.input(|input| input.pointer.secondary_down());
        let pointer =
            page_area.interact_pointer_pos().or(page_area.hover_pos()).filter(|_| is_held || self.is_magnifying);
        let Some(pointer) = pointer else { return };
        ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
        let (palette, layout) = (Palette::of(ui), view.layout());
        let (frame, painter) = (Rect::from_center_size(pointer.round(), SIZE), ui.painter_at(page_area.rect));
        painter.add(Shadow { offset: [0, 4], blur: 16, spread: 0, color: palette.shadow }.as_shape(frame, 0));
        painter.rect_filled(frame, 0, palette.backdrop);
        let magnifier = Magnifier {
            painter: painter.with_clip_rect(frame),
            magnified: PageLayout::new(
                layout.grid,
                layout.viewport,
                (layout.scale * POWER).clamp(MIN_SCALE, MAX_SCALE),
            ),
            frame,
            view,
        };
        let in_viewport = to_xy(pointer) - to_xy(page_area.rect.min);
        for index in layout.pages_within(0.0) {
            let spot = in_viewport - layout.page_corner(index);
            let centre = [spot.x / layout.page_size(index).x, spot.y / layout.page_size(index).y];
            magnifier.show_page(index, centre, tiles);
        }
        painter.rect_stroke(frame, 2, (1.5, palette.weak), StrokeKind::Outside);
    }
}

fn to_xy(point: Pos2) -> Xy {
    xy(point.x.into(), point.y.into())
}

struct Magnifier<'a> {
    painter: Painter,
    magnified: PageLayout<'a>,
    frame: Rect,
    view: DocumentView<'a>,
}

impl Magnifier<'_> {
    /// `centre` is the spot under the pointer, in fractions of the page's place.
    fn show_page(&self, index: usize, centre: [f64; 2], tiles: &mut Tiles) {
        let (size, density) = (self.magnified.page_size(index), self.magnified.viewport.pixels_per_point);
        let snap = |points: f64| (points * density).round() / density;
        let corner = to_xy(self.frame.center()) - xy(centre[0] * size.x, centre[1] * size.y);
        let placement = Placement {
            corner: xy(snap(corner.x), snap(corner.y)),
            orientation: self.magnified.orientation(index, self.view.document.rotation(index)),
        };
        let paper = placement.paper().intersect(self.frame);
        if !paper.is_positive() {
            return;
        }
        let part = |rect: Rect| placement.part([rect.min, rect.max].map(to_xy));
        let parts = [part(self.frame), part(self.frame.expand(SIZE.y))];
        let wanted_page: WantedPage =
            placement.wanted(self.view, index, PageSite::Magnifier(index), self.magnified.dpi(), parts);
        self.painter.rect_filled(paper, 0, if self.view.has_dark_pages { DARK_PAPER } else { Color32::WHITE });
        for (texture, part) in tiles.patches(&wanted_page) {
            placement.paint(&self.painter, texture, part);
        }
    }
}
