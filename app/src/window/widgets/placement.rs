//! A page on the screen, turned as it asks: in the page area, under the magnifier or as a thumbnail.

use eframe::egui::{Color32, Mesh, Painter, Pos2, Rect, TextureId, pos2};

use crate::window::{
    document::{DocumentView, Orientation, Xy, xy},
    tiles::{PagePart, PageSite, WHOLE_TEXTURE, WantedPage},
};

#[derive(Clone, Copy)]
pub struct Placement {
    /// Of the page's place, in the window. It is on a whole pixel, so that a tile's pixels are the screen's.
    pub corner: Xy,
    pub orientation: Orientation,
}

impl Placement {
    /// `point` is from the top left corner of the page before it is turned.
    pub fn point(&self, point: Xy) -> Pos2 {
        let Xy { x, y } = self.corner + self.orientation.turn(point);
        pos2(x as f32, y as f32)
    }

    fn at_fraction(&self, [x, y]: [f64; 2]) -> Pos2 {
        self.point(xy(x * self.orientation.size.x, y * self.orientation.size.y))
    }

    /// As much of it as is shown.
    pub fn paper(&self) -> Rect {
        let on_screen = |Xy { x, y }: Xy| pos2(x as f32, y as f32);
        match self.orientation.cropped_to {
            Some(size) => Rect::from_min_max(on_screen(self.corner), on_screen(self.corner + size)),
            None => Rect::from_two_pos(self.at_fraction([0.0; 2]), self.at_fraction([1.0; 2])),
        }
    }

    /// What lies between two opposite corners in the window.
    pub fn part(&self, corners: [Xy; 2]) -> PagePart {
        let [one, other] = corners.map(|point| self.orientation.turn_back(point - self.corner));
        let fraction = |x: f64, y: f64| [x / self.orientation.size.x, y / self.orientation.size.y];
        PagePart {
            min: fraction(one.x.min(other.x), one.y.min(other.y)),
            max: fraction(one.x.max(other.x), one.y.max(other.y)),
        }
    }

    /// Before it is turned.
    pub fn pixels(&self, pixels_per_point: f64) -> [u32; 2] {
        [self.orientation.size.x, self.orientation.size.y].map(|points| (points * pixels_per_point).round() as u32)
    }

    /// For the pages of `view`, at this resolution.
    pub fn wanted<'a>(
        &self,
        view: DocumentView<'a>,
        page: usize,
        slot: PageSite,
        dpi: f64,
        [visible, nearby]: [PagePart; 2],
    ) -> WantedPage<'a> {
        WantedPage {
            slot,
            source: &view.pages()[page],
            font_generation: view.document.font_generation,
            dark: view.has_dark_pages,
            dpi: dpi * self.orientation.scale,
            pixels: self.pixels(view.viewport.pixels_per_point),
            inches: view.document.sizes().of(page),
            visible,
            nearby,
        }
    }

    pub fn paint(&self, painter: &Painter, texture: TextureId, PagePart { min, max }: PagePart) {
        let mut mesh = Mesh::with_texture(texture);
        mesh.add_rect_with_uv(WHOLE_TEXTURE, WHOLE_TEXTURE, Color32::WHITE);
        for vertex in &mut mesh.vertices {
            let edge = |axis: usize| if vertex.uv[axis] == 0.0 { min[axis] } else { max[axis] };
            vertex.pos = self.at_fraction([edge(0), edge(1)]);
        }
        painter.with_clip_rect(self.paper()).add(mesh);
    }
}
