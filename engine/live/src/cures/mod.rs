//! Finds the cures for a problem, by typesetting the document with each candidate.

mod apply;
mod packages;
mod verbatim;

use std::{
    collections::HashMap,
    rc::Rc,
    time::{Duration, Instant},
};

use quoin_advice::{
    Adviser, Candidate, Comparison, Cure, Edit, Explained, JoinedLetter, Price, Problems, SourceMap as _, Target, Tier,
};
use quoin_boxes::Span;

pub use self::apply::{AppliedCure, ApplyError};
use crate::{
    Diagnostic, PageSource, Severity, Snapshot, Source, Sources, diagnose,
    diagnostic::Origin,
    passes::LastPass,
    retrace::Origins,
    timeline::{Excerpt, Trial},
};

/// How many pages past an edit are looked at, if its effects have not died out before.
const REACH_PAGES: usize = 6;
const MOST_CURES: usize = 3;
/// How long a build spends on trials. After a third of that, it looks for only one cure of each problem.
const BUILD_TIME: Duration = Duration::from_secs(120);
const NOT_TRIED: &str = "The time for trying remedies ran out before this problem.";

/// A cure that has been tried.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TriedCure {
    pub cure: Cure,
    /// The index of the page to compare, and that page as it is with the cure.
    pub page: Option<(usize, PageSource)>,
    /// The least is the best.
    rank: (u8, usize),
}

/// Gets the cures so far whenever there is one more.
type Progress<'a> = &'a dyn Fn(&[TriedCure]);

/// The trials of edits to the preamble, which typeset the whole document and may cure many of its problems.
#[derive(Default)]
pub(crate) struct WholeTrials(HashMap<Vec<Edit>, Rc<JudgedTrial>>);

struct JudgedTrial {
    trial: Trial,
    comparison: Comparison,
}

/// Fills in the cures of all of a snapshot's diagnostics.
pub(crate) fn try_for_all(snapshot: &mut Snapshot, mut pass: LastPass) {
    let mut trials: WholeTrials = WholeTrials::default();
    let started: Instant = Instant::now();
    for problem in 0..snapshot.diagnostics.len() {
        if started.elapsed() > BUILD_TIME || pass.context.host.elapsed_timeout().is_some() {
            let reports =
                snapshot.diagnostics[problem..].iter_mut().filter_map(|it: &mut Diagnostic| it.report.as_mut());
            return reports.for_each(|report| report.help.push(NOT_TRIED.into()));
        }
        let wanted: usize = if started.elapsed() < BUILD_TIME / 3 { MOST_CURES } else { 1 };
        let mut search: CureSearch =
            CureSearch { snapshot, problem, pass: &mut pass, trials: &mut trials, found: Vec::new() };
        let Some(found) = search.run(wanted, None) else { return };
        snapshot.diagnostics[problem].cures = found.into_iter().map(|tried: TriedCure| tried.cure).collect();
    }
}

/// The cures of one problem, best first. `None` if cancelled.
pub(crate) fn try_for_one(
    snapshot: &Snapshot,
    problem: usize,
    mut pass: LastPass,
    trials: &mut WholeTrials,
    progress: Progress,
) -> Option<Vec<TriedCure>> {
    CureSearch { snapshot, problem, pass: &mut pass, trials, found: Vec::new() }.run(MOST_CURES, Some(progress))
}

struct CureSearch<'a, 'p> {
    snapshot: &'a Snapshot,
    problem: usize,
    pass: &'a mut LastPass<'p>,
    trials: &'a mut WholeTrials,
    found: Vec<TriedCure>,
}

