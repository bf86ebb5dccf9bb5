//! The operands of commands: numbers, lengths, glue, names and texts in braces.
//!
//! Where an operand is missing, a function reports that, leaves the token that it found unread, and returns a stand-in.

use quoin_boxes::{GlueSpec, Scaled, Span};

use crate::characters::low_bits;
use crate::expand::{self, next_if, peek};
use crate::interpreter::{Interpreter, OrStop, error};
use crate::tokens::{Name, Token, TokenKind, spell};
use crate::units::{POINT, UNITS};

const MAX_PENALTY: i32 = 999_999_999;

pub(crate) fn spaces(tex: &mut Interpreter) -> OrStop {
    while next_if(tex, |token| token.kind == TokenKind::Space)?.is_some() {}
    Ok(())
}

/// Nothing is expanded to find it, since what follows may depend on the command that is ending.
pub(crate) fn optional_space(tex: &mut Interpreter) {
    if tex.peek_raw().kind == TokenKind::Space {
        tex.next_raw();
    }
}

pub(crate) fn missing(tex: &mut Interpreter, what: &str, help: &str) -> OrStop {
    let found = tex.peek_raw();
    error(tex, found.span, &format!("Missing {what} before {}", found.describe()), help)
}

/// Takes a word, and a space after it, if it comes next.
pub(crate) fn keyword(tex: &mut Interpreter, word: &str) -> OrStop<bool> {
    let mut read = Vec::new();
    for wanted in word.chars() {
        let Some(token) = next_if(tex, |token| token.is(wanted))? else {
            tex.input.put(&read);
            return Ok(false);
        };
        read.push(token);
    }
    optional_space(tex);
    Ok(true)
}

fn decimal(tex: &mut Interpreter) -> OrStop<Option<f64>> {
    let mut text = String::new();
    while let Some(token) = next_if(tex, |token| is_digit(token) || token.is('.') && !text.contains('.'))? {
        text.push(token.char);
    }
    if text.is_empty() {
        return Ok(None);
    }
    optional_space(tex);
    Ok(Some(text.parse().unwrap_or(0.0)))
}

fn is_digit(token: Token) -> bool {
    token.kind == TokenKind::Other && token.char.is_ascii_digit()
}

fn signed(tex: &mut Interpreter) -> OrStop<f64> {
    spaces(tex)?;
    let sign = if next_if(tex, |token| token.is('-'))?.is_some() { -1.0 } else { 1.0 };
    match decimal(tex)? {
        Some(value) => Ok(sign * value),
        None => missing(tex, "number", "Zero is assumed.").map(|()| 0.0),
    }
}

/// A whole number in a range, without its fraction.
pub(crate) fn number(tex: &mut Interpreter, allowed: std::ops::RangeInclusive<i32>) -> OrStop<i32> {
    let (span, value) = (peek(tex)?.span, signed(tex)? as i32);
    let (least, most) = allowed.into_inner();
    if value < least || value > most {
        let help = format!("{} is used.", value.clamp(least, most));
        error(tex, span, &format!("The number must be from {least} to {most}"), &help)?;
    }
    Ok(value.clamp(least, most))
}

pub(crate) fn penalty(tex: &mut Interpreter) -> OrStop<i32> {
    number(tex, -MAX_PENALTY..=MAX_PENALTY)
}

/// The one digit that names a saved box.
pub(crate) fn digit(tex: &mut Interpreter) -> OrStop<usize> {
    match next_if(tex, is_digit)?.and_then(|token| token.char.to_digit(10)) {
        Some(digit) => Ok(digit as usize),
        None => missing(tex, "digit", "The boxes are numbered from 0 to 9. Box 0 is assumed.").map(|()| 0),
    }
}

/// A seven-bit code after an apostrophe. It has three digits at most, so that more may follow.
pub(crate) fn octal(tex: &mut Interpreter) -> OrStop<Option<u8>> {
    let (span, mut digits) = (peek(tex)?.span, String::new());
    if next_if(tex, |token| token.is('\''))?.is_some() {
        while digits.len() < 3
            && let Some(token) = next_if(tex, is_digit)?
        {
            digits.push(token.char);
        }
    }
    optional_space(tex);
    let code = u8::from_str_radix(&digits, 8).ok().filter(u8::is_ascii);
    if code.is_none() {
        error(tex, span, "An octal code from '0 to '177 should come here", "The command is left out.")?;
    }
    Ok(code)
}

/// In scaled points, and perhaps beyond what they can hold.
fn any_length(tex: &mut Interpreter) -> OrStop<f64> {
    let factor = signed(tex)?;
    for (name, size) in UNITS {
        if keyword(tex, name)? {
            return Ok(factor * size);
        }
    }
    missing(tex, "unit", "A length needs pt, pc, in, cm or mm, even if it is zero. Points are assumed.")?;
    Ok(factor * POINT)
}

pub(crate) fn length(tex: &mut Interpreter) -> OrStop<Scaled> {
    let (span, length, most) = (peek(tex)?.span, any_length(tex)?, f64::from(Scaled::MAX.0));
    if length.abs() > most {
        error(tex, span, "The length is more than 575 cm", "That much is used.")?;
    }
    Ok(Scaled::round(length.clamp(-most, most)))
}

