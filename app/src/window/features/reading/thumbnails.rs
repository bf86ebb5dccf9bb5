//! A column of small pages. Only those in view are laid out and drawn.

use eframe::egui::{
    Align2, Color32, Id, Role, ScrollArea, Sense, StrokeKind, TextStyle, Ui, Vec2, WidgetInfo, emath::GuiRounding,
    pos2, vec2,
};

use super::{Action, State};
use crate::window::{
    document::{DocumentView, OpenDocument, Orientation, xy},
    tiles::{DARK_PAPER, PagePart, PageSite, Tiles, WantedPage},
    widgets::{
        placement::Placement,
        theme::{Palette, RADIUS},
    },
};

/// The room for a page.
const LARGEST: Vec2 = vec2(96.0, 144.0);
/// A rule is never thinner than a pixel, which at this size is a black bar.
const OVERSAMPLING: u32 = 2;
const ABOVE: f32 = 12.0;
const CAPTION_HEIGHT: f32 = 28.0;

impl State {
    /// Fills a sidebar.
    pub fn thumbnails(&self, ui: &mut Ui, view: DocumentView, tiles: &mut Tiles) -> Vec<Action> {
        let column = ThumbnailColumn::new(view, ui.pixels_per_point());
        let mut area = ScrollArea::vertical().auto_shrink(false);
        // The column follows the page being read, and is otherwise free to be scrolled.
        let id = Id::unique("thumbnails followed");
        let (followed, offset) = ui.data(|data| data.get_temp::<(usize, f32)>(id)).unwrap_or((usize::MAX, 0.0));
        if followed != column.current {
            let top = column.current as f32 * column.row_height();
            let least = top + column.row_height() - ui.available_height();
            area = area.vertical_scroll_offset(offset.max(least).min(top));
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        let output = area.show_rows(ui, column.row_height(), view.pages().len(), |ui, pages| {
            pages.filter(|&page| column.row(ui, page, tiles)).map(Action::GoTo).collect()
        });
        ui.data_mut(|data| data.insert_temp(id, (column.current, output.state.clamped_offset().y)));
        output.inner
    }
}

struct ThumbnailColumn<'a> {
    document: &'a OpenDocument,
    current: usize,
    dark: bool,
    density: f32,
    /// The room that the document's pages take.
    height: f32,
}

impl<'a> ThumbnailColumn<'a> {
    fn new(view: DocumentView<'a>, density: f32) -> ThumbnailColumn<'a> {
        let height: f32 = (LARGEST.x * view.document.sizes().greatest_aspect() as f32).min(LARGEST.y);
        let dark = view.has_dark_pages;
        ThumbnailColumn { document: view.document, current: view.current_page(), dark, density, height }
    }

    /// The resolution at which a page fills its room, and its pixels then.
    fn resolution(&self, page: usize) -> (f64, [u32; 2]) {
        let inches: [f64; 2] = self.document.sizes().of(page);
        let dpi: f64 =
            f64::from(self.density) * (f64::from(LARGEST.x) / inches[0]).min(f64::from(LARGEST.y) / inches[1]);
        (dpi, inches.map(|inches: f64| ((inches * dpi).round() as u32).max(1)))
    }

    fn row_height(&self) -> f32 {
        ABOVE + self.height.ceil() + CAPTION_HEIGHT
    }

    /// Whether it was clicked.
    fn row(&self, ui: &mut Ui, page: usize, tiles: &mut Tiles) -> bool {
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), self.row_height()), Sense::click());
        let name: String = self.document.names().of(page);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Thumbnail of page {name}")));
        let (palette, painter, is_current) = (Palette::of(ui), ui.painter(), page == self.current);
        if response.hovered() || response.has_focus() {
            painter.rect_filled(rect.shrink2(vec2(12.0, 2.0)), RADIUS, palette.hover);
        }
        let (dpi, pixels): (f64, [u32; 2]) = self.resolution(page);
        let shown_height: f32 = (self.document.sizes().height_of(page) * dpi) as f32 / self.density;
        let size: Vec2 = Vec2::from(pixels.map(|pixels: u32| pixels as f32 / self.density));
        let corner = pos2(rect.center().x - size.x / 2.0, rect.top() + ABOVE + (self.height - shown_height) / 2.0);
        let (corner, place) = (corner.round_to_pixels(ui.pixels_per_point()), xy(size.x.into(), size.y.into()));
        let orientation = Orientation::new(place, self.document.rotation(page), ui.pixels_per_point().into());
        let placement = Placement { corner: xy(corner.x.into(), corner.y.into()), orientation };
        let paper = placement.paper();
        painter.rect_filled(paper, 0, if self.dark { DARK_PAPER } else { Color32::WHITE });
        for (texture, part) in tiles.patches(&self.wanted_page(page)) {
            placement.paint(painter, texture, part);
        }
        let outline = if is_current { (2.0, palette.accent) } else { (1.0, palette.line) };
        painter.rect_stroke(paper, 0, outline, StrokeKind::Outside);
        let middle = paper.center_bottom() + vec2(0.0, CAPTION_HEIGHT / 2.0);
        let colour = if is_current { palette.accent } else { palette.weak };
        painter.text(middle, Align2::CENTER_CENTER, name, TextStyle::Small.resolve(ui.style()), colour);
        response.clicked()
    }

    fn wanted_page(&self, page: usize) -> WantedPage<'a> {
        let whole = PagePart { min: [0.0; 2], max: [1.0; 2] };
        let (dpi, pixels): (f64, [u32; 2]) = self.resolution(page);
        WantedPage {
            slot: PageSite::Thumbnail(page),
            source: &self.document.pages()[page],
            font_generation: self.document.font_generation,
            dark: self.dark,
            dpi: dpi * f64::from(OVERSAMPLING),
            pixels: pixels.map(|pixels| pixels * OVERSAMPLING),
            inches: self.document.sizes().of(page),
            visible: whole,
            nearby: whole,
        }
    }
}
