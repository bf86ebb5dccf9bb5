//! Scanning the operands of commands.

mod dimensions;
mod expressions;
mod file_name;
mod numbers;
mod quantities;
mod queries;
mod token_lists;

pub(crate) use self::dimensions::{dimen, glue, mu_dimen, mu_glue};
pub(crate) use self::file_name::{FileName, file_name};
pub(crate) use self::numbers::{byte, char_code, delimiter_code, four_bits, int, math_char, register, stream_or_shell};
pub(crate) use self::quantities::{Value, font, font_dimen, stored_tokens, the};
pub(crate) use self::token_lists::{definition, inert_expansion, text, text_after_brace};
use crate::errors::error;
use crate::expand;
use crate::input::Purpose;
use crate::machine::{Flow, Tex};
use crate::token::{Category, Token};

/// Takes a keyword, in either case and after any spaces, if it comes next.
#[inline]
pub(crate) fn keyword(tex: &mut Tex, word: &str) -> Flow<bool> {
    // A unit or a glue's end is tried against a dozen keywords in turn.
    let rules_out = |token: Token| match token.symbol().map(|symbol| tex.env.command(symbol)) {
        Some(command) => !command.is_expandable() && !command.is_watched() && !command.is_space(),
        None => {
            token.is_text() && !token.has(Category::Space) && !token.code().eq_ignore_ascii_case(&word.as_bytes()[0])
        }
    };
    if tex.input.backed_up().is_some_and(rules_out) { Ok(false) } else { read_keyword(tex, word) }
}

fn read_keyword(tex: &mut Tex, word: &str) -> Flow<bool> {
    let is_letter = |(token, wanted): (&Token, u8)| token.is_text() && token.code() == wanted;
    if tex.input.waiting().get(..word.len()).is_some_and(|next| next.iter().zip(word.bytes()).all(is_letter)) {
        tex.input.skip(word.len());
        return Ok(true);
    }
    let mut matched: smallvec::SmallVec<[Token; 8]> = smallvec::SmallVec::new();
    while let Some(wanted) = word.as_bytes().get(matched.len()) {
        let read = expand::next(tex)?;
        if read.token.symbol().is_none() && read.token.code().eq_ignore_ascii_case(wanted) {
            matched.push(read.token);
        } else if !read.command.is_space() || !matched.is_empty() {
            tex.input.back_up(read.token);
            match matched[..] {
                [] => {}
                [token] if token.is_text() => tex.input.back_up(token),
                _ => tex.input.push_list(matched[..].into(), Purpose::BackedUp),
            }
            return Ok(false);
        }
    }
    Ok(true)
}

/// Takes an optional `=`.
pub(crate) fn equals(tex: &mut Tex) -> Flow {
    let read = expand::next_nonblank(tex)?;
    if !read.is(Token::other(b'=')) {
        tex.input.back_up(read.token);
    }
    Ok(())
}

pub(crate) fn optional_space(tex: &mut Tex) -> Flow {
    let read = expand::next(tex)?;
    if !read.command.is_space() {
        tex.input.back_up(read.token);
    }
    Ok(())
}

pub(crate) fn left_brace(tex: &mut Tex) -> Flow {
    let read = expand::next_nonblank_nonrelax(tex)?;
    if !read.command.has(Category::BeginGroup) {
        tex.input.back_up(read.token);
        let help = "A left brace was mandatory here, so I've put one in.\n\
                    You might want to delete and/or insert some corrections\n\
                    so that I will find a matching right brace soon.\n\
                    (If you're confused by all this, try typing `I}' now.)";
        error(tex, "Missing { inserted", help)?;
        tex.input.balance += 1;
    }
    Ok(())
}
