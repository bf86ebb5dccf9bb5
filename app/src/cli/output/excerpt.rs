//! A diagnostic's source lines, with what there is to say about them.

use std::io::{self, IsTerminal};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use quoin_live::{Diagnostic, Place, Severity, Sources};

use crate::token::token_length;

/// Of a longer paragraph, only the start is shown.
const MOST_LINES: usize = 6;
const MOST_MACROS: usize = 6;
/// On either side of the place. It is more than fits, and keeps a very long line from being laid out for each warning.
const MOST_BYTES: usize = 400;

/// `end` is where the diagnostic's paragraph ends, if that is in the same file.
pub(super) fn render(diagnostic: &Diagnostic, end: Option<Place>, sources: &Sources) -> Option<String> {
    let report = diagnostic.report.as_ref()?;
    let is_error = diagnostic.severity() == Severity::Error;
    let mut group = Group::with_level(if is_error { Level::ERROR } else { Level::WARNING });
    if let Some(place) = diagnostic.place {
        let last = end.filter(|_| !is_error).map_or(place.line, |end| end.line.min(place.line + MOST_LINES - 1));
        let source = sources.get(place.file)?;
        let line_start: usize = source.offset_of(place.line, 1);
        let at: usize = source.offset_of(place.line, place.column) - line_start;
        let (before, after): (&[u8], &[u8]) = source.line(place.line)?.split_at_checked(at)?;
        let lines = std::iter::once(after).chain((place.line + 1..=last).filter_map(|number| source.line(number)));
        let before: String = end_of(before);
        let text: String = (before.clone() + &Vec::from_iter(lines.map(start_of)).join("\n")).trim_end().to_owned();
        let start: usize = before.len().min(text.len());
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

fn is_inside_character(byte: &&u8) -> bool {
    **byte & 0xC0 == 0x80
}

fn start_of(text: &[u8]) -> String {
    let Some(rest) = text.get(MOST_BYTES..) else { return String::from_utf8_lossy(text).into() };
    String::from_utf8_lossy(&text[..MOST_BYTES + rest.iter().take(3).take_while(is_inside_character).count()]).into()
}

fn end_of(text: &[u8]) -> String {
    let Some(cut) = text.len().checked_sub(MOST_BYTES) else { return String::from_utf8_lossy(text).into() };
    String::from_utf8_lossy(&text[cut + text[cut..].iter().take(3).take_while(is_inside_character).count()..]).into()
}
