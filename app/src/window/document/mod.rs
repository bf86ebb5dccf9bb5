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
mod notice;
mod orientation;
mod overhang;
mod scrolling;
mod sizes;
mod view;

use std::{
    collections::BTreeSet,
    ops::Range,
    path::PathBuf,
    sync::Arc,
    time::{Duration, Instant},
};

pub use layout::{GAP, PageGrid, PageLayout, Viewport, Xy, xy};
pub use log::RunLog;
pub use notice::Notice;
pub use orientation::Orientation;
pub use overhang::{Overhang, OverhangRoom};
use quoin_boxes::Severity;
use quoin_live::{Choice, PageSource, Paper, RunPosition, Snapshot};
pub use scrolling::{MAX_SCALE, MIN_SCALE, ScrollPosition, ViewState, Zoom};
pub use sizes::{PageSize, PageSizes};
pub use view::{DocumentView, SCROLL_STEP};

/// What the thread that typesets has to tell.
#[derive(Debug)]
pub enum RunEvent {
    Started,
    MakingFormat,
    /// A long run is at this file and line.
    Reached(RunPosition),
    /// Only pages that were typeset again, in any order, and some more than once.
    Shipped {
        index: usize,
        page: PageSource,
        paper: Paper,
    },
    Done {
        pages: Vec<PageSource>,
        paper: Paper,
        report: RunReport,
    },
    /// The run was stopped, or gave way to a newer one.
    Cancelled,
    /// The document could not be run.
    Failed(String),
}

/// Of a run that came to its end.
#[derive(Debug, Default)]
pub struct RunReport {
    /// Then its pages are only the beginning of the document.
    pub died_early: bool,
    pub errors: usize,
    pub warnings: usize,
    pub findings: usize,
    /// The first error, and whatever is not in the log.
    pub notices: Vec<Notice>,
    pub log: RunLog,
    pub snapshot: Option<Arc<Snapshot>>,
    /// From the save being noticed to the run's end. None for a DVI file.
    pub time: Option<Range<Instant>>,
}

/// What the last run that came to its end has cost.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RunCost {
    /// From the save until a changed page in view had its new pixels.
    pub to_page: Option<Duration>,
    pub total: Duration,
    /// A page counts once, in however many passes it was typeset.
    pub pages_typeset: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RunOutcome {
    Complete,
    DiedEarly,
    Stopped,
    Failed,
}

#[derive(Clone, Debug)]
pub struct Progress {
    pub since: Instant,
    /// The number of the page last shipped.
    pub pages: usize,
    pub is_making_format: bool,
    /// Known once the run has lasted a while.
    pub position: Option<RunPosition>,
}

impl Progress {
    fn begin() -> Progress {
        Progress { since: Instant::now(), pages: 0, is_making_format: false, position: None }
    }
}

#[derive(Debug)]
pub struct OpenDocument {
    pub path: PathBuf,
    pub view: ViewState,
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
            paper: Paper::default(),
            progress: Some(Progress::begin()),
            outcome: None,
            report: RunReport::default(),
            cost: None,
            font_generation: 0,
            drawing_problems: Vec::new(),
            rotations: Vec::new(),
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

    /// Of the last run that came to its end.
    pub fn choice(&self) -> Option<&Choice> {
        self.report.snapshot.as_ref()?.choice.as_ref()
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
                    self.stale_from = None;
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
        self.sizes.set(index, self.size_of(index));
        self.replaced.insert(index);
    }

    fn measure_pages(&mut self) {
        self.sizes = PageSizes::new((0..self.pages.len()).map(|page: usize| self.size_of(page)));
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
        self.replaced.clear();
        self.settled = (pages.clone(), paper);
        (self.pages, self.paper) = (pages, paper);
        self.measure_pages();
        (self.progress, self.outcome) = (None, Some(outcome));
    }
}
