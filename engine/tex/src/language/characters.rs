//! Characters, and how text is made of them.
//!
//! A character is a `u32`: below 256 for TeX and pdfTeX, and any Unicode code point for XeTeX. Text is always kept as
//! bytes, which for XeTeX are UTF-8. XeTeX also allows a lone surrogate, so that text is not always a `str`.

use quoin_persist::Persist;

use super::token::{Token, TokenList};

pub(crate) const LAST_UNICODE: u32 = 0x10_FFFF;

/// A character, or another number of 24 bits, in the room that a `Command` has for it.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) struct Packed([u8; 3]);

impl Packed {
    #[inline]
    pub(crate) const fn new(number: u32) -> Self {
        let [low, middle, high, _] = number.to_le_bytes();
        Self([low, middle, high])
    }

    #[inline]
    pub(crate) const fn get(self) -> u32 {
        let [low, middle, high] = self.0;
        u32::from_le_bytes([low, middle, high, 0])
    }
}

/// How the engine's own text holds characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Persist)]
pub(crate) enum Encoding {
    #[default]
    Bytes,
    Utf8,
}

impl Encoding {
    /// The greatest character.
    pub(crate) fn last(self) -> u32 {
        if self == Self::Utf8 { LAST_UNICODE } else { 255 }
    }

    #[inline]
    pub(crate) fn push(self, code: u32, out: &mut impl Extend<u8>) {
        if code < 128 || self == Self::Bytes { out.extend([code as u8]) } else { push_utf8(code, out) }
    }

    /// The character that a text begins with, and its length in bytes.
    #[inline]
    pub(crate) fn first(self, text: &[u8]) -> Option<(u32, usize)> {
        let &lead: &u8 = text.first()?;
        Some(if lead < 128 || self == Self::Bytes { (lead.into(), 1) } else { first_in_utf8(text) })
    }

    pub(crate) fn characters(self, mut text: &[u8]) -> impl Iterator<Item = u32> {
        std::iter::from_fn(move || {
            let (code, length): (u32, usize) = self.first(text)?;
            text = &text[length..];
            Some(code)
        })
    }

    pub(crate) fn text_of(self, characters: impl IntoIterator<Item = u32>) -> Vec<u8> {
        let mut text: Vec<u8> = Vec::new();
        characters.into_iter().for_each(|code: u32| self.push(code, &mut text));
        text
    }

    /// The tokens that `\string` and `\the` make of a text.
    #[inline]
    pub(crate) fn tokens(self, text: &[u8]) -> TokenList {
        if self == Self::Bytes || text.is_ascii() {
            return text.iter().copied().map(Token::printed).collect();
        }
        let printed = |code: u32| u8::try_from(code).map_or_else(|_| Token::wide_other(code), Token::printed);
        self.characters(text).map(printed).collect()
    }

    /// The length that TeX gives a string. XeTeX counts in UTF-16.
    pub(crate) fn length(self, text: &[u8]) -> usize {
        match self {
            Self::Bytes => text.len(),
            Self::Utf8 => self.characters(text).map(|code: u32| 1 + usize::from(code > 0xFFFF)).sum(),
        }
    }

    /// The parts of a text between its `\newlinechar`s.
    pub(crate) fn lines(self, text: &[u8], new_line: i32) -> Vec<Vec<u8>> {
        if self == Self::Bytes || new_line < 128 {
            return text.split(|&code: &u8| i32::from(code) == new_line).map(<[u8]>::to_vec).collect();
        }
        let characters: Vec<u32> = self.characters(text).collect();
        let lines = characters.split(|&code: &u32| code as i32 == new_line);
        lines.map(|line: &[u32]| self.text_of(line.iter().copied())).collect()
    }
}

fn push_utf8(code: u32, out: &mut impl Extend<u8>) {
    let (lead, trail_count): (u8, u32) = match code {
        ..0x800 => (0xC0, 1),
        0x800..0x1_0000 => (0xE0, 2),
        _ => (0xF0, 3),
    };
    out.extend([lead | (code >> (6 * trail_count)) as u8]);
    out.extend((0..trail_count).rev().map(|place: u32| 0x80 | (code >> (6 * place)) as u8 & 0x3F));
}

/// A byte that begins no character stands for U+FFFD.
fn first_in_utf8(text: &[u8]) -> (u32, usize) {
    const INVALID: (u32, usize) = (char::REPLACEMENT_CHARACTER as u32, 1);
    let length: usize = text[0].leading_ones() as usize;
    let Some(trail) = text.get(1..length).filter(|_| (2..=4).contains(&length)) else { return INVALID };
    let lead: u32 = u32::from(text[0]) & 0x7F >> length;
    let code: u32 = trail.iter().fold(lead, |code: u32, &byte: &u8| code << 6 | u32::from(byte & 0x3F));
    if code <= LAST_UNICODE && trail.iter().all(|byte: &u8| byte & 0xC0 == 0x80) { (code, length) } else { INVALID }
}

/// Appends a character to text in UTF-16, as native fonts take it.
#[inline]
pub(crate) fn push_utf16(code: u32, out: &mut impl Extend<u16>) {
    match char::from_u32(code).filter(|_| code > 0xFFFF) {
        Some(astral) => out.extend(astral.encode_utf16(&mut [0; 2]).iter().copied()),
        None => out.extend([code as u16]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_code_point_survives_utf8() {
        let codes = [0x41, 0xE9, 0x7FF, 0x800, 0xD800, 0xFFFF, 0x1_0000, LAST_UNICODE];
        let text = Encoding::Utf8.text_of(codes);
        assert!(text.starts_with("Aé\u{7FF}\u{800}".as_bytes()));
        assert!(Encoding::Utf8.characters(&text).eq(codes));
        assert!(Encoding::Utf8.characters(b"\xE4\xB8a\x80").eq([0xFFFD, 0xFFFD, 0x61, 0xFFFD]));
    }
}
