//! Going through a timeline: reusing what still holds, and running the rest until it meets an old state.
//!
//! At each pause the engine is compared with the starts of the old segments that had as many pages before them. If one
//! is equal, all from there on may hold again, and an edit has cost only the pages up to there. The same goes for
//! one that has a [`Difference`] which its segment would not notice, such as the macro for a new label. The difference is
//! handed on from start to start, and only a segment that would notice it is run.
//!
//! What stays true: `behind` followed by `ahead` is always a sound timeline, so a replay can stop at any pause and lose
//! nothing. Where it stops, it leaves a stale segment that starts with the state reached.

use std::collections::VecDeque;

use quoin_tex::{Difference, Engine, Footprint, Host as _, Journal as _, Progress};

use super::{
    checkpoint::Amendment,
    recorder::SegmentRecorder,
    segment::Segment,
    spacing::{CheckpointPolicy, CheckpointSpacing},
};

/// Runs that never come to a page would otherwise pile up checkpoints.
const MAX_ON_ONE_PAGE: usize = 1000;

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
        let Some(first_page) = self.ahead.front().map(|segment: &Segment| segment.pages_before) else { return };
        // Where the old run is met inside a picture, the page is still to come.
        while let Some(segment) = self.ahead.pop_front() {
            if !segment.is_stale && (segment.is_last || segment.follows_page && segment.pages_before > first_page) {
                return self.ahead.push_front(segment);
            }
            if !segment.is_stale {
                self.pass.trust(&segment);
                self.behind.push(segment);
            } else if self.run(segment, first_page + page_count) != StopReason::Met {
                return;
            }
        }
    }

    fn run(&mut self, stale: Segment, last_page: usize) -> StopReason {
        let is_preview: bool = last_page < usize::MAX;
        let start = match stale.start.as_ref().map(|start| start.engine().clone().catch_up(&mut self.pass)) {
            _ if self.pass.is_cancelled() => return self.interrupt(stale.emptied()),
            // Only a preview can find its place gone. The segment before is then stale too, and will be run.
            Some(None) if is_preview => return self.interrupt(stale),
            Some(None) => unreachable!("an edit has deleted a line that a sound segment had read"),
            start => start.flatten(),
        };
        self.pass.segment =
            Segment { follows_page: stale.follows_page, ..Segment::new(start.clone(), stale.pages_before) };
        let mut progress = match start {
            Some(engine) => engine.run(&mut self.pass),
            None => Engine::start(self.pass.job.options(), &mut self.pass),
        };
        let mut spacing: CheckpointSpacing = CheckpointSpacing::after(&self.behind, is_preview);
        loop {
            let mut engine: Engine = match progress {
                Progress::Paused(engine) => engine,
                Progress::Finished(verdict) => {
                    self.pass.note_verdict(verdict);
                    self.pass.segment.is_last = true;
                    self.cut(None);
                    return StopReason::Finished;
                }
                Progress::Cancelled => {
                    let begun: Segment = std::mem::replace(&mut self.pass.segment, Segment::new(None, 0));
                    return self.interrupt(begun.emptied());
                }
            };
            let pages: usize = self.pass.page_count();
            let is_kept: bool = self.checkpoints == CheckpointPolicy::Everything || pages == 0;
            self.pass.segment.footprint = is_kept.then(|| engine.take_footprint());
            if self.meets(&engine, pages) {
                self.cut(None);
                return StopReason::Met;
            }
            if pages >= last_page || self.pass.is_cancelled() {
                self.cut(Some(engine));
                let next: Segment = std::mem::replace(&mut self.pass.segment, Segment::new(None, 0));
                return self.interrupt(next);
            }
            if is_kept {
                self.cut(Some(engine.clone()));
                spacing.thin(&mut self.behind);
            }
            progress = engine.run(&mut self.pass);
        }
    }

    fn cut(&mut self, next_start: Option<Engine>) {
        let follows_page: bool = !self.pass.segment.pages.is_empty();
        let next: Segment = Segment { follows_page, ..Segment::new(next_start, self.pass.page_count()) };
        self.behind.push(self.pass.cut(next));
    }

    fn interrupt(&mut self, next: Segment) -> StopReason {
        self.ahead.push_front(next);
        StopReason::Interrupted
    }

    /// Drops the old segments that have been passed, and says whether the next now starts with this state.
    fn meets(&mut self, engine: &Engine, pages: usize) -> bool {
        let passed = self.ahead.partition_point(|segment| segment.pages_before < pages);
        let surplus =
            self.ahead.partition_point(|segment| segment.pages_before <= pages).saturating_sub(MAX_ON_ONE_PAGE);
        self.ahead.drain(..passed.max(surplus));
        let mut candidates = self.ahead.iter().take_while(|segment| segment.pages_before == pages).enumerate();
        let difference = |(index, segment): (usize, &Segment)| {
            let old = segment.start.as_ref()?.engine_beside(engine)?;
            match &segment.footprint {
                Some(footprint) => Some((index, old.difference_to(engine, footprint)?)),
                None => (*old == *engine).then(|| (index, Difference::default())),
            }
        };
        let Some((index, difference)) = candidates.find_map(difference) else { return false };
        self.ahead.drain(..index);
        if !difference.is_empty() {
            self.hand_on(Amendment::new(difference));
        }
        true
    }

    /// Amends the starts of the segments ahead, as far as the first that has to be run.
    fn hand_on(&mut self, mut amendment: Amendment) {
        for segment in &mut self.ahead {
            segment.start.iter_mut().for_each(|start| amendment.apply(start));
            if segment.footprint.as_ref().is_none_or(|used: &Footprint| amendment.difference().matters_to(used)) {
                (segment.is_stale, segment.footprint) = (true, None);
                return;
            }
        }
    }
}
