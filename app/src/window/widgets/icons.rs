//! Icons, drawn as lines so that they are sharp at any scale and need no font.

use eframe::egui::{Color32, Painter, Pos2, Response, Role, Sense, Stroke, Ui, Vec2, WidgetInfo, vec2};

use super::theme::RADIUS;

#[derive(Clone, Copy)]
pub enum Icon {
    Up,
    Down,
    Left,
    Right,
    Minus,
    Plus,
    Check,
    Cross,
}

impl Icon {
    fn lines(self) -> &'static [&'static [[f32; 2]]] {
        match self {
            Icon::Up => &[&[[-5.0, 2.5], [0.0, -2.5], [5.0, 2.5]]],
            Icon::Down => &[&[[-5.0, -2.5], [0.0, 2.5], [5.0, -2.5]]],
            Icon::Left => &[&[[2.5, -5.0], [-2.5, 0.0], [2.5, 5.0]]],
            Icon::Right => &[&[[-2.5, -5.0], [2.5, 0.0], [-2.5, 5.0]]],
            Icon::Minus => &[&[[-5.5, 0.0], [5.5, 0.0]]],
            Icon::Plus => &[&[[-5.5, 0.0], [5.5, 0.0]], &[[0.0, -5.5], [0.0, 5.5]]],
            Icon::Check => &[&[[-4.5, 0.0], [-1.5, 3.5], [4.5, -4.0]]],
            Icon::Cross => &[&[[-4.0, -4.0], [4.0, 4.0]], &[[-4.0, 4.0], [4.0, -4.0]]],
        }
    }

    pub fn paint(self, painter: &Painter, centre: Pos2, colour: Color32) {
        let centre = centre.floor() + Vec2::splat(0.5);
        for line in self.lines() {
            painter.line(line.iter().map(|&[x, y]| centre + vec2(x, y)).collect(), Stroke::new(1.3, colour));
        }
    }

    /// `name` is what a screen reader calls it.
    pub fn button(self, ui: &mut Ui, name: &str) -> Response {
        let (rect, response) = ui.allocate_exact_size(Vec2::splat(ui.spacing().interact_size.y), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, ui.is_enabled(), name));
        let visuals = ui.style().interact(&response);
        if response.hovered() || response.has_focus() {
            ui.painter().rect_filled(rect, RADIUS, visuals.weak_bg_fill);
        }
        self.paint(ui.painter(), rect.center(), visuals.text_color());
        response
    }
}
