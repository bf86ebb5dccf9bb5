//! A lens at the pointer. What it shows is drawn afresh at its own resolution.

use eframe::egui::{Color32, CursorIcon, Painter, Pos2, Rect, Response, Shadow, StrokeKind, Ui, Vec2, vec2};

use crate::window::{
    model::{Document, Layout, Model, Xy, xy},
    tiles::{DARK_PAPER, Slot, Tiles, Wish},
    ui::{Placement, theme::Palette},
};

const SIZE: Vec2 = vec2(360.0, 220.0);
const POWER: f64 = 3.0;
/// Of the pages under the lens, with 1 for 100%.
const MIN_SCALE: f64 = 2.0;
const MAX_SCALE: f64 = 64.0;

pub fn show(ui: &Ui, model: &Model, desk: &Response, tiles: &mut Tiles) {
    let is_held = desk.is_pointer_button_down_on() && ui.input(|input| input.pointer.secondary_down());
    let pointer = desk.interact_pointer_pos().or(desk.hover_pos()).filter(|_| is_held || model.reading.is_magnifying);
    let Some((pointer, document)) = pointer.zip(model.document.as_ref()) else { return };
    ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
    let (palette, layout) = (Palette::of(ui), model.layout());
    let (frame, painter) = (Rect::from_center_size(pointer.round(), SIZE), ui.painter_at(desk.rect));
    painter.add(Shadow { offset: [0, 4], blur: 16, spread: 0, color: palette.shadow }.as_shape(frame, 0));
    painter.rect_filled(frame, 0, palette.desk);
    let lens = Lens {
        painter: painter.with_clip_rect(frame),
        magnified: Layout::new(layout.sheets, layout.viewport, (layout.scale * POWER).clamp(MIN_SCALE, MAX_SCALE)),
        frame,
        dark: model.settings.preferences.dark_pages,
    };
    let in_viewport = to_xy(pointer) - to_xy(desk.rect.min);
    for index in layout.pages_within(0.0) {
        let spot = in_viewport - layout.page_corner(index);
        let centre = [spot.x / layout.page_size.x, spot.y / layout.page_size.y];
        lens.show_page(document, index, model.navigation.rotation(index), centre, tiles);
    }
    painter.rect_stroke(frame, 2, (1.5, palette.weak), StrokeKind::Outside);
}

fn to_xy(point: Pos2) -> Xy {
    xy(point.x.into(), point.y.into())
}

struct Lens {
    painter: Painter,
    magnified: Layout,
    frame: Rect,
    dark: bool,
}

impl Lens {
    /// `centre` is the spot under the pointer, in fractions of the page's place.
    fn show_page(&self, document: &Document, index: usize, degrees: u16, centre: [f64; 2], tiles: &mut Tiles) {
        let (size, density) = (self.magnified.page_size, self.magnified.viewport.pixels_per_point);
        let snap = |points: f64| (points * density).round() / density;
        let corner = to_xy(self.frame.center()) - xy(centre[0] * size.x, centre[1] * size.y);
        let placement = Placement { corner: xy(snap(corner.x), snap(corner.y)), pose: self.magnified.pose(degrees) };
        let paper = placement.paper().intersect(self.frame);
        if !paper.is_positive() {
            return;
        }
        let part = |rect: Rect| placement.part([rect.min, rect.max].map(to_xy));
        let wish = Wish {
            slot: Slot::Lens(index),
            page: &document.pages()[index],
            fonts: document.font_edition,
            dark: self.dark,
            dpi: self.magnified.dpi() * placement.pose.scale,
            pixels: placement.pixels(density),
            inches: self.magnified.sheets.inches(),
            visible: part(self.frame),
            nearby: part(self.frame.expand(SIZE.y)),
        };
        self.painter.rect_filled(paper, 0, if self.dark { DARK_PAPER } else { Color32::WHITE });
        for (texture, part) in tiles.patches(&wish) {
            placement.paint(&self.painter, texture, part);
        }
    }
}
