//! A pass over the document, kept so that the next costs only what has changed.
//!
//! The pass is cut into [`Segment`]s at the engine's pauses. Each has the state that it started from, all that it took
//! from outside, and all that it gave. The engine is a function of those first two, so a segment whose start is reached
//! again, and whose questions would get the same answers, need not be run.
//!
//! What stays true: a segment starts with the state that the one before it ended in, unless that one is the last of
//! its pass or has never been run. Those that follow such a one are left from older passes, and wait to be met.

mod checkpoint;
mod commands;
mod difference;
mod lookup;
mod output;
mod recorder;
mod replay;
mod segment;
mod shedding;
mod shipped_page;
mod source_table;
mod spacing;
mod storage;
#[cfg(test)]
mod tests;
mod trial;

use std::{rc::Rc, sync::Arc};

use quoin_boxes::{FileId, pdf::PdfDocument};
use quoin_project::{WrittenFiles, commands::Commands, name_key};
use quoin_tex::{ObjectNumbering, PdfLedger};

use self::{
    difference::FileEdit,
    recorder::SegmentRecorder,
    replay::Replay,
    segment::{FileAccess, Segment},
};
pub(crate) use self::{
    output::PassOutput,
    shipped_page::ShippedPage,
    source_table::SourceTable,
    spacing::CheckpointPolicy,
    trial::{Excerpt, Trial},
};
use crate::{
    MemoryGauge, Verdict,
    figures::{FigureCache, FigureReader},
    files::{self, DiskFiles, FileOrigin, PassFiles},
    host::RunHost,
    job::JobSetup,
};

/// The page that an edit is on is among the first so many that are shipped after it.
const PREVIEW_PAGES: usize = 3;

#[derive(Default)]
pub(crate) struct Timeline {
    segments: Vec<Segment>,
    source_table: SourceTable,
    latest_pages: Vec<Rc<ShippedPage>>,
    /// That of the latest pass that was not cancelled, in PDF mode.
    document: Option<Arc<PdfDocument>>,
    /// A pass has met one of the host's limits. Its last segment is no function of its start, and all are a burden.
    has_met_limit: bool,
    /// Where the user has last typed. The next key is spared all that comes before its line.
    cursor: Option<(FileId, usize)>,
    /// The [work](quoin_tex::Footprint::work) that has gone into it since it was last stored.
    pub unstored_work: u32,
}

/// What a pass works with.
pub(crate) struct PassContext<'a> {
    pub job: &'a JobSetup,
    pub disk: &'a mut DiskFiles,
    pub figures: &'a mut FigureCache,
    pub commands: &'a mut Commands,
    pub host: &'a mut dyn RunHost,
    pub checkpoints: CheckpointPolicy,
    pub announces_pages: bool,
    /// Counts up over all passes.
    pub pages_typeset: usize,
}

impl PassContext<'_> {
    pub fn figure_reader(&mut self) -> FigureReader<'_> {
        FigureReader { figures: self.figures, disk: self.disk, host: self.host }
    }

    fn recorder<'a, 'm>(
        &'a mut self,
        source_table: &'a mut SourceTable,
        latest_pages: &'a mut Vec<Rc<ShippedPage>>,
        earlier: &'m WrittenFiles,
        earlier_document: Option<Arc<PdfDocument>>,
    ) -> SegmentRecorder<'a, 'm> {
        SegmentRecorder {
            job: self.job,
            disk: self.disk,
            figures: self.figures,
            commands: self.commands,
            pipe_failure: None,
            host: self.host,
            source_table,
            latest_pages,
            files: PassFiles::new(earlier),
            announces_pages: self.announces_pages,
            sheds_boxes: self.checkpoints == CheckpointPolicy::PreambleWithoutBoxes && !self.job.mode.writes_pdf,
            edited_texts: Vec::new(),
            deadline: None,
            cursor: None,
            similar_names: Default::default(),
            ledger: PdfLedger::new(ObjectNumbering::Stable),
            earlier_document,
            segment: Segment::new(None, 0),
            totals: Default::default(),
            gauge: MemoryGauge::for_text(self.job.root.bytes.len()),
        }
    }
}

pub(crate) struct PassOutcome<'m> {
    pub verdict: Verdict,
    pub files: PassFiles<'m>,
    ledger: PdfLedger,
}

impl Timeline {
    /// Takes in what has been saved. Returns the first segment whose text has changed.
    pub fn notice_saves(&mut self, context: &mut PassContext) -> Option<usize> {
        let first_state = self.segments.iter().find_map(|segment| segment.start.as_ref());
        if self.has_met_limit || first_state.is_some_and(|start| start.engine().is_worn()) {
            *self = Timeline::default();
        }
        let PassContext { disk, host, .. } = context;
        let buffers: Option<crate::Buffers> = host.buffers().cloned();
        let edits = self.source_table.update_with(buffers.as_ref(), FileOrigin::Disk, |_, source| {
            disk.contents(source.path.as_ref()?, *host).ok()
        });
        self.cursor = edits.iter().find_map(|(file, edit)| Some((*file, edit.start()?)));
        self.apply_edits(&edits)
    }

