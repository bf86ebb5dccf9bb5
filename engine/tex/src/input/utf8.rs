//! Looking ahead for the rest of a character in UTF-8.

use super::stack::Input;
use crate::language::Category;

/// Enough for a letter with its marks, or a run of primes or raised digits.
const LONGEST_BYTES: usize = 48;

/// The first byte of the usual combining marks.
const MARK_LEAD: u8 = 0xCC;

impl Input {
    /// A quick test of the character just read: it leads a UTF-8 sequence, or a combining mark may follow it. That may
    /// be in the `^^` notation that `\write` gives it.
    #[inline]
    pub(crate) fn may_begin_character(&self, code: u8) -> bool {
        let next = || match self.waiting().first() {
            Some(token) => Some(token.code()),
            None => self.readers.last().and_then(|reader| reader.line.get(reader.at).copied()),
        };
        self.reads_utf8 && (code >= 0xC2 || matches!(next(), Some(MARK_LEAD | b'^')))
    }

    /// The codes above 127 that will be read next as other characters.
    pub(crate) fn upcoming_high_bytes(&mut self, categories: &[Category; 256]) -> Vec<u8> {
        let is_high = |code: &u8| !code.is_ascii() && categories[usize::from(*code)] == Category::Other;
        let waiting = self.waiting().iter().take(LONGEST_BYTES).take_while(|token| token.has(Category::Other));
        let mut bytes: Vec<u8> = waiting.map(|token| token.code()).take_while(is_high).collect();
        if bytes.len() == self.waiting().len() && self.is_text_next() {
            bytes.extend(self.reader_mut().peek(categories).take(LONGEST_BYTES).take_while(is_high));
        }
        bytes
    }
}
