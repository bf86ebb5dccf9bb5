//! Braced texts and macro definitions (TeX §473-479).

use super::quantities::the_of;
use super::{left_brace, the};
use crate::command::{Command, Expandable, Query};
use crate::errors::error;
use crate::expand;
use crate::input::{self, Read, Scanning, Task};
use crate::limits::TOKENS_PER_STEP;
use crate::machine::{Flow, Tex};
use crate::print::{Tokens, text};
use crate::resume::blanks;
use crate::state::hints::Hint;
use crate::token::{Category, Symbol, Token, TokenList, bare_list};

/// A text in braces, without them. `owner` is named if it runs away.
pub(crate) fn text(tex: &mut Tex, owner: Symbol, expand: bool) -> Flow<Vec<Token>> {
    collecting(tex, Task::Text, owner, <[Token]>::to_vec, |tex| {
        left_brace(tex)?;
        balanced(tex, expand, None)
    })
}

/// An unexpanded text whose opening brace has been read.
pub(crate) fn text_after_brace(tex: &mut Tex, owner: Symbol) -> Flow<TokenList> {
    collecting(tex, Task::Text, owner, |tokens| tokens.into(), |tex| balanced(tex, false, None))
}

/// A macro's parameter text and body.
pub(crate) fn definition(tex: &mut Tex, name: Symbol, expand: bool) -> Flow<TokenList> {
    let definition = collecting(tex, Task::Definition, name, bare_list, |tex| {
        let (count, ending) = parameter_text(tex)?;
        if ending.has(Category::EndGroup) {
            tex.input.balance += 1;
            let help = "Where was the left brace? You said something like `\\def\\a}',\n\
                        which I'm going to interpret as `\\def\\a{}'.";
            return error(tex, "Missing { inserted", help);
        }
        balanced(tex, expand, Some(count))?;
        if ending != Token::ARROW {
            tex.collected.push(ending);
        }
        Ok(())
    })?;
    Ok(if std::mem::take(&mut tex.pace.has_blanks) { blanks::seal(tex, &definition) } else { input::link(definition) })
}

#[inline(always)]
fn collecting<T>(
    tex: &mut Tex,
    task: Task,
    owner: Symbol,
    keep: impl FnOnce(&[Token]) -> T,
    scan: impl FnOnce(&mut Tex) -> Flow,
) -> Flow<T> {
    let start = tex.collected.len();
    let outer = std::mem::replace(&mut tex.input.scanning, Scanning { task, owner, start: start as u32 });
    scan(tex)?;
    tex.input.scanning = outer;
    let kept = keep(&tex.collected[start..]);
    tex.pace.steps += ((tex.collected.len() - start) / TOKENS_PER_STEP) as u32;
    tex.collected.truncate(start);
    Ok(kept)
}

/// Returns the number of parameters, and what ended the text: a `}`, the `{` of `#{`, or else [`Token::ARROW`].
#[inline]
fn parameter_text(tex: &mut Tex) -> Flow<(u8, Token)> {
    let mut count: u8 = 0;
    let ending = loop {
        let read = input::next_inline(tex)?;
        let sign = match read.command {
            _ if read.token.has(Category::BeginGroup) => break Token::ARROW,
            _ if read.token.has(Category::EndGroup) => break read.token,
            Command::Character(Category::Parameter, sign) => sign,
            _ => {
                tex.collected.push(read.token);
                continue;
            }
        };
        let after = input::next(tex)?;
        if after.token.has(Category::BeginGroup) {
            tex.collected.push(after.token);
            break after.token;
        } else if count == 9 {
            let help = "I'm going to ignore the # sign you just used,\nas well as the token that followed it.";
            error(tex, "You already have nine parameters", help)?;
            continue;
        }
        count += 1;
        if !after.is(Token::other(b'0' + count)) {
            tex.input.back_up(after.token);
            let help = "I've inserted the digit you should have used after the #.\n\
                        Type `1' to delete what you did use.";
            error(tex, "Parameters must be numbered consecutively", help)?;
        }
        tex.collected.push(Token::character(Token::PARAMETER, sign));
    };
    tex.collected.push(Token::ARROW);
    Ok((count, ending))
}

