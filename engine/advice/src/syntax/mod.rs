//! LaTeX source as its author sees it: commands with their arguments, groups, environments and formulas.
//!
//! Only the engine knows what a text truly means, since a document may change any category or definition. This reading
//! assumes the usual ones, and so it is only ever used to name things and to propose edits, which are then tried.

mod lexer;
mod pairs;
mod pieces;
#[cfg(test)]
mod tests;

use std::ops::Range;

use self::{lexer::Lexeme, pairs::Pairs};
pub use self::{lexer::is_verbatim, pieces::Piece};

/// How many commands may lie between a command and one of its arguments, in the arguments before that one.
const MOST_COMMANDS_BETWEEN: usize = 16;
const AROUND_BYTES: usize = 2500;
const MOST_AROUND_BYTES: usize = 8 * AROUND_BYTES;
const MOST_ARGUMENTS: usize = 9;
const LONGEST_OPTION_BYTES: usize = 2000;

/// The structure of one text. Comments and verbatim text have none.
pub struct Syntax<'a> {
    text: &'a [u8],
    /// Each with the bytes of its backslash and name.
    commands: Vec<(&'a str, Range<usize>)>,
    unread: Vec<Range<usize>>,
    pairs: Pairs<'a>,
    /// For each group, and each environment, the index of the one around it.
    outer_groups: Vec<Option<usize>>,
    outer_environments: Vec<Option<usize>>,
}

/// From a `\begin` to its `\end`. A formula counts as one whose name is what opens it: `$`, `$$`, `\(` or `\[`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Environment<'a> {
    pub name: &'a str,
    pub whole: Range<usize>,
    /// Between `\begin{name}` and `\end{name}`, so it begins with any arguments.
    pub body: Range<usize>,
}

/// A command, with all that follows it directly in braces or brackets.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Command<'a> {
    /// Without the backslash or a star.
    pub name: &'a str,
    pub whole: Range<usize>,
    pub arguments: Vec<Argument>,
}

/// What stands in one pair of braces or brackets.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Argument {
    pub inside: Range<usize>,
    /// It is in brackets.
    pub is_optional: bool,
}

impl<'a> Syntax<'a> {
    /// Takes time in proportion to the text, so keep the result.
    pub fn of(text: &'a [u8]) -> Syntax<'a> {
        Syntax::of_lexemes(text, lexer::lexemes(text, 0))
    }

    /// That of the few paragraphs around a place, for a text that is too long to read at each save. `None` if the place
    /// seems to be in an environment that reaches beyond them, or if their lines are so long that reading them for each
    /// place would cost more than reading the whole text once.
    pub fn around(text: &'a [u8], at: usize) -> Option<Syntax<'a>> {
        let (start, end): (usize, usize) =
            (line_start(text, at.saturating_sub(AROUND_BYTES)), line_end(text, at + AROUND_BYTES));
        if end - start > MOST_AROUND_BYTES {
            return None;
        }
        let lexemes: Vec<(Lexeme, Range<usize>)> = lexer::lexemes(&text[..end], start);
        let halves = lexemes.iter().filter_map(|(lexeme, bytes)| match *lexeme {
            Lexeme::Begin(name) if bytes.start <= at && name != "document" => Some(bytes.start),
            Lexeme::End(name) if bytes.end > at && name != "document" => Some(bytes.end),
            _ => None,
        });
        let halves: Vec<usize> = halves.collect();
        let syntax: Syntax = Syntax::of_lexemes(text, lexemes);
        let is_paired =
            |half: &usize| syntax.environments().iter().any(|it| [it.whole.start, it.whole.end].contains(half));
        halves.iter().all(is_paired).then_some(syntax)
    }

    fn of_lexemes(text: &'a [u8], lexemes: Vec<(Lexeme<'a>, Range<usize>)>) -> Syntax<'a> {
        let pairs: Pairs = pairs::pairs(&lexemes);
        let outer_groups: Vec<Option<usize>> = outer_ones(pairs.groups.iter());
        let outer_environments: Vec<Option<usize>> = outer_ones(pairs.environments.iter().map(|it| &it.whole));
        let mut syntax: Syntax =
            Syntax { text, commands: Vec::new(), unread: Vec::new(), pairs, outer_groups, outer_environments };
        for (lexeme, bytes) in lexemes {
            match lexeme {
                Lexeme::Command(name) => syntax.commands.push((name, bytes)),
                Lexeme::Unread => syntax.unread.push(bytes),
                _ => {}
            }
        }
        syntax
    }

