//! Moves a report from inside a package, or a file that the document wrote, to the text that the user can change.

use std::path::Path;

use memchr::memmem;
use quoin_boxes::{Diagnostic as Report, Span};
use quoin_project::text::is_comment;

use crate::{ReportKind, SourceMap, SourceText};

const PACKAGE_ENDINGS: [&str; 9] = ["sty", "cls", "clo", "def", "cfg", "fd", "ldf", "bbx", "cbx"];
/// How far before the engine's position a command's argument is looked for. LaTeX reads on past comments and blank
/// lines to see whether an optional argument follows.
const REACH_BYTES: usize = 4000;

/// `subject` is the label, key or file that the message names.
pub(crate) fn move_to_users_file(
    report: &mut Report,
    kind: ReportKind,
    subject: Option<&str>,
    sources: &dyn SourceMap,
) {
    // A package of the user's own may be wrong, but what it says is about the document that uses it.
    let is_from_package = matches!(
        kind,
        ReportKind::PackageError | ReportKind::PackageWarning | ReportKind::ClassError | ReportKind::ClassWarning
    );
    let is_fit = |span: Span| {
        let source = source_of(sources, span);
        source.is_some_and(|source| {
            is_users(source) && !((is_from_package || kind == ReportKind::WrongEngine) && is_package(source))
        })
    };
    if !is_fit(report.span)
        && let Some(depth) = report.open_files.iter().position(|&span| is_fit(span))
    {
        let caller = report.open_files[depth];
        if matches!(kind, ReportKind::Tex(_) | ReportKind::LatexError) {
            report.help.splice(..0, whence(sources, report.span.or(report.end)));
        }
        let called = depth.checked_sub(1).and_then(|depth| source_of(sources, report.open_files[depth]));
        let naming = called.and_then(|called| mention(sources, caller, caller, called.name));
        report.span = naming.unwrap_or_else(|| command_ending_at(sources, caller));
        report.end = caller;
    }
    if let Some(subject) = subject {
        let found = match report.message.ends_with("multiply defined") {
            true => find_in_users_files(sources, &format!("\\label{{{subject}}}")).last(),
            false => mention(sources, report.span, report.end, subject),
        };
        report.span = found.unwrap_or(report.span);
    }
    if report.message.starts_with("Unused global option") {
        report.span = find_in_users_files(sources, "\\documentclass").next().unwrap_or(report.span);
    }
    if !matches!(kind, ReportKind::Tex(_)) || !is_fit(report.end) && is_fit(report.span) {
        report.end = report.span;
    }
}

/// The command that made a special, which may include a `figure`. `None` if it is not in the user's files.
pub fn place_of_special(sources: &dyn SourceMap, span: Span, figure: Option<&str>) -> Option<Span> {
    source_of(sources, span).filter(|&source| is_users(source))?;
    let file_name = figure.and_then(|figure| Path::new(figure).file_name()?.to_str());
    // The span is at the command, or at one that has it in an argument, so the name comes later.
    let (id, start) = sources.offset(span)?;
    let end = sources.span(id, start as usize + text_at(sources, span).len().saturating_sub(1).min(REACH_BYTES));
    Some(file_name.and_then(|name| mention(sources, span, end, name)).unwrap_or(span))
}

/// Each place where the user's own files have this text, outside comments.
pub fn find_in_users_files(sources: &dyn SourceMap, text: &str) -> impl Iterator<Item = Span> {
    let files = sources.files().iter().filter_map(|&id| Some((id, sources.text(id)?)));
    files.filter(|&(_, source)| is_users(source)).flat_map(move |(id, source)| {
        let places = memmem::find_iter(source.bytes, text).filter(move |&at| !is_comment(source.bytes, at));
        places.map(move |at| sources.span(id, at))
    })
}

/// From there to the end of the file.
pub(crate) fn text_at(sources: &dyn SourceMap, span: Span) -> &[u8] {
    let text = sources.offset(span).and_then(|(id, at)| sources.text(id)?.bytes.get(at as usize..));
    text.unwrap_or_default()
}

fn source_of(sources: &dyn SourceMap, span: Span) -> Option<SourceText<'_>> {
    sources.text(span.file()?)
}

/// On disk, and not in a TeX tree, which has its macros below a folder called `tex`.
pub fn is_users(source: SourceText) -> bool {
    let name = Path::new(source.name);
    let is_installed = name.is_absolute() && (is_package(source) || name.iter().any(|folder| folder == "tex"));
    source.is_on_disk && !is_installed
}

fn is_package(source: SourceText) -> bool {
    source.name.rsplit_once('.').is_some_and(|(_, ending)| PACKAGE_ENDINGS.contains(&ending))
}

/// Keeps the true place in sight.
fn whence(sources: &dyn SourceMap, span: Span) -> Option<String> {
    let (source, (number, line)) = (source_of(sources, span)?, sources.line(span)?);
    let line: String = String::from_utf8_lossy(line).trim().chars().take(160).collect();
    Some(format!("This arose in {}, line {number}: {line}", Path::new(source.name).file_name()?.display()))
}

/// The command that has `name` as an argument or one of a list. It is the first from `start` to `end`, or else the
/// last before. A file may be named without its folder and ending.
fn mention(sources: &dyn SourceMap, start: Span, end: Span, name: &str) -> Option<Span> {
    let (id, start) = sources.offset(start).map(|(id, at)| (id, at as usize))?;
    let text = sources.text(id)?.bytes;
    let end = sources.offset(end).filter(|(file, _)| *file == id).map_or(start, |(_, at)| start.max(at as usize));
    let from = start.saturating_sub(REACH_BYTES);
    let within = text.get(from..text.len().min(end + 1))?;
    let stem = Path::new(name).file_stem().and_then(|stem| stem.to_str()).unwrap_or(name);
    [name, stem].into_iter().find_map(|name| {
        let is_whole = |&at: &usize| {
            let (before, after) =
                (text[..at].trim_ascii_end().last(), text[at + name.len()..].trim_ascii_start().first());
            before.is_some_and(|byte| b"{[,/".contains(byte)) && after.is_some_and(|byte| b"}],.=%".contains(byte))
        };
        let places = memmem::find_iter(within, name).map(|at| from + at).filter(is_whole);
        let places: Vec<usize> = places.filter(|&at| !is_comment(text, at)).collect();
        Some(sources.span(id, command_before(text, *places.iter().find(|&&at| at >= start).or(places.last())?)))
    })
}

/// The last token read of a command with arguments is a closing brace.
fn command_ending_at(sources: &dyn SourceMap, span: Span) -> Span {
    match sources.offset(span).and_then(|(id, at)| Some((id, sources.text(id)?.bytes, at as usize))) {
        Some((id, text, at)) if text.get(at) == Some(&b'}') => sources.span(id, command_before(text, at)),
        _ => span,
    }
}

/// The nearest backslash before `at` on its line and outside optional arguments, or else `at`.
fn command_before(text: &[u8], at: usize) -> usize {
    let mut depth = 0;
    let line = (0..at).rev().take_while(|&at| !b"\r\n".contains(&text[at]));
    let found = line.into_iter().find(|&at| {
        depth += i32::from(text[at] == b']') - i32::from(text[at] == b'[');
        text[at] == b'\\' && depth <= 0
    });
    found.unwrap_or(at)
}
