//! Finding a macro's arguments among the tokens that wait, where most of them are.
//!
//! Nothing is read or changed here. At anything unusual the search gives up, and the arguments are then read a token
//! at a time, with all of TeX's checks.

use crate::input::Argument;
use crate::language::{Category, Token};
use crate::state::{Hint, Hints};

pub(super) struct ArgumentSearch<'a> {
    pub(super) waiting: &'a [Token],
    pub(super) hints: &'a Hints,
    /// The hints of tokens that an argument cannot simply hold.
    pub(super) stops: u8,
    /// A character may be the first of several that make one argument.
    pub(super) reads_utf8: bool,
}

pub(super) struct FoundArguments {
    /// How many tokens the parameter text has matched.
    pub(super) length: usize,
    pub(super) argument_count: usize,
    /// Its place in the definition.
    pub(super) arrow: usize,
}

impl ArgumentSearch<'_> {
    /// The bounds of the arguments count from `offset` at the first token that waits.
    #[inline]
    pub(super) fn run(
        &self,
        definition: &[Token],
        offset: usize,
        arguments: &mut [Argument; 9],
    ) -> Option<FoundArguments> {
        let (mut at, mut read, mut count): (usize, usize, usize) = (0, 0, 0);
        let mut wanted = *definition.first()?;
        while !wanted.is(Token::ARROW) {
            at += 1;
            let next = *definition.get(at)?;
            if wanted.has(Token::PARAMETER) {
                let (from, to);
                (from, to, read) = match next.has(Token::PARAMETER) | next.is(Token::ARROW) {
                    true => self.undelimited(read)?,
                    false => self.delimited(read, next)?,
                };
                *arguments.get_mut(count)? = ((offset + from) as u32, (offset + to) as u32);
                count += 1;
            } else {
                self.waiting.get(read).filter(|token| token.is(wanted) && !self.hints.of(wanted).has(Hint::WATCHED))?;
                read += 1;
            }
            wanted = next;
        }
        Some(FoundArguments { length: read, argument_count: count, arrow: at })
    }

    /// The bounds of the argument, and the place after it.
    #[inline]
    fn undelimited(&self, mut at: usize) -> Option<(usize, usize, usize)> {
        loop {
            let token = *self.waiting.get(at)?;
            if self.hints.of(token).has(self.stops | Hint::BRACE) {
                return self.group_end(at).map(|end| (at + 1, end - 1, end));
            }
            if !token.is(Token::SPACE) {
                return (!self.reads_utf8 || token.symbol().is_some()).then_some((at, at + 1, at + 1));
            }
            at += 1;
        }
    }

    /// The same, for an argument that ends before the first `delimiter`.
    #[inline]
    fn delimited(&self, start: usize, delimiter: Token) -> Option<(usize, usize, usize)> {
        let (mut at, mut first_group_end) = (start, usize::MAX);
        let is_delimiter = delimiter.matcher();
        loop {
            let token = *self.waiting.get(at)?;
            if is_delimiter(token) {
                return Some(if at == first_group_end { (start + 1, at - 1, at) } else { (start, at, at) });
            }
            if self.hints.of(token).has(self.stops | Hint::BRACE) {
                let end = self.group_end(at)?;
                first_group_end = if at == start { end } else { first_group_end };
                at = end;
            } else {
                at += 1;
            }
        }
    }

    /// The place after the group that begins at `start`, if one does.
    #[inline(always)]
    fn group_end(&self, start: usize) -> Option<usize> {
        let (_, inside) = self.waiting[start..].split_first().filter(|(first, _)| first.has(Category::BeginGroup))?;
        let mut depth: i32 = 1;
        let length = self.hints.quiet_run(inside, &mut depth, self.stops);
        inside.get(length).filter(|last| last.has(Category::EndGroup)).map(|_| start + length + 2)
    }
}
