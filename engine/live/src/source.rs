//! The texts that a run read, and places in them.

use std::{
    ops::Range,
    path::{Path, PathBuf},
    sync::{Arc, OnceLock},
};

use quoin_advice::{SourceMap, SourceText};
use quoin_boxes::{FileId, Span};
use quoin_persist::Persist;
use quoin_project::{LoadedFile, is_same_file, name_key, text};
use quoin_tex::Numbering;

use crate::characters::{self, CharacterIndex};

/// A file as it was when it was read.
#[derive(Debug, Persist)]
pub struct Source {
    /// Relative to the root file's folder where it lies below that, as in `parts/one.tex`.
    pub name: String,
    /// Absolute. `None` for a bundled file, and for one that the document wrote.
    pub path: Option<PathBuf>,
    /// Without a byte-order mark, and in UTF-8 if the file is in UTF-16.
    pub bytes: Arc<[u8]>,
    /// Leads from the offset of a span to a position in `bytes`.
    pub(crate) numbering: Numbering,
    #[persist(skip)]
    line_starts: OnceLock<Vec<u32>>,
    /// Made when a place far into a line is first asked for.
    #[persist(skip)]
    characters: OnceLock<CharacterIndex>,
}

/// A place in a source. Lines and columns count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Place {
    pub file: FileId,
    pub line: usize,
    pub column: usize,
}

impl Source {
    pub(crate) fn new(name: String, path: Option<PathBuf>, bytes: Arc<[u8]>) -> Source {
        let numbering: Numbering = Numbering::new(bytes.len());
        Source { name, path, numbering, bytes, line_starts: OnceLock::new(), characters: OnceLock::new() }
    }

    pub(crate) fn revised(&self, bytes: Arc<[u8]>, numbering: Numbering) -> Source {
        Source { numbering, ..Source::new(self.name.clone(), self.path.clone(), bytes) }
    }

    /// `id` is this source's own.
    pub(crate) fn span(&self, id: FileId, position: usize) -> Span {
        Span::new(id, self.numbering.number(position))
    }

    /// As TeX counts, to whom the end of the file is one more line.
    pub(crate) fn line_starting_at(&self, position: usize) -> usize {
        1 + self.line_starts().partition_point(|&start| (start as usize) < position)
    }

    /// Whether a file with these contents would be read as this text.
    pub fn is_text_of(&self, contents: Vec<u8>) -> bool {
        *self.bytes == *contents || self.bytes == text::decoded(contents.into())
    }

    /// The text of a line, counted from 1, without its end.
    pub fn line(&self, number: usize) -> Option<&[u8]> {
        let start: usize = *self.line_starts().get(number.checked_sub(1)?)? as usize;
        let next: usize = self.line_starts().get(number).map_or(self.bytes.len(), |&next: &u32| next as usize);
        let line: &[u8] = &self.bytes[start..next];
        let line: &[u8] = line.strip_suffix(b"\n").unwrap_or(line);
        Some(line.strip_suffix(b"\r").unwrap_or(line))
    }

    /// As for TeX Live, a line ends with LF, CR or both. No line starts at the end of the file.
    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let ends = memchr::memchr2_iter(b'\n', b'\r', &self.bytes);
            let starts = ends.filter(|&end| !self.bytes[end..].starts_with(b"\r\n")).map(|end| end + 1);
            let starts = starts.filter(|&start| start < self.bytes.len()).map_while(|start| start.try_into().ok());
            std::iter::once(0).chain(starts).collect()
        })
    }

    /// The bytes of a line without its end, or of the nearest line if there is no such line.
    pub(crate) fn line_range(&self, number: usize) -> Range<usize> {
        let number = number.clamp(1, self.line_starts().len());
        let start = self.line_starts()[number - 1] as usize;
        start..start + self.line(number).map_or(0, <[u8]>::len)
    }

    /// The byte at a line and a column of a [`Place`]. A column past the end of its line gives that end.
    pub fn offset_of(&self, line: usize, column: usize) -> usize {
        let (range, before): (Range<usize>, usize) = (self.line_range(line), column.saturating_sub(1));
        if before.min(range.len()) <= CharacterIndex::STRIDE {
            return range.start + characters::length_of(&self.bytes[range], before);
        }
        let number: usize = self.characters().count_before(&self.bytes, range.start).saturating_add(before);
        self.characters().offset_of(&self.bytes, number).min(range.end)
    }

    pub(crate) fn line_and_column(&self, offset: u32) -> (usize, usize) {
        let line: usize = self.line_starts().partition_point(|&start| start <= offset);
        let Range { start, end } = self.line_range(line);
        let end: usize = end.min(offset as usize);
        if end - start <= CharacterIndex::STRIDE {
            return (line, characters::count(&self.bytes[start..end]) + 1);
        }
        let [first, last]: [usize; 2] = [start, end].map(|at: usize| self.characters().count_before(&self.bytes, at));
        (line, last - first + 1)
    }

    fn characters(&self) -> &CharacterIndex {
        self.characters.get_or_init(|| CharacterIndex::of(&self.bytes))
    }
}

/// The sources of one run.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    by_id: Vec<Option<Arc<Source>>>,
    /// That in which they were first read.
    order: Vec<FileId>,
}

impl Sources {
    /// `None` if the run did not read it.
    pub fn get(&self, id: FileId) -> Option<&Source> {
        self.by_id.get(usize::from(id.0))?.as_deref()
    }

    /// In the order in which they were first read.
    pub fn iter(&self) -> impl Iterator<Item = (FileId, &Source)> {
        self.order.iter().filter_map(|&id| Some((id, self.get(id)?)))
    }

    /// `None` for what came from a format.
    pub fn place(&self, span: Span) -> Option<Place> {
        let (file, offset) = self.offset(span)?;
        let (line, column) = self.get(file)?.line_and_column(offset);
        Some(Place { file, line, column })
    }

