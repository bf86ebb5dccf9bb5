//! The headings of a file, with the numbers that the last run gave them.
//!
//! The run writes its headings for the table of contents, but not where they were typed. So that list is laid beside the
//! headings of all texts, in the document's order, as two versions of a file are compared.

use std::{ops::Range, path::Path, sync::Arc};

use imara_diff::{Algorithm, Diff, InternedInput};
use quoin_advice::syntax::{Argument, Command, Environment, Syntax};

use super::{
    mention::{Mention, arguments},
    project::{Project, ProjectFile},
    written::{groups, printed},
};

const LEVELS: [&str; 7] = ["part", "chapter", "section", "subsection", "subsubsection", "paragraph", "subparagraph"];
const SECTION_LEVEL: usize = 2;
const FRAME_LEVEL: usize = LEVELS.len();
const LONGEST_TITLE_BYTES: usize = 1000;
/// What a command in one of these arguments stands for happens elsewhere.
const DEFINERS: [&str; 6] = ["command", "Command", "environment", "Environment", "format", "AtBeginSection"];

/// A sectioning command, or a frame of a talk.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Heading {
    /// A heading belongs to the last before it whose level is less.
    pub level: usize,
    /// Such as `subsection` or `frame`.
    pub kind: &'static str,
    pub title: String,
    /// As they are printed. `None` if it has none, or the last run has not met it.
    pub number: Option<String>,
    pub page: Option<String>,
    /// The command.
    pub bytes: Range<usize>,
    /// Where all that belongs to it has ended.
    pub end: usize,
    /// The title that the table of contents has.
    listed_title: String,
    is_starred: bool,
}

/// A line of the table of contents.
struct Entry {
    level: usize,
    number: Option<String>,
    title: String,
    page: String,
}

impl Project<'_> {
    /// In the order of the text.
    pub fn outline(&self, path: &Path) -> Vec<Heading> {
        let Some(asked) = self.file(path) else {
            return self.text_of(path).map_or(Vec::new(), |text: Arc<[u8]>| headings(&text));
        };
        let (mut all, mut seen): (Vec<(&Path, Heading)>, Vec<&Path>) = Default::default();
        self.files.iter().for_each(|file: &ProjectFile| self.gather(file, &mut all, &mut seen));
        let entries: Vec<Entry> = self.index.recorded("@writefile").iter().filter_map(|it| entry(it)).collect();
        number(&mut all.iter_mut().map(|(_, heading)| heading).collect::<Vec<&mut Heading>>(), &entries);
        all.into_iter().filter(|(path, _)| *path == asked.path).map(|(_, heading)| heading).collect()
    }

    /// Those of a file, with those of the files that it takes in among them.
    fn gather<'f>(&'f self, file: &'f ProjectFile, all: &mut Vec<(&'f Path, Heading)>, seen: &mut Vec<&'f Path>) {
        if seen.contains(&file.path.as_path()) {
            return;
        }
        seen.push(&file.path);
        let mut own = headings(&file.text).into_iter().map(|it: Heading| (file.path.as_path(), it)).peekable();
        for mention in file.mentions.iter().filter(|it: &&Mention| !is_in_include_only(&file.text, it)) {
            if let Some(inner) = self.input_of(mention).and_then(|path| self.file(&path)) {
                all.extend(std::iter::from_fn(|| own.next_if(|(_, it)| it.bytes.start < mention.bytes.start)));
                self.gather(inner, all, seen);
            }
        }
        all.extend(own);
    }
}

fn is_in_include_only(text: &[u8], mention: &Mention) -> bool {
    let command: Option<usize> = memchr::memrchr(b'\\', &text[..mention.bytes.start]);
    command.is_some_and(|at: usize| text[at..].starts_with(b"\\includeonly"))
}

fn headings(text: &[u8]) -> Vec<Heading> {
    let syntax: Syntax = Syntax::of(text);
    let is_obeyed = |heading: &Heading| {
        let defines = |outer: &Command| DEFINERS.iter().any(|ending: &&str| outer.name.ends_with(ending));
        !heading.listed_title.contains('#') && !syntax.commands_at(heading.bytes.start).iter().any(defines)
    };
    let frames = syntax.environments().iter().filter(|it: &&Environment| it.name == "frame");
    let frames = frames.map(|it: &Environment| frame(&syntax, it));
    let mut all: Vec<Heading> = syntax.commands().filter_map(|it| section(&syntax, &it)).chain(frames).collect();
    all.retain(is_obeyed);
    all.sort_by_key(|heading: &Heading| heading.bytes.start);
    let mut next_starts: [usize; FRAME_LEVEL + 1] = [text.len(); _];
    for heading in all.iter_mut().rev() {
        heading.end = heading.end.min(next_starts[heading.level]).max(heading.bytes.end);
        next_starts[heading.level..].fill(heading.bytes.start);
    }
    all
}

impl Heading {
    fn new(level: usize, text: &[u8], [title, listed]: [Range<usize>; 2], bytes: Range<usize>) -> Heading {
        let print = |it: Range<usize>| {
            printed(&String::from_utf8_lossy(&text[it.start..it.end.min(it.start + LONGEST_TITLE_BYTES)]))
        };
        let [title, listed_title]: [String; 2] = [title, listed].map(print);
        let kind: &str = LEVELS.get(level).unwrap_or(&"frame");
        Heading {
            level,
            kind,
            title,
            number: None,
            page: None,
            bytes,
            end: usize::MAX,
            listed_title,
            is_starred: false,
        }
    }
}

