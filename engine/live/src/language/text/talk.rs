//! The notes of a beamer talk. They are read from the source, since beamer prints them only when it is told to.

use std::ops::Range;

use quoin_advice::{
    SourceMap as _,
    syntax::{Command, Environment, Syntax},
};
use quoin_boxes::FileId;

use super::{mention::arguments, written::printed};
use crate::Snapshot;

/// What each `\note` says for a page, which counts from 0: those in its frame, and those before the next frame.
pub fn speakers_notes(snapshot: &Snapshot, page: usize) -> Vec<String> {
    let Some((file, at)) = shipped_from(snapshot, page) else { return Vec::new() };
    let Some(text) = snapshot.sources.get(file).map(|source| &source.bytes[..]) else { return Vec::new() };
    let syntax: Syntax = Syntax::of(text);
    let frames: Vec<Range<usize>> = frames(&syntax);
    let Some(index) = frames.iter().rposition(|frame: &Range<usize>| (frame.start..=frame.end).contains(&at)) else {
        return Vec::new();
    };
    let overlay: usize = (0..=page).rev().take_while(|&it| shipped_from(snapshot, it) == Some((file, at))).count();
    let end: usize = frames.get(index + 1).map_or(text.len(), |next: &Range<usize>| next.start);
    let note = |command: Command| {
        let inside: Range<usize> = arguments(&syntax, &command).into_iter().find(|it| !it.is_optional)?.inside;
        let before: &str = str::from_utf8(&text[command.whole.start..inside.start]).ok()?;
        let overlays: Option<&str> = before.split_once('<').and_then(|(_, rest)| Some(rest.split_once('>')?.0));
        overlays.is_none_or(|it: &str| names(it, overlay)).then(|| paragraphs(&String::from_utf8_lossy(&text[inside])))
    };
    syntax
        .commands_in(frames[index].start..end)
        .filter(|it: &Command| it.name == "note")
        .filter_map(note)
        .flatten()
        .collect()
}

/// Where TeX was reading when it made the page. For all overlays of a frame, that is the frame's end.
fn shipped_from(snapshot: &Snapshot, page: usize) -> Option<(FileId, usize)> {
    let (file, offset): (FileId, u32) = snapshot.sources.offset(snapshot.pages.get(page)?.boxes.as_ref()?.root.span)?;
    Some((file, offset as usize))
}

/// In the order of the text.
fn frames(syntax: &Syntax) -> Vec<Range<usize>> {
    let environments = syntax.environments().iter().filter(|it: &&Environment| it.name == "frame");
    let commands = syntax
        .commands()
        .filter(|it: &Command| it.name == "frame")
        .filter_map(|it: Command| Some(it.whole.start..arguments(syntax, &it).pop()?.inside.end + 1));
    let mut frames: Vec<Range<usize>> = environments.map(|it: &Environment| it.whole.clone()).chain(commands).collect();
    frames.sort_by_key(|frame: &Range<usize>| frame.start);
    frames
}

/// Whether a list such as `1,3-` has an overlay. One that is not plain numbers, such as `+-`, is taken to have all.
fn names(overlays: &str, overlay: usize) -> bool {
    overlays.split(',').any(|range: &str| {
        let (first, last): (&str, &str) = range.split_once('-').unwrap_or((range, range));
        (first.trim().parse().unwrap_or(0)..=last.trim().parse().unwrap_or(usize::MAX)).contains(&overlay)
    })
}

fn paragraphs(note: &str) -> Vec<String> {
    let lists =
        ["itemize", "enumerate"].into_iter().flat_map(|name| ["begin", "end"].map(|it| format!("\\{it}{{{name}}}")));
    let note: String = lists.fold(note.replace("\r\n", "\n"), |note: String, list: String| note.replace(&list, "\n\n"));
    note.replace("\\item", "\n\n• ").split("\n\n").map(printed).filter(|it: &String| !it.is_empty()).collect()
}
