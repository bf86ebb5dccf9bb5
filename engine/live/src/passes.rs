//! Typesets a document in as many passes as it takes, keeping from one save to the next all that can be reused.

use std::{mem, path::PathBuf, sync::Arc};

use quoin_texmf::Kind;

use crate::{
    Clock, Error, Verdict, clock,
    figures::{self, Figures, Flaw},
    files::{Disk, Written},
    format,
    job::{self, Job},
    run::{Run, Surroundings},
    tex77,
    timeline::{Context, Product, Timeline},
    tools::{Finding, Leavings, Tools},
};

pub(crate) const MAX_PASSES: usize = 5;

/// What one run hands to the next.
pub(crate) struct Kept {
    job: Job,
    disk: Disk,
    figures: Figures,
    progress: Progress,
    /// The last run may have failed for want of something that has been installed since.
    lacks_something: bool,
}

#[derive(Default)]
struct Progress {
    timeline: Timeline,
    /// For as long as the document dies: a pass that is given no earlier files.
    bare: Timeline,
    /// What the last run that came to its end left to be read.
    good: Written,
    /// What the timeline's latest pass was given, if a cancelled run had got beyond `good`.
    newer: Option<Written>,
    /// Those of `good` that only an early pass wrote. They stay, as on a disk: `filecontents` does not write a file
    /// that it finds.
    remnants: Vec<PathBuf>,
    tools: Tools,
}

pub(crate) struct Typeset {
    pub product: Product,
    pub findings: Vec<Finding>,
    pub flaws: Vec<Flaw>,
    pub unsettled: Vec<PathBuf>,
    pub passes: usize,
    pub pages_typeset: usize,
}

/// `None` means cancelled.
pub(crate) fn typeset(
    run: &Run,
    text: Arc<[u8]>,
    kept: &mut Option<Kept>,
    surroundings: &mut dyn Surroundings,
) -> Result<Option<Typeset>, Error> {
    let format = run.settings.format.clone().unwrap_or_else(|| format::detect(&text));
    let (root, now) = (job::root_file(run.root, text), clock::now()?);
    let old = kept.take_if(|kept| !kept.job.serves(&format, now));
    let Kept { job, disk, figures, progress, lacks_something } = kept.get_or_insert_with(|| {
        let disk = Disk::new(run.root, &format);
        let progress = old.filter(|old| old.job.format == format).map(|old| old.progress).unwrap_or_default();
        let job = Job { root: root.clone(), format, now, clock: Clock::start() };
        Kept {
            job,
            disk,
            progress: Progress { timeline: Timeline::default(), bare: Timeline::default(), ..progress },
            figures: Figures::default(),
            lacks_something: false,
        }
    });
    disk.begin_run(&root.bytes, &surroundings.take_changes());
    if mem::replace(lacks_something, true) {
        disk.forget_failures();
    }
    job.root = root;
    let is_of_1977 = job.format == tex77::FORMAT;
    if !is_of_1977 {
        disk.read(job.format.as_ref(), Kind::Format, surroundings).map_err(Error::Format)?;
    }
    let mut context =
        Context { job, disk, figures, surroundings, reuse: run.reuse, announces_pages: true, pages_typeset: 0 };
    let typeset = if is_of_1977 { tex77::typeset(job, &mut context.gallery()) } else { progress.settle(&mut context) };
    let typeset = typeset.and_then(|typeset| {
        let flaws = figures::review(typeset.product.showings(), &mut context.gallery())?;
        Some(Typeset { flaws, ..typeset })
    });
    if let Some(Typeset { product: Product { log: Err(terminal), reports, .. }, .. }) = &typeset {
        let terminal = String::from_utf8_lossy(terminal);
        let cause = reports.last().and_then(|report| report.help.first().map(String::as_str));
        let cause = cause.or(terminal.trim_end().lines().last()).unwrap_or_default();
        return Err(Error::Format(format!("cannot load the format {}: {cause}", job.format)));
    }
    let verdict = typeset.as_ref().map(|typeset| typeset.product.verdict);
    *lacks_something = verdict == Some(Verdict::Fatal)
        || verdict == Some(Verdict::Errors) && context.disk.lacks(Kind::FontMetrics)
        || typeset.as_ref().is_some_and(|typeset| typeset.findings.iter().any(Finding::is_error));
    if verdict.is_some_and(|verdict| verdict < Verdict::Fatal) {
        context.disk.forget_unused(context.surroundings);
        context.figures.forget_unused();
    }
    Ok(typeset)
}

