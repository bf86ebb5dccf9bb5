//! Edits to a LaTeX document's preamble.

use std::path::Path;

use memchr::memmem;
use quoin_boxes::FileId;

use crate::{
    Edit, SourceMap, SourceText,
    place::is_users,
    syntax::{Command, Syntax, line_end, line_start},
};

/// These change other packages' commands, and ask to be loaded after them.
const LOADED_LAST: [&str; 3] = ["hyperref", "cleveref", "bookmark"];
/// These build on hyperref's commands.
const AFTER_HYPERREF: [&str; 5] = ["cleveref", "bookmark", "xurl", "glossaries", "hypcap"];

/// The edit that loads a package, on a line of its own among the others. `options` may be empty. `None` if the user's
/// files have no `\documentclass`.
pub(crate) fn add_package(sources: &dyn SourceMap, name: &str, options: &str) -> Option<Edit> {
    let options: String = if options.is_empty() { String::new() } else { format!("[{options}]") };
    let line: String = format!("\\usepackage{options}{{{name}}}");
    let (file, syntax, class): (FileId, Syntax, Command) = document_class(sources)?;
    let is_late = |load: &Command| {
        let names: &[u8] = &syntax.text()[load.argument(0).unwrap_or_default()];
        !AFTER_HYPERREF.contains(&name)
            && LOADED_LAST.iter().any(|last: &&str| memmem::find(names, last.as_bytes()).is_some())
    };
    let preamble = syntax.commands_in(class.whole.end..document_start(&syntax).unwrap_or(syntax.text().len()));
    let loads = preamble.filter(|it: &Command| it.name == "usepackage" && is_alone_on_its_line(&syntax, it));
    let before: Command = loads.take_while(|load: &Command| !is_late(load)).last().unwrap_or(class);
    let end: usize = line_end(syntax.text(), before.whole.end);
    Some(match document_start(&syntax) {
        Some(start) if start < end || before.argument(0).is_none() => Edit::insert(file, start, line + "\n"),
        _ => Edit::insert(file, end, format!("\n{line}")),
    })
}

/// The edit that puts a line just before `\begin{document}`.
pub(crate) fn add_to_preamble(sources: &dyn SourceMap, line: &str) -> Option<Edit> {
    let (file, start): (FileId, usize) = users_texts_with(sources, "{document}")
        .find_map(|(file, text): (FileId, &[u8])| Some((file, document_start(&Syntax::of(text))?)))?;
    Some(Edit::insert(file, start, format!("{line}\n")))
}

/// Whether the run has read this package.
pub(crate) fn has_package(sources: &dyn SourceMap, name: &str) -> bool {
    let file_name: String = format!("{name}.sty");
    let is_it = |source: SourceText| Path::new(source.name).file_name().is_some_and(|it| it == file_name.as_str());
    sources.files().iter().filter_map(|&id: &FileId| sources.text(id)).any(is_it)
}

fn users_texts_with<'a>(sources: &'a dyn SourceMap, words: &'a str) -> impl Iterator<Item = (FileId, &'a [u8])> {
    let texts = sources
        .files()
        .iter()
        .filter_map(|&id: &FileId| Some((id, sources.text(id).filter(|&it| is_users(it))?.bytes)));
    texts.filter(move |(_, text)| memmem::find(text, words.as_bytes()).is_some())
}

fn document_class(sources: &dyn SourceMap) -> Option<(FileId, Syntax<'_>, Command<'_>)> {
    users_texts_with(sources, "\\documentclass").find_map(|(file, text): (FileId, &[u8])| {
        let syntax: Syntax = Syntax::of(text);
        let class: Command = syntax.commands().find(|it: &Command| it.name == "documentclass")?;
        Some((file, syntax, class))
    })
}

fn document_start(syntax: &Syntax) -> Option<usize> {
    let mut places = memmem::find_iter(syntax.text(), "\\begin{document}");
    places.find(|&at: &usize| syntax.unread_at(at).is_none() && syntax.groups_at(at).next().is_none())
}

/// One that is indented, or follows other text, may well be in a conditional.
fn is_alone_on_its_line(syntax: &Syntax, command: &Command) -> bool {
    let start: usize = command.whole.start;
    line_start(syntax.text(), start) == start
        && command.argument(0).is_some()
        && syntax.groups_at(start).next().is_none()
}