pub(crate) fn glue(tex: &mut Interpreter) -> OrStop<GlueSpec> {
    spaces(tex)?;
    let first = peek(tex)?;
    let has_width = is_digit(first) || first.is('.') || first.is('-');
    let width = if has_width { length(tex)? } else { Scaled::ZERO };
    let (stretch, shrink) = (glue_component(tex, "plus")?, glue_component(tex, "minus")?);
    if !has_width && stretch.is_none() && shrink.is_none() {
        missing(tex, "glue", "Glue is a length, with plus and minus lengths if you like. Zero is assumed.")?;
    }
    Ok(GlueSpec { stretch: stretch.unwrap_or_default(), shrink: shrink.unwrap_or_default(), ..GlueSpec::fixed(width) })
}

/// Beyond eleven metres it makes no difference to speak of, and is cut down to that.
fn glue_component(tex: &mut Interpreter, word: &str) -> OrStop<Option<Scaled>> {
    if !matches!(tex.peek_raw().kind, TokenKind::Other) && !is_macro_next(tex) || !keyword(tex, word)? {
        return Ok(None);
    }
    let (span, length) = (peek(tex)?.span, any_length(tex)?);
    if length < 0.0 {
        error(tex, span, &format!("The {word} part of glue cannot be negative"), "Zero is assumed.")?;
    }
    Ok(Some(Scaled::round(length.max(0.0))))
}

/// A macro may yield the rest of some glue. A conditional or a page's number must wait for the glue to take effect.
fn is_macro_next(tex: &mut Interpreter) -> bool {
    if tex.peek_raw().kind != TokenKind::Escape {
        return false;
    }
    let (escape, letters) = (tex.next_raw(), expand::letters(tex));
    let is_macro = tex.state.macro_named(Name::of(&spell(&letters))).is_some();
    tex.input.put(&letters);
    tex.input.put(&[escape]);
    is_macro
}

/// A character that names something.
pub(crate) fn character(tex: &mut Interpreter) -> OrStop<Option<char>> {
    spaces(tex)?;
    let found =
        next_if(tex, |token| matches!(token.kind, TokenKind::Other | TokenKind::Superscript | TokenKind::Subscript))?;
    match found {
        Some(_) => optional_space(tex),
        None => missing(tex, "character", "A single character should come here.")?,
    }
    Ok(found.map(|token| token.char))
}

pub(crate) fn nickname(tex: &mut Interpreter) -> OrStop<Option<u8>> {
    Ok(character(tex)?.map(|char| low_bits(char) as u8))
}

pub(crate) fn file_name(tex: &mut Interpreter) -> OrStop<Option<String>> {
    spaces(tex)?;
    let mut name = String::new();
    while tex.peek_raw().kind == TokenKind::Other {
        name.push(tex.next_raw().char);
    }
    if name.is_empty() {
        return missing(tex, "file name", "The command is left out.").map(|()| None);
    }
    optional_space(tex);
    Ok(Some(name))
}

/// Says whether an opening brace is next, after any spaces.
pub(crate) fn finds_brace(tex: &mut Interpreter) -> OrStop<bool> {
    spaces(tex)?;
    let is_found = tex.peek_raw().kind == TokenKind::Open;
    if !is_found {
        missing(tex, "{", "An empty group is assumed.")?;
    }
    Ok(is_found)
}

/// The characters between the braces that should come next.
pub(crate) fn text(tex: &mut Interpreter) -> OrStop<Vec<Token>> {
    if !finds_brace(tex)? {
        return Ok(Vec::new());
    }
    group(tex).map(|group| group[1..group.len() - 1].to_vec())
}

/// From the opening brace that is next to its partner. Those that are missing are made up.
pub(crate) fn group(tex: &mut Interpreter) -> OrStop<Vec<Token>> {
    let (mut text, mut open): (Vec<Token>, Vec<Token>) = (Vec::new(), Vec::new());
    loop {
        let token = tex.next_raw();
        let ends_display = tex.is_in_display && token.kind == TokenKind::Math && tex.peek_raw().kind == TokenKind::Math;
        match token.kind {
            TokenKind::Open => open.push(token),
            TokenKind::Close => _ = open.pop(),
            _ if ends_display => {
                tex.input.put(&[token]);
                error(tex, token.span, "Missing } before the end of the display", "It is put in here.")?;
                break;
            }
            TokenKind::End => {
                unclosed(tex, open.last().map_or(token.span, |brace| brace.span))?;
                break;
            }
            _ => {}
        }
        text.push(token);
        if open.is_empty() {
            break;
        }
    }
    text.extend(open.iter().map(|_| Token::new(TokenKind::Close, '}', tex.input.position)));
    Ok(text)
}

/// From the opening parenthesis that should be next to its partner, or else a group.
pub(crate) fn parenthesized(tex: &mut Interpreter) -> OrStop<Vec<Token>> {
    spaces(tex)?;
    let (mut text, mut depth): (Vec<Token>, i32) = (Vec::new(), 0);
    loop {
        let next = tex.peek_raw();
        depth += i32::from(next.is('(')) - i32::from(next.is(')'));
        match next.kind {
            TokenKind::Open => text.extend(group(tex)?),
            _ if text.is_empty() && depth < 1 => {
                return missing(tex, "(", "A number looks like \\eqno(1).").map(|()| text);
            }
            TokenKind::Close | TokenKind::End | TokenKind::Math | TokenKind::Paragraph => {
                return missing(tex, ")", "The number ends here.").map(|()| text);
            }
            _ => text.push(tex.next_raw()),
        }
        if depth == 0 {
            return Ok(text);
        }
    }
}

pub(crate) fn unclosed(tex: &mut Interpreter, opening: Span) -> OrStop {
    let help = format!("One is put in before {}.", tex.peek_raw().describe());
    error(tex, opening, "Missing } for this {", &help)
}
