//! Giving a talk: a slide that fills the screen, and a presenter's window beside it.
//!
//! The slide is the view's current page. So links, `quoin show` and saves work as ever, and the talk ends where it stood.

mod console;
mod keys;
mod laser;
mod slide;
#[cfg(test)]
mod tests;

use std::{
    sync::{Arc, Weak},
    time::{Duration, Instant},
};

use eframe::egui::{Key, KeyboardShortcut};
pub use keys::TALK_KEYS;
use quoin_live::{Snapshot, language::speakers_notes};
pub use slide::OverSlide;
use slide::Side;

use crate::window::{
    document::DocumentView,
    request::ShellRequest,
    widgets::keys::{control_shift, shift},
};

#[derive(Debug, Default)]
pub struct State {
    talk: Option<Talk>,
}

#[derive(Debug, Default)]
struct Talk {
    /// The window is then the presenter's, and the audience has another.
    has_console: bool,
    has_laser: bool,
    cover: Option<Cover>,
    stopwatch: Stopwatch,
    /// The digits of a page to go to.
    typed: String,
    notes: Notes,
}

/// What the audience sees in place of the slide.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cover {
    Black,
    White,
}

#[derive(Debug, Default)]
struct Stopwatch {
    /// `None` while it is paused.
    since: Option<Instant>,
    before: Duration,
}

impl Stopwatch {
    fn started() -> Stopwatch {
        Stopwatch { since: Some(Instant::now()), before: Duration::ZERO }
    }

    fn elapsed(&self) -> Duration {
        self.before + self.since.map_or(Duration::ZERO, |since: Instant| since.elapsed())
    }
}

#[derive(Debug, Default)]
struct Notes {
    /// What they were read for.
    snapshot: Weak<Snapshot>,
    page: usize,
    paragraphs: Vec<String>,
    /// The half of each page on which beamer has printed them, if it has.
    side: Option<Side>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Present,
    PresentWithNotes,
}

pub const KEYS: &[(KeyboardShortcut, Command)] =
    &[(control_shift(Key::F5), Command::PresentWithNotes), (shift(Key::F5), Command::Present)];

impl Command {
    pub fn label(self) -> &'static str {
        match self {
            Command::Present => "Present",
            Command::PresentWithNotes => "Present with Notes",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Command(Command),
    Next,
    Previous,
    /// Past the overlays of this frame.
    NextFrame,
    PreviousFrame,
    First,
    Last,
    Digit(char),
    /// Goes to the page that was typed, or else to the next.
    Enter,
    Toggle(Cover),
    ToggleConsole,
    ToggleLaser,
    TogglePause,
    RestartClock,
    End,
}

impl State {
    pub fn is_on(&self) -> bool {
        self.talk.is_some()
    }

    /// Whether the window itself is the audience's.
    pub fn fills_screen(&self) -> bool {
        self.talk.as_ref().is_some_and(|talk: &Talk| !talk.has_console)
    }

    pub fn on_new_document(&mut self) {
        self.talk = None;
    }

    pub fn apply(&mut self, action: Action, view: DocumentView) -> Option<ShellRequest> {
        let (page, names) = (view.current_page(), view.names());
        if let Action::Command(command) = action {
            let has_console: bool = command == Command::PresentWithNotes;
            self.talk = Some(Talk { has_console, stopwatch: Stopwatch::started(), ..Talk::default() });
        }
        let talk: &mut Talk = self.talk.as_mut()?;
        let (typed, cover): (String, Option<Cover>) = (std::mem::take(&mut talk.typed), talk.cover);
        let target: Option<usize> = match action {
            Action::Command(_) => Some(page),
            Action::Enter if !typed.is_empty() => names.named(&typed).map(|pages| *pages.start()),
            // A clicker's next press brings the slide back, and does not skip it.
            Action::Next | Action::Previous | Action::Enter | Action::NextFrame | Action::PreviousFrame
                if cover.is_some() =>
            {
                Some(page)
            }
            Action::Next | Action::Enter => Some(page + 1),
            Action::Previous => Some(page.saturating_sub(1)),
            Action::NextFrame => Some(names.namesakes(page).end() + 1),
            Action::PreviousFrame => Some(*names.namesakes(names.namesakes(page).start().saturating_sub(1)).start()),
            Action::First => Some(0),
            Action::Last => Some(usize::MAX),
            other => {
                self.adjust(other, typed);
                return None;
            }
        };
        talk.cover = None;
        Some(ShellRequest::ScrollTo(view.at_page(target?).place))
    }

    fn adjust(&mut self, action: Action, typed: String) {
        let Some(talk) = &mut self.talk else { return };
        match action {
            Action::Digit(digit) => talk.typed = format!("{typed}{digit}"),
            Action::Toggle(cover) => talk.cover = Some(cover).filter(|_| talk.cover != Some(cover)),
            Action::ToggleLaser => talk.has_laser ^= true,
            Action::ToggleConsole => talk.has_console ^= true,
            Action::TogglePause => {
                let since: Option<Instant> = talk.stopwatch.since.is_none().then(Instant::now);
                talk.stopwatch = Stopwatch { since, before: talk.stopwatch.elapsed() };
            }
            Action::RestartClock => talk.stopwatch = Stopwatch::started(),
            Action::End if typed.is_empty() => self.talk = None,
            _ => {}
        }
    }

    /// Reads the notes, if the page or the snapshot is no longer the one that they were read for.
    pub fn keep_up(&mut self, view: DocumentView) {
        let Some((Talk { notes, .. }, snapshot)) = self.talk.as_mut().zip(view.snapshot()) else { return };
        let (is_same_run, page): (bool, usize) =
            (notes.snapshot.as_ptr() == Arc::as_ptr(snapshot), view.current_page());
        if !is_same_run || notes.page != page {
            let side: Option<Side> = if is_same_run { notes.side } else { Side::of_notes(snapshot) };
            *notes =
                Notes { snapshot: Arc::downgrade(snapshot), page, paragraphs: speakers_notes(snapshot, page), side };
        }
    }
}
