//! A diagnostic's source lines, with what there is to say about them.

use std::io::{self, IsTerminal};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use quoin_live::{Diagnostic, Place, Severity, Sources};

use crate::token::token_length;

/// Of a longer paragraph, only the start is shown.
const MOST_LINES: usize = 6;
const MOST_MACROS: usize = 6;

/// `end` is where the diagnostic's paragraph ends, if that is in the same file.
pub(super) fn render(diagnostic: &Diagnostic, end: Option<Place>, sources: &Sources) -> Option<String> {
    let report = diagnostic.report.as_ref()?;
    let is_error = diagnostic.severity() == Severity::Error;
    let mut group = Group::with_level(if is_error { Level::ERROR } else { Level::WARNING });
    if let Some(place) = diagnostic.place {
        let last = end.filter(|_| !is_error).map_or(place.line, |end| end.line.min(place.line + MOST_LINES - 1));
        let source = sources.get(place.file)?;
        let lines: Vec<_> =
            (place.line..=last).filter_map(|number| source.line(number)).map(String::from_utf8_lossy).collect();
        let text = lines.join("\n").trim_end().to_owned();
        let start = text.char_indices().nth(place.column - 1).map_or(text.len(), |(at, _)| at);
        let mark = AnnotationKind::Primary.span(start..start + token_length(&text[start..]));
        group = group.element(Snippet::source(text).line_start(place.line).fold(false).annotation(mark));
    }
    let trace = report
        .trace
        .iter()
        .take(MOST_MACROS)
        .map(|(read, unread)| format!("{} ▸ {}", read.trim_end(), unread.trim_end()));
    let help = Some(report.help.join("\n")).filter(|help| !help.is_empty());
    let remedies = diagnostic.cures.iter().map(|cure| format!("{}\n{}", cure.advice, cure.text).trim_end().to_owned());
    group = group.elements(trace.chain(report.explanation.clone()).map(|note| Level::NOTE.message(note)));
    group = group.elements(help.into_iter().chain(remedies).map(|help| Level::HELP.message(help)));
    let is_coloured = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    Some(if is_coloured { Renderer::styled() } else { Renderer::plain() }.render(&[group]) + "\n")
}
