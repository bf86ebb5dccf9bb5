//! Places in source files.

use quoin_persist::{Damaged, Decoder, Encoder, Persist};

/// A source file, numbered by whoever hands files to the engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Persist)]
pub struct FileId(pub u16);

/// A place in a source file.
///
/// It is kept as a byte offset, from which the file's text gives the line and column. An offset fits in every
/// node, and an edit moves all later ones by the same amount.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C, packed(2))]
pub struct Span {
    offset: u32,
    file: u16,
}

impl Span {
    /// For what came from the terminal or from a format.
    pub const NONE: Self = Self { offset: 0, file: u16::MAX };

    #[inline]
    pub fn new(file: FileId, offset: u32) -> Self {
        Self { offset, file: file.0 }
    }

    #[inline]
    pub fn file(self) -> Option<FileId> {
        (self.file != u16::MAX).then_some(FileId(self.file))
    }

    #[inline]
    pub fn offset(self) -> u32 {
        self.offset
    }

    /// This span, unless it is [`Span::NONE`].
    #[inline]
    pub fn or(self, other: Self) -> Self {
        if self.file().is_some() { self } else { other }
    }
}

impl Default for Span {
    fn default() -> Self {
        Self::NONE
    }
}

impl Persist for Span {
    #[inline]
    fn write(&self, out: &mut Encoder) {
        out.put(&(self.offset, self.file));
    }

    #[inline]
    fn read(input: &mut Decoder) -> Result<Span, Damaged> {
        Ok(Span { offset: input.get()?, file: input.get()? })
    }
}
