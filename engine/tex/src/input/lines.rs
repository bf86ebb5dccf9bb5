//! A file, read a line at a time.

use std::ops::Range;
use std::sync::Arc;

use quoin_boxes::{FileId, Span};
use quoin_persist::Persist;

use crate::host::{Host, InputFile, Journal, Numbering};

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
        (self.id, self.start, &self.name) == (other.id, other.start, &other.name)
    }
}

impl Lines {
    pub(crate) fn new(file: InputFile, host: &mut dyn Host) -> Self {
        let known = host.journal().and_then(|journal| journal.text(file.id));
        Self {
            id: file.id,
            name: file.name.into(),
            start: Span::NONE,
            consecutive: Consecutive { before: 0, after: u32::MAX },
            numbering: known.map_or_else(|| Numbering::new(file.bytes.len()), |(_, numbering)| numbering),
            bytes: file.bytes,
            position: 0,
            next: 0,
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
