//! A file, read a line at a time.

use std::ops::Range;
use std::sync::Arc;

use quoin_boxes::{FileId, Span};
use quoin_persist::Persist;

use crate::host::{Host, InputFile, Journal, Numbering};
use crate::language::{Encoding, InputEncoding, Token};
use crate::state::Environment;

/// For how many bytes before a line's start, and from it on, spans are consecutive.
#[derive(Clone, Copy, Debug, Persist)]
pub(super) struct Consecutive {
    pub(super) before: u32,
    pub(super) after: u32,
}

#[derive(Clone, Debug, Persist)]
pub(crate) struct Lines {
    pub(crate) id: FileId,
    pub(crate) name: Arc<[u8]>,
    /// Of the line last asked for, if there has been one.
    pub(super) start: Span,
    pub(super) consecutive: Consecutive,
    /// Only XeTeX heeds it. A file in UTF-16 is turned into UTF-8 as it is opened.
    pub(crate) encoding: InputEncoding,
    bytes: Arc<[u8]>,
    numbering: Numbering,
    /// The positions of that line and of the next.
    pub(super) position: usize,
    next: usize,
    /// Where the line began that was current at the last pause.
    stretch_from: usize,
}

/// The text is no part of the state: the journal knows who has read what of it.
impl PartialEq for Lines {
    fn eq(&self, other: &Self) -> bool {
        (self.id, self.start, &self.name, &self.encoding) == (other.id, other.start, &other.name, &other.encoding)
    }
}

impl Lines {
    pub(crate) fn new(mut file: InputFile, env: &Environment, host: &mut dyn Host) -> Self {
        let mut known = host.journal().and_then(|journal| journal.text(file.id));
        let (mut encoding, mut start): (InputEncoding, usize) = match env.dialect.is_xetex() {
            true => env.unicode.default_encoding.settled_for(&file.bytes),
            false => (InputEncoding::Bytes, 0),
        };
        if let InputEncoding::Utf16 { .. } = encoding {
            file.bytes = encoding.decode(&file.bytes[start..]).0.into_bytes().into();
            (encoding, start, known) = (InputEncoding::Utf8, 0, None);
        }
        Self {
            id: file.id,
            name: file.name.into(),
            start: Span::NONE,
            consecutive: Consecutive { before: 0, after: u32::MAX },
            numbering: known.map_or_else(|| Numbering::new(file.bytes.len()), |(_, numbering)| numbering),
            bytes: file.bytes,
            encoding,
            position: 0,
            next: start,
            stretch_from: 0,
        }
    }

    /// The next line without its end, which may be LF, CR or both.
    pub(crate) fn next(&mut self) -> Option<&[u8]> {
        self.position = self.next.min(self.bytes.len());
        let (number, before, after) = self.numbering.run_at(self.position);
        (self.start, self.consecutive) = (Span::new(self.id, number), Consecutive { before, after });
        let rest = &self.bytes[self.position..];
        let length = memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
        self.next = self.position + length + if rest[length..].starts_with(b"\r\n") { 2 } else { 1 };
        (!rest.is_empty()).then(|| &rest[..length])
    }

    pub(super) fn has_more(&self) -> bool {
        self.next < self.bytes.len()
    }

    #[cold]
    pub(super) fn span_at(&self, column: usize) -> Span {
        Span::new(self.id, self.numbering.number(self.position + column))
    }

    #[cold]
    pub(super) fn trace(&self, column: usize, stamp: u32) -> Span {
        self.numbering.trace(self.position + column, stamp).map_or(Span::NONE, |number| Span::new(self.id, number))
    }

    /// The nearest place before `column` that has this wide character, and whose number fits its short stamp.
    pub(super) fn trace_wide(&self, column: usize, token: Token) -> Span {
        const FARTHEST_BYTES: usize = 1 << 15;
        let mut character: smallvec::SmallVec<[u8; 4]> = smallvec::SmallVec::new();
        Encoding::Utf8.push(token.code(), &mut character);
        let end: usize = self.bytes.len().min(self.position + column);
        let start: usize = end.saturating_sub(FARTHEST_BYTES);
        let ends = memchr::memrchr_iter(character[character.len() - 1], &self.bytes[start..end]);
        let mut numbers = ends
            .filter_map(|last: usize| Some(self.bytes[..=start + last].strip_suffix(&character[..])?.len()))
            .map(|position: usize| self.numbering.number(position));
        let found: Option<u32> = numbers.find(|&number: &u32| Token::short_stamp_for(number) == token.short_stamp());
        found.map_or(Span::NONE, |number: u32| Span::new(self.id, number))
    }

    /// The bytes looked at since the last pause. After a CR, that includes the next.
    pub(crate) fn read(&self) -> Range<usize> {
        self.stretch_from..self.next + usize::from(self.bytes.get(self.next.wrapping_sub(1)) == Some(&b'\r'))
    }

    /// Tells the host's journal of those bytes, when the file is let go of.
    pub(crate) fn note_read(&self, host: &mut dyn Host) {
        if let Some(journal) = host.journal() {
            journal.note_read(self.id, self.read());
        }
    }

    pub(crate) fn is_wanted_as_pause(&self, host: &mut dyn Host) -> bool {
        host.journal()
            .is_some_and(|journal: &mut dyn Journal| journal.wants_pause_in(self.id, self.position..self.next))
    }

    /// A host may run out of numbers for files.
    pub(crate) fn has_spans(&self) -> bool {
        Span::new(self.id, 0).file().is_some()
    }

    pub(crate) fn begin_stretch(&mut self) {
        self.stretch_from = self.position;
    }

    /// It cannot be read again before it has caught up.
    pub(crate) fn drop_text(&mut self) {
        (self.bytes, self.numbering) = (Arc::default(), Numbering::new(0));
    }

    /// Finds its line in the file as it is now, and returns that. `None` if the line's start has been deleted.
    pub(crate) fn catch_up(&mut self, journal: &mut dyn Journal) -> Option<&[u8]> {
        (self.bytes, self.numbering) = journal.text(self.id)?;
        if self.start.file().is_none() {
            return Some(&[]);
        }
        self.next = self.numbering.position(self.start.offset())?;
        self.stretch_from = self.next;
        Some(self.next().unwrap_or_default())
    }
}
