//! The internal input file: open files, and before each the characters that macros have put there.

mod reader;
mod symbol;

use quoin_boxes::Span;

use self::reader::Reader;
pub(crate) use self::reader::{Codes, USUAL_CODES};
pub(crate) use self::symbol::{Kind, Name, Symbol, from_code, low_bits, spell};
use crate::host::File;

/// How much of a macro's text, and how many macros, an error shows.
const SHOWN: (usize, usize) = (50, 8);

#[derive(Default)]
pub(crate) struct Input {
    /// The next is last.
    waiting: Vec<Symbol>,
    /// Each with the number of symbols that come after it.
    readers: Vec<(Reader, usize)>,
    /// The macros being read, likewise.
    macros: Vec<(String, usize)>,
    /// How far the innermost file has been read.
    pub(crate) position: Span,
    /// How many symbols have been put in since a file was last read from.
    pub(crate) idle_work: usize,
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
    pub(crate) fn peek(&mut self, codes: &Codes) -> Symbol {
        while let Some(reader) = self.next_reader() {
            match reader.read(reader.cursor, codes) {
                Some((symbol, _)) => return symbol,
                None => self.readers.pop(),
            };
        }
        self.waiting.last().copied().unwrap_or(Symbol::new(Kind::End, ' ', self.position))
    }

    /// Never passes an end.
    pub(crate) fn next(&mut self, codes: &Codes) -> Symbol {
        if let Some(reader) = self.next_reader()
            && let Some((symbol, cursor)) = reader.read(reader.cursor, codes)
        {
            (reader.cursor, self.position, self.idle_work) = (cursor, symbol.span, 0);
            self.macros.retain(|(_, floor)| *floor < self.waiting.len());
            return symbol;
        }
        let symbol = self.peek(codes);
        if self.next_reader().is_some() {
            return self.next(codes);
        }
        self.waiting.pop_if(|symbol| symbol.kind != Kind::End);
        symbol
    }

    pub(crate) fn put(&mut self, symbols: &[Symbol]) {
        self.idle_work += symbols.len();
        self.waiting.extend(symbols.iter().rev());
    }

    pub(crate) fn put_macro(&mut self, name: String, symbols: &[Symbol]) {
        while self.macros.pop_if(|(_, floor)| *floor >= self.waiting.len()).is_some() {}
        self.macros.push((name, self.waiting.len()));
        self.idle_work += 1;
        self.put(symbols);
    }

    /// Puts in a text that nothing can read beyond, until [`Self::pass_end`].
    pub(crate) fn put_enclosed(&mut self, symbols: &[Symbol], end: Span) {
        self.put(&[Symbol::new(Kind::End, ' ', end)]);
        self.put(symbols);
    }

    pub(crate) fn pass_end(&mut self) {
        self.waiting.pop_if(|symbol| symbol.kind == Kind::End);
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
