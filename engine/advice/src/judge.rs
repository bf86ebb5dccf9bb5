//! Whether a trial has cured its problem, and made nothing worse.
//!
//! An edit moves text, so problems are compared by their messages and not by their places.

use quoin_boxes::{Diagnostic as Report, DiagnosticKind, Node, Severity, Span};

use crate::{Explained, Finding, FindingKind, ReportKind, nodes};

/// TeX's greatest badness.
const GAPING: f64 = 10_000.0;
/// A trial takes one pass, after which LaTeX may ask for another.
const PASSING_REMARKS: [&str; 3] = ["erun", "(re)run", "may have changed"];

/// The problems of a run of pages.
#[derive(Debug, Default)]
pub struct Problems {
    pub reports: Vec<Explained>,
    pub findings: Vec<Finding>,
}

/// What a trial has shown. All three are of the same part of the document.
#[derive(Debug)]
pub struct Comparison {
    pub before: Problems,
    /// Those that were just beyond that part, and that the edit may have drawn into it.
    pub beyond: Problems,
    pub after: Problems,
}

/// What a cure is meant to remove.
#[derive(Clone, Copy, Debug)]
pub enum Target<'a> {
    Report(ReportKind, &'a Report),
    Finding(&'a Finding),
}

/// What a cure costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Price {
    Nothing,
    /// The text has moved, and TeX reports one more page as underfull.
    StretchedPage,
    /// In place of a line that stuck out, TeX reports a loose one of this badness.
    LooseLine(u16),
}

impl Price {
    /// To follow a cure's advice.
    pub fn sentence(self) -> String {
        match self {
            Price::Nothing => String::new(),
            Price::StretchedPage => " The text moves, and TeX will then report a stretched page instead.".to_owned(),
            Price::LooseLine(badness) => format!(" TeX will then report a line of badness {badness} instead."),
        }
    }
}

impl Comparison {
    /// `None` if the problem is still there, or something has got worse.
    pub fn price(&self, target: Target) -> Option<Price> {
        let mut gone: Vec<&Explained> = without(&self.before.reports, self.after.reports.iter());
        let new: Vec<&Explained> = without(&self.after.reports, self.before.reports.iter().chain(&self.beyond.reports));
        let (kind, report): (ReportKind, &Report) = match target {
            Target::Report(kind, report) => (kind, report),
            Target::Finding(finding) => {
                return (self.removes(finding) && unpaired(new, gone).is_empty()).then_some(Price::Nothing);
            }
        };
        gone.swap_remove(gone.iter().position(|it: &&Explained| it.kind == kind && gist(&it.report) == gist(report))?);
        if kind.severity() == Severity::Error || kind == ReportKind::Tex(DiagnosticKind::OpenGroup) {
            let is_fault = |it: &&Explained| {
                it.kind.severity() == Severity::Error || it.kind == ReportKind::Tex(DiagnosticKind::OpenGroup)
            };
            return (!new.iter().any(is_fault)).then_some(Price::Nothing);
        }
        if new.iter().any(|it: &&Explained| it.kind == kind && is_same_box(&it.report, report)) {
            return None;
        }
        let is_overfull: bool =
            matches!(kind, ReportKind::Tex(DiagnosticKind::OverfullHbox | DiagnosticKind::OverfullVbox));
        let price = |it: &Explained| match it.kind {
            ReportKind::Tex(DiagnosticKind::UnderfullVbox) => Some(Price::StretchedPage),
            ReportKind::Tex(DiagnosticKind::UnderfullHbox | DiagnosticKind::LooseHbox | DiagnosticKind::TightHbox) => {
                Some(amount(&it.report))
                    .filter(|&badness: &f64| badness < GAPING)
                    .map(|it: f64| Price::LooseLine(it as u16))
            }
            _ => None,
        };
        unpaired(new, gone)
            .into_iter()
            .try_fold(Price::Nothing, |worst, it| Some(worst.max(price(it).filter(|_| is_overfull)?)))
    }

