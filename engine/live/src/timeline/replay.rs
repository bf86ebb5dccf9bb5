//! Going through a timeline: reusing what still holds, and running the rest until it meets an old state.
//!
//! At each pause the engine is compared with the starts of the old segments that had as many pages before them. If one
//! is equal, all from there on may hold again, and an edit has cost only the pages up to there. The same goes for
//! one that differs only in [names that it never met](NewMeanings), such as the macros for a new figure.
//!
//! What stays true: `behind` followed by `ahead` is always a sound timeline, so a replay can stop at any pause and lose
//! nothing. Where it stops, it leaves a stale segment that starts with the state reached.

use std::collections::VecDeque;

use quoin_tex::{Engine, Host as _, Journal as _, NewMeanings, Progress};

use super::{recorder::SegmentRecorder, segment::Segment};

/// Up to this many pages each have a checkpoint. Later ones have fewer and fewer.
const DENSE_PAGES: usize = 1200;
/// Of each further so many checkpoints inside pages, fewer are kept.
const DENSE_PAUSES: usize = 100;
/// Runs that never come to a page would otherwise pile up checkpoints.
const MAX_ON_ONE_PAGE: usize = 1000;

/// Which checkpoints are worth their memory.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum CheckpointPolicy {
    /// For the further passes of one run.
    Preamble,
    Everything,
}

#[derive(PartialEq)]
pub(super) enum StopReason {
    /// The next segment ahead starts with the state that was reached.
    Met,
    Finished,
    Interrupted,
}

pub(super) struct Replay<'a, 'm> {
    pub pass: SegmentRecorder<'a, 'm>,
    pub checkpoints: CheckpointPolicy,
    pub behind: Vec<Segment>,
    /// The first starts where the last of `behind` ends.
    pub ahead: VecDeque<Segment>,
}

impl Replay<'_, '_> {
    /// Says whether it came to the end.
    pub fn complete(&mut self) -> bool {
        loop {
            let segment = self.ahead.pop_front().unwrap_or_else(|| Segment::new(None, 0));
            if self.pass.reuse(&segment) {
                self.behind.push(segment);
            } else if self.run(segment, usize::MAX) == StopReason::Interrupted {
                return false;
            }
            if self.behind.last().is_some_and(|segment| segment.is_last) {
                return true;
            }
        }
    }

    /// Runs from one segment for a few pages, taking all before it on trust. If that was rash, a later replay finds out.
    pub fn preview(&mut self, index: usize, page_count: usize) {
        self.behind.extend(self.ahead.drain(..index));
        self.behind.iter().for_each(|segment| self.pass.trust(segment));
        if let Some(segment) = self.ahead.pop_front() {
            let last_page = segment.pages_before + page_count;
            self.run(segment, last_page);
        }
    }

    fn run(&mut self, stale: Segment, last_page: usize) -> StopReason {
        let start = match stale.start.clone().map(|engine| engine.catch_up(&mut self.pass)) {
            _ if self.pass.is_cancelled() => return self.interrupt(Segment::new(stale.start, stale.pages_before)),
            // Only a preview can find its place gone. The segment before is then stale too, and will be run.
            Some(None) if last_page < usize::MAX => return self.interrupt(stale),
            Some(None) => unreachable!("an edit has deleted a line that a sound segment had read"),
            start => start.flatten(),
        };
        self.pass.segment = Segment::new(start.clone(), stale.pages_before);
        let mut progress = match start {
            Some(engine) => engine.run(&mut self.pass),
            None => Engine::start(self.pass.job.options(), &mut self.pass),
        };
        let mut spacing = CheckpointSpacing::after(&self.behind, stale.pages_before);
        loop {
            let engine = match progress {
                Progress::Paused(engine) => engine,
                Progress::Finished(verdict) => {
                    self.pass.note_verdict(verdict);
                    // The log ends with a count of all names, so the last segment has met them all.
                    (self.pass.segment.is_last, self.pass.segment.name_count) = (true, None);
                    self.cut(None);
                    return StopReason::Finished;
                }
                Progress::Cancelled => {
                    let (start, pages_before) = (self.pass.segment.start.take(), self.pass.segment.pages_before);
                    return self.interrupt(Segment::new(start, pages_before));
                }
            };
            let pages = self.pass.page_count();
            self.pass.segment.name_count = Some(engine.name_count());
            if self.meets(&engine, pages) {
                self.cut(None);
                return StopReason::Met;
            }
            if pages >= last_page || self.pass.is_cancelled() {
                self.cut(None);
                return self.interrupt(Segment::new(Some(engine), pages));
            }
            if (self.checkpoints == CheckpointPolicy::Everything || pages == 0) && spacing.keeps(pages) {
                self.cut(Some(engine.clone()));
            }
            progress = engine.run(&mut self.pass);
        }
    }

    fn cut(&mut self, next_start: Option<Engine>) {
        let next = Segment::new(next_start, self.pass.page_count());
        self.behind.push(self.pass.cut(next));
    }

    fn interrupt(&mut self, next: Segment) -> StopReason {
        self.ahead.push_front(next);
        StopReason::Interrupted
    }

    /// Drops the old segments that have been passed, and says whether the next starts with this state.
    fn meets(&mut self, engine: &Engine, pages: usize) -> bool {
        let passed = self.ahead.partition_point(|segment| segment.pages_before < pages);
        let surplus =
            self.ahead.partition_point(|segment| segment.pages_before <= pages).saturating_sub(MAX_ON_ONE_PAGE);
        self.ahead.drain(..passed.max(surplus));
        let candidates = self.ahead.iter().take_while(|segment| segment.pages_before == pages).enumerate();
        if let Some((index, _)) = candidates.clone().find(|(_, segment)| segment.start.as_ref() == Some(engine)) {
            self.ahead.drain(..index);
            return true;
        }
        let nearly = |(index, segment): (usize, &Segment)| {
            Some((index, segment.start.as_ref()?.new_meanings_in(engine, segment.name_count?)?))
        };
        let Some((index, meanings)) = { candidates }.find_map(nearly) else { return false };
        self.ahead.drain(..index);
        self.pass_on(&meanings);
        true
    }

    /// Gives the meanings to the starts of the segments ahead, as far as the first that may have met their names.
    fn pass_on(&mut self, meanings: &NewMeanings) {
        for segment in &mut self.ahead {
            segment.start.iter_mut().for_each(|start: &mut Engine| start.adopt(meanings));
            if !segment.name_count.is_some_and(|count: usize| meanings.are_unknown_to(count)) {
                segment.is_stale = true;
                return;
            }
        }
    }
}

/// Thins the checkpoints out, so that their memory grows far more slowly than the document.
struct CheckpointSpacing {
    pages: usize,
    kept_inside_pages: usize,
    skipped: usize,
}

impl CheckpointSpacing {
    fn after(behind: &[Segment], pages: usize) -> CheckpointSpacing {
        CheckpointSpacing {
            pages,
            kept_inside_pages: behind.iter().filter(|segment| segment.pages.is_empty()).count(),
            skipped: 0,
        }
    }

    fn keeps(&mut self, pages: usize) -> bool {
        if std::mem::replace(&mut self.pages, pages) < pages {
            return pages.is_multiple_of(1 + pages / DENSE_PAGES);
        }
        self.skipped += 1;
        let is_due = self.skipped >= (1 + self.kept_inside_pages / DENSE_PAUSES).pow(2);
        if is_due {
            (self.skipped, self.kept_inside_pages) = (0, self.kept_inside_pages + 1);
        }
        is_due
    }
}
