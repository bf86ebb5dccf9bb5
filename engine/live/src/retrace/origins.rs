//! From the span that a node was given to the piece of the user's source that it is owed to.

use std::{
    cell::{OnceCell, RefCell},
    cmp::Reverse,
    ops::Range,
    path::Path,
    rc::Rc,
};

use quoin_advice::{
    SourceMap as _,
    syntax::{Argument, Command, Environment, Syntax},
};
use quoin_boxes::{FileId, Span};
use rustc_hash::FxHashMap;

use super::letters::{self, SourceLetter};
use crate::{Source, Sources};

/// A longer construct is no slide or display, and is left alone.
const LONGEST_CONSTRUCT_BYTES: usize = 200_000;
/// A line that a file has more often tells nothing about where a copy is from.
const MOST_EQUAL_LINES: usize = 64;
/// What they are given is printed elsewhere.
const TITLE_FIELDS: [&str; 5] = ["title", "subtitle", "author", "institute", "date"];
const MOST_BLANKS: usize = 64;
const MOST_TITLE_FIELDS: usize = 64;
const TITLE_PRINTERS: [&str; 3] = ["frame", "maketitle", "titlepage"];

/// An environment, a command with its arguments, or one argument.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Construct {
    pub file: FileId,
    pub bytes: Range<usize>,
    /// It may print the title, the author and the like.
    pub prints_title: bool,
}

/// Where the lines of a file that the document wrote stand in one of the user's.
#[derive(Clone, Copy)]
struct CopiedLines {
    file: FileId,
    /// From the number of a line in the copy to that in the original.
    shift: isize,
}

/// The user's lines by their text, each with its file and number.
type LineIndex<'a> = FxHashMap<&'a [u8], Vec<(FileId, usize)>>;

/// Answers questions about the sources of one run, and remembers the answers.
pub struct Origins<'a> {
    pub sources: &'a Sources,
    syntaxes: RefCell<FxHashMap<FileId, Rc<Syntax<'a>>>>,
    constructs: RefCell<FxHashMap<Span, Option<Construct>>>,
    copies: RefCell<FxHashMap<FileId, Option<CopiedLines>>>,
    users_files: Vec<FileId>,
    lines: OnceCell<LineIndex<'a>>,
    title_fields: OnceCell<Vec<Construct>>,
}

impl<'a> Origins<'a> {
    pub fn new(sources: &'a Sources) -> Origins<'a> {
        let is_users = |file: &FileId| sources.text(*file).is_some_and(quoin_advice::is_users);
        let mut users_files: Vec<FileId> = sources.files().iter().copied().filter(is_users).collect();
        users_files.sort_unstable();
        let (syntaxes, constructs, copies, lines, title_fields) = Default::default();
        Origins { sources, syntaxes, constructs, copies, users_files, lines, title_fields }
    }

    /// `None` for a file that is not the user's.
    pub fn syntax(&self, file: FileId) -> Option<Rc<Syntax<'a>>> {
        let source: &'a Source = self.sources.get(file).filter(|_| self.is_users(file))?;
        Some(self.syntaxes.borrow_mut().entry(file).or_insert_with(|| Rc::new(Syntax::of(&source.bytes))).clone())
    }

    /// The first of these that is in one of the user's files or in a copy of one.
    pub fn first_users(&self, spans: impl Iterator<Item = Span>) -> Span {
        let mut relocated = spans.map(|span: Span| self.relocated(span, Span::NONE));
        relocated.find(|span: &Span| span.file().is_some_and(|file: FileId| self.is_users(file))).unwrap_or_default()
    }

    /// A span in a copy of the user's lines is moved to those. One in an installed package, or in the definitions of a
    /// font or the like, is moved to `fallback` if that is a place.
    pub fn relocated(&self, span: Span, fallback: Span) -> Span {
        let Some(file) = span.file().filter(|&file: &FileId| !self.is_users(file)) else { return span };
        match self.sources.get(file) {
            Some(source) if source.path.is_none() => self.original_of(span).unwrap_or(span),
            Some(source) if !source.name.ends_with(".tex") => fallback.or(span),
            _ => span,
        }
    }

    /// The construct whose content TeX was setting if it had read as far as this span.
    pub fn construct_at(&self, span: Span) -> Option<Construct> {
        self.constructs.borrow_mut().entry(span).or_insert_with(|| self.find_construct(span)).clone()
    }

    /// Bytes that hold every construct around any of these, and the byte after it.
    pub fn surroundings(&self, file: FileId, bytes: Range<usize>) -> Range<usize> {
        let Some(syntax) = self.syntax(file) else { return bytes };
        let around = [bytes.start, bytes.end].into_iter().flat_map(|at: usize| {
            let environments = syntax.environments_at(at).filter(|it: &&Environment| it.name != "document");
            let commands = syntax.commands_at(at).into_iter().map(|it: Command| it.whole);
            environments.map(|it: &Environment| it.whole.clone()).chain(commands)
        });
        let all: Range<usize> = around.fold(bytes.clone(), |all, it| all.start.min(it.start)..all.end.max(it.end));
        all.start..all.end + 1
    }

