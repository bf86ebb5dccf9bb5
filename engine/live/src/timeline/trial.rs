//! Runs a part of the document again on the side: with an edit that is being tried, or under an observer.
//!
//! What stays true: the timeline is only read. Such a run starts from a copy of a checkpoint, with a copy of the
//! sources, and takes all before it on trust. It can be dropped at any moment.

mod visit;

use std::{
    mem,
    path::PathBuf,
    rc::Rc,
    sync::Arc,
    time::{Duration, Instant},
};

use quoin_advice::{Edit, Pagination};
use quoin_boxes::{Diagnostic, FileId};
use quoin_project::WrittenFiles;
use quoin_tex::{Engine, Observer, Progress};
use rustc_hash::FxHashMap;

use super::{
    PassContext, ShippedPage, SourceTable, Timeline, difference::FileEdit, output::pagination,
    recorder::SegmentRecorder, segment::Segment,
};
use crate::{
    PageSource, Sources, Verdict,
    files::{FileOrigin, StreamOperation},
};

/// What is on a page may have been made while so many pages before it were.
const OBSERVED_PAGES_BEFORE: usize = 2;

/// What some segments in a row have given.
pub(crate) struct Excerpt {
    pub reports: Vec<Diagnostic>,
    pub pagination: Pagination,
    pub has_died: bool,
    /// What it has written for each of LaTeX's labels: the name, and then the number.
    labels: FxHashMap<Vec<u8>, Vec<u8>>,
}

/// A part of the document without an edit, and with it.
pub(crate) struct Trial {
    pub before: Excerpt,
    /// The page that came next, if the trial stopped before it met the old run or the end.
    pub beyond: Excerpt,
    pub after: Excerpt,
    /// With the edit.
    pub sources: Sources,
    /// Those of `after`.
    pub pages: Vec<PageSource>,
}

impl Excerpt {
    fn of(segments: &[Segment]) -> Excerpt {
        Excerpt {
            reports: segments.iter().flat_map(|segment: &Segment| segment.reports.iter().cloned()).collect(),
            pagination: pagination(segments),
            labels: segments.iter().flat_map(Segment::stream_operations).flat_map(labels).collect(),
            has_died: segments.iter().any(|segment: &Segment| segment.verdict == Verdict::Fatal),
        }
    }
}

impl Trial {
    /// Whether a reference would print another number. That shows only in the next pass.
    pub fn renumbers_labels(&self) -> bool {
        self.after
            .labels
            .iter()
            .any(|(name, number)| self.before.labels.get(name).is_some_and(|old: &Vec<u8>| old != number))
    }
}

/// From lines such as `\newlabel{name}{{1.2}{page}}`.
fn labels(operation: &StreamOperation) -> impl Iterator<Item = (Vec<u8>, Vec<u8>)> {
    let text: &[u8] = if let StreamOperation::Append(_, text) = operation { text } else { &[] };
    text.split(|byte: &u8| *byte == b'\n').filter_map(|line: &[u8]| {
        let mut fields = line.strip_prefix(b"\\newlabel{")?.split(|byte: &u8| *byte == b'}');
        Some((fields.next()?.into(), fields.next()?.into()))
    })
}

impl Timeline {
    /// Whether there are checkpoints to run from. The engine of 1977 leaves none.
    pub fn can_try(&self) -> bool {
        self.pass_length() > 0
    }

