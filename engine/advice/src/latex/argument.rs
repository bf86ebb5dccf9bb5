//! Sharpens the place of a report that arose in a macro's argument.
//!
//! Only character tokens know where they were typed. A control sequence is given the place of the character before it,
//! which may be some lines up.

use memchr::memmem;
use quoin_boxes::Diagnostic as Report;
use quoin_project::text::{is_comment, line_before};

use crate::SourceMap;

pub(super) fn sharpen(report: &mut Report, sources: &dyn SourceMap) -> Option<()> {
    let is_undefined = report.message == "Undefined control sequence";
    // LaTeX looks at the command after `\usepackage{a}` before it reads the package, and obeys it afterwards.
    if is_undefined && report.open_files.iter().all(|open| open.file() != report.span.file()) {
        report.span = *report.open_files.first()?;
        report.end = report.span;
    }
    let (id, start) = sources.offset(report.span)?;
    let (_, reader) = sources.offset(*report.open_files.first()?).filter(|(file, _)| *file == id)?;
    let (text, start) = (sources.text(id)?.bytes.get(..reader as usize)?, start as usize);
    let found = if report.subject.is_some() {
        next_token(text, start)
    } else if is_undefined {
        let mut commands = report.trace.iter().flat_map(|(read, _)| commands_of(read));
        commands.find_map(|command| nearest_use(text, start, command))
    } else {
        None
    };
    let found = found?;
    report.span = sources.span(id, found);
    if sources.offset(report.end).is_some_and(|(file, end)| file == id && (end as usize) < found) {
        report.end = report.span;
    }
    Some(())
}

/// The command that follows the space at `start`.
fn next_token(text: &[u8], start: usize) -> Option<usize> {
    text.get(start).filter(|byte| byte.is_ascii_whitespace())?;
    let at = (start..text.len()).find(|&at| !text[at].is_ascii_whitespace() && !is_comment(text, at + 1))?;
    (text[at] == b'\\').then_some(at)
}

/// The control word that a line of the trace ends in, and the macro that it is about.
fn commands_of(read: &str) -> impl Iterator<Item = &str> {
    let last = read.rfind('\\').map(|at| read[at..].trim_end());
    let is_word = |name: &str| !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphabetic());
    last.into_iter().chain(read.split(' ').next()).filter(move |text| text.strip_prefix('\\').is_some_and(is_word))
}

/// The first from `start` on, or else the last before it on its line.
fn nearest_use(text: &[u8], start: usize, command: &str) -> Option<usize> {
    text.get(start)?;
    let line: usize = start - line_before(text, start).len();
    let is_use =
        |&at: &usize| !text.get(at + command.len()).is_some_and(u8::is_ascii_alphabetic) && !is_comment(text, at);
    let on_line: &[u8] = &text[line..text.len().min(start + command.len() - 1)];
    let later: Option<usize> = memmem::find_iter(&text[start..], command).map(|at: usize| start + at).find(is_use);
    later.or_else(|| memmem::rfind_iter(on_line, command).map(|at: usize| line + at).find(is_use))
}
