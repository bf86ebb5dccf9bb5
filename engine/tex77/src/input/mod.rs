//! The tokens that are yet to be read, which the memo calls the internal input file.
//!
//! There is one stack of waiting tokens, for all that macros yield and all that is put back. Each open file remembers
//! how high that stack stood when it was opened, and is read only while the stack is at just that height. So tokens
//! that are put in later come before the file, and the earlier ones after it. The macros that an error shows are marked
//! likewise.
//!
//! A token of the kind `End` is never passed by reading. It fences in a cell or the output routine, so that a missing
//! brace there cannot swallow the rest of the document.

mod reader;

use quoin_boxes::Span;

use self::reader::Reader;
pub(crate) use self::reader::{Codes, USUAL_CODES};
use crate::host::File;
use crate::tokens::{Token, TokenKind, spell};

/// How much of a macro's text, and how many macros, an error shows.
const SHOWN: (usize, usize) = (50, 8);

#[derive(Default)]
pub(crate) struct Input {
    /// The next is last.
    waiting: Vec<Token>,
    /// Each with the number of tokens that come after it.
    readers: Vec<(Reader, usize)>,
    /// The macros being read, likewise.
    macros: Vec<(String, usize)>,
    /// How far the innermost file has been read.
    pub(crate) position: Span,
    /// How many tokens have been put in since a file was last read from.
    pub(crate) put_since_read: usize,
}

impl Input {
    pub(crate) fn open(&mut self, file: &File) {
        self.readers.push((Reader::new(file), self.waiting.len()));
    }

    pub(crate) fn open_files(&self) -> Vec<Span> {
        self.readers.iter().rev().map(|(reader, _)| reader.position()).collect()
    }

    fn next_reader(&mut self) -> Option<&mut Reader> {
        self.readers.last_mut().filter(|(_, floor)| *floor == self.waiting.len()).map(|(reader, _)| reader)
    }

    /// This takes nothing from a file, so that a `\chcode` can still change what comes next.
    pub(crate) fn peek(&mut self, codes: &Codes) -> Token {
        while let Some(reader) = self.next_reader() {
            match reader.read(reader.cursor, codes) {
                Some((token, _)) => return token,
                None => self.readers.pop(),
            };
        }
        self.waiting.last().copied().unwrap_or(Token::new(TokenKind::End, ' ', self.position))
    }

    /// Never passes an end.
    pub(crate) fn next(&mut self, codes: &Codes) -> Token {
        if let Some(reader) = self.next_reader()
            && let Some((token, cursor)) = reader.read(reader.cursor, codes)
        {
            (reader.cursor, self.position, self.put_since_read) = (cursor, token.span, 0);
            self.macros.retain(|(_, floor)| *floor < self.waiting.len());
            return token;
        }
        let token = self.peek(codes);
        if self.next_reader().is_some() {
            return self.next(codes);
        }
        self.waiting.pop_if(|token| token.kind != TokenKind::End);
        token
    }

    pub(crate) fn put(&mut self, tokens: &[Token]) {
        self.put_since_read += tokens.len();
        self.waiting.extend(tokens.iter().rev());
    }

    pub(crate) fn put_macro(&mut self, name: String, tokens: &[Token]) {
        while self.macros.pop_if(|(_, floor)| *floor >= self.waiting.len()).is_some() {}
        self.macros.push((name, self.waiting.len()));
        self.put_since_read += 1;
        self.put(tokens);
    }

    /// Puts in a text that nothing can read beyond, until [`Self::pass_end`].
    pub(crate) fn put_enclosed(&mut self, tokens: &[Token], end: Span) {
        self.put(&[Token::new(TokenKind::End, ' ', end)]);
        self.put(tokens);
    }

    pub(crate) fn pass_end(&mut self) {
        self.waiting.pop_if(|token| token.kind == TokenKind::End);
    }

    /// Drops all that has yet to be read.
    pub(crate) fn abandon(&mut self) {
        *self = Self { position: self.position, ..Self::default() };
    }

    pub(crate) fn waiting_count(&self) -> usize {
        self.waiting.len()
    }

    /// Innermost first, each macro with what is left of its text.
    pub(crate) fn trace(&self) -> Vec<(String, String)> {
        let mut top = self.waiting.len();
        let open = self.macros.iter().rev().filter(|(_, floor)| *floor <= self.waiting.len()).take(SHOWN.1);
        let level = |(name, floor): &(String, usize)| {
            let unread = self.waiting.get(*floor..std::mem::replace(&mut top, *floor)).unwrap_or_default();
            (format!("\\{name} ->..."), spell(unread.iter().rev().take(SHOWN.0)))
        };
        open.map(level).collect()
    }
}
