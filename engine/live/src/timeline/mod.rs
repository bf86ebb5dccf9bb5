//! A pass over the document, kept so that the next costs only what has changed.
//!
//! The pass is cut into [`Segment`]s at the engine's pauses. Each has the state that it started from, all that it took
//! from outside, and all that it gave. The engine is a function of those first two, so a segment whose start is reached
//! again, and whose questions would get the same answers, need not be run.
//!
//! What stays true: a segment starts with the state that the one before it ended in, unless that one is the last of
//! its pass or has never been run. Those that follow such a one are left from older passes, and wait to be met.

mod difference;
mod library;
mod pass;
mod product;
mod segment;
#[cfg(test)]
mod tests;
mod walk;

use std::rc::Rc;

use quoin_boxes::FileId;

use self::{
    difference::Edit,
    pass::Pass,
    segment::{Dealing, Segment},
    walk::Walk,
};
pub(crate) use self::{library::Library, product::Product, segment::Shipped, walk::Reuse};
use crate::{
    MemoryGauge, Verdict,
    figures::{Figures, Gallery},
    files::{self, Disk, Memory, Origin, Written},
    job::Job,
    run::Surroundings,
};

/// The page that an edit is on is among the first so many that are shipped after it.
const PREVIEW_PAGES: usize = 3;

#[derive(Default)]
pub(crate) struct Timeline {
    segments: Vec<Segment>,
    library: Library,
    latest_pages: Vec<Rc<Shipped>>,
    /// A pass has met one of the host's limits. Its last segment is no function of its start, and all are a burden.
    has_met_limit: bool,
}

/// What a pass works with.
pub(crate) struct Context<'a> {
    pub job: &'a Job,
    pub disk: &'a mut Disk,
    pub figures: &'a mut Figures,
    pub surroundings: &'a mut dyn Surroundings,
    pub reuse: Reuse,
    pub announces_pages: bool,
    /// Counts up over all passes.
    pub pages_typeset: usize,
}

impl Context<'_> {
    pub fn gallery(&mut self) -> Gallery<'_> {
        Gallery { figures: self.figures, disk: self.disk, surroundings: self.surroundings }
    }
}

pub(crate) struct Outcome<'m> {
    pub verdict: Verdict,
    pub memory: Memory<'m>,
}

impl Timeline {
    /// Takes in what has been saved. Returns the first segment whose text has changed.
    pub fn notice_saves(&mut self, context: &mut Context) -> Option<usize> {
        let first_state = self.segments.iter().find_map(|segment| segment.start.as_ref());
        if self.has_met_limit || first_state.is_some_and(|engine| engine.is_worn()) {
            *self = Timeline::default();
        }
        let Context { disk, surroundings, .. } = context;
        let edits =
            self.library.update(Origin::Disk, |_, source| disk.contents(source.path.as_ref()?, *surroundings).ok());
        self.undergo(&edits)
    }

    fn undergo(&mut self, edits: &[(FileId, Edit)]) -> Option<usize> {
        let mut first = None;
        for (index, segment) in self.segments.iter_mut().enumerate() {
            for (file, edit) in edits {
                first = first.or(segment.undergo(*file, edit).then_some(index));
            }
        }
        first
    }

    /// Ships the pages of an edit before anything else is checked or brought up to date.
    pub fn preview(&mut self, edited: usize, earlier: &Written, context: &mut Context) {
        let has_run = |segment: &Segment| !segment.ranges.is_empty();
        let stale = self.segments[..edited].iter().rev().take_while(|segment| segment.is_stale && has_run(segment));
        let first = edited - stale.count();
        if first > 0 {
            self.walk(earlier, context, |walk| walk.preview(first, PREVIEW_PAGES));
        }
    }

    /// `None` if it was cancelled. What it has done by then is not lost.
    pub fn pass<'m>(&mut self, earlier: &'m Written, context: &mut Context) -> Option<Outcome<'m>> {
        let (is_complete, mut outcome) = self.walk(earlier, context, |walk| {
            let is_complete = walk.complete();
            // A run that died will soon be mended, and may then meet the rest of the last good one.
            if is_complete && walk.pass.tally.verdict() < Verdict::Fatal {
                walk.ahead.clear();
                let page_count = walk.behind.iter().map(|segment| segment.pages.len()).sum();
                walk.pass.latest_pages.truncate(page_count);
            }
            is_complete
        });
        self.library.keep_only(&self.segments.iter().flat_map(Segment::files).collect());
        outcome.memory.desk.close_all();
        is_complete.then_some(outcome)
    }

    fn walk<'m, T>(
        &mut self,
        earlier: &'m Written,
        context: &mut Context,
        go: impl FnOnce(&mut Walk) -> T,
    ) -> (T, Outcome<'m>) {
        let edits = self.library.update(Origin::Earlier, |name, _| earlier.get(&files::key(name)).cloned());
        self.undergo(&edits);
        let pass = Pass {
            job: context.job,
            disk: context.disk,
            figures: context.figures,
            surroundings: context.surroundings,
            library: &mut self.library,
            latest_pages: &mut self.latest_pages,
            memory: Memory::new(earlier),
            announces_pages: context.announces_pages,
            segment: Segment::new(None, 0),
            tally: Default::default(),
            gauge: MemoryGauge::for_text(context.job.root.bytes.len()),
        };
        let behind = Vec::with_capacity(self.segments.len() + 8);
        let mut walk = Walk { pass, reuse: context.reuse, behind, ahead: std::mem::take(&mut self.segments).into() };
        let result = go(&mut walk);
        let Walk { pass: Pass { memory, tally, .. }, mut behind, ahead, .. } = walk;
        behind.extend(ahead);
        self.segments = behind;
        self.has_met_limit |= tally.has_met_limit;
        context.pages_typeset += tally.pages_typeset;
        (result, Outcome { verdict: tally.verdict(), memory })
    }

    /// Of the pass that has just been completed.
    pub fn product(&mut self, context: &mut Context) -> Product {
        let length = self.pass_length();
        Product::of(&mut self.segments[..length], &self.library, &context.job.options(), &mut context.gallery())
    }

    pub fn messages(&self) -> Vec<&str> {
        let reports = self.segments[..self.pass_length()].iter().flat_map(|segment| &segment.reports);
        reports.map(|report| report.message.as_str()).collect()
    }

    /// Whether the document has looked for a file before it gets to this segment.
    pub fn has_sought_before(&self, key: &std::path::Path, segment: usize) -> bool {
        let mut dealings = self.segments[..segment].iter().flat_map(|segment| &segment.dealings);
        dealings.any(|dealing| matches!(dealing, Dealing::Read(name, ..) if files::may_mean(name, key)))
    }

    fn pass_length(&self) -> usize {
        self.segments.iter().position(|segment| segment.is_last).map_or(0, |last| last + 1)
    }
}
