//! Typesets a document in as many passes as it takes, keeping from one save to the next all that can be reused.
//!
//! A pass reads the files that the pass before wrote, and the run ends with the first pass that writes what it read.
//! The first pass of a run starts from the files of the last run, so an edit that moves no label takes only one.
//!
//! What stays true: the files that are kept are those of a run that came to its end. One that dies or is cancelled
//! never replaces them. Since they are only in memory, the user cannot delete one that makes the document die. So a
//! first pass that dies is tried again without them.

mod between;
mod companions;

use std::{
    mem,
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use quoin_persist::{Damaged, Decoder, Encoder};
use quoin_project::{
    WrittenFiles,
    commands::Commands,
    program::TEX77_FORMAT,
    tools::{ToolInput, ToolReport, ToolReportKind, Tools},
};
use quoin_texmf::Kind;

use self::companions::Companions;
use crate::{
    Clock, Error, Verdict, clock,
    figures::{self, BadSpecial, FigureCache},
    files::{DiskFiles, ToolFiles},
    host::RunHost,
    job::{self, JobSetup, Mode},
    resumption::{MOST_ENTRY_BYTES, StoredDocument},
    tex77,
    timeline::{CheckpointPolicy, PassContext, PassOutput, Timeline},
};

pub(crate) const MAX_PASSES: usize = 5;
/// About 50 ms. Less is done again as quickly as it is read.
const LEAST_STORED_WORK: u32 = 100;

/// What one run hands to the next.
pub(crate) struct RunCache {
    job: JobSetup,
    disk: DiskFiles,
    figures: FigureCache,
    commands: Commands,
    history: PassHistory,
    /// The last run may have failed for want of something that has been installed since.
    lacks_something: bool,
}

/// What earlier passes have left, for later ones to reuse.
#[derive(Default)]
struct PassHistory {
    timeline: Timeline,
    /// For as long as the document dies: a pass that is given no earlier files.
    without_files: Timeline,
    /// What the last run that came to its end left to be read.
    settled: WrittenFiles,
    /// What the timeline's latest pass was given, if a cancelled run had got beyond `settled`.
    newer: Option<WrittenFiles>,
    /// Those of `settled` that only an early pass wrote. They stay, as on a disk: `filecontents` does not write a file
    /// that it finds.
    written_once: Vec<PathBuf>,
    /// Those of them that the disk did not have. If one comes to be there, the document would not have written it.
    only_in_memory: Vec<PathBuf>,
    /// What the timeline's latest pass was given.
    last_given: WrittenFiles,
    tools: Tools,
    companions: Companions,
}

/// The last pass of a run, and all that there is to say about it.
pub(crate) struct TypesetDocument {
    pub output: PassOutput,
    pub tool_reports: Vec<ToolReport>,
    pub bad_specials: Vec<BadSpecial>,
    pub unsettled: Vec<PathBuf>,
    pub passes: usize,
    pub pages_typeset: usize,
}

impl TypesetDocument {
    fn of_one_pass(output: PassOutput) -> TypesetDocument {
        let (tool_reports, bad_specials, unsettled) = Default::default();
        TypesetDocument { pages_typeset: output.pages.len(), output, tool_reports, bad_specials, unsettled, passes: 1 }
    }
}

/// `None` means cancelled.
pub(crate) fn typeset(
    root_path: &Path,
    text: Arc<[u8]>,
    mode: Mode,
    checkpoints: CheckpointPolicy,
    cache: &mut Option<RunCache>,
    stored: Option<&StoredDocument>,
    host: &mut dyn RunHost,
) -> Result<Option<TypesetDocument>, Error> {
    let (root, now) = (job::root_file(root_path, text), clock::now()?);
    let old = cache.take_if(|cache| !cache.job.serves(&mode, now));
    let RunCache { job, disk, figures, commands, history, lacks_something } = cache.get_or_insert_with(|| {
        let disk = DiskFiles::new(root_path, &mode.format, mode.writes_pdf);
        let job = JobSetup {
            root: root.clone(),
            installed: disk.installed_pdftex(&mode.format),
            mode,
            now,
            clock: Clock::start(),
        };
        let old: Option<RunCache> = old.filter(|old: &RunCache| old.job.options() == job.options());
        let kept: Option<(PassHistory, Commands)> = old.map(|old: RunCache| (old.history, old.commands));
        let (history, commands) = kept.or_else(|| PassHistory::recall(stored?, &job, host)).unwrap_or_default();
        RunCache { job, disk, commands, history, figures: FigureCache::default(), lacks_something: false }
    });
    let changes: Vec<PathBuf> = host.take_changes();
    disk.begin_run(&root.bytes, &changes);
    history.companions.note_changes(&changes);
    if mem::replace(lacks_something, true) {
        disk.forget_failures();
    }
    job.root = root;
    let is_of_1977 = job.mode.format == TEX77_FORMAT;
    if !is_of_1977 {
        disk.read(job.mode.format.as_ref(), Kind::Format, host).map_err(Error::Format)?;
    }
    let mut context =
        PassContext { job, disk, figures, commands, host, checkpoints, announces_pages: true, pages_typeset: 0 };
    let typeset = if is_of_1977 {
        tex77::typeset(job, &mut context.figure_reader()).map(TypesetDocument::of_one_pass)
    } else {
        history.settle(&mut context)
    };
    let typeset = typeset.and_then(|mut typeset| {
        crate::database_faults::place(&mut typeset.output, &history.tools);
        let bad_specials = figures::review(typeset.output.shown_pages(), &mut context.figure_reader())?;
        Some(TypesetDocument { bad_specials, ..typeset })
    });
    if let Some(TypesetDocument { output: PassOutput { log: Err(terminal), reports, .. }, .. }) = &typeset {
        let terminal = String::from_utf8_lossy(terminal);
        let cause = reports.last().and_then(|report| report.help.first().map(String::as_str));
        let cause = cause.or(terminal.trim_end().lines().last()).unwrap_or_default();
        return Err(Error::Format(format!("cannot load the format {}: {cause}", job.mode.format)));
    }
    let verdict = typeset.as_ref().map(|typeset| typeset.output.verdict);
    *lacks_something = verdict == Some(Verdict::Fatal)
        || verdict == Some(Verdict::Errors) && context.disk.lacks(Kind::FontMetrics)
        || typeset
            .as_ref()
            .is_some_and(|typeset| typeset.tool_reports.iter().any(|report| report.kind == ToolReportKind::Error));
    if verdict.is_some_and(|verdict| verdict < Verdict::Fatal) {
        context.disk.forget_unused(context.host);
        context.figures.forget_unused();
        context.commands.forget_unused();
    }
    Ok(typeset)
}

impl RunCache {
    /// For running parts of the last pass again, once its run has ended.
    pub fn last_pass<'a>(&'a mut self, host: &'a mut dyn RunHost, patience: Duration) -> LastPass<'a> {
        let RunCache { job, disk, figures, commands, history, .. } = self;
        let checkpoints: CheckpointPolicy = CheckpointPolicy::Preamble;
        let context =
            PassContext { job, disk, figures, commands, host, checkpoints, announces_pages: false, pages_typeset: 0 };
        LastPass { timeline: &history.timeline, earlier: &history.last_given, context, patience }
    }

    /// What the last run that came to its end has written.
    fn settled(&self) -> &WrittenFiles {
        &self.history.settled
    }

    /// Whether a later opening would gain by [`Self::store`].
    pub fn is_worth_storing(&self) -> bool {
        let PassHistory { timeline, newer, .. } = &self.history;
        timeline.unstored_work >= LEAST_STORED_WORK && newer.is_none() && timeline.is_whole()
    }

    /// Gives up at once if the host cancels.
    pub fn store(&mut self, stored: &mut StoredDocument, is_cancelled: &mut dyn FnMut() -> bool) {
        let (mut out, history): (Encoder, &mut PassHistory) = (Encoder::default(), &mut self.history);
        if history.timeline.write(&mut out, &mut |size: usize| size < MOST_ENTRY_BYTES && !is_cancelled()).is_some() {
            out.put(&history.settled);
            out.put(&history.written_once);
            out.put(&history.only_in_memory);
            out.put(&history.tools);
            out.put(&self.commands);
            stored.write(&self.job, out);
        } else if out.size() < MOST_ENTRY_BYTES {
            return;
        }
        history.timeline.unstored_work = 0;
    }
}

/// A pass that is complete, with what it worked with.
pub(crate) struct LastPass<'a> {
    pub timeline: &'a Timeline,
    pub earlier: &'a WrittenFiles,
    pub context: PassContext<'a>,
    /// A trial that takes longer has met an endless loop, such as a package may fall into.
    pub patience: Duration,
}