    /// Whether nothing but white space follows it.
    pub fn ends_file(&self, span: Span) -> bool {
        let rest = |(file, offset): (FileId, u32)| self.sources.get(file)?.bytes.get(offset as usize + 1..);
        self.sources.offset(span).and_then(rest).is_none_or(|rest: &[u8]| rest.trim_ascii_start().is_empty())
    }

    /// The arguments of `\title`, `\author` and the like, if the construct may print them.
    pub fn title_fields_for(&self, construct: &Construct) -> impl Iterator<Item = Construct> {
        construct.prints_title.then(|| self.title_fields()).into_iter().flatten().cloned()
    }

    pub fn title_fields(&self) -> &[Construct] {
        let fields_in = |&file: &FileId| {
            let commands: Vec<Command> = self.syntax(file).map_or_else(Vec::new, |it| it.commands().collect());
            let fields = commands.into_iter().filter(|it: &Command| TITLE_FIELDS.contains(&it.name));
            let arguments = fields.flat_map(move |command: Command| self.spaced_arguments(file, command));
            arguments.map(move |it: Argument| Construct { file, bytes: it.inside, prints_title: false })
        };
        self.title_fields.get_or_init(|| {
            let files = self.sources.files().iter().filter(|&&file: &&FileId| self.may_have_title(file));
            files.flat_map(fields_in).take(MOST_TITLE_FIELDS).collect()
        })
    }

    pub(super) fn letters(&self, construct: &Construct) -> Vec<SourceLetter> {
        self.syntax(construct.file).map_or_else(Vec::new, |it| letters::of_source(&it, construct.bytes.clone()))
    }

    fn is_users(&self, file: FileId) -> bool {
        self.users_files.binary_search(&file).is_ok()
    }

    fn may_have_title(&self, file: FileId) -> bool {
        let has_it = |source: &Source| memchr::memmem::find(&source.bytes, b"\\title").is_some();
        self.is_users(file) && self.sources.get(file).is_some_and(|it: &Source| it.name.ends_with(".tex") && has_it(it))
    }

    /// The long form first. It often stands on a line of its own, after the short one and a comment.
    fn spaced_arguments(&self, file: FileId, command: Command) -> Vec<Argument> {
        let mut arguments: Vec<Argument> = command.arguments.clone();
        if let Some(syntax) = self.syntax(file).filter(|_| command.argument(0).is_none()) {
            let is_skipped = |&at: &usize| syntax.text()[at].is_ascii_whitespace() || syntax.unread_at(at).is_some();
            let next: Option<usize> = (command.whole.end..syntax.text().len()).find(|at: &usize| !is_skipped(at));
            arguments.extend(next.into_iter().flat_map(|at: usize| syntax.arguments_at(at)));
        }
        arguments.reverse();
        arguments
    }

    fn find_construct(&self, span: Span) -> Option<Construct> {
        let (file, offset): (FileId, usize) = self.sources.offset(span).map(|(file, at)| (file, at as usize))?;
        let syntax: Rc<Syntax> = self.syntax(file)?;
        if let Some(frame) = self.ends_file(span).then(|| self.frame_that_reads(file)).flatten() {
            return Some(frame);
        }
        // A frame's body may also be owed to the last token that was read again, such as a brace of its title.
        if let Some(frame) = syntax.environments_at(offset).find(|it: &&Environment| it.name == "frame") {
            let bytes: Range<usize> = frame.whole.clone();
            return (bytes.len() <= LONGEST_CONSTRUCT_BYTES).then_some(Construct { file, bytes, prints_title: true });
        }
        // TeX may have looked one token further.
        let ending_near = |at: usize| {
            let mut around = syntax.environments_at(at).take(1).filter(|it: &&Environment| it.name != "document");
            let ended = around.find(|it: &&Environment| !it.body.contains(&at)).map(|it| (it.name, it.whole.clone()));
            ended.or_else(|| syntax.commands_at(at).pop().map(|it: Command| (it.name, it.whole)))
        };
        // After `\maketitle` that may be the end of a paragraph, on a later line.
        let back = syntax.text().get(..=offset).unwrap_or(syntax.text()).iter().rev().take(MOST_BLANKS);
        let blanks: usize = back.take_while(|byte: &&u8| byte.is_ascii_whitespace()).count();
        let ending: Option<(&str, Range<usize>)> = ending_near(offset.checked_sub(blanks)?);
        let (name, bytes): (&str, Range<usize>) =
            ending.filter(|(name, _)| blanks <= 1 || TITLE_PRINTERS.contains(name))?;
        let prints_title: bool = TITLE_PRINTERS.contains(&name);
        (bytes.len() <= LONGEST_CONSTRUCT_BYTES).then_some(Construct { file, bytes, prints_title })
    }

