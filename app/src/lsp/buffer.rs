//! A text that the editor has open.

use std::{
    mem, ops,
    path::{Path, PathBuf},
    sync::Arc,
};

use quoin_project::{read_file, text};

use super::{
    balance::Balance,
    position::{Encoding, Position, Range},
};

/// In a longer stretch, the document does better to find out for itself what has stayed.
const ONE_CHANGE_BYTES: usize = 512;

/// Offsets count the bytes of [`Self::text`].
pub(super) struct OpenBuffer {
    /// As the editor spells it.
    pub uri: String,
    pub path: PathBuf,
    pub version: i64,
    text: String,
    /// The first is 0. A text that ends with a line's end has an empty last line.
    line_starts: Vec<usize>,
    encoding: Encoding,
    /// The editor has decoded the file as Latin-1, and will save it so.
    is_latin1: bool,
    balance: Balance,
    /// How many bytes at the start and at the end have stayed since the text was last [taken](Self::take_change), and
    /// how long it was then.
    kept: [usize; 2],
    length_when_taken: usize,
}

impl OpenBuffer {
    pub fn new(uri: String, path: PathBuf, version: i64, text: &str, encoding: Encoding) -> OpenBuffer {
        let is_latin1: bool = !text.is_ascii() && is_latin1_file(&path);
        let (line_starts, balance): (Vec<usize>, Balance) = (vec![0], Balance::default());
        let mut buffer: OpenBuffer = OpenBuffer {
            uri,
            path,
            version,
            text: String::new(),
            line_starts,
            encoding,
            is_latin1,
            balance,
            kept: [0; 2],
            length_when_taken: 0,
        };
        buffer.replace(0..0, text);
        buffer
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// What is open in the whole text.
    pub fn balance(&self) -> Balance {
        self.balance
    }

    /// Makes a change of the editor's, and returns the offset of its end. Without a range it is the whole text.
    pub fn change(&mut self, range: Option<Range>, new_text: &str) -> Result<usize, String> {
        let bytes: ops::Range<usize> = match range {
            None => 0..self.text.len(),
            Some(Range { start, end }) if start > end => return Err("a range ends before it starts".into()),
            // Some editors give a far line for the end of the text.
            Some(Range { start, end }) => self.offset(start)?..self.offset(end).unwrap_or(self.text.len()),
        };
        let end: usize = bytes.start + new_text.len();
        self.replace(bytes, new_text);
        Ok(end)
    }

    /// Only the lines that it touches are read again.
    fn replace(&mut self, bytes: ops::Range<usize>, new_text: &str) {
        // The line before counts too, since an LF may come to stand after its CR.
        let (first, last): (usize, usize) = (self.line_of(bytes.start).saturating_sub(1), self.line_of(bytes.end));
        let (from, next): (usize, Option<usize>) = (self.line_starts[first], self.line_starts.get(last + 1).copied());
        let shifted = |offset: usize| offset + new_text.len() - bytes.len();
        let old_end: usize = next.unwrap_or(self.text.len());
        let old_balance: Balance = Balance::of(&self.text[from..old_end]);
        self.kept = [self.kept[0].min(bytes.start), self.kept[1].min(self.text.len() - bytes.end)];
        self.text.replace_range(bytes.clone(), new_text);
        let lines: &str = &self.text[from..shifted(old_end)];
        self.balance = self.balance.exchanged(old_balance, Balance::of(lines));
        let ends = memchr::memchr2_iter(b'\n', b'\r', lines.as_bytes());
        let starts = ends.filter(|&end: &usize| !lines[end..].starts_with("\r\n")).map(|end: usize| from + end + 1);
        let kept: usize = self.line_starts.len().min(last + 2);
        self.line_starts[kept..].iter_mut().for_each(|start: &mut usize| *start = shifted(*start));
        self.line_starts.splice(first + 1..kept, starts);
    }

    /// A column beyond its line's end is that end, and one within a character is its start.
    pub fn offset(&self, Position { line, character }: Position) -> Result<usize, String> {
        let Some(&start) = self.line_starts.get(line as usize) else {
            // Editors that end every line count one more than a text without a last line end has.
            let is_end: bool = line as usize == self.line_starts.len();
            return is_end.then_some(self.text.len()).ok_or_else(|| format!("{} has no line {line}", self.uri));
        };
        let mut columns: u32 = 0;
        let is_before = |next: &char| {
            columns += self.encoding.width(*next);
            columns <= character && !matches!(next, '\n' | '\r')
        };
        Ok(start + self.text[start..].chars().take_while(is_before).map(char::len_utf8).sum::<usize>())
    }

    /// An offset beyond the text is its end, and one within a character is its start.
    pub fn position(&self, offset: usize) -> Position {
        let (line, before): (usize, &str) = self.line_before(offset);
        Position { line: line as u32, character: before.chars().map(|it: char| self.encoding.width(it)).sum() }
    }

    pub fn range(&self, bytes: ops::Range<usize>) -> Range {
        Range { start: self.position(bytes.start), end: self.position(bytes.end) }
    }

    /// The line of an offset, from 0, and what stands on it before the offset.
    pub fn line_before(&self, offset: usize) -> (usize, &str) {
        let offset: usize = self.text.floor_char_boundary(offset);
        let line: usize = self.line_of(offset);
        (line, &self.text[self.line_starts[line]..offset])
    }

    fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start: &usize| start <= offset) - 1
    }

    /// What the file would hold if it were saved now.
    pub fn saved_bytes(&self) -> Arc<[u8]> {
        self.as_latin1().map_or_else(|| self.text.as_bytes().into(), Arc::from)
    }

    /// The bytes of the text at the last call that have been replaced since. `None` if changes may be far apart, or
    /// the saved bytes are not those of the text.
    pub fn take_change(&mut self) -> Option<ops::Range<usize>> {
        let [start, end]: [usize; 2] = mem::replace(&mut self.kept, [usize::MAX; 2]);
        let replaced: ops::Range<usize> =
            start..mem::replace(&mut self.length_when_taken, self.text.len()).checked_sub(end)?;
        (!self.is_latin1 && replaced.len() <= ONE_CHANGE_BYTES).then_some(replaced)
    }

    /// `None` unless the file is in Latin-1, and the text can be saved so.
    pub fn as_latin1(&self) -> Option<Vec<u8>> {
        self.is_latin1.then(|| self.text.chars().map(|it: char| u8::try_from(it).ok()).collect())?
    }
}

