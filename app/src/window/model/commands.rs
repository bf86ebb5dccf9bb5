//! What each command does, and when it can be given.

use super::{
    Effect, Model, View, Xy, Zoom,
    layout::Layout,
    view::{MAX_SCALE, MIN_SCALE},
    xy,
};
use crate::window::{
    command::Command, exporting, inspector, navigation, problems, reading, settings::Change, sync, tour,
};

/// How far an arrow key scrolls, and how much of a screen stays in view after a step to the next.
const LINE: f64 = 48.0;

impl Model {
    pub fn allows(&self, command: Command) -> bool {
        let layout = self.layout();
        let (sheets, has_pages) = (layout.sheets, layout.sheets.count > 0);
        match command {
            Command::Open | Command::OpenTour | Command::Quit | Command::Theme(_) | Command::ToggleDarkPages => true,
            Command::OpenLatexExample => tour::is_latex_installed(),
            Command::Export => exporting::can_begin(self),
            Command::ClearRecent => !self.settings.recent.is_empty(),
            Command::CopyPath | Command::Reload | Command::Close | Command::ToggleLog => self.document.is_some(),
            Command::Stop => self.document.as_ref().is_some_and(|document| document.progress.is_some()),
            Command::ZoomIn => has_pages && layout.scale < MAX_SCALE,
            Command::ZoomOut => has_pages && layout.scale > MIN_SCALE,
            Command::PreviousPage => sheets.row_of(self.current_page()) > 0,
            Command::NextPage => sheets.row_of(self.current_page()) + 1 < sheets.rows(),
            Command::Problems(command) => problems::allows(self, command),
            Command::Inspector(command) => inspector::allows(self, command),
            Command::Reading(command) => reading::allows(self, command),
            Command::Sync(command) => sync::allows(self, command),
            Command::Navigation(command) => navigation::allows(self, command),
            _ => has_pages,
        }
    }

    /// Whether its menu entry is ticked.
    pub fn is_on(&self, command: Command) -> bool {
        let preferences = &self.settings.preferences;
        match command {
            Command::Zoom(zoom) => self.document.is_some() && self.view().zoom == zoom,
            Command::Theme(theme) => preferences.theme == theme,
            Command::ToggleSpread => preferences.spread,
            Command::ToggleLog => preferences.log.open,
            Command::ToggleDarkPages => preferences.dark_pages,
            Command::Problems(command) => problems::is_on(self, command),
            Command::Inspector(command) => inspector::is_on(self, command),
            Command::Reading(command) => reading::is_on(self, command),
            Command::Sync(command) => sync::is_on(self, command),
            Command::Navigation(command) => navigation::is_on(self, command),
            _ => false,
        }
    }

    pub(super) fn obey(&mut self, command: Command) -> Option<Effect> {
        if !self.allows(command) {
            return None;
        }
        match command {
            Command::Open => return Some(Effect::AskForFile),
            Command::OpenTour => return Some(Effect::OpenExample(tour::Example::Tour)),
            Command::OpenLatexExample => return Some(Effect::OpenExample(tour::Example::Latex)),
            Command::Quit => return Some(Effect::Quit),
            Command::CopyPath => return Some(Effect::Copy(self.document.as_ref()?.path.display().to_string())),
            Command::ClearRecent => {
                self.settings.apply(Change::ClearRecent);
                return Some(Effect::Remember(Change::ClearRecent));
            }
            Command::Reload => {
                self.document.as_mut()?.font_edition += 1;
                return Some(Effect::Rebuild);
            }
            Command::Stop => {
                self.document.as_mut()?.stop();
                return Some(Effect::Stop);
            }
            Command::Close => {
                self.replace_document(None);
                return Some(Effect::Unwatch);
            }
            Command::Theme(theme) => self.preferences().theme = theme,
            Command::ToggleSpread => self.preferences().spread ^= true,
            Command::ToggleLog => self.preferences().log.open ^= true,
            Command::ToggleDarkPages => self.preferences().dark_pages ^= true,
            Command::AskForPage => self.page_entry = Some((self.current_page() + 1).to_string()),
            Command::Problems(command) => self.follow(|model| problems::obey(model, command)),
            Command::Inspector(command) => self.follow(|model| inspector::obey(model, command)),
            Command::Reading(command) => self.follow(|model| reading::obey(model, command)),
            Command::Sync(command) => self.follow(|model| sync::obey(model, command)),
            Command::Navigation(command) => navigation::obey(self, command),
            Command::Export => self.follow(exporting::begin),
            movement => self.navigate(movement),
        }
        None
    }

