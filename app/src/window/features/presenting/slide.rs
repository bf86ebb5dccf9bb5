//! A page that is made to fill a rectangle, and the audience's screen.

use std::time::Duration;

use eframe::egui::{Color32, CursorIcon, Painter, Rect, Response, Role, Sense, Ui, WidgetInfo};
use memchr::memmem;
use quoin_boxes::units::POINTS_PER_INCH;
use quoin_live::{Snapshot, Source};
use quoin_project::text::is_comment;

use super::{Action, Cover, Talk, laser::Dot};
use crate::window::{
    document::{Crop, DocumentView, Orientation, Xy, xy},
    tiles::{PagePart, PageSite, Patch, Tiles},
    widgets::{page_on_screen::PageOnScreen, placement::Placement},
};

const SECOND_SCREEN: &str = "show notes on second screen";
/// A pointer that rests for so many seconds is hidden from the audience.
const POINTER_SECONDS: f32 = 2.0;
const NOTHING: PagePart = PagePart { min: [0.0; 2], max: [0.0; 2] };

/// Lets other features act on a slide. Says whether one of them has taken the click.
pub type OverSlide<'a> = &'a mut dyn FnMut(&Ui, &PageOnScreen) -> bool;

#[derive(Clone, Copy, Debug)]
pub enum Side {
    Left,
    Top,
    Right,
    Bottom,
}

impl Side {
    /// Where beamer prints the notes, if the document asks for a second screen.
    pub fn of_notes(snapshot: &Snapshot) -> Option<Side> {
        let is_own = |source: &&Source| !source.name.rsplit('/').next().unwrap_or_default().starts_with("beamer");
        snapshot.sources.iter().map(|(_, source)| source).filter(is_own).find_map(|source: &Source| {
            let at: usize =
                memmem::find_iter(&source.bytes, SECOND_SCREEN).find(|&at: &usize| !is_comment(&source.bytes, at))?;
            let rest: &[u8] = source.bytes[at + SECOND_SCREEN.len()..].trim_ascii_start();
            Some(match rest.strip_prefix(b"=").unwrap_or_default().trim_ascii_start().first() {
                Some(b'l') => Side::Left,
                Some(b't') => Side::Top,
                Some(b'b') => Side::Bottom,
                _ => Side::Right,
            })
        })
    }

    /// As the edges of a [`Crop`].
    pub fn half(self) -> [f64; 4] {
        [[0.0, 0.0, 0.5, 1.0], [0.0, 0.0, 1.0, 0.5], [0.5, 0.0, 1.0, 1.0], [0.0, 0.5, 1.0, 1.0]][self as usize]
    }

    fn opposite(self) -> Side {
        [Side::Right, Side::Bottom, Side::Left, Side::Top][self as usize]
    }
}

/// A part of a page, as large as its room allows.
pub struct Slide<'a> {
    view: DocumentView<'a>,
    page: usize,
    placement: Placement,
    /// The screen's points in an inch.
    scale: f64,
    part: PagePart,
}