fn section(syntax: &Syntax, command: &Command) -> Option<Heading> {
    let (text, start): (&[u8], usize) = (syntax.text(), command.whole.start);
    if command.name == "beginsection" {
        let line: Range<usize> = command.whole.end..quoin_advice::syntax::line_end(text, command.whole.end);
        let title: Range<usize> = start + "\\beginsection".len()..line.end;
        return Some(Heading::new(SECTION_LEVEL, text, [title.clone(), title], start..line.end));
    }
    let level: usize = LEVELS.iter().position(|name: &&str| *name == command.name)?;
    let all: Vec<Argument> = arguments(syntax, command);
    let title: Range<usize> = all.iter().find(|it: &&Argument| !it.is_optional)?.inside.clone();
    let heading: Heading = Heading::new(level, text, [title.clone(), all[0].inside.clone()], start..title.end + 1);
    Some(Heading { is_starred: text.get(start + 1 + command.name.len()) == Some(&b'*'), ..heading })
}

fn frame(syntax: &Syntax, frame: &Environment) -> Heading {
    let (text, body): (&[u8], Range<usize>) = (syntax.text(), frame.body.clone());
    let overlay: Option<usize> = text[body.clone()].strip_prefix(b"<").and_then(|rest| memchr::memchr(b'>', rest));
    let given: Vec<Argument> = syntax.arguments_at(body.start + overlay.map_or(0, |length: usize| length + 2));
    let named = || arguments(syntax, &syntax.commands_in(body.clone()).find(|it| it.name == "frametitle")?).pop();
    let title: Option<Argument> = given.into_iter().find(|it: &Argument| !it.is_optional).or_else(named);
    let title: Range<usize> = title.map_or(0..0, |it: Argument| it.inside);
    let heading: Heading = Heading::new(FRAME_LEVEL, text, [title.clone(), title], frame.whole.start..body.start);
    Heading { end: frame.whole.end, is_starred: true, ..heading }
}

/// From the arguments of a `\@writefile`.
fn entry(record: &[String]) -> Option<Entry> {
    let line: &str = record.get(1).filter(|_| record[0] == "toc")?;
    let fields: Vec<String> = groups(line);
    if let Some((kind, _)) = line.strip_prefix("\\beamer@").and_then(|rest: &str| rest.split_once("intoc")) {
        let level: usize = LEVELS.iter().position(|name: &&str| *name == kind)?;
        // A subsubsection has the number of its part first.
        let skipped: usize = usize::from(kind == "subsubsection");
        let count: usize = (level + 1).checked_sub(SECTION_LEVEL)?;
        let (numbers, rest): (&[String], &[String]) = fields.get(skipped..)?.split_at_checked(count)?;
        return Some(Entry {
            level,
            number: Some(numbers.join(".")),
            title: printed(rest.first()?),
            page: rest.get(1)?.clone(),
        });
    }
    let [kind, text, page, ..] = &fields[..] else { return None };
    let level: usize = LEVELS.iter().position(|name: &&str| name == kind).filter(|_| line.contains("contentsline"))?;
    let parts: Vec<String> = groups(text);
    let (number, title): (Option<&str>, &str) = match (text.split_once("numberline"), &parts[..]) {
        (Some((_, rest)), [number, ..]) => (Some(number), rest.split_once(&format!("{{{number}}}"))?.1),
        // The classes of the AMS have a word such as Appendix, the number and the title.
        (None, [_, number, title]) if text.starts_with("\\toc") => (Some(number), title),
        _ => text.split_once("\\hspace {1em}").map_or((None, text), |(number, title)| (Some(number), title)),
    };
    let number: Option<String> = number.map(printed).filter(|number: &String| !number.is_empty());
    Some(Entry { level, number, title: printed(title), page: printed(page) })
}

/// Where the titles differ, as macros make them, headings are paired with the entries of their level in turn.
fn number(headings: &mut [&mut Heading], entries: &[Entry]) {
    let key = |level: usize, title: &str| (level, title.chars().filter(|it| it.is_alphanumeric()).collect::<String>());
    let mut input: InternedInput<(usize, String)> = InternedInput::default();
    input.update_before(headings.iter().map(|it| key(it.level, &it.listed_title)));
    input.update_after(entries.iter().map(|it: &Entry| key(it.level, &it.title)));
    let diff: Diff = Diff::compute(Algorithm::Myers, &input);
    let mut next: usize = 0;
    for (index, heading) in headings.iter_mut().enumerate() {
        let mut changed = (next..entries.len()).take_while(|at: &usize| diff.is_added(*at as u32));
        let found: Option<usize> = match diff.is_removed(index as u32) {
            true => changed.find(|at: &usize| {
                entries[*at].level == heading.level && entries[*at].number.is_some() && !heading.is_starred
            }),
            false => Some(next + changed.count()),
        };
        if let Some((at, entry)) = found.and_then(|at: usize| Some((at, entries.get(at)?))) {
            (heading.number, heading.page, next) = (entry.number.clone(), Some(entry.page.clone()), at + 1);
        }
    }
}