impl<'a> CureSearch<'a, '_> {
    fn diagnostic(&self) -> &'a Diagnostic {
        &self.snapshot.diagnostics[self.problem]
    }

    /// Someone who follows the progress is waiting, so then the quick trials go first.
    fn run(&mut self, wanted: usize, progress: Option<Progress>) -> Option<Vec<TriedCure>> {
        let untried = |cure: &Cure| TriedCure { cure: cure.clone(), page: None, rank: (0, 0) };
        if !self.pass.timeline.can_try() {
            return Some(self.diagnostic().cures.iter().map(untried).collect());
        }
        let (Snapshot { sources, pagination, pages, .. }, diagnostic) = (self.snapshot, self.diagnostic());
        let adviser: Adviser = Adviser::new(sources, pagination).proposing();
        let diagnosis = diagnose::diagnosis(&adviser, &Origins::new(sources), diagnostic, pages).unwrap_or_default();
        if self.is_accent_in_database() {
            let cures = diagnosis.candidates.iter().filter_map(|candidate: &Candidate| candidate.variants.first());
            return Some(cures.map(untried).collect());
        }
        self.try_each(diagnosis.candidates, wanted, progress)?;
        if let Some(report) = diagnostic.report.as_ref().filter(|_| self.found.is_empty())
            && let Some(name) = quoin_advice::unknown_name(report)
        {
            let packages: Vec<String> = packages::defining(name, sources, self.pass.context.host)?;
            let cures =
                packages.iter().filter_map(|package: &String| quoin_advice::loading_cure(sources, report, package));
            self.try_each(
                cures.map(|cure: Cure| Candidate { tier: Tier::Cause, variants: vec![cure] }).collect(),
                wanted,
                progress,
            )?;
        }
        Some(std::mem::take(&mut self.found))
    }

    /// A trial does not run BibTeX. This cure needs none, since the pages already show the letters joined.
    fn is_accent_in_database(&self) -> bool {
        let report = self.diagnostic().report.as_ref().filter(|report| JoinedLetter::is_warning(report));
        let source: Option<&Source> = report.and_then(|report| self.snapshot.sources.get(report.span.file()?));
        source.is_some_and(|source: &Source| source.name.ends_with(".bib"))
    }

    /// Leaves out those that could not be among the best. `None` if it was cancelled.
    fn try_each(&mut self, candidates: Vec<Candidate>, wanted: usize, progress: Option<Progress>) -> Option<()> {
        let mut candidates: Vec<(usize, Candidate)> = candidates.into_iter().enumerate().collect();
        candidates.sort_by_key(|(_, it)| (progress.is_some() && reaches_everywhere(&it.variants[0]), it.tier));
        for (number, candidate) in candidates {
            let best: (u8, usize) = (rank(candidate.tier, Price::Nothing), number);
            if self.found.iter().filter(|tried: &&TriedCure| tried.rank < best).count() < wanted
                && let Some(tried) = self.best_variant(&candidate, number)
                && self.found.iter().all(|known: &TriedCure| known.cure.edits != tried.cure.edits)
            {
                self.found.insert(self.found.partition_point(|other: &TriedCure| other.rank < tried.rank), tried);
                self.found.truncate(wanted);
                progress.inspect(|progress| progress(&self.found));
            }
            if self.pass.context.host.is_cancelled() {
                return None;
            }
        }
        Some(())
    }

    /// The first that costs nothing, or else the cheapest.
    fn best_variant(&mut self, candidate: &Candidate, number: usize) -> Option<TriedCure> {
        let mut best: Option<(Price, &Cure, Rc<JudgedTrial>)> = None;
        for cure in &candidate.variants {
            let Some(judged) = self.trial(cure) else { continue };
            let Some(price) = self.price(cure, &judged) else { continue };
            if best.as_ref().is_none_or(|(least, ..)| price < *least) {
                best = Some((price, cure, judged));
            }
            if price == Price::Nothing {
                break;
            }
        }
        let (price, cure, judged) = best?;
        let cure: Cure = Cure::new(format!("{}{}", cure.advice, price.sentence()), &cure.text, cure.edits.clone());
        Some(TriedCure { cure, page: self.page_to_compare(&judged.trial), rank: (rank(candidate.tier, price), number) })
    }

    fn trial(&mut self, cure: &Cure) -> Option<Rc<JudgedTrial>> {
        if let Some(known) = self.trials.0.get(&cure.edits) {
            return Some(known.clone());
        }
        let (diagnostic, is_whole): (&Diagnostic, bool) = (self.diagnostic(), reaches_everywhere(cure));
        // A brace or a group may be missed only at the document's end.
        let is_far: bool = is_whole || diagnostic.page.is_none() && self.is_at_end();
        let horizon: [usize; 2] = [diagnostic.page.unwrap_or(0), if is_far { usize::MAX } else { REACH_PAGES }];
        let trial: Trial = self.pass.timeline.try_edits(
            &cure.edits,
            horizon,
            self.pass.patience,
            self.pass.earlier,
            &mut self.pass.context,
        )?;
        let old: &Sources = &self.snapshot.sources;
        let [before, beyond, mut after]: [Problems; 3] =
            [(&trial.before, old), (&trial.beyond, old), (&trial.after, &trial.sources)]
                .map(|(part, sources)| problems(part, sources));
        if trial.before.has_died || diagnostic.message.starts_with("File ended") {
            // The old run never saw the later text, so what is wrong there is no fault of the cure.
            let was_seen =
                |it: &Explained| before.reports.iter().any(|old: &Explained| old.report.message == it.report.message);
            after
                .reports
                .retain(|it: &Explained| was_seen(it) || !is_past_paragraph(it.report.span, cure, &trial.sources));
        }
        let judged: Rc<JudgedTrial> = Rc::new(JudgedTrial { comparison: Comparison { before, beyond, after }, trial });
        self.trials.0.extend(is_whole.then(|| (cure.edits.clone(), judged.clone())));
        Some(judged)
    }

    fn is_at_end(&self) -> bool {
        let signs: [&str; 5] =
            ["File ended", "\\end occurred", "Emergency stop", " ended by \\end{document}", "has been referenced"];
        signs.iter().any(|sign: &&str| self.diagnostic().message.contains(sign))
    }

    fn price(&self, cure: &Cure, JudgedTrial { trial, comparison }: &JudgedTrial) -> Option<Price> {
        let diagnostic: &Diagnostic = self.diagnostic();
        let target: Target = match diagnostic.origin.as_ref()? {
            Origin::Report(kind, _) => Target::Report(*kind, diagnostic.report.as_ref()?),
            Origin::Finding(finding) => Target::Finding(finding),
        };
        let is_harmful = || {
            diagnostic.severity() == Severity::Warning
                && (verbatim::prints_edit(trial, cure) || trial.renumbers_labels())
        };
        let [old, new] = [&trial.before, &trial.after]
            .map(|part| part.reports.last().filter(|_| part.has_died).map(|it| &it.message));
        comparison.price(target).filter(|_| (new.is_none() || new == old) && !is_harmful())
    }

    /// That of a bad box, or else the first that changes.
    fn page_to_compare(&self, trial: &Trial) -> Option<(usize, PageSource)> {
        let (first, diagnostic): (usize, &Diagnostic) = (trial.after.pagination.pages_before, self.diagnostic());
        let is_changed =
            |(index, page): &(usize, &quoin_boxes::Page)| self.snapshot.pagination.pages.get(*index) != Some(page);
        let changed = || (first..).zip(&trial.after.pagination.pages).find(is_changed).map(|(index, _)| index);
        let index: usize =
            diagnostic.page.filter(|_| !diagnostic.kind.is_finding()).map(|number| number - 1).or_else(changed)?;
        Some((index, trial.pages.get(index.checked_sub(first)?)?.clone()))
    }
}

