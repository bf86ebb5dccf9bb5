//! Integers (TeX §433-446).

use super::quantities;
use super::scanner::Scanner;
use crate::flow::Flow;
use crate::input::Read;
use crate::language::{Category, LAST_UNICODE, Spelling, Token};
use crate::tokenize::{Raise, Tokenize};

const BAD_CHARACTER: &str = "Bad character code";

impl Scanner<'_> {
    pub(crate) fn int(&mut self) -> Flow<i32> {
        let (is_negative, first) = signs(self)?;
        let value = unsigned(self, first)?.0;
        Ok(if is_negative { value.wrapping_neg() } else { value })
    }

    pub(crate) fn register(&mut self) -> Flow<u16> {
        if !self.env.dialect.is_extended() {
            return Ok(self.byte()?.into());
        }
        Ok(bounded(self, 32767, "Bad register code", "A register number must be between 0 and 32767.")? as u16)
    }

    pub(crate) fn byte(&mut self) -> Flow<u8> {
        Ok(bounded(self, 255, "Bad register code", "A register number must be between 0 and 255.")? as u8)
    }

    pub(crate) fn char_code(&mut self) -> Flow<u32> {
        match self.env.dialect.is_xetex() {
            true => bounded(
                self,
                LAST_UNICODE as i32,
                BAD_CHARACTER,
                "A Unicode scalar value must be between 0 and \"10FFFF.",
            ),
            false => bounded(self, 255, BAD_CHARACTER, "A character number must be between 0 and 255."),
        }
        .map(|code: i32| code as u32)
    }

    /// Where XeTeX takes only 16 bits.
    pub(crate) fn short_char_code(&mut self) -> Flow<u16> {
        match self.env.dialect.is_xetex() {
            true => Ok(bounded(self, 0xFFFF, BAD_CHARACTER, "A character number must be between 0 and 65535.")? as u16),
            false => Ok(self.char_code()? as u16),
        }
    }

    pub(crate) fn family(&mut self) -> Flow<u8> {
        match self.env.dialect.is_xetex() {
            true => {
                Ok(bounded(self, 255, "Bad math family", "Since I expected to read a number between 0 and 255,")? as u8)
            }
            false => self.four_bits(),
        }
    }

    pub(crate) fn four_bits(&mut self) -> Flow<u8> {
        let value = self.int()?;
        as_four_bits(self, value)
    }

    /// `None` for 18, which in TeX Live stands for the shell.
    pub(super) fn stream_or_shell(&mut self) -> Flow<Option<u8>> {
        match self.int()? {
            18 => Ok(None),
            value => as_four_bits(self, value).map(Some),
        }
    }

    pub(crate) fn math_char(&mut self) -> Flow<u16> {
        Ok(bounded(self, 0x7FFF, "Bad mathchar", "A mathchar number must be between 0 and 32767.")? as u16)
    }

    pub(crate) fn delimiter_code(&mut self) -> Flow<i32> {
        bounded(self, (1 << 27) - 1, "Bad delimiter code", "A numeric delimiter code must be between 0 and 2^{27}-1.")
    }
}

/// Whether the signs make a negative, and the token after them.
#[inline]
pub(super) fn signs(scanner: &mut Scanner) -> Flow<(bool, Read)> {
    let mut is_negative = false;
    loop {
        let read = scanner.next_expanded_quickly()?;
        if read.is(Token::other(b'-')) {
            is_negative = !is_negative;
        } else if !read.command.is_space() && !read.is(Token::other(b'+')) {
            return Ok((is_negative, read));
        }
    }
}

