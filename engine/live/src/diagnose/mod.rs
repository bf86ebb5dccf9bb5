//! Gathers a run's diagnostics from the engine, the figures and the tools, and places them in the text and on the pages.

mod causes;
mod on_page;

use std::mem;

use quoin_advice::{Adviser, Cure, Explained, ReportKind};
use quoin_boxes::{DiagnosticKind, FileId, Span};
use quoin_project::tools::{PlaceHint, ToolReport, ToolReportKind};

pub(crate) use self::causes::diagnosis;
use crate::{
    Diagnostic, Kind, Sources, Verdict,
    diagnostic::Origin,
    passes::{MAX_PASSES, TypesetDocument},
};

/// Takes the reports out of `document`, and adds to its sources the databases that they are about.
pub(crate) fn diagnostics(document: &mut TypesetDocument, is_xetex: bool, has_findings: bool) -> Vec<Diagnostic> {
    let TypesetDocument { output, tool_reports, bad_specials, unsettled, .. } = document;
    let explain = if is_xetex { quoin_advice::explain_for_xetex } else { quoin_advice::explain };
    let explained: Vec<Explained> =
        explain(mem::take(&mut output.reports), &output.sources, output.verdict == Verdict::Fatal);
    let mut diagnostics: Vec<Diagnostic> = explained.into_iter().map(|it| of_engine(it, &output.sources)).collect();
    on_page::place(&mut diagnostics, output);
    let adviser: Adviser = Adviser::new(&output.sources, &output.pagination);
    causes::name(&mut diagnostics, &adviser, output);
    let findings: Vec<Diagnostic> = if has_findings { causes::findings(&adviser, output) } else { Vec::new() };
    diagnostics.extend(bad_specials.drain(..).map(|bad_special| bad_special.resolve(&output.pages, &output.sources)));
    diagnostics.extend(tool_reports.drain(..).map(|report| of_tool(report, &mut output.sources)));
    diagnostics.extend(unsettled.iter().map(|file| {
        Diagnostic::new(Kind::Unsettled, format!("{} was still changing after {MAX_PASSES} passes", file.display()))
    }));
    diagnostics.extend(findings);
    diagnostics
}

/// An error that has just been reported, in a run that goes on.
pub(crate) fn early_error(report: &quoin_boxes::Diagnostic, sources: &Sources) -> Option<Diagnostic> {
    Some(of_engine(quoin_advice::explain(vec![report.clone()], sources, false).pop()?, sources))
}

fn of_engine(explained: Explained, sources: &Sources) -> Diagnostic {
    let kind: Kind = match explained.kind {
        ReportKind::Tex(DiagnosticKind::Error) if is_of_figure(&explained.report.message) => Kind::BadFigure,
        ReportKind::Tex(kind) => Kind::Tex(kind),
        ReportKind::LatexError => Kind::LatexError,
        ReportKind::LatexWarning => Kind::LatexWarning,
        ReportKind::ClassError => Kind::ClassError,
        ReportKind::ClassWarning => Kind::ClassWarning,
        ReportKind::PackageError => Kind::PackageError,
        ReportKind::PackageWarning => Kind::PackageWarning,
        ReportKind::FontWarning => Kind::FontWarning,
        ReportKind::UndefinedReference => Kind::UndefinedReference,
        ReportKind::UndefinedCitation => Kind::UndefinedCitation,
        ReportKind::WrongEngine => Kind::WrongEngine,
    };
    let mut diagnostic: Diagnostic = Diagnostic::resolve(kind, explained.report, sources);
    let remedies = diagnostic.report.iter().flat_map(|report| &report.remedies);
    diagnostic.cures = remedies.map(|remedy| Cure::of_remedy(remedy, sources)).collect();
    diagnostic.origin = Some(Origin::Report(explained.kind, None));
    if let Some(cause) = explained.cause {
        diagnostic.message = format!("{}. {cause}", diagnostic.message.trim_end_matches(['!', '.']));
    }
    diagnostic
}

/// In PDF mode the engine reports a figure, in the words that a scene would.
fn is_of_figure(message: &str) -> bool {
    message.starts_with("figure ") && message.contains(" cannot be shown: ")
}

fn of_tool(report: ToolReport, sources: &mut Sources) -> Diagnostic {
    let kind: Kind = match report.kind {
        ToolReportKind::Error => Kind::ToolError,
        ToolReportKind::Warning => Kind::ToolWarning,
        ToolReportKind::Unavailable => Kind::MissingTool,
        ToolReportKind::Refused => Kind::Tex(DiagnosticKind::ShellEscape),
    };
    let span: Span = span_of(report.place, sources).unwrap_or_default();
    Diagnostic::resolve(kind, quoin_boxes::Diagnostic::new(DiagnosticKind::Message, report.message, span), sources)
}

fn span_of(hint: PlaceHint, sources: &mut Sources) -> Option<Span> {
    match hint {
        PlaceHint::None => None,
        PlaceHint::Text(text) => quoin_advice::find_in_users_files(sources, &text).next(),
        PlaceHint::Line(file, line) => {
            let id: FileId = sources.id_for(&file);
            sources.get(id).map(|source| source.span(id, source.line_range(line).start))
        }
    }
}
