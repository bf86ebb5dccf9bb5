//! Tells the kinds of report apart, among them the messages that LaTeX and its packages print.
//!
//! To TeX, a LaTeX warning is only text written to the terminal. Its words give its kind. Its place comes from where
//! the engine was reading at that moment.

mod argument;
mod engines;
pub(crate) mod fonts;
mod message;

use std::collections::HashSet;

use message::Message;
use quoin_boxes::{Diagnostic as Report, DiagnosticKind, Severity};

use quoin_project::tools;

use crate::{Explained, ReportKind, SourceMap, place};

const NO_BOUNDING_BOX: &str = "The dvips driver takes a figure's size only from the %%BoundingBox line of an EPS file. \
                               For PDF, PNG and JPEG figures, name no driver.";
/// The epstopdf package has nothing to do, since EPS figures are drawn as they are.
const NEEDLESS_WARNING: &str = "Package epstopdf Warning: Drivers other than";

/// Whether something that the document printed is worth keeping for [`explain`](crate::explain) and the tools.
pub fn is_notable(text: &str) -> bool {
    Message::printed(text).is_some()
        || message::demands_other_engine(text)
        || tools::is_index_command(text)
        || fonts::is_refusal(text)
}

pub(crate) fn explain(reports: Vec<Report>, sources: &dyn SourceMap, has_died: bool, is_xetex: bool) -> Vec<Explained> {
    let mut explained: Vec<Explained> = Vec::new();
    let mut seen = HashSet::new();
    let mut reports = fonts::explain(reports).into_iter().peekable();
    while let Some(mut report) = reports.next() {
        argument::sharpen(&mut report, sources);
        // LaTeX and its packages end a run by reading from the terminal.
        let stop = reports.peek().filter(|next| next.message.contains("cannot \\read from terminal"));
        // A package that needs Lua may well not be installed, and then its name is not in the new message.
        let missing: Option<String> = message::missing_file(&report.message).map(str::to_owned);
        let Some(kind) = classify(&mut report, stop.is_some(), is_xetex, sources) else { continue };
        let is_from_macros: bool = !matches!(kind, ReportKind::Tex(_));
        if stop.is_some() && kind.severity() == Severity::Error && is_from_macros {
            reports.next();
        }
        let subject: Option<String> = message::subject(&report.message).filter(|_| is_from_macros).map(str::to_owned);
        let subject: Option<String> = subject.or(missing.filter(|_| kind == ReportKind::WrongEngine));
        place::move_to_users_file(&mut report, kind, subject.as_deref(), sources);
        // Some environments typeset their text twice.
        let is_repeatable = kind.severity() == Severity::Warning && is_from_macros;
        if !is_repeatable || seen.insert((report.message.clone(), report.span)) {
            explained.push(Explained { kind, report, cause: None });
        }
        if kind == ReportKind::WrongEngine {
            // All that follows is a consequence.
            break;
        }
    }
    if has_died {
        // The run never came to write down its labels.
        explained.retain(|found| !matches!(found.kind, ReportKind::UndefinedReference | ReportKind::UndefinedCitation));
    }
    drop_summaries(&mut explained);
    explained
}

/// Also rewords the report. `None` if it is no problem.
fn classify(report: &mut Report, is_last: bool, is_xetex: bool, sources: &dyn SourceMap) -> Option<ReportKind> {
    let is_error = report.kind == DiagnosticKind::Error;
    if (is_error || is_last) && engines::explain(report, is_xetex, sources) {
        return Some(ReportKind::WrongEngine);
    }
    let message = match report.kind {
        DiagnosticKind::Message | DiagnosticKind::ShellEscape if tools::is_index_command(&report.message) => {
            return None;
        }
        DiagnosticKind::Message if report.message.contains(NEEDLESS_WARNING) => return None,
        DiagnosticKind::Message => Message::printed(&report.message)?,
        DiagnosticKind::Error if let Some(message) = Message::raised(&report.message) => message,
        kind => return Some(ReportKind::Tex(kind)),
    };
    // The trace would only show the macros that print errors.
    (report.message, report.trace) = (message.text, Vec::new());
    report.help.retain(|line| !line.trim().is_empty() && !message::is_boilerplate(line));
    if report.message.ends_with("(no BoundingBox)") {
        report.help.push(NO_BOUNDING_BOX.into());
    }
    Some(message.kind)
}

/// Those that only count what is listed already.
fn drop_summaries(explained: &mut Vec<Explained>) {
    let has = |is_meant: fn(&Explained) -> bool| explained.iter().any(is_meant);
    let has_undefined =
        has(|found| matches!(found.kind, ReportKind::UndefinedReference | ReportKind::UndefinedCitation));
    let has_repeated = has(|found| found.report.message.ends_with("multiply defined"));
    let has_substitute = has(|found| {
        found.kind == ReportKind::FontWarning && found.report.message.starts_with("Font shape")
            || found.report.message.starts_with("Package fontspec: The font ")
    });
    explained.retain(|found| {
        let says = |words: &str| found.report.message.contains(words);
        let is_summary = has_undefined
            && ["There were undefined", "Please (re)run B", "not be found in the database"].into_iter().any(says)
            || has_repeated && says("There were multiply")
            || has_substitute && (says("Some font shapes were not") || says("Size substitutions with"));
        !is_summary
    });
}