    fn apply_edits(&mut self, edits: &[(FileId, FileEdit)]) -> Option<usize> {
        let mut first = None;
        for (index, segment) in self.segments.iter_mut().enumerate() {
            for (file, edit) in edits {
                first = first.or(segment.apply_edit(*file, edit).then_some(index));
            }
        }
        first
    }

    /// Ships the pages of an edit before anything else is checked or brought up to date.
    pub fn preview(&mut self, edited: usize, earlier: &WrittenFiles, context: &mut PassContext) {
        let has_run = |segment: &Segment| !segment.ranges.is_empty();
        let stale = self.segments[..edited].iter().rev().take_while(|segment| segment.is_stale && has_run(segment));
        let first = edited - stale.count();
        if first > 0 {
            let cursor: Option<(FileId, usize)> = self.cursor;
            self.replay(earlier, context, |replay| {
                replay.pass.cursor = cursor;
                replay.preview(first, PREVIEW_PAGES);
            });
        }
    }

    /// `None` if it was cancelled. What it has done by then is not lost.
    pub fn pass<'m>(&mut self, earlier: &'m WrittenFiles, context: &mut PassContext) -> Option<PassOutcome<'m>> {
        let (is_complete, mut outcome) = self.replay(earlier, context, |replay| {
            let is_complete = replay.complete();
            // A run that died will soon be mended, and may then meet the rest of the last good one.
            if is_complete && replay.pass.totals.verdict() < Verdict::Fatal {
                replay.ahead.clear();
                let page_count = replay.behind.iter().map(|segment| segment.pages.len()).sum();
                replay.pass.latest_pages.truncate(page_count);
            }
            is_complete
        });
        self.source_table.keep_only(&self.segments.iter().flat_map(Segment::files).collect());
        outcome.files.output.close_all();
        if is_complete && context.job.mode.writes_pdf {
            self.keep_document(outcome.ledger.document(), outcome.verdict);
        }
        is_complete.then_some(outcome)
    }

    /// A run that died has not come to the objects that packages define at the end, so its pages get the earlier ones.
    fn keep_document(&mut self, mut document: PdfDocument, verdict: Verdict) {
        if let (Verdict::Fatal, Some(earlier)) = (verdict, &self.document) {
            earlier.objects.iter().for_each(|(&number, old)| _ = document.objects.entry(number).or_insert(old.clone()));
        }
        self.document = Some(Arc::new(document));
    }

    fn replay<'m, T>(
        &mut self,
        earlier: &'m WrittenFiles,
        context: &mut PassContext,
        go: impl FnOnce(&mut Replay) -> T,
    ) -> (T, PassOutcome<'m>) {
        let edits = self.source_table.update(FileOrigin::Earlier, |name, _| earlier.get(&name_key(name)).cloned());
        self.apply_edits(&edits);
        let checkpoints: CheckpointPolicy = context.checkpoints;
        let pass: SegmentRecorder =
            context.recorder(&mut self.source_table, &mut self.latest_pages, earlier, self.document.clone());
        let behind = Vec::with_capacity(self.segments.len() + 8);
        let mut replay = Replay { pass, checkpoints, behind, ahead: std::mem::take(&mut self.segments).into() };
        let result = go(&mut replay);
        let Replay { pass: SegmentRecorder { files, totals, ledger, .. }, mut behind, ahead, .. } = replay;
        behind.extend(ahead);
        self.segments = behind;
        self.has_met_limit |= totals.has_met_limit;
        self.unstored_work = self.unstored_work.saturating_add(totals.work);
        context.pages_typeset += totals.pages_typeset;
        (result, PassOutcome { verdict: totals.verdict(), files, ledger })
    }

    /// Of the pass that has just been completed.
    pub fn output(&mut self, context: &mut PassContext) -> PassOutput {
        let length = self.pass_length();
        PassOutput::of(
            &mut self.segments[..length],
            &self.source_table,
            self.document.as_ref(),
            &context.job.options(),
            &mut context.figure_reader(),
        )
    }

    pub fn messages(&self) -> Vec<&str> {
        let reports = self.segments[..self.pass_length()].iter().flat_map(|segment| &segment.reports);
        reports.map(|report| report.message.as_str()).collect()
    }

    /// Whether the document has looked for a file before it gets to this segment.
    pub fn has_sought_before(&self, key: &std::path::Path, segment: usize) -> bool {
        let mut accesses = self.segments[..segment].iter().flat_map(|segment| &segment.accesses);
        accesses.any(|access| matches!(access, FileAccess::Read(name, ..) if files::may_mean(name, key)))
    }

    fn pass_length(&self) -> usize {
        self.segments.iter().position(|segment| segment.is_last).map_or(0, |last| last + 1)
    }
}
