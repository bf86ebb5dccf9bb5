//! Integers (TeX §433-446).

use super::{optional_space, quantities};
use crate::errors::{error, int_error};
use crate::expand;
use crate::input::{self, Read};
use crate::machine::{Flow, Tex};
use crate::token::{Category, Spelling, Token};

pub(crate) fn int(tex: &mut Tex) -> Flow<i32> {
    let (is_negative, first) = signs(tex)?;
    let value = unsigned(tex, first)?.0;
    Ok(if is_negative { value.wrapping_neg() } else { value })
}

/// Whether the signs make a negative, and the token after them.
#[inline(always)]
pub(super) fn signs(tex: &mut Tex) -> Flow<(bool, Read)> {
    let mut is_negative = false;
    loop {
        let read = expand::next_quickly(tex)?;
        if read.is(Token::other(b'-')) {
            is_negative = !is_negative;
        } else if !read.command.is_space() && !read.is(Token::other(b'+')) {
            return Ok((is_negative, read));
        }
    }
}

/// The number that starts with `first`, and, if it is in decimal digits, the token that ended it.
#[inline]
pub(super) fn unsigned(tex: &mut Tex, first: Read) -> Flow<(i32, Option<Token>)> {
    if first.command.is_quantity() {
        return Ok((quantities::int(tex, first)?, None));
    }
    let radix = match first.token.bare() {
        token if token == Token::other(b'`') => return Ok((character_constant(tex)?, None)),
        token if token == Token::other(b'\'') => 8,
        token if token == Token::other(b'"') => 16,
        _ => return digits(tex, first, 10).map(|(value, end)| (value, Some(end))),
    };
    let first = expand::next(tex)?;
    Ok((digits(tex, first, radix)?.0, None))
}

#[inline(always)]
pub(super) fn digit(token: Token, radix: u8) -> Option<u8> {
    match token.code() {
        code @ b'0'..=b'9' if token.has(Category::Other) && code - b'0' < radix => Some(code - b'0'),
        code @ b'A'..=b'F' if radix == 16 && token.is_text() && !token.has(Category::Space) => Some(code - b'A' + 10),
        _ => None,
    }
}

#[inline(always)]
fn digits(tex: &mut Tex, mut read: Read, radix: u8) -> Flow<(i32, Token)> {
    if digit(read.token, radix).is_none() {
        return missing_number(tex, read.token).map(|()| (0, read.token));
    }
    let (mut value, mut is_too_big): (i64, bool) = (0, false);
    while let Some(digit) = digit(read.token, radix) {
        value = value * i64::from(radix) + i64::from(digit);
        if value > i32::MAX.into() {
            value = i32::MAX.into();
            if !std::mem::replace(&mut is_too_big, true) {
                let help = "I can only go up to 2147483647='17777777777=\"7FFFFFFF,\n\
                            so I'm using that number instead of yours.";
                error(tex, "Number too big", help)?;
            }
        }
        read = expand::next_quickly(tex)?;
    }
    if !read.command.is_space() {
        tex.input.back_up(read.token);
    }
    Ok((value as i32, read.token))
}

const MISSING_NUMBER_HELP: &str = "A number should have been here; I inserted `0'.\n\
    (If you can't figure out why I needed to see a number,\n\
    look up `weird error' in the index to The TeXbook.)";

#[cold]
pub(super) fn missing_number(tex: &mut Tex, found: Token) -> Flow {
    tex.input.back_up(found);
    error(tex, "Missing number, treated as zero", MISSING_NUMBER_HELP)
}

fn character_constant(tex: &mut Tex) -> Flow<i32> {
    let token = input::next(tex)?.token;
    let code = match token.symbol().map(|symbol| symbol.spelling()) {
        None => {
            tex.input.balance += i32::from(token.has(Category::EndGroup)) - i32::from(token.has(Category::BeginGroup));
            token.code()
        }
        Some(Spelling::Active(code) | Spelling::Single(code)) => code,
        Some(_) => {
            tex.input.back_up(token);
            let help = "A one-character control sequence belongs after a ` mark.\n\
                        So I'm essentially inserting \\0 here.";
            return error(tex, "Improper alphabetic constant", help).map(|()| b'0'.into());
        }
    };
    optional_space(tex).map(|()| code.into())
}

/// A number from zero to `largest`. Any other is an error, and counts as zero.
#[inline]
fn bounded(tex: &mut Tex, largest: i32, message: &str, rule: &str) -> Flow<i32> {
    let value = int(tex)?;
    within(tex, value, largest, message, rule)
}

#[inline]
fn within(tex: &mut Tex, value: i32, largest: i32, message: &str, rule: &str) -> Flow<i32> {
    if (0..=largest).contains(&value) {
        return Ok(value);
    }
    int_error(tex, message, &format!("{rule}\nI changed this one to zero."), value).map(|()| 0)
}

pub(crate) fn register(tex: &mut Tex) -> Flow<u16> {
    if !tex.env.dialect.is_extended() {
        return Ok(byte(tex)?.into());
    }
    Ok(bounded(tex, 32767, "Bad register code", "A register number must be between 0 and 32767.")? as u16)
}

pub(crate) fn byte(tex: &mut Tex) -> Flow<u8> {
    Ok(bounded(tex, 255, "Bad register code", "A register number must be between 0 and 255.")? as u8)
}

pub(crate) fn char_code(tex: &mut Tex) -> Flow<u8> {
    Ok(bounded(tex, 255, "Bad character code", "A character number must be between 0 and 255.")? as u8)
}

pub(crate) fn four_bits(tex: &mut Tex) -> Flow<u8> {
    let value = int(tex)?;
    as_four_bits(tex, value)
}

/// `None` for 18, which in TeX Live stands for the shell.
pub(crate) fn stream_or_shell(tex: &mut Tex) -> Flow<Option<u8>> {
    match int(tex)? {
        18 => Ok(None),
        value => as_four_bits(tex, value).map(Some),
    }
}

fn as_four_bits(tex: &mut Tex, value: i32) -> Flow<u8> {
    Ok(within(tex, value, 15, "Bad number", "Since I expected to read a number between 0 and 15,")? as u8)
}

pub(crate) fn math_char(tex: &mut Tex) -> Flow<u16> {
    Ok(bounded(tex, 0x7FFF, "Bad mathchar", "A mathchar number must be between 0 and 32767.")? as u16)
}

pub(crate) fn delimiter_code(tex: &mut Tex) -> Flow<i32> {
    bounded(tex, (1 << 27) - 1, "Bad delimiter code", "A numeric delimiter code must be between 0 and 2^{27}-1.")
}
