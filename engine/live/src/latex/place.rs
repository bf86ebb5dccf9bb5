//! Moves a report from inside a package, or a file that the document wrote, to the text that the user can change.

use std::path::Path;

use memchr::memmem;
use quoin_boxes::{Diagnostic as Report, Span};

use super::message;
use crate::{Kind, Source, Sources};

const PACKAGE_ENDINGS: [&str; 9] = ["sty", "cls", "clo", "def", "cfg", "fd", "ldf", "bbx", "cbx"];
/// How far before the engine's position a command's argument is looked for. LaTeX reads on past comments and blank
/// lines to see whether an optional argument follows.
const REACH_BYTES: usize = 4000;

pub(super) fn move_to_users_file(report: &mut Report, kind: Kind, sources: &Sources) {
    // A package of the user's own may be wrong, but what it says is about the document that uses it.
    let is_from_package =
        matches!(kind, Kind::PackageError | Kind::PackageWarning | Kind::ClassError | Kind::ClassWarning);
    let is_fit = |span: Span| {
        let source = source_of(sources, span);
        source.is_some_and(|source| {
            is_users(source) && !((is_from_package || kind == Kind::WrongEngine) && is_package(source))
        })
    };
    let subject = message::subject(&report.message).filter(|_| !matches!(kind, Kind::Tex(_))).map(str::to_owned);
    if !is_fit(report.span)
        && let Some(depth) = report.open_files.iter().position(|&span| is_fit(span))
    {
        let caller = report.open_files[depth];
        if matches!(kind, Kind::Tex(_) | Kind::LatexError) {
            report.help.splice(..0, whence(sources, report.span.or(report.end)));
        }
        let called = depth.checked_sub(1).and_then(|depth| source_of(sources, report.open_files[depth]));
        let naming = called.and_then(|called| mention(sources, caller, caller, &called.name));
        report.span = naming.unwrap_or_else(|| command_ending_at(sources, caller));
        report.end = caller;
    }
    if let Some(subject) = subject {
        let found = match report.message.ends_with("multiply defined") {
            true => find_in_users_files(sources, &format!("\\label{{{subject}}}")).last(),
            false => mention(sources, report.span, report.end, &subject),
        };
        report.span = found.unwrap_or(report.span);
    }
    if report.message.starts_with("Unused global option") {
        report.span = find_in_users_files(sources, "\\documentclass").next().unwrap_or(report.span);
    }
    if !matches!(kind, Kind::Tex(_)) || !is_fit(report.end) && is_fit(report.span) {
        report.end = report.span;
    }
}

/// The command that made a special, which may include a `figure`. `None` if it is not in the user's files.
pub(crate) fn place_of_special(sources: &Sources, span: Span, figure: Option<&str>) -> Option<Span> {
    source_of(sources, span).filter(|source| is_users(source))?;
    let file_name = figure.and_then(|figure| Path::new(figure).file_name()?.to_str());
    // The span is at the command, or at one that has it in an argument, so the name comes later.
    let (id, start) = sources.offset(span)?;
    let end = sources.span(id, start as usize + text_at(sources, span).len().saturating_sub(1).min(REACH_BYTES));
    Some(file_name.and_then(|name| mention(sources, span, end, name)).unwrap_or(span))
}

/// Each place, outside comments.
pub(crate) fn find_in_users_files(sources: &Sources, text: &str) -> impl Iterator<Item = Span> {
    sources.iter().filter(|(_, source)| is_users(source)).flat_map(move |(id, source)| {
        let places = memmem::find_iter(&source.bytes, text).filter(|&at| !is_comment(&source.bytes, at));
        places.map(move |at| source.span(id, at))
    })
}

/// From there to the end of the file.
pub(super) fn text_at(sources: &Sources, span: Span) -> &[u8] {
    let text = sources.offset(span).and_then(|(id, at)| sources.get(id)?.bytes.get(at as usize..));
    text.unwrap_or_default()
}

fn source_of(sources: &Sources, span: Span) -> Option<&Source> {
    sources.get(span.file()?)
}

/// On disk, and not in a TeX tree, which has its macros below a folder called `tex`.
fn is_users(source: &Source) -> bool {
    let name = Path::new(&source.name);
    let is_installed = name.is_absolute() && (is_package(source) || name.iter().any(|folder| folder == "tex"));
    source.path.is_some() && !is_installed
}

fn is_package(source: &Source) -> bool {
    source.name.rsplit_once('.').is_some_and(|(_, ending)| PACKAGE_ENDINGS.contains(&ending))
}

/// Keeps the true place in sight.
fn whence(sources: &Sources, span: Span) -> Option<String> {
    let place = sources.place(span)?;
    let source = sources.get(place.file)?;
    let line: String = String::from_utf8_lossy(source.line(place.line)?).trim().chars().take(160).collect();
    Some(format!("This arose in {}, line {}: {line}", Path::new(&source.name).file_name()?.display(), place.line))
}

/// The command that has `name` as an argument or one of a list. It is the first from `start` to `end`, or else the
/// last before. A file may be named without its folder and ending.
fn mention(sources: &Sources, start: Span, end: Span, name: &str) -> Option<Span> {
    let (id, start) = sources.offset(start).map(|(id, at)| (id, at as usize))?;
    let text = &sources.get(id)?.bytes[..];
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
fn command_ending_at(sources: &Sources, span: Span) -> Span {
    match sources.offset(span).and_then(|(id, at)| Some((id, &sources.get(id)?.bytes, at as usize))) {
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

pub(super) fn is_comment(text: &[u8], at: usize) -> bool {
    let before = &text[memchr::memrchr2(b'\n', b'\r', &text[..at]).map_or(0, |end| end + 1)..at];
    memchr::memchr_iter(b'%', before).any(|percent| !before[..percent].ends_with(b"\\"))
}
