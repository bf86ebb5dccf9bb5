//! Adds to diagnostics their causes in the author's terms, and makes diagnostics of findings.

use std::sync::Arc;

use quoin_advice::{Adviser, BoxPlace, Diagnosis, Finding, SourceMap as _};
use quoin_boxes::{Diagnostic as Report, DiagnosticKind};

use crate::{Diagnostic, Kind, Page, Place, Sources, diagnostic::Origin, timeline::PassOutput, tree};

/// Nobody reads further, and a save should not wait for more.
const MOST_DIAGNOSED: usize = 500;

/// What the adviser makes of a diagnostic.
pub(crate) fn diagnosis(adviser: &Adviser, diagnostic: &Diagnostic, pages: &[Page]) -> Option<Diagnosis> {
    Some(match diagnostic.origin.as_ref()? {
        Origin::Finding(finding) => adviser.diagnose_finding(finding),
        Origin::Report(kind, path) => {
            let page = diagnostic.page.and_then(|number: usize| pages.get(number - 1)?.boxes.as_ref());
            let place: Option<BoxPlace> = page.zip(path.as_deref()).map(|(page, path)| BoxPlace { page, path });
            adviser.diagnose(*kind, diagnostic.report.as_ref()?, place)
        }
    })
}

pub(super) fn name(diagnostics: &mut [Diagnostic], adviser: &Adviser, output: &PassOutput) {
    for (index, diagnostic) in diagnostics.iter_mut().enumerate() {
        if let Some(Origin::Report(_, path)) = &mut diagnostic.origin {
            path.clone_from(&diagnostic.path);
        }
        if let Some(found) = (index < MOST_DIAGNOSED).then(|| diagnosis(adviser, diagnostic, &output.pages)).flatten() {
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
        // The engine's first sentence has the sizes. It is kept where the cause gives none, and the box is the one shown.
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
    if let Some((path, page)) =
        found.path.zip(diagnostic.page.and_then(|number| output.pages.get(number - 1)?.boxes.as_ref()))
    {
        (diagnostic.rect_pt, diagnostic.path) = (tree::rect_of(page, &path), Some(path));
    }
    diagnostic.culprits = found.culprits;
}
