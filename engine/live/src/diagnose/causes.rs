//! Adds to diagnostics their causes in the author's terms, and makes diagnostics of findings.

use std::sync::Arc;

use quoin_advice::{Adviser, BoxPlace, Diagnosis, Finding, ReportKind, SourceMap as _};
use quoin_boxes::{Axis, Diagnostic as Report, DiagnosticKind, Node};

use crate::{
    Diagnostic, Kind, Page, Place, Sources,
    diagnostic::Origin,
    retrace::{self, Origins},
    timeline::PassOutput,
};

/// Nobody reads further, and a save should not wait for more.
const MOST_DIAGNOSED: usize = 500;

/// What the adviser makes of a diagnostic.
pub(crate) fn diagnosis(
    adviser: &Adviser,
    origins: &Origins,
    diagnostic: &Diagnostic,
    pages: &[Page],
) -> Option<Diagnosis> {
    let (kind, path): (ReportKind, Option<&[u32]>) = match diagnostic.origin.as_ref()? {
        Origin::Finding(finding) => return Some(adviser.diagnose_finding(finding)),
        Origin::Report(kind, path) => (*kind, path.as_deref()),
    };
    let (report, page) =
        (diagnostic.report.as_ref()?, diagnostic.page.and_then(|it| pages.get(it - 1)?.boxes.as_ref()));
    let Some((page, path)) = page.zip(path) else { return Some(adviser.diagnose(kind, report, None)) };
    if !may_be_untraced(report, origins.sources) {
        return Some(adviser.diagnose(kind, report, Some(BoxPlace { page, path })));
    }
    let (traced, mut report): (quoin_boxes::Page, Report) = (retrace::page_with(page, origins), report.clone());
    let place: BoxPlace = BoxPlace { page: &traced, path };
    report.subject = place
        .found()
        .filter(|it| it.children.len() == report.subject.as_ref().map_or(0, |own| own.children.len()))
        .cloned()
        .or(report.subject);
    let mut found: Diagnosis = adviser.diagnose(kind, &report, Some(place));
    found.source = found.source.or_else(|| found.culprits.iter().find_map(|culprit| culprit.source.clone()));
    Some(found)
}

/// All the text that an environment has stored seems to come from one place. Beamer stores everything.
fn may_be_untraced(report: &Report, sources: &Sources) -> bool {
    let Some(line) = report.subject.as_ref().filter(|subject| subject.axis == Axis::Horizontal) else { return false };
    let mut spans = line.children.iter().flat_map(Node::text_spans);
    is_talk(sources) || report.span == report.end && spans.next().is_some_and(|first| spans.all(|other| other == first))
}

fn is_talk(sources: &Sources) -> bool {
    sources.iter().take(8).any(|(_, source)| source.name.ends_with("beamer.cls"))
}

pub(super) fn name(diagnostics: &mut [Diagnostic], adviser: &Adviser, output: &PassOutput) {
    let origins: Origins = Origins::new(&output.sources);
    for (index, diagnostic) in diagnostics.iter_mut().enumerate() {
        // The engine has placed its remedies by spans that say nothing there.
        if !diagnostic.cures.is_empty() && (diagnostic.place == diagnostic.end || is_talk(&output.sources)) {
            diagnostic.cures.iter_mut().for_each(|cure| cure.edits.clear());
        }
        if let Some(Origin::Report(_, path)) = &mut diagnostic.origin {
            path.clone_from(&diagnostic.path);
        }
        if let Some(found) =
            (index < MOST_DIAGNOSED).then(|| diagnosis(adviser, &origins, diagnostic, &output.pages)).flatten()
        {
            adopt(diagnostic, found, output);
        }
    }
}

pub(super) fn findings(adviser: &Adviser, output: &PassOutput) -> Vec<Diagnostic> {
    let diagnostic = |finding: Finding| {
        let mut report: Report = Report::new(DiagnosticKind::Message, finding.message.clone(), finding.span());
        (report.subject, report.fonts) =
            (Some(finding.subject.clone()), output.pagination.pages[finding.page].fonts.clone());
        let mut diagnostic: Diagnostic = Diagnostic::resolve(Kind::Finding(finding.kind), report, &output.sources);
        let found: Diagnosis = Diagnosis { path: Some(finding.path.clone()), ..adviser.diagnose_finding(&finding) };
        (diagnostic.page, diagnostic.origin) = (Some(finding.page + 1), Some(Origin::Finding(Arc::new(finding))));
        adopt(&mut diagnostic, found, output);
        diagnostic
    };
    adviser.findings().into_iter().take(MOST_DIAGNOSED).map(diagnostic).collect()
}

fn adopt(diagnostic: &mut Diagnostic, found: Diagnosis, output: &PassOutput) {
    let sources: &Sources = &output.sources;
    if let Some((report, cause)) = diagnostic.report.as_mut().zip(found.cause) {
        // The engine's first sentence has the sizes. It is kept where the cause gives none, and the box is the one
        // shown.
        let is_covered: bool = cause.contains("pt") || found.path.is_some() || found.source.is_some();
        let sizes: Option<&str> =
            report.explanation.as_deref().filter(|_| !is_covered).and_then(|it| it.split_inclusive(". ").next());
        report.explanation = Some(format!("{cause} {}", sizes.unwrap_or_default()).trim_end().to_owned());
    }
    if let Some((file, bytes)) = found.source {
        let ends: [Option<Place>; 2] =
            [bytes.start, bytes.end.max(bytes.start + 1) - 1].map(|at| sources.place(sources.span(file, at)));
        [diagnostic.place, diagnostic.end] = ends;
    }
    if let Some((path, page)) = found.path.zip(diagnostic.page) {
        (diagnostic.rect_pt, diagnostic.path) = (output.rect_of(page - 1, &path), Some(path));
    }
    diagnostic.culprits = found.culprits;
}