impl<'a> Slide<'a> {
    pub fn new(ui: &Ui, view: DocumentView<'a>, page: usize, edges: [f64; 4], room: Rect) -> Slide<'a> {
        let (inches, degrees, density) =
            (view.document.sizes().of(page), view.document.rotation(page), f64::from(ui.pixels_per_point()));
        let crop: Crop = Crop { edges, scale: 1.0 };
        let shown: [f64; 2] = crop.size_on(inches, degrees);
        let scale: f64 = (f64::from(room.width()) / shown[0]).min(f64::from(room.height()) / shown[1]).max(1.0);
        let snap = |points: f64| (points * density).round().max(0.0) / density;
        let on_screen = |[x, y]: [f64; 2]| xy(snap(x * scale).max(1.0), snap(y * scale).max(1.0));
        let place: Xy = on_screen(shown);
        let corner: Xy =
            xy(snap(f64::from(room.center().x) - place.x / 2.0), snap(f64::from(room.center().y) - place.y / 2.0));
        let orientation: Orientation = Orientation::cropped(on_screen(inches), crop, place, degrees, density);
        let mut view: DocumentView = DocumentView { has_dark_pages: false, ..view };
        view.viewport.pixels_per_point = density;
        let part: PagePart = PagePart { min: [edges[0], edges[1]], max: [edges[2], edges[3]] };
        Slide { view, page, placement: Placement { corner, orientation }, scale, part }
    }

    pub fn rect(&self) -> Rect {
        self.placement.paper()
    }

    pub fn paint(&self, painter: &Painter, site: u8, tiles: &mut Tiles) {
        painter.rect_filled(self.rect(), 0, Color32::WHITE);
        self.patches(site, self.part, tiles)
            .into_iter()
            .for_each(|(texture, part)| self.placement.paint(painter, texture, part));
    }

    fn patches(&self, site: u8, visible: PagePart, tiles: &mut Tiles) -> Vec<Patch> {
        let dpi: f64 = self.scale * self.view.viewport.pixels_per_point;
        tiles.patches(&self.placement.wanted(self.view, self.page, PageSite::Slide(site), dpi, [visible, self.part]))
    }
}

impl Talk {
    /// The edges of what the audience sees of each page.
    pub(super) fn slide_edges(&self) -> [f64; 4] {
        self.notes.side.map_or([0.0, 0.0, 1.0, 1.0], |side: Side| side.opposite().half())
    }

    /// Draws the current slide in `room`, and has its neighbours drawn ahead. A click goes on, and a right click back.
    pub(super) fn current_slide(
        &self,
        ui: &Ui,
        view: DocumentView,
        (room, site): (Rect, u8),
        tiles: &mut Tiles,
        over: OverSlide,
    ) -> Option<Action> {
        let page: usize = view.current_page();
        let slide: Slide = Slide::new(ui, view, page, self.slide_edges(), room);
        let (painter, response): (Painter, Response) =
            (ui.painter_at(room), ui.interact(room, ui.scope_id().with("slide"), Sense::CLICK));
        response.widget_info(|| WidgetInfo::labeled(Role::Document, true, format!("Slide {}", view.names().of(page))));
        slide.paint(&painter, site, tiles);
        for other in [page + 1, page.wrapping_sub(1)].into_iter().filter(|&other: &usize| other < view.pages().len()) {
            Slide::new(ui, view, other, self.slide_edges(), room).patches(site, NOTHING, tiles);
        }
        let (rect, scale, placement) = (slide.rect(), slide.scale / POINTS_PER_INCH, slide.placement);
        let on_screen: PageOnScreen = PageOnScreen {
            index: page,
            painter: &painter,
            response: &response,
            rect,
            scale,
            dark: false,
            is_outdated: false,
            placement,
        };
        let is_taken: bool = self.cover.is_none() && over(ui, &on_screen);
        (response.clicked() && !is_taken)
            .then_some(Action::Next)
            .or(response.secondary_clicked().then_some(Action::Previous))
    }

    pub(super) fn audience(
        &self,
        ui: &Ui,
        view: DocumentView,
        dot: Option<Dot>,
        tiles: &mut Tiles,
        over: OverSlide,
    ) -> Option<Action> {
        let screen: Rect = ui.max_rect();
        ui.painter().rect_filled(screen, 0, Color32::BLACK);
        let action: Option<Action> = self.current_slide(ui, view, (screen, 0), tiles, over);
        self.laser(ui, Slide::new(ui, view, view.current_page(), self.slide_edges(), screen).rect(), dot);
        if let Some(cover) = self.cover {
            ui.painter().rect_filled(screen, 0, if cover == Cover::Black { Color32::BLACK } else { Color32::WHITE });
        }
        match POINTER_SECONDS - ui.input(|input| input.pointer.time_since_last_movement()) {
            left @ 0.0.. => ui.ctx().request_repaint_after(Duration::from_secs_f32(left)),
            _ if ui.rect_contains_pointer(screen) => ui.ctx().set_cursor_icon(CursorIcon::None),
            _ => {}
        }
        action
    }
}
