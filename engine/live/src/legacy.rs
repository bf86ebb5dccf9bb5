//! Names the cause when TeX or LaTeX stumbles over bytes that are not UTF-8. Which encoding they are in is not guessed.

use quoin_boxes::{DiagnosticKind, FileId};
use rustc_hash::FxHashMap;

use crate::{Diagnostic, Kind, Sources};

const CAUSE: &str = "The file is not UTF-8: it seems to be in a legacy encoding, such as Latin-1 or Windows-1252";
const PLAIN_HELP: &str = "Save the file as UTF-8.";
const LATEX_HELP: &str = r"Save the file as UTF-8, or name its encoding, as in \usepackage[latin1]{inputenc}.";

pub(crate) fn explain(diagnostics: &mut [Diagnostic], sources: &Sources) {
    let mut known: FxHashMap<FileId, bool> = FxHashMap::default();
    for diagnostic in diagnostics {
        let (Some(help), Some(place)) = (help_for(diagnostic), diagnostic.place) else { continue };
        let is_legacy = || sources.get(place.file).is_some_and(|source| str::from_utf8(&source.bytes).is_err());
        if *known.entry(place.file).or_insert_with(is_legacy) {
            diagnostic.message = format!("{}. {CAUSE}", diagnostic.message.trim_end_matches(['!', '.']));
            diagnostic.report.iter_mut().for_each(|report| report.help = vec![help.into()]);
        }
    }
}

fn help_for(diagnostic: &Diagnostic) -> Option<&'static str> {
    if diagnostic.kind != Kind::Tex(DiagnosticKind::MissingCharacter) {
        return diagnostic.message.contains("Invalid UTF-8 byte").then_some(LATEX_HELP);
    }
    let character = diagnostic.message.strip_prefix("Missing character: There is no ")?.split(' ').next()?;
    let is_high = character.strip_prefix("^^").is_some_and(|digits| digits.len() == 2) || !character.is_ascii();
    is_high.then_some(PLAIN_HELP)
}
