//! Tools that are drawn on a page: the ruler, the region to copy, and the outlines of the text block and its margins.

mod bar;
mod marks;
#[cfg(test)]
mod tests;
mod worker;

use std::{
    collections::HashMap,
    sync::{Arc, Weak},
};

use eframe::egui::{ColorImage, Key, KeyboardShortcut};
use quoin_boxes::units::POINTS_PER_INCH;
use quoin_live::{Snapshot, tree::BoxRole};
use serde::{Deserialize, Serialize};
use worker::RegionCopy;
pub use worker::{Effect, Worker};

use crate::window::{
    document::{DocumentView, Notice, PageLayout, xy},
    request::ShellRequest,
    widgets::{
        keys::{plain, shift},
        units::Unit,
    },
};

/// How far an arrow key moves a tool, on the screen. So zooming in makes it finer.
const STEP: f64 = 4.0;
/// Of a tool that the keyboard has placed.
const FIRST_SIZE_PT: f64 = POINTS_PER_INCH;
const COPIED: &str = "The region is on the clipboard.";

#[derive(Debug, Default)]
pub struct State {
    pub settings: Settings,
    tool: Option<Tool>,
    stroke: Option<Stroke>,
    /// By page, for the current snapshot. Those that are on their way are empty.
    blocks: HashMap<usize, Vec<Block>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub unit: Unit,
    pub margins: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { unit: Unit::Pt, margins: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tool {
    Ruler,
    Region,
}

/// The ruler's ends, or opposite corners of the region, in TeX points from the paper's top left corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    page: usize,
    ends: [[f64; 2]; 2],
}

impl Stroke {
    /// Left, top, width and height.
    fn rect_pt(self) -> [f64; 4] {
        let [[x0, y0], [x1, y1]]: [[f64; 2]; 2] = self.ends;
        [x0.min(x1), y0.min(y1), (x1 - x0).abs(), (y1 - y0).abs()]
    }
}

/// A part of a page's layout, with its left, top, width and height.
pub type Block = (BoxRole, [f64; 4]);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CopyFormat {
    Png,
    Svg,
    Pdf,
}

#[derive(Debug)]
pub enum Action {
    Command(Command),
    Draw(Stroke),
    /// Takes the stroke away, if it is on this page.
    Erase(usize),
    SetUnit(Unit),
    WantBlocks(usize),
    /// Of this page.
    Blocks(Weak<Snapshot>, usize, Vec<Block>),
    Copied(Copied),
    Failed(Notice),
}

#[derive(Debug)]
pub enum Copied {
    Image(ColorImage),
    Text(String),
    /// It is on the clipboard already.
    File,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Toggle(Tool),
    ToggleMargins,
    Copy(CopyFormat),
    /// Moves the second end by so many steps across and down.
    Stretch(i8, i8),
    Move(i8, i8),
    PutAway,
}

pub const KEYS: &[(KeyboardShortcut, Command)] = &[
    (plain(Key::R), Command::Toggle(Tool::Ruler)),
    (plain(Key::S), Command::Toggle(Tool::Region)),
    (shift(Key::ArrowLeft), Command::Stretch(-1, 0)),
    (shift(Key::ArrowRight), Command::Stretch(1, 0)),
    (shift(Key::ArrowUp), Command::Stretch(0, -1)),
    (shift(Key::ArrowDown), Command::Stretch(0, 1)),
    (plain(Key::ArrowLeft), Command::Move(-1, 0)),
    (plain(Key::ArrowRight), Command::Move(1, 0)),
    (plain(Key::ArrowUp), Command::Move(0, -1)),
    (plain(Key::ArrowDown), Command::Move(0, 1)),
    (plain(Key::Escape), Command::PutAway),
];

impl Command {
    pub fn label(self) -> &'static str {
        match self {
            Command::Toggle(Tool::Ruler) => "Ruler",
            Command::Toggle(Tool::Region) => "Select a Region",
            Command::ToggleMargins => "Text Block and Margins",
            Command::Copy(CopyFormat::Png) => "Copy Region as PNG",
            Command::Copy(CopyFormat::Svg) => "Copy Region as SVG",
            Command::Copy(CopyFormat::Pdf) => "Copy Region as PDF",
            Command::Stretch(..) => "Stretch the Ruler or Region",
            Command::Move(..) => "Move the Ruler or Region",
            Command::PutAway => "Put the Tool Away",
        }
    }
}

impl State {
    /// The pointer is then the tool's.
    pub fn has_tool(&self) -> bool {
        self.tool.is_some()
    }

    pub fn allows(&self, command: Command, view: DocumentView) -> bool {
        match command {
            Command::Toggle(_) => true,
            Command::ToggleMargins => {
                view.snapshot().and_then(|it| it.pages.first()).is_none_or(|it| it.boxes.is_some())
            }
            Command::Copy(_) => self.region().is_some(),
            Command::Stretch(..) | Command::Move(..) | Command::PutAway => self.has_tool(),
        }
    }

    pub fn is_on(&self, command: Command) -> bool {
        self.tool.map(Command::Toggle) == Some(command) || command == Command::ToggleMargins && self.settings.margins
    }

