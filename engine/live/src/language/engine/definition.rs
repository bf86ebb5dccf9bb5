//! Where a meaning was defined.
//!
//! The engine shows which text it was obeying when the name got its meaning, and the definition is usually there. It is
//! not if a macro or a hook carried it out, and the format has no such moment. Then the definition is taken that is
//! most like the real body, among all that the texts have for the name.

use std::{ops::Range, path::Path, sync::Arc};

use memchr::memmem;
use quoin_advice::syntax::{self, Syntax};
use quoin_project::{LoadedFile, text::is_comment};
use quoin_tex::{Meaning, MeaningKind};
use quoin_texmf::Kind;

use super::place::State;
use crate::{Source, Sources, language::location::Location, passes::LastPass};

/// What LaTeX's formats are made from, in order.
const LATEX_SOURCES: [&str; 5] = ["expl3-code.tex", "latex.ltx", "fonttext.ltx", "fontmath.ltx", "preload.ltx"];
const PLAIN_SOURCE: &str = "quoin-plain.tex";
/// How far after a definition's name its body is looked for, and how much of the body is.
const NEAR_BYTES: usize = 1500;
const BODY_BYTES: usize = 240;
const BODY_NAMES: usize = 16;
const MOST_SYNONYMS: usize = 8;

/// How well a definition's text agrees with a meaning. The greater is the better.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    #[default]
    None,
    /// So many in a hundred of the body's commands follow each other there.
    Commands(usize),
    /// The body is there as it stands, and the nearer the better.
    Body(std::cmp::Reverse<usize>),
}

/// The definition, and the command that carried it out unless that has the name. `own` is the meaning of the name
/// itself, and `worker` that of the macro with the body.
pub(super) fn find(
    name: &str,
    own: &Meaning,
    worker: &Meaning,
    state: &State,
    sources: &Sources,
    pass: &mut LastPass,
) -> (Option<Location>, Option<Location>) {
    if own.kind == MeaningKind::Undefined || own.description.strip_prefix('\\') == Some(name) {
        return (None, None);
    }
    // The inner macro of a copy is the original's, and tells nothing of where the copy was made.
    let traced: &Meaning = if worker.name.contains(name) { worker } else { own };
    let obeyed: Option<Location> = state.assignment(traced, pass).and_then(|(file, bytes)| {
        let source: &Source = sources.get(file)?;
        source.bytes.get(bytes.clone()).map(|_| whole(source).part(bytes))
    });
    if let Some((found, _)) = obeyed.as_ref().and_then(|it| most_like(std::slice::from_ref(it), name, traced)) {
        return (Some(found), None);
    }
    if pass.context.host.is_cancelled() {
        return (None, None);
    }
    let mut texts: Vec<Location> = format_sources(pass);
    texts.extend(sources.iter().filter(|_| obeyed.is_some()).map(|(_, source)| whole(source)));
    let is_sure = |(_, likeness): &(Location, Likeness)| *likeness >= Likeness::Commands(75);
    let by_name: Option<(Location, Likeness)> = most_like(&texts, name, traced);
    let by_synonym = || {
        let synonyms: Vec<String> = state.engine.synonyms(own);
        let found = synonyms.iter().take(MOST_SYNONYMS).filter_map(|other: &String| most_like(&texts, other, worker));
        found.filter(is_sure).max_by_key(|(_, likeness)| *likeness)
    };
    let sure: Option<Location> = by_name.clone().filter(is_sure).or_else(by_synonym).map(|(found, _)| found);
    match (sure, obeyed.map(|it: Location| command_in(&it, name))) {
        (Some(found), made_at) => (Some(found), made_at),
        (None, Some(place)) => {
            let is_named: bool = place.text[place.bytes.clone()].ends_with(name.as_bytes());
            (Some(place.clone()), Some(place).filter(|_| !is_named))
        }
        (None, None) => (by_name.map(|(found, _)| found).or_else(|| first_mention(&texts, name)), None),
    }
}

fn whole(source: &Source) -> Location {
    Location::new(source.path.as_deref().unwrap_or(source.name.as_ref()), &source.bytes, 0..source.bytes.len())
}

impl Location {
    fn part(&self, bytes: Range<usize>) -> Location {
        Location { bytes, ..self.clone() }
    }
}

/// Whether a definition may lead to this file although no run reads it.
pub fn is_format_source(path: &Path) -> bool {
    LATEX_SOURCES.iter().any(|name: &&str| path.ends_with(name))
}