    /// The place of a byte, such as one that an [`Edit`](crate::Edit) names. The end of a text is a place too.
    pub fn place_of_byte(&self, file: FileId, at: usize) -> Option<Place> {
        let source: &Source = self.get(file)?;
        let (line, column): (usize, usize) = source.line_and_column(at.try_into().ok()?);
        let is_after_last_line: bool = at > source.line_range(line).end;
        Some(if is_after_last_line { Place { file, line: line + 1, column: 1 } } else { Place { file, line, column } })
    }

    pub(crate) fn line_starting_at(&self, start: Span) -> Option<usize> {
        let (id, position) = self.offset(start)?;
        Some(self.get(id)?.line_starting_at(position as usize))
    }

    /// The source that was read from this file, by whatever path. This may look at the disk.
    pub fn id_of(&self, path: &Path) -> Option<FileId> {
        let is_it = |source: &Source| source.path.as_deref().is_some_and(|own| is_same_file(own, path));
        // Following the links of hundreds of packages takes milliseconds.
        let is_namesake = |source: &Source| source.path.as_deref().and_then(Path::file_name) == path.file_name();
        let namesake = self.iter().find(|(_, source)| is_namesake(source) && is_it(source));
        namesake.or_else(|| self.iter().find(|(_, source)| is_it(source))).map(|(id, _)| id)
    }

    /// The text that the run read for a file, which may be an editor's and not the disk's.
    pub fn text_of(&self, path: &Path) -> Option<Arc<[u8]>> {
        let is_it = |own: &Path| own.file_name() == path.file_name() && is_same_file(own, path);
        self.iter()
            .find(|(_, source)| source.path.as_deref().is_some_and(is_it))
            .map(|(_, source)| source.bytes.clone())
    }

    /// For a host of one's own, which gives the engine these bytes under the id that is returned.
    pub fn add_file(&mut self, path: PathBuf, bytes: Arc<[u8]>) -> FileId {
        self.add(Source::new(path.display().to_string(), Some(path), bytes))
    }

    /// That of a file which a tool has read. It is added if need be.
    pub(crate) fn id_for(&mut self, file: &LoadedFile) -> FileId {
        let name: String = name_key(&file.name).to_string_lossy().into_owned();
        let known: Option<FileId> = self.iter().find(|(_, source)| source.name == name).map(|(id, _)| id);
        known.unwrap_or_else(|| self.add(Source::new(name, file.path.clone(), file.bytes.clone())))
    }

    /// Once the numbers run out, further files get the one that stands for no file.
    pub(crate) fn add(&mut self, source: Source) -> FileId {
        let id = u16::try_from(self.by_id.len()).unwrap_or(u16::MAX);
        if id < u16::MAX {
            self.insert(FileId(id), &Arc::new(source));
        }
        FileId(id)
    }

    pub(crate) fn insert(&mut self, id: FileId, source: &Arc<Source>) {
        let index = usize::from(id.0);
        self.by_id.resize(self.by_id.len().max(index + 1), None);
        if self.by_id[index].replace(source.clone()).is_none() {
            self.order.push(id);
        }
    }
}

impl SourceMap for Sources {
    fn files(&self) -> &[FileId] {
        &self.order
    }

    fn text(&self, file: FileId) -> Option<SourceText<'_>> {
        self.get(file).map(|it| SourceText { name: &it.name, is_on_disk: it.path.is_some(), bytes: &it.bytes })
    }

    fn offset(&self, span: Span) -> Option<(FileId, u32)> {
        Some((span.file()?, self.get(span.file()?)?.numbering.position(span.offset())? as u32))
    }

    fn span(&self, file: FileId, offset: usize) -> Span {
        self.get(file).map_or(Span::NONE, |source| source.span(file, offset))
    }

    fn line(&self, span: Span) -> Option<(usize, &[u8])> {
        let place: Place = self.place(span)?;
        Some((place.line, self.get(place.file)?.line(place.line)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn source(bytes: &[u8]) -> Source {
        Source::new(String::new(), None, bytes.into())
    }

    #[test]
    fn every_kind_of_line_end_counts_once() {
        let source = source(b"a\nb\r\nc\rd\n");
        let lines: Vec<_> = (0..6).map(|number| source.line(number)).collect();
        assert_eq!(lines, [None, Some(&b"a"[..]), Some(b"b"), Some(b"c"), Some(b"d"), None]);
        assert_eq!(source.line_and_column(7), (4, 1));
    }

    #[test]
    fn columns_count_characters() {
        assert_eq!([3, 99].map(|column| source("a\nné\\x\n".as_bytes()).offset_of(2, column)), [5, 7]);
        assert_eq!(source("né\\x".as_bytes()).line_and_column(3), (1, 3));
        assert_eq!(source(b"n\xe9\\x").line_and_column(2), (1, 3));
    }

    #[test]
    fn the_end_of_the_file_is_on_its_last_line() {
        assert_eq!(source(b"a\nbc\n").line_and_column(5), (2, 3));
        assert_eq!(source(b"").line_and_column(0), (1, 1));
    }

    #[test]
    fn a_column_far_into_a_line_is_what_counting_from_its_start_gives() {
        let line = ["aé€𝔸 ".as_bytes(), b"\xe9\x80\x80\x80\x80\x80\xf0\x9f"].concat().repeat(150);
        let source = source(&["é\n".as_bytes(), &line, b"\r\nnext"].concat());
        for at in 0..=line.len() {
            assert_eq!(source.line_and_column(3 + at as u32), (2, characters::count(&line[..at]) + 1));
            assert_eq!(source.offset_of(2, at + 1), 3 + characters::length_of(&line, at));
        }
    }
}