    /// After an `\input` in a frame, the last token that TeX has read is the last of that file.
    fn frame_that_reads(&self, input: FileId) -> Option<Construct> {
        let name: &str = &self.sources.get(input)?.name;
        let stem: &[u8] = Path::new(name).file_stem()?.as_encoded_bytes();
        self.users_files.iter().filter(|&&file: &&FileId| file != input).find_map(|&file: &FileId| {
            memchr::memmem::find(&self.sources.get(file)?.bytes, b"{frame}")?;
            let syntax: Rc<Syntax> = self.syntax(file)?;
            let names_it = |bytes: Range<usize>| {
                let given: &[u8] = syntax.text()[bytes].rsplit(|&byte: &u8| byte == b'/').next().unwrap_or_default();
                given.strip_prefix(stem).is_some_and(|ending: &[u8]| ending.is_empty() || ending[0] == b'.')
            };
            let mut inputs = syntax.commands().filter(|it: &Command| it.name == "input");
            let at: usize = inputs.find(|it: &Command| it.argument(0).is_some_and(names_it))?.whole.start;
            let frame: &Environment = syntax.environments_at(at).find(|it: &&Environment| it.name == "frame")?;
            Some(Construct { file, bytes: frame.whole.clone(), prints_title: true })
        })
    }

    /// A line that was changed in copying, such as one with a frame's title, leads to the end of its environment.
    fn original_of(&self, span: Span) -> Option<Span> {
        let (copy_id, offset): (FileId, u32) = self.sources.offset(span)?;
        let copy: &Source = self.sources.get(copy_id)?;
        let CopiedLines { file, shift } =
            (*self.copies.borrow_mut().entry(copy_id).or_insert_with(|| self.find_lines(copy)))?;
        let (original, (line, _)): (&Source, (usize, usize)) = (self.sources.get(file)?, copy.line_and_column(offset));
        let [own, other]: [Range<usize>; 2] =
            [(copy, line), (original, line.saturating_add_signed(shift))].map(|(source, line)| trimmed(source, line));
        if copy.bytes[own.clone()] == original.bytes[other.clone()] {
            return Some(original.span(file, other.start + (offset as usize).clamp(own.start, own.end) - own.start));
        }
        let syntax: Rc<Syntax> = self.syntax(file)?;
        let mut around = syntax.environments_at(other.start).filter(|it: &&Environment| it.name != "document");
        Some(original.span(file, around.next().map_or(other.start, |it: &Environment| it.whole.end - 1)))
    }

    /// Each line votes, with its length, for the places where it stands. Most of the text must agree.
    fn find_lines(&self, copy: &Source) -> Option<CopiedLines> {
        let index: &LineIndex = self.lines.get_or_init(|| self.index_lines());
        let (mut votes, mut total): (FxHashMap<(FileId, isize), usize>, usize) = Default::default();
        for (number, line) in lines_of(copy) {
            let places: &[(FileId, usize)] = index.get(line).map_or(&[], Vec::as_slice);
            if places.len() <= MOST_EQUAL_LINES && !(places.is_empty() && line.starts_with(b"\\frametitle")) {
                total += line.len();
                for &(file, other) in places {
                    *votes.entry((file, other as isize - number as isize)).or_default() += line.len();
                }
            }
        }
        // Frames with the same body differ in their titles, which beamer copies from their first lines.
        let title: Option<&[u8]> = copy.line(1).and_then(|line: &[u8]| line.strip_prefix(b"\\frametitle"));
        let has_title = |file: FileId, shift: isize| {
            let first: Option<&[u8]> =
                self.sources.get(file).and_then(|it| it.line(1usize.saturating_add_signed(shift)));
            first.zip(title).is_some_and(|(line, title)| memchr::memmem::find(line, title.trim_ascii()).is_some())
        };
        let ranked =
            votes.into_iter().map(|((file, shift), votes)| (votes, has_title(file, shift), Reverse(shift), file));
        let (most, _, Reverse(shift), file) = ranked.max()?;
        (2 * most > total).then_some(CopiedLines { file, shift })
    }

    fn index_lines(&self) -> LineIndex<'a> {
        let mut index: LineIndex = LineIndex::default();
        for (file, source) in self.sources.iter().filter(|&(file, _)| self.is_users(file)) {
            lines_of(source).for_each(|(number, line)| index.entry(line).or_default().push((file, number)));
        }
        index
    }
}

/// Those that are not blank, trimmed, each with its number.
fn lines_of(source: &Source) -> impl Iterator<Item = (usize, &[u8])> {
    let lines = (1..).map_while(|number: usize| Some((number, source.line(number)?.trim_ascii())));
    lines.filter(|(_, line)| !line.is_empty())
}

fn trimmed(source: &Source, line: usize) -> Range<usize> {
    let whole: Range<usize> = source.line_range(line);
    let start: usize = whole.end - source.bytes[whole.clone()].trim_ascii_start().len();
    start..start + source.bytes[whole].trim_ascii().len()
}