fn is_on_disk(key: &Path, context: &mut PassContext) -> bool {
    context.disk.read(key, Kind::Source, context.host).is_ok()
}

impl PassHistory {
    fn recall(stored: &StoredDocument, job: &JobSetup, host: &mut dyn RunHost) -> Option<(PassHistory, Commands)> {
        let (history, commands): (PassHistory, Commands) = stored.read(job, PassHistory::read)?;
        host.recalled(history.timeline.first_pages());
        Some((history, commands))
    }

    fn read(input: &mut Decoder) -> Result<(PassHistory, Commands), Damaged> {
        let (timeline, settled, written_once) = (Timeline::read(input)?, input.get()?, input.get()?);
        let (only_in_memory, mut tools): (Vec<PathBuf>, Tools) = input.get()?;
        let mut commands: Commands = input.get()?;
        tools.forget_failures();
        commands.forget_unsure();
        Ok((PassHistory { timeline, settled, written_once, only_in_memory, tools, ..PassHistory::default() }, commands))
    }

    fn settle(&mut self, context: &mut PassContext) -> Option<TypesetDocument> {
        for key in self.only_in_memory.extract_if(.., |key: &mut PathBuf| is_on_disk(key, context)) {
            self.written_once.retain(|other: &PathBuf| *other != key);
            self.settled.remove(&key);
            self.newer = None;
        }
        if let Some(edited) = self.timeline.notice_saves(context) {
            // The text that wrote such a file may be what was edited.
            for key in self.written_once.extract_if(.., |key| !self.timeline.has_sought_before(key, edited)) {
                self.settled.remove(&key);
                self.newer = None;
            }
            self.timeline.preview(edited, self.newer.as_ref().unwrap_or(&self.settled), context);
            context.host.previewed();
        }
        let written_once =
            self.written_once.iter().filter_map(|key| Some((key.clone(), self.settled.get(key)?.clone())));
        let mut lasting: WrittenFiles = written_once.collect();
        let mut earlier = self.newer.take().unwrap_or_else(|| self.settled.clone());
        let mut passes = 0;
        loop {
            passes += 1;
            (self.newer, self.last_given) = (Some(earlier.clone()), earlier.clone());
            let outcome = self.timeline.pass(&earlier, context)?;
            if outcome.verdict == Verdict::Fatal {
                self.newer = None;
                context.figures.written = earlier.clone().into_iter().chain(outcome.files.written().clone()).collect();
                let output = self.timeline.output(context);
                let Some(output) = self.retry_without_earlier_files(
                    output,
                    passes == 1 && outcome.files.used_earlier_files(),
                    context,
                )?
                else {
                    (earlier, lasting) = Default::default();
                    continue;
                };
                let (tool_reports, unsettled, pages_typeset) = (Vec::new(), Vec::new(), context.pages_typeset);
                return Some(TypesetDocument {
                    output,
                    tool_reports,
                    bad_specials: Vec::new(),
                    unsettled,
                    passes,
                    pages_typeset,
                });
            }
            self.without_files = Timeline::default();
            let mut files = outcome.files;
            files.keep_results_of_commands();
            let written_once: Vec<PathBuf> = lasting.keys().filter(|key| !files.output.has(key)).cloned().collect();
            files.add(&lasting);
            lasting = files.written().clone();
            let sought: Vec<PathBuf> = files.sought();
            let mut borrowed: WrittenFiles = self.companions.make(&sought, [&lasting, &earlier], context)?;
            files.add(&borrowed);
            borrowed.extend(lasting.clone());
            let input = ToolInput { written: &borrowed, sought, messages: self.timeline.messages() };
            let mut made = self.tools.make(&input, &mut ToolFiles { disk: context.disk, host: context.host })?;
            files.replace(made.files);
            made.reports.extend(between::run_commands(&mut files, context)?);
            let unsettled = files.unsettled();
            earlier = files.into_written();
            if unsettled.is_empty() || passes >= MAX_PASSES {
                self.only_in_memory = written_once.iter().filter(|key| !is_on_disk(key, context)).cloned().collect();
                (self.settled, self.newer, self.written_once) = (earlier, None, written_once);
                context.figures.written = self.settled.clone();
                let (output, pages_typeset) = (self.timeline.output(context), context.pages_typeset);
                return Some(TypesetDocument {
                    output,
                    tool_reports: made.reports,
                    bad_specials: Vec::new(),
                    unsettled,
                    passes,
                    pages_typeset,
                });
            }
        }
    }

    /// The cause may be in what an earlier text wrote, which the user has no file to delete for. Returns the output
    /// to show, or `Some(None)` if the document lives without those files.
    fn retry_without_earlier_files(
        &mut self,
        first: PassOutput,
        is_suspect: bool,
        context: &mut PassContext,
    ) -> Option<Option<PassOutput>> {
        if !is_suspect {
            return Some(Some(first));
        }
        let without_files = &mut self.without_files;
        without_files.notice_saves(context);
        context.announces_pages = false;
        let verdict = without_files.pass(&WrittenFiles::new(), context).map(|outcome| outcome.verdict);
        context.announces_pages = true;
        if verdict? < Verdict::Fatal {
            (self.timeline, self.written_once) = (mem::take(without_files), Vec::new());
            return Some(None);
        }
        // If the files were not to blame, the first pass's pages are the better ones: they have their references.
        let second = without_files.output(context);
        Some(Some(if first.ending() == second.ending() { first } else { second }))
    }
}
