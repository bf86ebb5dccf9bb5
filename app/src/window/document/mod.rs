//! The open document as the window knows it: its pages, its last run, and which part of it is in view.
//!
//! Pages arrive one at a time while a run is in progress, and the run may die or be stopped. Showing only finished runs
//! would be simpler, but a save would then wait for the whole book. So shipped pages are laid over those of the last
//! run, and these stay true:
//!
//! - A run that ends badly never takes a page away. The pages that it did not reach stay, and are *stale*.
//! - The snapshot, with its boxes and problems, is that of the last run that ended. A page that is shown but is not the
//!   snapshot's is *outdated*, and nothing from the snapshot is drawn over it.
//!
//! Only the shell changes an [`OpenDocument`]. A feature sees it through a [`DocumentView`].

mod layout;
mod log;
mod moves;
mod names;
mod notice;
mod orientation;
mod overhang;
mod run;
mod scrolling;
mod sizes;
mod view;
mod width;

use std::{collections::BTreeSet, path::PathBuf, sync::Arc, time::Instant};

pub use layout::{GAP, PageGrid, PageLayout, Viewport, Xy, xy};
pub use log::RunLog;
pub use moves::{LineMove, Spot, TextMoves};
pub use names::{PageNames, roman};
pub use notice::Notice;
pub use orientation::Orientation;
pub use overhang::{Overhang, OverhangRoom};
use quoin_boxes::Severity;
use quoin_live::{Choice, PageSource, Paper, Snapshot};
pub use run::{Progress, RunCost, RunEvent, RunOutcome, RunReport};
pub use scrolling::{MAX_SCALE, MIN_SCALE, ScrollPosition, ViewState, Zoom};
pub use sizes::{Crop, PageSize, PageSizes};
pub use view::{DocumentView, SCROLL_STEP};
pub use width::WindowWidth;

#[derive(Debug)]
pub struct OpenDocument {
    pub path: PathBuf,
    pub view: ViewState,
    /// Raised whenever a page is replaced.
    pub edition: u64,
    /// The edition that was shown when the user last moved the view.
    pub moved_at: u64,
    /// That of DVI pages. In PDF mode each page has its own.
    pub paper: Paper,
    pub progress: Option<Progress>,
    /// Of the last run. It stands while the next is in progress, so that a quick run changes nothing but the page.
    pub outcome: Option<RunOutcome>,
    pub report: RunReport,
    pub cost: Option<RunCost>,
    /// Raised when font files should be read again.
    pub font_generation: u64,
    /// What could not be drawn on the pages in view.
    pub drawing_problems: Vec<String>,
    /// How many degrees each page asks to be turned clockwise, as far as that is known.
    rotations: Vec<u16>,
    /// The number on each page, likewise.
    printed_numbers: Vec<String>,
    /// For each page, likewise. Empty until margins are to be cropped.
    crops: Vec<Crop>,
    cropped_sizes: PageSizes,
    /// Of the last run that did not die early.
    last_good: Option<Arc<Snapshot>>,
    /// The settled pages, overlaid with those that a run in progress has shipped.
    pages: Vec<PageSource>,
    sizes: PageSizes,
    /// What the last run left, to go back to if this one comes to nothing.
    settled: (Vec<PageSource>, Paper),
    /// From this page on, the settled pages are from before the last save.
    stale_from: Option<usize>,
    /// The pages that overlay settled ones. A cancelled run's stay, since the next may reuse them without a word.
    replaced: BTreeSet<usize>,
    /// The pages that the latest run has shipped, and when it first changed what is on the screen.
    typeset: BTreeSet<usize>,
    shown_at: Option<Instant>,
}

impl OpenDocument {
    pub fn new(path: PathBuf, view: ViewState) -> OpenDocument {
        OpenDocument {
            path,
            view,
            edition: 0,
            moved_at: 0,
            paper: Paper::default(),
            progress: Some(Progress::begin()),
            outcome: None,
            report: RunReport::default(),
            cost: None,
            font_generation: 0,
            drawing_problems: Vec::new(),
            rotations: Vec::new(),
            printed_numbers: Vec::new(),
            crops: Vec::new(),
            cropped_sizes: PageSizes::default(),
            last_good: None,
            pages: Vec::new(),
            sizes: PageSizes::default(),
            settled: Default::default(),
            stale_from: None,
            replaced: BTreeSet::new(),
            typeset: BTreeSet::new(),
            shown_at: None,
        }
    }

