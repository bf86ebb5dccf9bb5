//! Putting a macro's body, with its arguments in place, before the tokens that wait.
//!
//! The buffer is filled backwards, so the body is copied from its end, one stretch between arguments at a time. To
//! spare a search for them at each call, a definition is [linked](link) when it is made.

use quoin_layout::push_with;

use super::level::{Level, Purpose, Source};
use super::stack::Input;
use crate::language::{Symbol, Token, TokenList};

/// Most runs of tokens are short. Copying this many whatever the length, with the surplus landing where nothing is in
/// use, takes two instructions and no guess at the length.
const BLOCK: usize = 8;

/// The bounds of a macro's argument in the argument store.
pub(crate) type Argument = (u32, u32);

/// Stamps each argument's sign in a bare definition with the distance back to the sign before it, or to the arrow. The
/// arrow gets the distance from the end. A distance that does not fit is left out.
pub(crate) fn link(mut definition: TokenList) -> TokenList {
    if definition.first() != Some(&Token::ARROW)
        && let Some(tokens) = TokenList::get_mut(&mut definition)
        && let Some(arrow) = tokens.iter().position(|&token| token == Token::ARROW)
    {
        let stamp = |distance: usize| u32::try_from(distance).ok().filter(|&it| it < Token::STAMP_RANGE).unwrap_or(0);
        let mut last = arrow;
        while let Some(plain) = tokens[last + 1..].iter().position(|token| token.has(Token::ARGUMENT)) {
            last += plain + 1;
            tokens[last] = tokens[last].stamped(stamp(plain + 1));
        }
        tokens[arrow] = Token::ARROW.stamped(stamp(tokens.len() - last));
    }
    definition
}

impl Input {
    /// Moves waiting tokens to the argument store.
    #[inline(always)]
    pub(crate) fn take_as_argument(&mut self, count: usize) {
        append_first(&mut self.arguments, &self.buffer[self.next..], count);
        self.next += count;
    }

    /// Moves waiting tokens to those collected.
    #[inline(always)]
    pub(crate) fn collect(&mut self, count: usize) {
        append_first(&mut self.collected, &self.buffer[self.next..], count);
        self.next += count;
    }

    /// Begins a macro that has no arguments.
    #[inline(always)]
    pub(crate) fn push_macro(&mut self, name: Symbol, definition: &TokenList) {
        self.drop_finished();
        self.open(Source::Macro, Purpose::Inserted, name.token(), Some(definition.clone()));
        self.put(&definition[1..]);
    }

    /// Begins a macro whose arguments lie in the store from `start` on.
    #[inline(always)]
    pub(crate) fn push_call(
        &mut self,
        name: Symbol,
        definition: &TokenList,
        arrow: usize,
        start: usize,
        arguments: &[Argument],
    ) {
        self.drop_finished();
        let floor = self.height();
        let argument = |sign: Token| arguments.get(usize::from(sign.byte()).wrapping_sub(1)).copied().unwrap_or((0, 0));
        let (mut rest, mut sign) = (&definition[..], definition[arrow]);
        let lingers = sign.stamp() == 1
            && rest.last().is_some_and(|&last| {
                last.has(Token::ARGUMENT) && {
                    let (from, to) = argument(last);
                    from == to
                }
            });
        loop {
            let plain = (sign.stamp() as usize).checked_sub(1).unwrap_or_else(|| plain_tail(&rest[arrow + 1..]));
            self.reserve(plain);
            put_tail(&mut self.buffer[..self.next], rest, plain);
            self.next -= plain;
            let at = rest.len() - plain - 1;
            if at == arrow {
                break;
            }
            (sign, rest) = (rest[at], &rest[..at]);
            let (from, to) = argument(sign);
            let length = (to - from) as usize;
            self.reserve(length);
            put_tail(&mut self.buffer[..self.next], &self.arguments[..to as usize], length);
            self.next -= length;
        }
        let arguments_end = self.keep_arguments(start, arguments);
        push_with(&mut self.levels, || Level {
            source: if lingers { Source::LingeringMacro } else { Source::Macro },
            purpose: Purpose::Inserted,
            tokens: Some(definition.clone()),
            token: name.token(),
            floor,
            arguments_end,
            settled: u32::MAX,
        });
    }

    /// What finished calls left in the store is only cleared away once there is enough of it.
    #[inline]
    fn keep_arguments(&mut self, start: usize, arguments: &[Argument]) -> u32 {
        let end = self.arguments.len() as u32;
        for &(from, to) in arguments {
            self.arguments.extend_from_slice(&[Token(end - from), Token(end - to)]);
        }
        let in_use = self.levels.last().map_or(0, |level| level.arguments_end as usize);
        if start > in_use + 512 {
            self.arguments.drain(in_use..start);
        }
        self.arguments.len() as u32
    }
}

/// How many of the last tokens stand for no argument.
#[cold]
fn plain_tail(body: &[Token]) -> usize {
    body.iter().rev().take_while(|token| !token.has(Token::ARGUMENT)).count()
}

/// Copies the first `count` tokens to the end of `store`.
#[inline(always)]
fn append_first(store: &mut Vec<Token>, tokens: &[Token], count: usize) {
    let length: usize = store.len();
    match tokens.first_chunk::<BLOCK>() {
        Some(block) if count <= BLOCK => {
            store.extend_from_slice(block);
            store.truncate(length + count);
        }
        _ => store.extend_from_slice(&tokens[..count]),
    }
}

/// Copies the last `count` tokens to the end of `free`.
#[inline]
fn put_tail(free: &mut [Token], tokens: &[Token], count: usize) {
    match (free.last_chunk_mut::<BLOCK>(), tokens.last_chunk::<BLOCK>()) {
        (Some(room), Some(block)) if count <= BLOCK => *room = *block,
        _ if count == 0 => {}
        _ => {
            let start = free.len() - count;
            free[start..].copy_from_slice(&tokens[tokens.len() - count..]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::{Origin, Reader};
    use crate::language::Category;

    #[test]
    fn a_linked_body_is_copied_as_an_unlinked_one_is_however_long_its_stretches() {
        let (parameter, sign) = (Token::character(Token::PARAMETER, b'#'), Token::character(Token::ARGUMENT, 1));
        let argument = [Token::character(Category::Letter, b'a'); 3];
        for length in [0, 1, 8, 9, Token::STAMP_RANGE as usize] {
            let plain = vec![Token::SPACE; length];
            let definition = [&[parameter, Token::ARROW], &plain[..], &[sign, sign], &plain].concat();
            for definition in [link(definition.clone().into()), definition.into()] {
                let mut input = Input::new(Reader::new(Origin::Terminal));
                input.arguments.extend(argument);
                input.push_call(Symbol::PAR, &definition, 1, 0, &[(0, 3)]);
                assert!(input.waiting() == [&plain[..], &argument, &argument, &plain].concat(), "{length}");
            }
        }
    }
}