fn format_sources(pass: &mut LastPass) -> Vec<Location> {
    let context = &mut pass.context;
    if context.job.mode.format.contains("latex") {
        let read = |name: &&str| context.disk.read(Path::new(name), Kind::Source, context.host).ok();
        let place = |it: LoadedFile| Some(Location::new(it.path.as_ref()?, &it.bytes, 0..it.bytes.len()));
        return LATEX_SOURCES.iter().filter_map(read).filter_map(place).collect();
    }
    let bundled = |name: &str| {
        quoin_assets::file(name).map(|text: &[u8]| Location::new(name.as_ref(), &Arc::from(text), 0..text.len()))
    };
    let root: &str = quoin_assets::file(PLAIN_SOURCE).and_then(|it| str::from_utf8(it).ok()).unwrap_or_default();
    let parts = root.lines().filter_map(|line: &str| line.strip_prefix("\\input ")?.split(' ').next());
    parts.map(|name: &str| format!("{name}.tex")).chain([PLAIN_SOURCE.into()]).filter_map(|it| bundled(&it)).collect()
}

/// Among the definitions of a name in these stretches. Of equals it is the last.
fn most_like(texts: &[Location], name: &str, meaning: &Meaning) -> Option<(Location, Likeness)> {
    let mut best: Option<(Location, Likeness)> = None;
    for text in texts {
        for at in quoin_advice::definitions(&text.text[text.bytes.clone()], name).map(|at| text.bytes.start + at) {
            let likeness: Likeness = likeness(&text.text[at + name.len()..], meaning);
            if best.as_ref().is_none_or(|(_, so_far)| *so_far <= likeness) {
                best = Some((text.part(at - usize::from(text.text[at - 1] == b'\\')..at + name.len()), likeness));
            }
        }
    }
    best
}

/// A format makes many of its commands in bulk, from a list of their names.
fn first_mention(texts: &[Location], name: &str) -> Option<Location> {
    let command: String = format!("\\{name}");
    texts.iter().find_map(|file: &Location| {
        let is_letter = |byte: &u8| byte.is_ascii_alphabetic() || *byte == b'@';
        let is_whole =
            |at: &usize| !file.text.get(at + command.len()).is_some_and(is_letter) && !is_comment(&file.text, *at);
        memmem::find_iter(&file.text, &command).find(is_whole).map(|at: usize| file.part(at..at + command.len()))
    })
}

fn likeness(text: &[u8], meaning: &Meaning) -> Likeness {
    if meaning.kind != MeaningKind::Macro {
        return Likeness::None;
    }
    let text: Vec<u8> = squeezed(&text[..text.len().min(NEAR_BYTES)]);
    let body: Vec<u8> = squeezed(format!("{{{}}}", meaning.body).as_bytes());
    // A parameter text or a specification of arguments may come first, but no other definition.
    let is_first = |at: &usize| !memchr::memchr_iter(b'{', &text[..*at]).any(|it| text[it..].starts_with(b"{\\"));
    if let Some(at) = memmem::find(&text, &body[..body.len().min(BODY_BYTES)]).filter(|at| *at < 60 && is_first(at)) {
        return Likeness::Body(std::cmp::Reverse(at));
    }
    let names: &[String] = &meaning.names_in_body[..meaning.names_in_body.len().min(BODY_NAMES)];
    let mut rest: &[u8] = &text[..text.len().min(2 * body.len() + 60)];
    let mut follows = |name: &String| {
        memmem::find(rest, format!("\\{}", name.trim_end()).as_bytes()).map(|at: usize| rest = &rest[at + 1..])
    };
    Likeness::Commands(100 * names.iter().filter(|name: &&String| follows(name).is_some()).count() / names.len().max(2))
}

/// Without comments and spaces, and with one `#` for several.
fn squeezed(text: &[u8]) -> Vec<u8> {
    let (mut kept, mut at): (Vec<u8>, usize) = (Vec::with_capacity(text.len()), 0);
    while let Some(&byte) = text.get(at) {
        match byte {
            b'%' if kept.last() != Some(&b'\\') => at = syntax::line_end(text, at),
            b'#' if kept.last() == Some(&b'#') => {}
            b' ' | b'\t' | b'\r' | b'\n' | b'~' => {}
            _ => kept.push(byte),
        }
        at += 1;
    }
    kept
}

/// In a text that was obeyed and has no definition: the name if a command there has it first, or else the first command.
fn command_in(obeyed: &Location, name: &str) -> Location {
    let (start, text): (usize, &[u8]) = (obeyed.bytes.start, &obeyed.text[obeyed.bytes.clone()]);
    let syntax: Syntax = Syntax::of(text);
    let is_name =
        |it: &Range<usize>| text[it.clone()].strip_prefix(b"\\").unwrap_or(&text[it.clone()]) == name.as_bytes();
    let naming: Option<Range<usize>> = syntax.commands().filter_map(|it| it.argument(0)).find(is_name);
    let first_word: usize = text.iter().skip(1).take_while(|it: &&u8| it.is_ascii_alphabetic() || **it == b'@').count();
    let bytes: Range<usize> = naming.unwrap_or(0..text.len().min(1 + first_word));
    obeyed.part(start + bytes.start..start + bytes.end)
}