    /// All of the text.
    pub fn text(&self) -> &'a [u8] {
        self.text
    }

    /// Those that are closed, in the order of their starts.
    pub fn environments(&self) -> &[Environment<'a>] {
        &self.pairs.environments
    }

    /// Those that hold a byte, innermost first.
    pub fn environments_at(&self, offset: usize) -> impl Iterator<Item = &Environment<'a>> {
        let begun: usize = self.environments().partition_point(|it: &Environment| it.whole.start <= offset);
        let around = outwards(&self.outer_environments, begun).map(|index: usize| &self.environments()[index]);
        around.filter(move |it: &&Environment| offset < it.whole.end)
    }

    /// The pairs of braces, braces included, in the order of their starts.
    pub fn groups(&self) -> &[Range<usize>] {
        &self.pairs.groups
    }

    /// Those that hold a byte, innermost first.
    pub fn groups_at(&self, offset: usize) -> impl Iterator<Item = &Range<usize>> {
        let begun: usize = self.groups().partition_point(|it: &Range<usize>| it.start <= offset);
        let around = outwards(&self.outer_groups, begun).map(|index: usize| &self.groups()[index]);
        around.filter(move |it: &&Range<usize>| offset < it.end)
    }

    /// Each `{`, `\begin{name}`, `$`, `$$`, `\(` and `\[` that nothing closes. Only a brace counts inside a closed
    /// group.
    pub fn unclosed(&self) -> &[Range<usize>] {
        &self.pairs.unclosed
    }

    /// All but `\begin` and `\end`.
    pub fn commands(&self) -> impl DoubleEndedIterator<Item = Command<'a>> {
        self.commands_in(0..self.text.len())
    }

    /// Those that begin among these bytes.
    pub fn commands_in(&self, bytes: Range<usize>) -> impl DoubleEndedIterator<Item = Command<'a>> {
        (self.commands_before(bytes.start)..self.commands_before(bytes.end)).map(|index: usize| self.command(index))
    }

    /// Those whose name or arguments hold a byte, innermost first.
    pub fn commands_at(&self, offset: usize) -> Vec<Command<'a>> {
        let places = std::iter::once(offset).chain(self.groups_at(offset).map(|it: &Range<usize>| it.start).take(64));
        let owner = |place: usize| {
            let near = (0..self.commands_before(place + 1)).rev().take(MOST_COMMANDS_BETWEEN);
            near.map(|index: usize| self.command(index)).find(|it: &Command| it.whole.contains(&place))
        };
        let mut found: Vec<Command> = places.filter_map(owner).collect();
        found.dedup();
        found
    }

    /// What follows a place directly in braces or brackets. For an environment, ask at the start of its body.
    pub fn arguments_at(&self, mut at: usize) -> Vec<Argument> {
        let next = || {
            let is_optional: bool = *self.text.get(at)? == b'[';
            let end: usize = if is_optional { self.option_end(at)? } else { self.group_end(at)? };
            let inside: Range<usize> = std::mem::replace(&mut at, end) + 1..end - 1;
            Some(Argument { inside, is_optional })
        };
        std::iter::from_fn(next).take(MOST_ARGUMENTS).collect()
    }

    /// The comment or verbatim text that holds a byte.
    pub fn unread_at(&self, offset: usize) -> Option<Range<usize>> {
        let next: usize = self.unread.partition_point(|it: &Range<usize>| it.end <= offset);
        self.unread.get(next).filter(|it: &&Range<usize>| it.start <= offset).cloned()
    }

    /// Where the group that opens here has ended.
    pub fn group_end(&self, start: usize) -> Option<usize> {
        let index: usize = self.groups().binary_search_by_key(&start, |it: &Range<usize>| it.start).ok()?;
        Some(self.groups()[index].end)
    }

    fn option_end(&self, start: usize) -> Option<usize> {
        let mut at: usize = start + 1;
        while at < start + LONGEST_OPTION_BYTES {
            at = match *self.text.get(at)? {
                b']' => return Some(at + 1),
                b'}' => return None,
                b'{' => self.group_end(at)?,
                b'\\' => at + 2,
                _ => at + 1,
            };
        }
        None
    }

    fn commands_before(&self, offset: usize) -> usize {
        self.commands.partition_point(|(_, bytes)| bytes.start < offset)
    }

    fn command(&self, index: usize) -> Command<'a> {
        let (name, bytes): (&str, Range<usize>) = self.commands[index].clone();
        let takes_arguments: bool = name == "\\" || name.starts_with(|first: char| first.is_ascii_alphabetic());
        let after_star: usize = bytes.end + usize::from(takes_arguments && self.text.get(bytes.end) == Some(&b'*'));
        let mut arguments: Vec<Argument> = if takes_arguments { self.arguments_at(after_star) } else { Vec::new() };
        if name == "\\" {
            arguments.truncate(usize::from(arguments.first().is_some_and(|it: &Argument| it.is_optional)));
        }
        let verbatim: Option<Range<usize>> = self.unread_at(after_star + 1).filter(|it| it.start == after_star + 1);
        let verbatim = verbatim.filter(|it: &Range<usize>| arguments.is_empty() && self.text[it.start] != b'%');
        arguments.extend(verbatim.map(|inside: Range<usize>| Argument { inside, is_optional: false }));
        let end: usize = arguments.last().map_or(after_star, |last: &Argument| last.inside.end + 1);
        Command { name, whole: bytes.start..end, arguments }
    }
}

