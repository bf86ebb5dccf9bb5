//! Keywords, and the signs that may or must come before an operand.

use super::scanner::Scanner;
use crate::flow::Flow;
use crate::input::Purpose;
use crate::language::{Category, Token};
use crate::tokenize::Raise;

impl Scanner<'_> {
    /// Takes a keyword, in either case and after any spaces, if it comes next.
    #[inline]
    pub(crate) fn keyword(&mut self, word: &str) -> Flow<bool> {
        // A unit or a glue's end is tried against a dozen keywords in turn.
        let rules_out = |token: Token| match token.symbol().map(|symbol| self.env.command(symbol)) {
            Some(command) => !command.is_expandable() && !command.is_watched() && !command.is_space(),
            None => {
                token.is_text()
                    && !token.has(Category::Space)
                    && !token.byte().eq_ignore_ascii_case(&word.as_bytes()[0])
            }
        };
        if self.input.backed_up().is_some_and(rules_out) { Ok(false) } else { read_keyword(self, word) }
    }

    /// Takes an optional `=`.
    pub(crate) fn equals(&mut self) -> Flow {
        let read = self.next_nonblank()?;
        if !read.is(Token::other(b'=')) {
            self.input.back_up(read.token);
        }
        Ok(())
    }

    pub(crate) fn optional_space(&mut self) -> Flow {
        let read = self.next_expanded()?;
        if !read.command.is_space() {
            self.input.back_up(read.token);
        }
        Ok(())
    }

    pub(crate) fn left_brace(&mut self) -> Flow {
        let read = self.next_nonblank_nonrelax()?;
        if !read.command.has(Category::BeginGroup) {
            self.input.back_up(read.token);
            let help = "A left brace was mandatory here, so I've put one in.\n\
                        You might want to delete and/or insert some corrections\n\
                        so that I will find a matching right brace soon.\n\
                        (If you're confused by all this, try typing `I}' now.)";
            self.error("Missing { inserted", help)?;
            self.input.balance += 1;
        }
        Ok(())
    }
}

fn read_keyword(scanner: &mut Scanner, word: &str) -> Flow<bool> {
    let is_letter = |(token, wanted): (&Token, u8)| token.is_text() && token.byte() == wanted;
    if scanner.input.waiting().get(..word.len()).is_some_and(|next| next.iter().zip(word.bytes()).all(is_letter)) {
        scanner.input.skip(word.len());
        return Ok(true);
    }
    let mut matched: smallvec::SmallVec<[Token; 8]> = smallvec::SmallVec::new();
    while let Some(wanted) = word.as_bytes().get(matched.len()) {
        let read = scanner.next_expanded()?;
        if read.token.symbol().is_none() && read.token.byte().eq_ignore_ascii_case(wanted) {
            matched.push(read.token);
        } else if !read.command.is_space() || !matched.is_empty() {
            scanner.input.back_up(read.token);
            match matched[..] {
                [] => {}
                [token] if token.is_text() => scanner.input.back_up(token),
                _ => scanner.input.push_list(matched[..].into(), Purpose::BackedUp),
            }
            return Ok(false);
        }
    }
    Ok(true)
}