    /// Later page breaks are a matter of luck, and the author will come to them. So only those at hand must not be
    /// worse.
    fn removes(&self, finding: &Finding) -> bool {
        let is_it = |other: &&Finding| {
            let words = |it: &Finding| nodes::text(&it.subject.children);
            other.kind == finding.kind && other.span() == finding.span() && words(other) == words(finding)
        };
        let is_near =
            |other: &&Finding| other.kind == FindingKind::FloatMoved || other.page.abs_diff(finding.page) <= 1;
        let [before, after]: [&[Finding]; 2] = [&self.before.findings, &self.after.findings];
        !after.iter().any(|it: &Finding| is_it(&it))
            && after.iter().filter(is_near).count() < before.iter().filter(is_near).count()
    }
}

/// The message, without the numbers of pages and lines.
fn gist(report: &Report) -> String {
    let is_kept = |character: &char| report.subject.is_some() || !character.is_ascii_digit();
    let name: &str = report.names.first().map_or("", String::as_str);
    report.message.chars().filter(is_kept).chain(name.chars()).collect()
}

/// Each of `others` takes away one of `all` that says the same.
fn without<'a>(all: &'a [Explained], others: impl Iterator<Item = &'a Explained>) -> Vec<&'a Explained> {
    let mut counts: std::collections::HashMap<String, usize> = Default::default();
    others.for_each(|other: &Explained| *counts.entry(gist(&other.report)).or_default() += 1);
    let mut is_left = |it: &Explained| {
        counts.get_mut(&gist(&it.report)).filter(|count| **count > 0).map(|count| *count -= 1).is_none()
    };
    let is_passing = |it: &Explained| PASSING_REMARKS.iter().any(|words: &&str| it.report.message.contains(words));
    all.iter().filter(|it: &&Explained| is_left(it) && !is_passing(it)).collect()
}

/// The new problems for which no bad box of the same kind, and at least as bad, has gone.
fn unpaired<'a>(mut new: Vec<&'a Explained>, mut gone: Vec<&Explained>) -> Vec<&'a Explained> {
    new.sort_by(|one, other| amount(&other.report).total_cmp(&amount(&one.report)));
    gone.sort_by(|one, other| amount(&one.report).total_cmp(&amount(&other.report)));
    new.retain(|it: &&Explained| {
        let is_page: bool = it.kind == ReportKind::Tex(DiagnosticKind::UnderfullVbox);
        let outweighs =
            |old: &&Explained| old.kind == it.kind && (is_page || amount(&old.report) >= amount(&it.report));
        gone.iter()
            .position(outweighs)
            .filter(|_| it.report.subject.is_some())
            .map(|index: usize| gone.remove(index))
            .is_none()
    });
    new
}

/// The excess in points, or the badness.
fn amount(report: &Report) -> f64 {
    let badness = || report.subject.as_ref().map_or(0.0, |subject| f64::from(subject.badness));
    nodes::length_in(&report.message).map_or_else(badness, |excess| excess.to_points())
}

/// Whether two bad boxes end in the same characters from the same place.
fn is_same_box(one: &Report, other: &Report) -> bool {
    let ending = |report: &Report| {
        let mut all: Vec<(Span, u32)> = Vec::new();
        for node in report.subject.iter().flat_map(|subject| nodes::leaves(&subject.children)) {
            match node {
                Node::NativeGlyph(glyph) => all.push((glyph.span, glyph.glyph.into())),
                Node::NativeWord(_) => all.extend(node.native_letters().map(|(letter, span)| (span, letter.into()))),
                _ => all.extend(node.as_char().map(|it| (it.span, it.code.into()))),
            }
        }
        all[all.len().saturating_sub(8)..].to_vec()
    };
    ending(one) == ending(other) && (one.end == other.end || !ending(one).is_empty())
}
