//! A stretch of source at one level of nesting, where a group or an environment is a single piece.

use std::ops::Range;

use super::{Command, Environment, Syntax};

/// One of the things that follow each other in a text.
#[derive(Clone, Debug, PartialEq)]
pub enum Piece<'a> {
    Command(Command<'a>),
    Environment(Environment<'a>),
    /// With its braces.
    Group(Range<usize>),
    /// A comment, or verbatim text.
    Unread(Range<usize>),
    /// Where it is, and its value.
    Byte(usize, u8),
}

impl Piece<'_> {
    /// All that it covers.
    pub fn bytes(&self) -> Range<usize> {
        match self {
            Piece::Command(Command { whole, .. }) | Piece::Environment(Environment { whole, .. }) => whole.clone(),
            Piece::Group(bytes) | Piece::Unread(bytes) => bytes.clone(),
            Piece::Byte(at, _) => *at..at + 1,
        }
    }

    /// Whether it is one of these commands.
    pub fn is_command(&self, names: &[&str]) -> bool {
        matches!(self, Piece::Command(command) if names.contains(&command.name))
    }

    /// Whether it is white space or a comment.
    pub fn is_blank(&self) -> bool {
        matches!(self, Piece::Unread(_) | Piece::Byte(_, b' ' | b'\t' | b'\r' | b'\n'))
    }
}

impl<'a> Syntax<'a> {
    /// Those that begin among these bytes.
    pub fn pieces(&self, bytes: Range<usize>) -> impl Iterator<Item = Piece<'a>> {
        let (mut at, end): (usize, usize) = (bytes.start, bytes.end.min(self.text.len()));
        std::iter::from_fn(move || {
            let piece: Piece = (at < end).then(|| self.piece_at(at))?;
            at = piece.bytes().end.max(at + 1);
            Some(piece)
        })
    }

    /// The parts of a stretch between its separators.
    pub fn split(&self, bytes: Range<usize>, is_separator: impl Fn(&Piece) -> bool) -> Vec<Range<usize>> {
        let (mut parts, mut start): (Vec<Range<usize>>, usize) = (Vec::new(), bytes.start);
        for separator in self.pieces(bytes.clone()).filter(is_separator).map(|piece: Piece| piece.bytes()) {
            parts.push(start..separator.start);
            start = separator.end.min(bytes.end);
        }
        parts.push(start..bytes.end);
        parts
    }

    /// A stretch without the white space and comments at its ends.
    pub fn trimmed(&self, bytes: Range<usize>) -> Range<usize> {
        let mut solid = self.pieces(bytes.clone()).filter(|piece: &Piece| !piece.is_blank()).map(|it| it.bytes());
        let Some(first) = solid.next() else { return bytes.start..bytes.start };
        first.start..solid.last().unwrap_or(first).end.min(bytes.end)
    }

    fn piece_at(&self, at: usize) -> Piece<'a> {
        let environment = || {
            let index: usize = self.environments().binary_search_by_key(&at, |it: &Environment| it.whole.start).ok()?;
            Some(Piece::Environment(self.environments()[index].clone()))
        };
        let found: Option<Piece> = match self.text[at] {
            b'\\' => environment().or_else(|| self.commands_in(at..at + 1).next().map(Piece::Command)),
            b'$' => environment(),
            b'{' => self.group_end(at).map(|end: usize| Piece::Group(at..end)),
            b'%' => self.unread_at(at).map(|comment: Range<usize>| Piece::Unread(at..comment.end)),
            _ => None,
        };
        found.unwrap_or(Piece::Byte(at, self.text[at]))
    }
}