/// Collects up to the brace that closes the text. `parameters` is their number, in a macro's body.
fn balanced(tex: &mut Tex, expand: bool, parameters: Option<u8>) -> Flow {
    let mut depth: i32 = 1;
    loop {
        let (before, waiting) = (depth, tex.input.waiting());
        let run = tex.env.hints.quiet_run(
            waiting,
            &mut depth,
            if expand { Hint::SYMBOL | Hint::PARAMETER } else { Hint::PARAMETER },
        );
        if run > 0 {
            tex.collected.extend_from_slice(&waiting[..run]);
            tex.input.skip(run);
            tex.input.balance += depth - before;
        } else if waiting.is_empty() {
            tex.input.take_text(tex.env.categories(), &mut tex.collected);
        }
        let mut read = input::next_inline(tex)?;
        if expand && read.command.is_expandable() {
            match expand_in_text(tex, read)? {
                Some(unexpandable) => read = unexpandable,
                None => continue,
            }
        }
        depth += read.token.braces();
        let token = match parameters {
            _ if depth == 0 => return Ok(()),
            Some(count) if read.command.has(Category::Parameter) => {
                after_parameter_sign(tex, read.token, count, expand)?
            }
            _ => read.token,
        };
        tex.collected.push(token);
    }
}

/// Expands a token, unless it is to be kept. What `\the` and its kind yield is not looked at again.
#[inline]
fn expand_in_text(tex: &mut Tex, read: Read) -> Flow<Option<Read>> {
    match read.command {
        command if command.is_protected() => return Ok(Some(read)),
        Command::Expand(Expandable::The) if tex.input.scanning.task == Task::Definition => {
            tex.nested(the_in_definition)?;
            tex.check_input_size()?;
        }
        Command::Expand(source @ (Expandable::The | Expandable::Unexpanded | Expandable::Detokenize)) => {
            let tokens = tex.nested(|tex| inert_expansion(tex, read.symbol(), source))?;
            tex.collected.extend_from_slice(&tokens);
            tex.check_input_size()?;
        }
        _ => expand::once(tex, read)?,
    }
    Ok(None)
}

fn the_in_definition(tex: &mut Tex) -> Flow {
    let read = expand::next(tex)?;
    if !(matches!(read.command, Command::Query(Query::InputLineNumber)) && blanks::leave_one(tex)) {
        let tokens = the_of(tex, read)?;
        tex.collected.extend_from_slice(&tokens);
    }
    Ok(())
}

/// What `\the`, `\unexpanded` or `\detokenize` yields.
pub(crate) fn inert_expansion(tex: &mut Tex, owner: Symbol, source: Expandable) -> Flow<TokenList> {
    if source == Expandable::The {
        return the(tex);
    }
    let keep = |tokens: &[Token]| TokenList::from(tokens);
    let tokens =
        collecting(tex, Task::Text, owner, keep, |tex| left_brace(tex).and_then(|()| balanced(tex, false, None)))?;
    if source == Expandable::Unexpanded {
        return Ok(tokens);
    }
    Ok(text!(&tex.env, Tokens(&tokens)).into_iter().map(Token::printed).collect())
}

fn after_parameter_sign(tex: &mut Tex, sign: Token, count: u8, expand: bool) -> Flow<Token> {
    let read = if expand { expand::next(tex)? } else { input::next(tex)? };
    if read.command.has(Category::Parameter) {
        return Ok(read.token);
    }
    if read.token.has(Category::Other) && (b'1'..=b'0' + count).contains(&read.token.code()) {
        return Ok(Token::character(Token::ARGUMENT, read.token.code() - b'0'));
    }
    tex.input.back_up(read.token);
    let help = "You meant to type ## instead of #, right?\n\
                Or maybe a } was forgotten somewhere earlier, and things\n\
                are all screwed up? I'm going to assume that you meant ##.";
    error(tex, text!(&tex.env, "Illegal parameter number in definition of ", tex.input.scanning.owner), help)?;
    Ok(sign)
}