impl Command<'_> {
    /// What stands in its pair of braces with this number, counted from 0.
    pub fn argument(&self, number: usize) -> Option<Range<usize>> {
        self.arguments.iter().filter(|it: &&Argument| !it.is_optional).nth(number).map(|it| it.inside.clone())
    }

    /// What stands in its brackets, if they come first.
    pub fn options(&self) -> Option<Range<usize>> {
        self.arguments.first().filter(|it: &&Argument| it.is_optional).map(|it| it.inside.clone())
    }
}

/// For ranges that nest, and are in the order of their starts.
fn outer_ones<'r>(ranges: impl Iterator<Item = &'r Range<usize>>) -> Vec<Option<usize>> {
    let mut open: Vec<(usize, usize)> = Vec::new();
    let outer = |(index, range): (usize, &Range<usize>)| {
        while open.pop_if(|(_, end)| *end <= range.start).is_some() {}
        let outer: Option<usize> = open.last().map(|(outer, _)| *outer);
        open.push((index, range.end));
        outer
    };
    ranges.enumerate().map(outer).collect()
}

/// The last of the first so many ranges, and those around it.
fn outwards(outer: &[Option<usize>], count: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(count.checked_sub(1), |&index: &usize| outer[index])
}

/// Where the line that holds a byte begins.
pub fn line_start(text: &[u8], at: usize) -> usize {
    memchr::memrchr2(b'\n', b'\r', &text[..at.min(text.len())]).map_or(0, |end: usize| end + 1)
}

/// Where the text of the line that holds a byte has ended.
pub fn line_end(text: &[u8], at: usize) -> usize {
    let at: usize = at.min(text.len());
    memchr::memchr2(b'\n', b'\r', &text[at..]).map_or(text.len(), |length: usize| at + length)
}