impl Progress {
    fn settle(&mut self, context: &mut Context) -> Option<Typeset> {
        if let Some(edited) = self.timeline.notice_saves(context) {
            // The text that wrote a remnant may be what was edited.
            for key in self.remnants.extract_if(.., |key| !self.timeline.has_sought_before(key, edited)) {
                self.good.remove(&key);
                self.newer = None;
            }
            self.timeline.preview(edited, self.newer.as_ref().unwrap_or(&self.good), context);
            context.surroundings.previewed();
        }
        let remnants = self.remnants.iter().filter_map(|key| Some((key.clone(), self.good.get(key)?.clone())));
        let mut lasting: Written = remnants.collect();
        let mut earlier = self.newer.take().unwrap_or_else(|| self.good.clone());
        let mut passes = 0;
        loop {
            passes += 1;
            self.newer = Some(earlier.clone());
            let outcome = self.timeline.pass(&earlier, context)?;
            if outcome.verdict == Verdict::Fatal {
                self.newer = None;
                let product = self.timeline.product(context);
                let Some(product) =
                    self.judge_death(product, passes == 1 && outcome.memory.used_earlier_files(), context)?
                else {
                    (earlier, lasting) = Default::default();
                    continue;
                };
                let (findings, unsettled, pages_typeset) = (Vec::new(), Vec::new(), context.pages_typeset);
                return Some(Typeset { product, findings, flaws: Vec::new(), unsettled, passes, pages_typeset });
            }
            self.bare = Timeline::default();
            let mut memory = outcome.memory;
            let remnants: Vec<PathBuf> = lasting.keys().filter(|key| !memory.desk.has(key)).cloned().collect();
            memory.add(&lasting);
            lasting = memory.written().clone();
            let leavings = Leavings { written: &lasting, sought: memory.sought(), messages: self.timeline.messages() };
            let made = self.tools.make(&leavings, context.disk, context.surroundings)?;
            memory.add(&made.files);
            let unsettled = memory.unsettled();
            earlier = memory.into_written();
            if unsettled.is_empty() || passes >= MAX_PASSES {
                (self.good, self.newer, self.remnants) = (earlier, None, remnants);
                let (product, pages_typeset) = (self.timeline.product(context), context.pages_typeset);
                return Some(Typeset {
                    product,
                    findings: made.findings,
                    flaws: Vec::new(),
                    unsettled,
                    passes,
                    pages_typeset,
                });
            }
        }
    }

    /// The cause may be in what an earlier text wrote, which the user has no file to delete for. Returns the product
    /// to show, or `Some(None)` if the document lives without those files.
    fn judge_death(&mut self, first: Product, is_suspect: bool, context: &mut Context) -> Option<Option<Product>> {
        if !is_suspect {
            return Some(Some(first));
        }
        let bare = &mut self.bare;
        bare.notice_saves(context);
        context.announces_pages = false;
        let verdict = bare.pass(&Written::new(), context).map(|outcome| outcome.verdict);
        context.announces_pages = true;
        if verdict? < Verdict::Fatal {
            (self.timeline, self.remnants) = (mem::take(bare), Vec::new());
            return Some(None);
        }
        // If the files were not to blame, the first pass's pages are the better ones: they have their references.
        let second = bare.product(context);
        Some(Some(if first.ending() == second.ending() { first } else { second }))
    }
}