    pub fn pages(&self) -> &[PageSource] {
        &self.pages
    }

    pub fn sizes(&self) -> &PageSizes {
        &self.sizes
    }

    /// `None` until the pages have been measured.
    pub fn cropped_sizes(&self) -> Option<&PageSizes> {
        (!self.crops.is_empty()).then_some(&self.cropped_sizes)
    }

    pub fn crop_pages(&mut self, crops: Vec<Crop>) {
        self.crops = crops;
        self.measure_pages();
    }

    pub fn names(&self) -> PageNames<'_> {
        PageNames { pages: &self.pages, printed: &self.printed_numbers }
    }

    pub fn number_pages(&mut self, printed: Vec<String>) {
        self.printed_numbers = printed;
    }

    /// For a move of the user's own, which the text of earlier editions must not undo.
    pub fn move_view(&mut self, view: ViewState) {
        if std::mem::replace(&mut self.view, view) != view {
            self.moved_at = self.edition;
        }
    }

    /// What there is to export or print: the last good run, or with none the pages of one that died early.
    pub fn finished(&self) -> Option<&Arc<Snapshot>> {
        self.last_good.as_ref().or(self.report.snapshot.as_ref()).filter(|it: &&Arc<Snapshot>| !it.pages.is_empty())
    }

    pub fn finished_count(&self) -> usize {
        self.finished().map_or(0, |snapshot: &Arc<Snapshot>| snapshot.pages.len())
    }

    /// What the user should know of those pages.
    pub fn caution(&self) -> Option<String> {
        let has_failed: bool = self.report.died_early || self.report.snapshot.is_none();
        Some(match self.report.errors {
            _ if has_failed && self.last_good.is_some() => "The last run failed. These are the last good pages.".into(),
            _ if has_failed => "The run ended early, so these pages may be only the beginning.".into(),
            _ if self.progress.is_some() => {
                "A run is in progress. Until it ends, the pages are those of the run before.".into()
            }
            0 => return None,
            1 => "The document has 1 error.".into(),
            errors => format!("The document has {errors} errors."),
        })
    }

    /// Of the last run that came to its end.
    pub fn choice(&self) -> Option<&Choice> {
        self.report.snapshot.as_ref()?.choice.as_ref()
    }

    pub fn rotations(&self) -> &[u16] {
        &self.rotations
    }

    pub fn rotation(&self, page: usize) -> u16 {
        self.rotations.get(page).copied().unwrap_or(0)
    }

    /// With the degrees of each page.
    pub fn turn_pages(&mut self, rotations: Vec<u16>) {
        self.rotations = rotations;
        self.measure_pages();
    }

    pub fn is_stale(&self, page: usize) -> bool {
        self.first_stale().is_some_and(|first| page >= first) && !self.replaced.contains(&page)
    }

    /// Whether the snapshot's boxes and problems may not be those of the page that is shown.
    pub fn is_outdated(&self, page: usize) -> bool {
        let known = self.report.snapshot.as_ref().and_then(|snapshot| snapshot.pages.get(page));
        known.is_none_or(|known| self.pages.get(page) != Some(&known.source))
    }

    /// The drawing problems that are not among the run's own.
    pub fn unlisted_problems(&self) -> Vec<String> {
        let listed = self.report.snapshot.iter().flat_map(|snapshot| &snapshot.diagnostics);
        let is_unlisted = |problem: &&String| !listed.clone().any(|diagnostic| diagnostic.message == **problem);
        self.drawing_problems.iter().filter(is_unlisted).cloned().collect()
    }

    pub fn first_stale(&self) -> Option<usize> {
        self.stale_from.filter(|&first| first < self.pages.len())
    }

    pub fn record(&mut self, event: RunEvent) {
        match event {
            RunEvent::Started => {
                (self.progress, self.typeset, self.shown_at) = (Some(Progress::begin()), BTreeSet::new(), None)
            }
            RunEvent::MakingFormat => self.progress.iter_mut().for_each(|progress| progress.is_making_format = true),
            RunEvent::Reached(position) => {
                if let Some(progress) = &mut self.progress {
                    (progress.position, progress.is_making_format) = (Some(position), false);
                }
            }
            RunEvent::Shipped { index, page, paper } => self.ship(index, page, paper),
            RunEvent::Done { pages, paper, report } => {
                if report.died_early {
                    self.keep_good_pages(pages, paper, RunOutcome::DiedEarly);
                } else {
                    (self.stale_from, self.last_good) = (None, report.snapshot.clone());
                    self.settle(pages, paper, RunOutcome::Complete);
                }
                self.report = report;
                self.update_cost();
                // The save may have been the missing font's arrival.
                self.font_generation += u64::from(!self.unlisted_problems().is_empty());
            }
            RunEvent::Cancelled => self.progress = None,
            RunEvent::Failed(reason) => {
                self.keep_good_pages(Vec::new(), self.paper, RunOutcome::Failed);
                self.report = RunReport { notices: vec![Notice::new(Severity::Error, reason)], ..RunReport::default() };
            }
        }
    }

    /// A page in view has got new pixels.
    pub fn note_shown(&mut self, at: Instant) {
        // Before a run has shipped anything, they are those of the one before it.
        if self.shown_at.is_none() && (self.progress.is_none() || !self.typeset.is_empty()) {
            self.shown_at = Some(at);
            if self.progress.is_none() && self.cost.is_some() {
                self.update_cost();
            }
        }
    }

    fn update_cost(&mut self) {
        self.cost = self.report.time.as_ref().map(|time| RunCost {
            to_page: self.shown_at.and_then(|at| at.checked_duration_since(time.start)),
            total: time.end - time.start,
            pages_typeset: self.typeset.range(..self.pages.len()).count(),
        });
    }

    pub fn stop(&mut self) {
        let shipped = if self.settled.0.is_empty() { std::mem::take(&mut self.pages) } else { Vec::new() };
        self.keep_good_pages(shipped, self.paper, RunOutcome::Stopped);
    }

    fn ship(&mut self, index: usize, page: PageSource, paper: Paper) {
        // A stopped run may still have pages on their way.
        let Some(progress) = &mut self.progress else { return };
        progress.pages = index + 1;
        if std::mem::replace(&mut self.paper, paper) != paper {
            self.measure_pages();
        }
        self.typeset.insert(index);
        match index.cmp(&self.pages.len()) {
            std::cmp::Ordering::Less => self.pages[index] = page,
            std::cmp::Ordering::Equal => self.pages.push(page),
            // Those before it came from a run that was stopped. They all arrive with this run's end.
            std::cmp::Ordering::Greater => return,
        }
        self.edition += 1;
        self.sizes.set(index, self.size_of(index));
        self.cropped_size_of(index).into_iter().for_each(|size: PageSize| self.cropped_sizes.set(index, size));
        self.replaced.insert(index);
    }

    fn measure_pages(&mut self) {
        self.sizes = PageSizes::new((0..self.pages.len()).map(|page: usize| self.size_of(page)));
        self.cropped_sizes = PageSizes::new((0..self.pages.len()).map_while(|page: usize| self.cropped_size_of(page)));
    }

    /// A new page is cropped like the last, until it has been measured.
    fn cropped_size_of(&self, page: usize) -> Option<PageSize> {
        Some(self.size_of(page).cropped(*self.crops.get(page).or(self.crops.last())?, self.rotation(page)))
    }

    fn size_of(&self, page: usize) -> PageSize {
        PageSize::new(self.pages[page].paper(self.paper), self.rotation(page))
    }

    /// Keeps the pages that a run did ship, and after them the last good ones.
    fn keep_good_pages(&mut self, mut pages: Vec<PageSource>, paper: Paper, outcome: RunOutcome) {
        let (old_pages, old_paper) = std::mem::take(&mut self.settled);
        let fresh = pages.len();
        pages.extend(old_pages.into_iter().skip(fresh));
        self.stale_from = Some(fresh);
        self.settle(pages, if fresh == 0 { old_paper } else { paper }, outcome);
    }

    fn settle(&mut self, pages: Vec<PageSource>, paper: Paper, outcome: RunOutcome) {
        self.edition += 1;
        self.replaced.clear();
        self.settled = (pages.clone(), paper);
        (self.pages, self.paper) = (pages, paper);
        self.measure_pages();
        (self.progress, self.outcome) = (None, Some(outcome));
    }
}