    fn region(&self) -> Option<Stroke> {
        let has_area = |stroke: &Stroke| stroke.rect_pt()[2..].iter().all(|&length: &f64| length >= 1.0);
        self.stroke.filter(|stroke: &Stroke| self.tool == Some(Tool::Region) && has_area(stroke))
    }

    pub fn apply(&mut self, action: Action, view: DocumentView) -> Vec<ShellRequest<Effect>> {
        let done = || ShellRequest::Notify(Notice::new(None, COPIED));
        match action {
            Action::Command(command) => return Vec::from_iter(self.obey(command, view)),
            Action::Draw(stroke) => {
                self.stroke = Some(on_paper(stroke, view));
                return vec![ShellRequest::Withdraw(COPIED.into())];
            }
            Action::Erase(page) => _ = self.stroke.take_if(|stroke: &mut Stroke| stroke.page == page),
            Action::SetUnit(unit) => self.settings.unit = unit,
            Action::WantBlocks(page) => {
                self.blocks.insert(page, Vec::new());
                return Vec::from_iter(
                    view.snapshot().map(|it| ShellRequest::Run(Effect::FindBlocks(it.clone(), page))),
                );
            }
            Action::Blocks(snapshot, page, blocks) if view.snapshot().map(Arc::as_ptr) == Some(snapshot.as_ptr()) => {
                self.blocks.insert(page, blocks);
            }
            Action::Blocks(..) => {}
            Action::Copied(Copied::Image(image)) => return vec![ShellRequest::CopyImage(image), done()],
            Action::Copied(Copied::Text(text)) => return vec![ShellRequest::Copy(text), done()],
            Action::Copied(Copied::File) => return vec![done()],
            Action::Failed(notice) => return vec![ShellRequest::Notify(notice)],
        }
        Vec::new()
    }

    pub fn on_new_document(&mut self) {
        *self = State { settings: self.settings.clone(), ..State::default() };
    }

    pub fn on_run_end(&mut self, view: DocumentView) {
        self.blocks.clear();
        self.stroke.take_if(|stroke: &mut Stroke| stroke.page >= view.pages().len());
    }

    fn obey(&mut self, command: Command, view: DocumentView) -> Option<ShellRequest<Effect>> {
        match command {
            Command::Toggle(tool) => (self.tool, self.stroke) = (Some(tool).filter(|_| !self.is_on(command)), None),
            Command::PutAway => (self.tool, self.stroke) = (None, None),
            Command::ToggleMargins => self.settings.margins ^= true,
            Command::Copy(format) => {
                let (region, document): (Stroke, _) = (self.region()?, view.document);
                let (page, name) = (view.pages().get(region.page)?.clone(), view.names().of(region.page));
                let (path, paper, rect_pt) = (document.path.clone(), document.paper, region.rect_pt());
                return Some(ShellRequest::Run(Effect::Copy(RegionCopy { path, page, name, paper, rect_pt, format })));
            }
            Command::Stretch(across, down) => self.nudge(1, [across, down], view),
            Command::Move(across, down) => self.nudge(0, [across, down], view),
        }
        None
    }

    /// Moves the ends from `first` on. With no stroke yet, it puts one in the middle of the view.
    fn nudge(&mut self, first: usize, steps: [i8; 2], view: DocumentView) {
        let layout: PageLayout = view.layout();
        let page: usize = self.stroke.map_or(view.current_page(), |stroke: Stroke| stroke.page);
        let orientation = layout.orientation(page, view.document.rotation(page));
        let to_pt = |x: f64, y: f64| {
            let point = orientation.turn_back(xy(x, y) - layout.page_corner(page));
            [point.x, point.y].map(|length: f64| length / layout.points_per_pt() / orientation.scale)
        };
        let Some(stroke) = &mut self.stroke else {
            let [x, y]: [f64; 2] = to_pt(layout.viewport.size.x / 2.0, layout.reading_height() / 2.0);
            let height: f64 = if self.tool == Some(Tool::Region) { FIRST_SIZE_PT } else { 0.0 };
            return self.stroke =
                Some(on_paper(Stroke { page, ends: [[x, y], [x + FIRST_SIZE_PT, y + height]] }, view));
        };
        let (from, to): ([f64; 2], [f64; 2]) =
            (to_pt(0.0, 0.0), to_pt(f64::from(steps[0]) * STEP, f64::from(steps[1]) * STEP));
        stroke.ends[first..]
            .iter_mut()
            .for_each(|end: &mut [f64; 2]| *end = [0, 1].map(|axis| end[axis] + to[axis] - from[axis]));
        *stroke = on_paper(*stroke, view);
    }
}

fn on_paper(stroke: Stroke, view: DocumentView) -> Stroke {
    let inches: [f64; 2] = view.document.sizes().of(stroke.page);
    let within = |end: [f64; 2]| [0, 1].map(|axis: usize| end[axis].clamp(0.0, inches[axis] * POINTS_PER_INCH));
    Stroke { ends: stroke.ends.map(within), ..stroke }
}