fn is_latin1_file(path: &Path) -> bool {
    let has_only_stray_bytes = |bytes: &[u8]| !bytes.is_ascii() && bytes.utf8_chunks().all(|it| it.valid().is_ascii());
    read_file(path).is_ok_and(|bytes: Arc<[u8]>| has_only_stray_bytes(&text::decoded(bytes)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn buffer(text: &str, encoding: Encoding) -> OpenBuffer {
        OpenBuffer::new("file:///a.tex".into(), PathBuf::new(), 1, text, encoding)
    }

    #[test]
    fn columns_count_the_units_that_were_agreed_on() {
        for (encoding, character) in [(Encoding::Utf8, 7), (Encoding::Utf16, 4), (Encoding::Utf32, 3)] {
            let (buffer, position) = (buffer("x\r\naé😀b\r\n", encoding), Position { line: 1, character });
            assert_eq!((buffer.offset(position), buffer.position(10)), (Ok(10), position));
            assert_eq!(buffer.offset(Position { line: 1, character: 99 }), Ok(11));
            assert!(buffer.offset(Position { line: 4, character: 0 }).is_err());
        }
    }

    #[test]
    fn changes_since_the_text_was_taken_are_one_replacement() {
        let mut buffer = buffer(&"0123456789".repeat(100), Encoding::Utf16);
        assert_eq!([buffer.take_change(), buffer.take_change()], [Some(0..0), None]);
        buffer.replace(5..7, "abc");
        buffer.replace(2..3, "");
        assert_eq!(buffer.take_change(), Some(2..7));
        buffer.replace(900..900, "a");
        buffer.replace(1..1, "a");
        assert_eq!(buffer.take_change(), None);
    }

    #[test]
    fn every_replacement_leaves_the_lines_and_the_balance_of_a_fresh_buffer() {
        let text = "a{\r\n\r$b\n\n%}\r";
        for (start, end) in (0..=text.len()).flat_map(|end| (0..=end).map(move |start| (start, end))) {
            for new_text in ["", "\n", "\r", "x", "\\", "%", "}\r\n{\r", "\n$"] {
                let mut edited = buffer(text, Encoding::Utf16);
                edited.replace(start..end, new_text);
                let fresh = buffer(&edited.text, Encoding::Utf16);
                assert_eq!(
                    (edited.line_starts, edited.balance),
                    (fresh.line_starts, fresh.balance),
                    "{:?}",
                    fresh.text
                );
            }
        }
    }
}