    /// Runs from the first edit until the run meets the old one, or has shipped `last_page` and `reach` pages of its
    /// own. `None` if it was cancelled or ran out of patience, or if the edits change nothing that was read.
    pub fn try_edits(
        &self,
        edits: &[Edit],
        [last_page, reach]: [usize; 2],
        patience: Duration,
        earlier: &WrittenFiles,
        context: &mut PassContext,
    ) -> Option<Trial> {
        let segments: &[Segment] = &self.segments[..self.pass_length()];
        let edited_texts: Vec<(PathBuf, Arc<[u8]>)> = self.edited_texts(edits)?;
        let (mut table, mut pages): (SourceTable, Vec<Rc<ShippedPage>>) = (self.source_table.clone(), Vec::new());
        let changes: Vec<(FileId, FileEdit)> = table.update(FileOrigin::Disk, |_, source| {
            edited_texts.iter().find(|(path, _)| Some(path) == source.path.as_ref()).map(|(_, text)| text.clone())
        });
        let is_touched = |segment: &Segment| changes.iter().any(|(file, edit)| segment.has_read(*file, edit));
        let (first, last): (usize, usize) =
            (segments.iter().position(is_touched)?, segments.iter().rposition(is_touched)?);
        let mut pass: SegmentRecorder = context.recorder(&mut table, &mut pages, earlier, self.document.clone());
        (pass.edited_texts, pass.deadline) = (edited_texts, Instant::now().checked_add(patience));
        let horizon: usize = segments[last].pages_before.max(last_page).saturating_add(reach);
        let (mut end, mut beyond): (usize, usize) = (segments.len(), segments.len());
        run(
            &mut pass,
            segments,
            first,
            |_| {},
            |engine: &Engine, pages: usize| {
                let [from, to]: [usize; 2] =
                    [pages, pages + 1].map(|it| segments.partition_point(|old| old.pages_before < it));
                let met: Option<usize> =
                    (from.max(last + 1)..to).find(|&old: &usize| segments[old].starts_with(engine));
                let stop: Option<(usize, usize)> =
                    met.map(|old: usize| (old, old)).or((pages > horizon).then_some((from, to)));
                stop.inspect(|&stop| (end, beyond) = stop).is_some()
            },
        )?;
        let own: Segment = mem::replace(&mut pass.segment, Segment::new(None, 0));
        let pages: Vec<PageSource> =
            (own.pages_before..).zip(&own.pages).map(|(index, page)| pass.source_of(index, page)).collect();
        let [before, beyond]: [Excerpt; 2] =
            [first..end.max(first), end..beyond].map(|part| Excerpt::of(&segments[part]));
        Some(Trial { before, beyond, after: Excerpt::of(&[own]), sources: table.all(), pages })
    }

    fn edited_texts(&self, edits: &[Edit]) -> Option<Vec<(PathBuf, Arc<[u8]>)>> {
        let mut files: Vec<FileId> = edits.iter().map(|edit: &Edit| edit.file).collect();
        files.dedup();
        let edited = |file: FileId| {
            let source = self.source_table.get(file)?;
            Some((source.path.clone()?, Edit::apply(edits, file, &source.bytes)?.into()))
        };
        files.into_iter().map(edited).collect()
    }

    /// Typesets a page again under an observer. `None` if that was cancelled.
    pub fn observe(
        &self,
        page: usize,
        earlier: &WrittenFiles,
        context: &mut PassContext,
    ) -> Option<(Observer, quoin_boxes::Page)> {
        let segments: &[Segment] = &self.segments[..self.pass_length()];
        let is_early = |segment: &Segment| {
            segment.start.is_some() && segment.pages_before <= page.saturating_sub(OBSERVED_PAGES_BEFORE)
        };
        let pages_before: usize = segments.iter().rfind(|segment: &&Segment| is_early(segment))?.pages_before;
        let first: usize =
            segments.iter().position(|it: &Segment| it.start.is_some() && it.pages_before == pages_before)?;
        let (mut table, mut pages): (SourceTable, Vec<Rc<ShippedPage>>) = (self.source_table.clone(), Vec::new());
        let mut pass: SegmentRecorder = context.recorder(&mut table, &mut pages, earlier, self.document.clone());
        let mut observer: Option<Observer> = None;
        run(
            &mut pass,
            segments,
            first,
            |engine: &mut Engine| observer = Some(engine.observe()),
            |_, pages: usize| pages > page,
        )?;
        Some((observer?, pass.segment.pages.get(page - pages_before)?.boxes().clone()))
    }
}

/// From the start of one segment to the end, or to a pause that `stops` accepts. `None` if it was cancelled.
fn run(
    pass: &mut SegmentRecorder,
    segments: &[Segment],
    first: usize,
    prepare: impl FnOnce(&mut Engine),
    mut stops: impl FnMut(&Engine, usize) -> bool,
) -> Option<()> {
    segments[..first].iter().for_each(|segment: &Segment| pass.trust(segment));
    pass.segment = Segment::new(None, segments[first].pages_before);
    let mut progress: Progress = match &segments[first].start {
        Some(start) => {
            let mut engine: Engine = start.engine().clone().catch_up(pass)?;
            prepare(&mut engine);
            engine.run(pass)
        }
        None => Engine::start(pass.job.options(), pass),
    };
    loop {
        progress = match progress {
            Progress::Paused(engine) if stops(&engine, pass.page_count()) => return Some(()),
            Progress::Paused(engine) if !pass.host.is_cancelled() => engine.run(pass),
            Progress::Finished(verdict) => {
                pass.segment.verdict = pass.segment.verdict.max(verdict);
                return Some(());
            }
            _ => return None,
        };
    }
}
