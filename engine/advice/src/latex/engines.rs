//! Documents that insist on pdfTeX's PDF mode, XeTeX or LuaTeX.

use quoin_boxes::{Diagnostic as Report, Span};

use super::message::{self, Message};
use crate::{
    SourceMap,
    place::{find_in_users_files, text_at},
};

/// The engine's own words, which the command that it refused follows.
const PDF_MODE: &str = "This document asks for pdfTeX's PDF mode, with ";
const PDF_SWITCH: &str = "\\pdfoutput=1";

/// Whether the report is about such a demand. If so, it is reworded to say that.
pub(super) fn explain(report: &mut Report, sources: &dyn SourceMap) -> bool {
    if let Some(refused) = report.message.strip_prefix(PDF_MODE).map(str::to_owned) {
        let is_typed = text_at(sources, report.span).starts_with(refused.as_bytes());
        if let Some(span) = pdf_switch(sources).filter(|_| !is_typed) {
            (report.span, report.end, report.message) = (span, span, format!("{PDF_MODE}{PDF_SWITCH}"));
            report.help.splice(1.., [format!("Remove {PDF_SWITCH}. Packages choose their driver without it.")]);
        }
    } else if needs_other_engine(report, sources) {
        let words = Message::raised(&report.message).map_or_else(|| message::unframed(&report.message), |it| it.text);
        report.help = vec![words];
        report.message = "This document needs XeTeX or LuaTeX, and Quoin typesets as pdfTeX does".into();
    } else {
        return false;
    }
    report.trace.clear();
    true
}

/// What turns PDF mode on. It takes effect only later, in a package or at the first page.
fn pdf_switch(sources: &dyn SourceMap) -> Option<Span> {
    let spellings = [PDF_SWITCH, "\\pdfoutput = 1", "\\pdfoutput 1", "\\pdfoutput1"];
    spellings.iter().find_map(|text| find_in_users_files(sources, text).next())
}

fn needs_other_engine(report: &Report, sources: &dyn SourceMap) -> bool {
    let is_their_primitive = || {
        let rest = text_at(sources, report.span);
        let is_xetex =
            rest.strip_prefix(b"\\XeTeX").is_some_and(|name| name.first().is_some_and(u8::is_ascii_lowercase));
        is_xetex || rest.starts_with(b"\\directlua")
    };
    message::demands_other_engine(&report.message)
        || report.message == "Undefined control sequence" && is_their_primitive()
}
