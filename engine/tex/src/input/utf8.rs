//! Looking ahead for the rest of a character in UTF-8.

use super::stack::Input;
use crate::language::{Category, Symbol, Token};

/// Enough for a letter with its marks, or a run of primes or raised digits.
const LONGEST_BYTES: usize = 48;

/// The first byte of the usual combining marks.
pub(super) const MARK_LEAD: u8 = 0xCC;

impl Input {
    /// A quick test of the character just read: it leads a UTF-8 sequence, or a combining mark may follow it. That may
    /// be in the `^^` notation that `\write` gives it.
    #[inline]
    pub(crate) fn may_begin_character(&self, code: u8) -> bool {
        self.reads_utf8 && (code >= 0xC2 || matches!(self.next_code(), Some(MARK_LEAD | b'^')))
    }

    /// A quick test of whether a combining mark may be next, which is to be joined to the letter just read.
    #[inline]
    pub(crate) fn may_have_accent_next(&self) -> bool {
        self.joins_accents && self.next_code() == Some(MARK_LEAD)
    }

    #[inline]
    fn next_code(&self) -> Option<u8> {
        match self.waiting().first() {
            Some(token) => Some(token.byte()),
            None => self.readers.last().and_then(|reader| reader.line.get(reader.at).copied()),
        }
    }

    /// The codes above 127 that will be read next as active characters.
    pub(crate) fn upcoming_active_bytes(&mut self, categories: &[Category; 256]) -> Vec<u8> {
        let is_high = |code: &u8| !code.is_ascii() && categories[usize::from(*code)] == Category::Active;
        let is_active = |token: &&Token| token.symbol() == Some(Symbol::active(token.byte()));
        let waiting = self.waiting().iter().take(LONGEST_BYTES).take_while(is_active);
        let mut bytes: Vec<u8> = waiting.map(|token: &Token| token.byte()).take_while(is_high).collect();
        if bytes.len() == self.waiting().len() && self.is_text_next() {
            bytes.extend(self.reader_mut().peek(categories).take(LONGEST_BYTES).take_while(is_high));
        }
        bytes
    }

    /// The codes above 127 that will be read next as other characters.
    pub(crate) fn upcoming_high_bytes(&mut self, categories: &[Category; 256]) -> Vec<u8> {
        let is_high = |code: &u8| !code.is_ascii() && categories[usize::from(*code)] == Category::Other;
        let waiting = self.waiting().iter().take(LONGEST_BYTES).take_while(|token| token.has(Category::Other));
        let mut bytes: Vec<u8> = waiting.map(|token| token.byte()).take_while(is_high).collect();
        if bytes.len() == self.waiting().len() && self.is_text_next() {
            bytes.extend(self.reader_mut().peek(categories).take(LONGEST_BYTES).take_while(is_high));
        }
        bytes
    }
}
