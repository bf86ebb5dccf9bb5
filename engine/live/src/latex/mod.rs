//! Makes diagnostics of what the engine reports, among it the messages that LaTeX and its packages print.
//!
//! To TeX, a LaTeX warning is only text written to the terminal. Its words give its kind. Its place comes from where
//! the engine was reading at that moment.

mod argument;
mod engines;
mod message;
mod place;

use std::collections::HashSet;

use message::Message;
pub(crate) use place::{find_in_users_files, place_of_special};
use quoin_boxes::{Diagnostic as Report, DiagnosticKind, Severity};

use crate::{Diagnostic, Kind, Sources, Verdict, tools};

const NO_BOUNDING_BOX: &str = "The dvips driver takes a figure's size only from the %%BoundingBox line of an EPS file. \
                               For PDF, PNG and JPEG figures, name no driver.";
/// The epstopdf package has nothing to do, since EPS figures are drawn as they are.
const NEEDLESS_WARNING: &str = "Package epstopdf Warning: Drivers other than";

/// Whether something that the document printed is worth keeping for [`diagnostics`] and the tools.
pub(crate) fn is_notable(text: &str) -> bool {
    Message::printed(text).is_some() || message::demands_other_engine(text) || tools::is_index_command(text)
}

pub(crate) fn diagnostics(reports: Vec<Report>, sources: &Sources, verdict: Verdict) -> Vec<Diagnostic> {
    let mut diagnostics: Vec<Diagnostic> = Vec::new();
    let mut seen = HashSet::new();
    let mut reports = reports.into_iter().peekable();
    while let Some(mut report) = reports.next() {
        argument::sharpen(&mut report, sources);
        // LaTeX and its packages end a run by reading from the terminal.
        let stop = reports.peek().filter(|next| next.message.contains("cannot \\read from terminal"));
        let Some(kind) = classify(&mut report, stop.is_some(), sources) else { continue };
        if stop.is_some() && kind.severity() == Severity::Error && !matches!(kind, Kind::Tex(_)) {
            reports.next();
        }
        place::move_to_users_file(&mut report, kind, sources);
        // Some environments typeset their text twice.
        let is_repeatable = kind.severity() == Severity::Warning && !matches!(kind, Kind::Tex(_));
        if !is_repeatable || seen.insert((report.message.clone(), report.span)) {
            diagnostics.push(Diagnostic { kind, ..Diagnostic::resolve(report, sources) });
        }
        if kind == Kind::WrongEngine {
            // All that follows is a consequence.
            break;
        }
    }
    if verdict == Verdict::Fatal {
        // The run never came to write down its labels.
        diagnostics.retain(|found| !matches!(found.kind, Kind::UndefinedReference | Kind::UndefinedCitation));
    }
    drop_summaries(&mut diagnostics);
    diagnostics
}

/// Also rewords the report. `None` if it is no problem.
fn classify(report: &mut Report, is_last: bool, sources: &Sources) -> Option<Kind> {
    let is_error = report.kind == DiagnosticKind::Error;
    if (is_error || is_last) && engines::explain(report, sources) {
        return Some(Kind::WrongEngine);
    }
    let message = match report.kind {
        DiagnosticKind::Message | DiagnosticKind::ShellEscape if tools::is_index_command(&report.message) => {
            return None;
        }
        DiagnosticKind::Message if report.message.contains(NEEDLESS_WARNING) => return None,
        DiagnosticKind::Message => Message::printed(&report.message)?,
        DiagnosticKind::Error if let Some(message) = Message::raised(&report.message) => message,
        kind => return Some(Kind::Tex(kind)),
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
fn drop_summaries(diagnostics: &mut Vec<Diagnostic>) {
    let has = |is_meant: fn(&Diagnostic) -> bool| diagnostics.iter().any(is_meant);
    let has_undefined = has(|found| matches!(found.kind, Kind::UndefinedReference | Kind::UndefinedCitation));
    let has_repeated = has(|found| found.message.ends_with("multiply defined"));
    let has_substitute = has(|found| found.kind == Kind::FontWarning && found.message.starts_with("Font shape"));
    diagnostics.retain(|found| {
        let says = |words: &str| found.message.contains(words);
        let is_summary = has_undefined
            && ["There were undefined", "Please (re)run B", "not be found in the database"].into_iter().any(says)
            || has_repeated && says("There were multiply")
            || has_substitute && (says("Some font shapes were not") || says("Size substitutions with"));
        !is_summary
    });
}
