//! The texts that a run read, as advice sees them.

use quoin_boxes::{FileId, Span};

/// One of the texts.
#[derive(Clone, Copy, Debug)]
pub struct SourceText<'a> {
    /// Relative to the root file's folder where it lies below that, and else absolute.
    pub name: &'a str,
    /// False for a bundled file, and for one that the document wrote.
    pub is_on_disk: bool,
    /// As the engine read them.
    pub bytes: &'a [u8],
}

/// Leads from spans to the texts and back. Only the host knows how: a span keeps its number while its text is edited.
pub trait SourceMap {
    /// In the order in which they were first read.
    fn files(&self) -> &[FileId];

    /// `None` if the run did not read it.
    fn text(&self, file: FileId) -> Option<SourceText<'_>>;

    /// Where a span lies in the bytes of its text.
    fn offset(&self, span: Span) -> Option<(FileId, u32)>;

    /// The reverse of [`SourceMap::offset`].
    fn span(&self, file: FileId, offset: usize) -> Span;

    /// The number and the bytes of the line that a span is on.
    fn line(&self, span: Span) -> Option<(usize, &[u8])>;
}
