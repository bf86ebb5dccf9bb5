//! Moves what TeX says about a bibliography that a tool has made to the text in the `.bib` file that caused it.

use memchr::memmem;
use quoin_advice::{JoinedLetter, SourceMap as _};
use quoin_boxes::{Diagnostic as Report, DiagnosticKind, FileId, Span};
use quoin_project::{LoadedFile, tools::Tools};

use crate::{Source, Sources, timeline::PassOutput};

/// Each costs a search of the databases, and nobody reads further.
const MOST_PLACED: usize = 200;

pub(crate) fn place(output: &mut PassOutput, tools: &Tools) {
    let is_fault = |it: &&mut Report| it.kind == DiagnosticKind::Error || JoinedLetter::is_warning(it);
    // Errors that say the same are about one culprit after another.
    let mut last: Option<(String, usize)> = None;
    for report in output.reports.iter_mut().filter(is_fault).take(MOST_PLACED) {
        let from: usize = last.take().filter(|(message, _)| *message == report.message).map_or(0, |(_, at)| at + 1);
        let found = in_bibliography(report, &output.sources).or_else(|| in_stored_entry(report, &output.sources, from));
        let Some((made, at)) = found else { continue };
        last = Some((report.message.clone(), at));
        let origin: Option<(&LoadedFile, usize)> = tools.origin(made.name.as_ref(), &made.bytes, at);
        if let Some((database, at)) = origin.filter(|(database, _)| database.path.is_some()) {
            let id: FileId = output.sources.id_for(database);
            let span: Span = output.sources.span(id, at);
            (report.span, report.end, report.open_files) = (span, span, vec![span]);
        }
    }
}

fn is_bibliography(source: &&Source) -> bool {
    source.path.is_none() && source.name.ends_with(".bbl")
}

fn in_bibliography<'a>(report: &Report, sources: &'a Sources) -> Option<(&'a Source, usize)> {
    let (id, at): (FileId, u32) = sources.offset(report.span.or(report.end))?;
    Some((sources.get(id).filter(is_bibliography)?, at as usize))
}

/// biblatex stores the entries as macros, so an error comes only when they are printed. Its words tell what to look for.
fn in_stored_entry<'a>(report: &Report, sources: &'a Sources, from: usize) -> Option<(&'a Source, usize)> {
    report.trace.iter().find(|(read, _)| read.contains("\\blx@"))?;
    let mut bibliographies = sources.iter().map(|(_, source)| source).filter(is_bibliography);
    bibliographies.find_map(|made: &Source| {
        Some((made, culprit(report, &made.bytes, from).or_else(|| culprit(report, &made.bytes, 0))?))
    })
}

fn culprit(report: &Report, text: &[u8], from: usize) -> Option<usize> {
    let (message, rest): (&str, &[u8]) = (&report.message, text.get(from..)?);
    if message.contains("Invalid UTF-8 byte") {
        return Some(from + str::from_utf8(rest).err()?.valid_up_to());
    }
    let sought: String = match message.split_once("Unicode character ") {
        Some((_, character)) => character.chars().next()?.into(),
        None if message.starts_with("Misplaced alignment tab") => "&".into(),
        None if message.starts_with("Missing $ inserted") => "_".into(),
        None => format!("\\{}", report.names.first()?),
    };
    let is_typeset = |&at: &usize| {
        let line: &[u8] = text[..at].rsplit(|byte: &u8| *byte == b'\n').next().unwrap_or_default().trim_ascii_start();
        !line.ends_with(b"\\") && !line.starts_with(br"\verb") && !line.starts_with(br"\entry")
    };
    memmem::find_iter(rest, &sought).map(|at: usize| from + at).find(is_typeset)
}
