//! What a save has changed: the view follows the text, the new words are lit for a moment, and the scroll bar marks them.

mod comparison;
#[cfg(test)]
mod tests;
mod worker;

use comparison::Comparison;
use eframe::egui::{Color32, Rect, Ui, pos2, vec2};
use quoin_boxes::units::POINTS_PER_INCH;
use serde::{Deserialize, Serialize};
pub use worker::{Effect, Worker};

use crate::window::{
    document::{DocumentView, OpenDocument, PageLayout, RunOutcome},
    page_lines::{Edges, rect_of},
    request::ShellRequest,
    widgets::{fade, page_on_screen::PageOnScreen, scroll_marks, theme::Palette},
};

const LIGHT: Color32 = Color32::from_rgb(0x2e, 0xb8, 0x5c);

#[derive(Debug, Default)]
pub struct State {
    pub settings: Settings,
    /// Of the last save that changed a page, in the order of the pages.
    changed: Vec<(usize, Edges)>,
    first_on_each_page: Vec<(usize, Edges)>,
    /// That of the pages which those are on.
    edition: u64,
    light: Light,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Light {
    #[default]
    Off,
    Due,
    /// By egui's clock.
    Since(f64),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub follow_text: bool,
    pub show: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { follow_text: true, show: true }
    }
}

#[derive(Debug)]
pub enum Action {
    Command(Command),
    /// With the edition of the new pages.
    Compared(u64, Comparison),
    BeginLight(f64),
    EndLight,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    ToggleFollowing,
    ToggleShowing,
}

impl Command {
    pub fn label(self) -> &'static str {
        match self {
            Command::ToggleFollowing => "Keep the Text in View",
            Command::ToggleShowing => "Show What a Save Changed",
        }
    }
}

impl State {
    pub fn is_on(&self, command: Command) -> bool {
        match command {
            Command::ToggleFollowing => self.settings.follow_text,
            Command::ToggleShowing => self.settings.show,
        }
    }

    /// Beside an editor that sends each key, nothing is lit, since the page would flash as the user types.
    pub fn apply(&mut self, action: Action, may_light: bool) -> Option<ShellRequest<Effect>> {
        match action {
            Action::Command(Command::ToggleFollowing) => self.settings.follow_text ^= true,
            Action::Command(Command::ToggleShowing) => self.settings.show ^= true,
            Action::Compared(edition, Comparison { moves, changed }) => {
                self.first_on_each_page = changed.chunk_by(|one, other| one.0 == other.0).map(|it| it[0]).collect();
                (self.changed, self.edition) = (changed, edition);
                self.light = if may_light && self.settings.show { Light::Due } else { Light::Off };
                return self.settings.follow_text.then_some(ShellRequest::FollowText(moves));
            }
            Action::BeginLight(now) => self.light = Light::Since(now),
            Action::EndLight => self.light = Light::Off,
        }
        None
    }

    pub fn on_new_document(&mut self) {
        *self = State { settings: self.settings.clone(), ..State::default() };
    }

    pub fn on_run_end(&mut self, view: DocumentView) -> Option<ShellRequest<Effect>> {
        let OpenDocument { edition, outcome, .. } = *view.document;
        let is_needed: bool = self.settings.follow_text || self.settings.show;
        let effect = || ShellRequest::Run(Effect { pages: view.pages().to_vec(), edition, is_needed });
        (outcome == Some(RunOutcome::Complete)).then(effect)
    }

    pub fn time_light(&self, ui: &Ui) -> Option<Action> {
        let now: f64 = ui.input(|input| input.time);
        let Light::Since(since) = self.light else {
            return (self.light == Light::Due).then_some(Action::BeginLight(now));
        };
        fade::has_ended(ui, since).then_some(Action::EndLight)
    }

    pub fn over_page(&self, ui: &Ui, view: DocumentView, page: &PageOnScreen) {
        let (Light::Since(since), true) = (self.light, self.edition == view.document.edition) else { return };
        let colour: Color32 = LIGHT.gamma_multiply(0.3 * fade::opacity(ui, since));
        let first: usize = self.changed.partition_point(|(index, _)| *index < page.index);
        for &(_, edges) in self.changed[first..].iter().take_while(|(index, _)| *index == page.index) {
            page.painter.rect_filled(page.on_screen(rect_of(edges)).expand2(vec2(2.0, 0.0)), 2, colour);
        }
    }

    pub fn on_scroll_bar(&self, ui: &Ui, track: Rect, view: DocumentView) {
        let (layout, mut last): (PageLayout, f32) = (view.layout(), f32::NAN);
        for &(page, [_, top, ..]) in self.first_on_each_page.iter().filter(|_| self.settings.show) {
            let down: f64 = top / POINTS_PER_INCH / view.document.sizes().of(page)[1];
            let y: f32 = scroll_marks::height_on(track, &layout, page, down);
            if std::mem::replace(&mut last, y) != y {
                let mark: Rect = Rect::from_min_size(pos2(track.left(), y - 3.0), vec2(4.0, 6.0));
                ui.painter().rect_filled(mark, 1, Palette::of(ui).good);
            }
        }
    }
}
