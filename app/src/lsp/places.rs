//! Between the editor's buffers and the texts that a run read, which may be some keys older.

use std::{borrow::Cow, ops};

use quoin_boxes::FileId;
use quoin_live::{Place, Source, Sources};
use quoin_project::is_same_file;

use super::{
    buffer::OpenBuffer,
    position::{Encoding, Location, Position, Range},
    uri,
};

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// A buffer beside the text that a run read for it. They are taken to differ in one stretch.
pub(super) struct Correspondence<'a> {
    buffer: &'a OpenBuffer,
    is_latin1: bool,
    /// The length of the buffer's byte-order mark, which the source lacks.
    mark: usize,
    /// The stretch that differs, in the source and in the buffer's bytes as the engine would read them.
    old: ops::Range<usize>,
    new: ops::Range<usize>,
}

impl<'a> Correspondence<'a> {
    pub fn new(buffer: &'a OpenBuffer, source: &Source) -> Correspondence<'a> {
        let text: &str = buffer.text().strip_prefix(BYTE_ORDER_MARK).unwrap_or(buffer.text());
        let latin1: Option<Vec<u8>> = buffer.as_latin1();
        let (is_latin1, mark): (bool, usize) = (latin1.is_some(), buffer.text().len() - text.len());
        let (old, new): (&[u8], Cow<[u8]>) = (&source.bytes, latin1.map_or(text.as_bytes().into(), Cow::from));
        let start: usize = if *old == *new { old.len() } else { common(old.iter(), new.iter()) };
        let end: usize = common(old[start..].iter().rev(), new[start..].iter().rev());
        Correspondence { buffer, is_latin1, mark, old: start..old.len() - end, new: start..new.len() - end }
    }

    /// The source's offset for one of the buffer. Within what has been typed since, it is where that begins.
    pub fn in_source(&self, offset: usize) -> usize {
        let text: &str = self.buffer.text();
        let offset: usize = match self.is_latin1 {
            true => text[..text.floor_char_boundary(offset)].chars().count(),
            false => offset.saturating_sub(self.mark),
        };
        if offset >= self.new.end { offset - self.new.end + self.old.end } else { offset.min(self.new.start) }
    }

    /// The buffer's range for bytes of the source. What has been replaced since stands for its replacement.
    pub fn in_buffer(&self, bytes: ops::Range<usize>) -> Range {
        let after = |offset: usize| offset.saturating_sub(self.old.end) + self.new.end;
        let start: usize =
            if bytes.start >= self.old.end { after(bytes.start) } else { bytes.start.min(self.old.start) };
        let end: usize = if bytes.end <= self.old.start { bytes.end.max(start) } else { after(bytes.end) };
        let in_text = |offset: usize| match self.is_latin1 {
            true => self.buffer.text().chars().take(offset).map(char::len_utf8).sum(),
            false => offset + self.mark,
        };
        self.buffer.range(in_text(start)..in_text(end))
    }

    /// Whether these bytes of the source are still in the buffer as they were.
    pub fn keeps(&self, bytes: &ops::Range<usize>) -> bool {
        bytes.end <= self.old.start || bytes.start >= self.old.end
    }
}

fn common<'a>(one: impl Iterator<Item = &'a u8>, other: impl Iterator<Item = &'a u8>) -> usize {
    one.zip(other).take_while(|(one, other)| one == other).count()
}

/// The sources of a run, as the editor sees them now.
#[derive(Clone, Copy)]
pub(super) struct Places<'a> {
    pub sources: &'a Sources,
    pub buffers: &'a [OpenBuffer],
    pub encoding: Encoding,
}

impl<'a> Places<'a> {
    /// The source that was read for a buffer.
    pub fn file_of(&self, buffer: &OpenBuffer) -> Option<FileId> {
        let is_it = |source: &Source| source.path.as_deref() == Some(&buffer.path);
        let by_name: Option<FileId> = self.sources.iter().find(|(_, source)| is_it(source)).map(|(id, _)| id);
        // Following the links of every package takes milliseconds, and the engine never reads a database.
        let may_be_linked: bool = buffer.path.extension().is_none_or(|ending| ending != "bib");
        by_name.or_else(|| may_be_linked.then(|| self.sources.id_of(&buffer.path))?)
    }

    /// The source and the offset in it for an offset of a buffer.
    pub fn in_source(&self, buffer: &OpenBuffer, offset: usize) -> Option<(FileId, usize)> {
        let file: FileId = self.file_of(buffer)?;
        Some((file, Correspondence::new(buffer, self.sources.get(file)?).in_source(offset)))
    }

    /// The buffer that is open for a source.
    pub fn buffer_of(&self, file: FileId) -> Option<&'a OpenBuffer> {
        let path: &std::path::Path = self.sources.get(file)?.path.as_deref()?;
        let by_name: Option<&OpenBuffer> = self.buffers.iter().find(|it: &&OpenBuffer| it.path == path);
        by_name.or_else(|| self.buffers.iter().find(|it: &&OpenBuffer| is_same_file(&it.path, path)))
    }

    /// Where bytes of a source are now. `None` for a source that is no file.
    pub fn location(&self, file: FileId, bytes: ops::Range<usize>) -> Option<Location> {
        let source: &Source = self.sources.get(file)?;
        if let Some(buffer) = self.buffer_of(file) {
            let range: Range = Correspondence::new(buffer, source).in_buffer(bytes);
            return Some(Location { uri: buffer.uri.clone(), range });
        }
        let range: Range = range_in_source(self.sources, file, bytes, self.encoding)?;
        Some(Location { uri: uri::from_path(source.path.as_ref()?), range })
    }

    /// As [`Self::location`], for bytes that are to be replaced. `None` if the user has changed them since the run.
    pub fn location_to_edit(&self, file: FileId, bytes: ops::Range<usize>) -> Option<Location> {
        let source: &Source = self.sources.get(file)?;
        let is_kept = |buffer: &OpenBuffer| Correspondence::new(buffer, source).keeps(&bytes);
        self.buffer_of(file).is_none_or(is_kept).then(|| self.location(file, bytes.clone()))?
    }
}

/// In the text as the run read it.
pub(super) fn range_in_source(
    sources: &Sources,
    file: FileId,
    bytes: ops::Range<usize>,
    encoding: Encoding,
) -> Option<Range> {
    let source: &Source = sources.get(file)?;
    let position = |at: usize| -> Option<Position> {
        sources.place_of_byte(file, at).map(|place: Place| encoding.position_of(place, source))
    };
    Some(Range { start: position(bytes.start)?, end: position(bytes.end)? })
}