/// The number that starts with `first`, and, if it is in decimal digits, the token that ended it.
#[inline]
pub(super) fn unsigned(scanner: &mut Scanner, first: Read) -> Flow<(i32, Option<Token>)> {
    if first.command.is_quantity() {
        return Ok((quantities::int(scanner, first)?, None));
    }
    let radix = match first.token.bare() {
        token if token == Token::other(b'`') => return Ok((character_constant(scanner)?, None)),
        token if token == Token::other(b'\'') => 8,
        token if token == Token::other(b'"') => 16,
        _ => return digits(scanner, first, 10).map(|(value, end)| (value, Some(end))),
    };
    let first = scanner.next_expanded()?;
    Ok((digits(scanner, first, radix)?.0, None))
}

#[inline]
pub(super) fn digit(token: Token, radix: u8) -> Option<u8> {
    match token.byte() {
        code @ b'0'..=b'9' if token.has(Category::Other) && code - b'0' < radix => Some(code - b'0'),
        code @ b'A'..=b'F' if radix == 16 && token.is_text() && !token.has(Category::Space) => Some(code - b'A' + 10),
        _ => None,
    }
}

#[inline(always)]
fn digits(scanner: &mut Scanner, mut read: Read, radix: u8) -> Flow<(i32, Token)> {
    if digit(read.token, radix).is_none() {
        return missing_number(scanner, read.token).map(|()| (0, read.token));
    }
    let (mut value, mut is_too_big): (i64, bool) = (0, false);
    while let Some(digit) = digit(read.token, radix) {
        value = value * i64::from(radix) + i64::from(digit);
        if value > i32::MAX.into() {
            value = i32::MAX.into();
            if !std::mem::replace(&mut is_too_big, true) {
                let help = "I can only go up to 2147483647='17777777777=\"7FFFFFFF,\n\
                            so I'm using that number instead of yours.";
                scanner.error("Number too big", help)?;
            }
        }
        read = scanner.next_expanded_quickly()?;
    }
    if !read.command.is_space() {
        scanner.input.back_up(read.token);
    }
    Ok((value as i32, read.token))
}

const MISSING_NUMBER_HELP: &str = "A number should have been here; I inserted `0'.\n\
    (If you can't figure out why I needed to see a number,\n\
    look up `weird error' in the index to The TeXbook.)";

#[cold]
pub(super) fn missing_number(scanner: &mut Scanner, found: Token) -> Flow {
    scanner.input.back_up(found);
    scanner.error("Missing number, treated as zero", MISSING_NUMBER_HELP)
}

fn character_constant(scanner: &mut Scanner) -> Flow<i32> {
    let token = scanner.next_unexpanded()?.token;
    let code = match token.symbol().map(|symbol| scanner.env.spelling(symbol)) {
        None => {
            scanner.input.balance +=
                i32::from(token.has(Category::EndGroup)) - i32::from(token.has(Category::BeginGroup));
            token.code()
        }
        Some(Spelling::Active(code) | Spelling::Single(code)) => code,
        Some(_) => {
            scanner.input.back_up(token);
            let help = "A one-character control sequence belongs after a ` mark.\n\
                        So I'm essentially inserting \\0 here.";
            return scanner.error("Improper alphabetic constant", help).map(|()| b'0'.into());
        }
    };
    scanner.optional_space().map(|()| code as i32)
}

/// A number from zero to `largest`. Any other is an error, and counts as zero.
#[inline]
pub(super) fn bounded(scanner: &mut Scanner, largest: i32, message: &str, rule: &str) -> Flow<i32> {
    let value = scanner.int()?;
    within(scanner, value, largest, message, rule)
}

#[inline]
fn within(scanner: &mut Scanner, value: i32, largest: i32, message: &str, rule: &str) -> Flow<i32> {
    if (0..=largest).contains(&value) {
        return Ok(value);
    }
    scanner.int_error(message, &format!("{rule}\nI changed this one to zero."), value).map(|()| 0)
}

fn as_four_bits(scanner: &mut Scanner, value: i32) -> Flow<u8> {
    Ok(within(scanner, value, 15, "Bad number", "Since I expected to read a number between 0 and 15,")? as u8)
}
