//! Texts taken as strings of bytes: comparing and escaping them.

use std::cmp::Ordering;

use super::pdftex;
use super::scanner::Scanner;
use crate::flow::Flow;
use crate::language::{Category, Symbol, Token};
use crate::show::{Tokens, text};
use crate::state::Environment;

impl Scanner<'_> {
    /// A text in braces, expanded and printed.
    pub(crate) fn string(&mut self, owner: Symbol) -> Flow<Vec<u8>> {
        let tokens = self.text(owner, true)?;
        Ok(text!(self.env, Tokens(&tokens)))
    }
}

pub(super) fn compare(scanner: &mut Scanner, owner: Symbol) -> Flow {
    let (left, right) = (scanner.text(owner, true)?, scanner.text(owner, true)?);
    let result: &[u8] = match order(scanner.env, &left, &right) {
        Ordering::Less => b"-1",
        Ordering::Equal => b"0",
        Ordering::Greater => b"1",
    };
    pdftex::insert(scanner, result);
    Ok(())
}

/// The order of the printed texts. LaTeX asks all the time, and mostly about characters, which need no printing.
fn order(env: &Environment, left: &[Token], right: &[Token]) -> Ordering {
    let is_one_byte = |token: Token| token.symbol().is_none() && !token.has(Category::Parameter) && !token.is_wide();
    for (at, (&a, &b)) in left.iter().zip(right).enumerate() {
        if is_one_byte(a) && is_one_byte(b) {
            if a.byte() != b.byte() {
                return a.byte().cmp(&b.byte());
            }
        } else if a.bare() != b.bare() {
            let [left, right]: [Vec<u8>; 2] = [left, right].map(|tokens: &[Token]| text!(env, Tokens(&tokens[at..])));
            // XeTeX compares in UTF-16, where the characters from U+E000 to U+FFFF come last.
            let rank =
                |&byte: &u8| if matches!(byte, 0xEE | 0xEF) && env.dialect.is_xetex() { byte + 16 } else { byte };
            return left.iter().map(rank).cmp(right.iter().map(rank));
        }
    }
    left.len().cmp(&right.len())
}

/// For use between the parentheses of a PostScript or PDF string.
pub(super) fn escape_string(bytes: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    for &byte in bytes {
        match byte {
            b'(' | b')' | b'\\' => out.extend([b'\\', byte]),
            b'!'..=b'~' => out.push(byte),
            _ => out.extend([b'\\', b'0' + (byte >> 6), b'0' + (byte >> 3 & 7), b'0' + (byte & 7)]),
        }
    }
    out
}

/// For use as a PDF name, which cannot hold a zero byte.
pub(super) fn escape_name(bytes: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    for &byte in bytes.iter().filter(|&&byte| byte != 0) {
        if byte.is_ascii_graphic() && !b"#%()/<>[]{}".contains(&byte) {
            out.push(byte);
        } else {
            out.push(b'#');
            out.extend(hex_digits(byte));
        }
    }
    out
}

fn hex_digits(byte: u8) -> [u8; 2] {
    [byte >> 4, byte & 15].map(|digit| b"0123456789ABCDEF"[usize::from(digit)])
}

pub(super) fn to_hex(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().copied().flat_map(hex_digits).collect()
}

/// Passes over whatever is not a digit. An odd digit at the end is the high half of a byte.
pub(super) fn from_hex(text: &[u8]) -> Vec<u8> {
    let digits: Vec<u32> = text.iter().filter_map(|&byte| char::from(byte).to_digit(16)).collect();
    digits.chunks(2).map(|pair| (16 * pair[0] + pair.get(1).unwrap_or(&0)) as u8).collect()
}