/// A true cure or a change of spacing that costs something comes after both kinds that do not.
fn rank(tier: Tier, price: Price) -> u8 {
    let is_loose: bool = matches!(price, Price::LooseLine(_));
    match tier {
        Tier::Cause => {
            if is_loose {
                2
            } else {
                0
            }
        }
        Tier::Spacing => {
            if is_loose {
                3
            } else {
                1
            }
        }
        Tier::LastResort => 4 + u8::from(is_loose),
    }
}

/// Whether it loads a package, or changes all pages in some other way.
fn reaches_everywhere(cure: &Cure) -> bool {
    cure.edits.iter().any(|edit: &Edit| edit.text.contains("\\usepackage") || edit.text.contains("\\raggedbottom"))
}

fn problems(part: &Excerpt, sources: &Sources) -> Problems {
    let reports = quoin_advice::explain(part.reports.clone(), sources, false);
    Problems { reports, findings: Adviser::new(sources, &part.pagination).findings() }
}

/// Whether a place with the cure in is in another file, or after the blank line that follows the cure.
fn is_past_paragraph(span: Span, cure: &Cure, sources: &Sources) -> bool {
    let Some(((file, at), edit)) = sources.offset(span).zip(cure.edits.last()) else { return false };
    let between: Option<&[u8]> = sources.get(file).and_then(|source| source.bytes.get(edit.bytes.start..at as usize));
    let has_gap = |text: &[u8]| {
        text.split_inclusive(|byte: &u8| *byte == b'\n')
            .skip(1)
            .any(|line| line.ends_with(b"\n") && line.trim_ascii().is_empty())
    };
    file != edit.file || between.is_some_and(has_gap)
}
