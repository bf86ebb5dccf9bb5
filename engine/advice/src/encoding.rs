//! Names the cause when TeX or LaTeX stumbles over bytes that are not UTF-8. Which encoding they are in is not guessed.

use std::collections::HashMap;

use quoin_boxes::{DiagnosticKind, FileId};

use crate::{Explained, ReportKind, SourceMap};

const CAUSE: &str = "The file is not UTF-8: it seems to be in a legacy encoding, such as Latin-1 or Windows-1252";
const PLAIN_HELP: &str = "Save the file as UTF-8.";
const LATEX_HELP: &str = r"Save the file as UTF-8, or name its encoding, as in \usepackage[latin1]{inputenc}.";

pub(crate) fn explain(reports: &mut [Explained], sources: &dyn SourceMap) {
    let mut known: HashMap<FileId, bool> = HashMap::new();
    for explained in reports {
        let Some(help) = help_for(explained.kind, &explained.report.message) else { continue };
        let Some((file, _)) = sources.offset(explained.report.span.or(explained.report.end)) else { continue };
        let is_legacy = || sources.text(file).is_some_and(|text| str::from_utf8(text.bytes).is_err());
        if *known.entry(file).or_insert_with(is_legacy) {
            (explained.cause, explained.report.help) = (Some(CAUSE), vec![help.into()]);
        }
    }
}

fn help_for(kind: ReportKind, message: &str) -> Option<&'static str> {
    if kind != ReportKind::Tex(DiagnosticKind::MissingCharacter) {
        return message.contains("Invalid UTF-8 byte").then_some(LATEX_HELP);
    }
    let character = message.strip_prefix("Missing character: There is no ")?.split(' ').next()?;
    let is_high = character.strip_prefix("^^").is_some_and(|digits| digits.len() == 2) || !character.is_ascii();
    is_high.then_some(PLAIN_HELP)
}