    fn navigate(&mut self, command: Command) {
        let (layout, page) = (self.layout(), self.current_page());
        let (sheets, size) = (layout.sheets, layout.viewport.size);
        let screen = (size.y - LINE).max(LINE);
        let shows_whole_pages = self.view().zoom == Zoom::FitPage;
        match command {
            Command::ZoomIn => self.zoom_in_place(Zoom::step_above(layout.scale)),
            Command::ZoomOut => self.zoom_in_place(Zoom::step_below(layout.scale)),
            Command::Zoom(zoom) => self.zoom_in_place(zoom),
            Command::PreviousPage => self.go_to(sheets.first_of_row(sheets.row_of(page).saturating_sub(1))),
            Command::NextPage => self.go_to(sheets.first_of_row(sheets.row_of(page) + 1)),
            Command::FirstPage => navigation::jump(self, |model| model.go_to(0)),
            Command::LastPage => navigation::jump(self, |model| model.go_to(sheets.count)),
            Command::ScreenUp if shows_whole_pages => self.navigate(Command::PreviousPage),
            Command::ScreenDown if shows_whole_pages => self.navigate(Command::NextPage),
            Command::ScreenUp => self.scroll(xy(0.0, -screen)),
            Command::ScreenDown => self.scroll(xy(0.0, screen)),
            Command::LineUp => self.scroll(xy(0.0, -LINE)),
            Command::LineDown => self.scroll(xy(0.0, LINE)),
            Command::Left => self.scroll(xy(-LINE, 0.0)),
            Command::Right => self.scroll(xy(LINE, 0.0)),
            _ => {}
        }
    }

    /// Keeps the middle of the view, or the top of a page that was just gone to.
    fn zoom_in_place(&mut self, zoom: Zoom) {
        let (page, is_at_its_top, size) = (self.current_page(), self.view().place.down == 0.0, self.viewport.size);
        self.zoom(zoom, xy(size.x / 2.0, size.y / 2.0));
        if is_at_its_top || zoom == Zoom::FitPage {
            self.go_to(page);
        }
    }

    pub(super) fn scroll(&mut self, distance: Xy) {
        self.move_view(|view, layout| view.scroll_to(layout, layout.offset + distance));
    }

    pub(super) fn zoom(&mut self, zoom: Zoom, anchor: Xy) {
        self.move_view(|view, layout| view.zoom_at(layout, zoom, anchor));
    }

    pub(super) fn go_to(&mut self, page: usize) {
        self.move_view(|view, layout| view.go_to(page.min(layout.sheets.count - 1)));
    }

    /// Shows the whole page if it fits, and otherwise brings the point, in TeX points, near the top of the view.
    pub fn go_to_point(&mut self, page: usize, left_pt: Option<f64>, top_pt: Option<f64>) {
        let degrees = self.navigation.rotation(page);
        self.move_view(|view, layout| {
            let (pose, size) = (layout.pose(degrees), layout.viewport.size);
            let scale = layout.points_per_pt() * pose.scale;
            let point = pose.turn(xy(left_pt.unwrap_or(0.0) * scale, top_pt.unwrap_or(0.0) * scale));
            let (left, top) = match degrees {
                90 | 270 => (top_pt.and(Some(point.x)), left_pt.and(Some(point.y))),
                _ => (left_pt.and(Some(point.x)), top_pt.and(Some(point.y))),
            };
            let page = page.min(layout.sheets.count - 1);
            let corner = layout.page_corner(page);
            let unseen = left.map(|left| corner.x + left).filter(|x| !(0.0..size.x - LINE).contains(x));
            let down = top.map_or(0.0, |top| top - LINE);
            view.scroll_to(layout, layout.offset + xy(unseen.map_or(0.0, |x| x - LINE), corner.y + down));
            if down <= 0.0 || layout.page_size.y <= size.y {
                view.go_to(page);
            }
        });
    }

    /// Brings a rectangle of a page into view, along each axis on which it is not in view already.
    pub(super) fn reveal(&mut self, page: usize, [left, top, width, height]: [f64; 4]) {
        let degrees = self.navigation.rotation(page);
        self.move_view(|view, layout| {
            let (pose, size) = (layout.pose(degrees), layout.viewport.size);
            let scale = layout.points_per_pt() * pose.scale;
            let corner = layout.page_corner(page.min(layout.sheets.count - 1));
            let point = |x: f64, y: f64| corner + pose.turn(xy(x * scale, y * scale));
            let (start, extent) = (point(left, top), point(left + width, top + height) - point(left, top));
            let distance = xy(distance_to_show(start.x, extent.x, size.x), distance_to_show(start.y, extent.y, size.y));
            if distance != Xy::default() {
                view.scroll_to(layout, layout.offset + distance);
            }
        });
    }

    /// With no pages there is nowhere to move, and the remembered place is kept for when they come.
    fn move_view(&mut self, change: impl FnOnce(&mut View, &Layout)) {
        let layout = self.layout();
        if let Some(document) = self.document.as_mut().filter(|_| layout.sheets.count > 0) {
            change(&mut document.view, &layout);
        }
    }
}

/// How far to scroll to centre a stretch that is out of view. Of one that is too long, the start is shown.
fn distance_to_show(start: f64, length: f64, room: f64) -> f64 {
    let (start, length) = (start.min(start + length), length.abs());
    if start >= 0.0 && start + length <= room { 0.0 } else { start - ((room - length) / 2.0).max(LINE / 2.0) }
}
