//! Changes to the source, and the parts of it that are to blame.

use std::ops::Range;

use quoin_boxes::{FileId, Remedy};

use crate::SourceMap;

/// One change to a text as the engine read it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Edit {
    pub file: FileId,
    /// Those that go.
    pub bytes: Range<usize>,
    /// What comes in their place.
    pub text: String,
}

/// A remedy as edits to the source. Unlike a [`Remedy`], it can delete. Until it has been tried it is a *candidate*.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cure {
    /// What to do, in a sentence.
    pub advice: String,
    /// What the user may want to copy, such as `\noindent`.
    pub text: String,
    /// They do not overlap. Those at one place go in in this order.
    pub edits: Vec<Edit>,
}

/// Something to light when a problem is shown.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Culprit {
    /// Its bytes in a source.
    pub source: Option<(FileId, Range<usize>)>,
    /// The path of a box on the problem's page, and a range of that box's children.
    pub nodes: Option<(Vec<u32>, Range<usize>)>,
}

impl Edit {
    /// Puts a text in place of those bytes.
    pub fn replace(file: FileId, bytes: Range<usize>, text: impl Into<String>) -> Edit {
        Edit { file, bytes, text: text.into() }
    }

    /// Puts a text in before a byte.
    pub fn insert(file: FileId, at: usize, text: impl Into<String>) -> Edit {
        Edit::replace(file, at..at, text)
    }

    /// A text after those of `edits` that are for its file. `None` if they overlap, or lie outside it.
    pub fn apply(edits: &[Edit], file: FileId, text: &[u8]) -> Option<Vec<u8>> {
        let mut edits: Vec<&Edit> = edits.iter().filter(|edit: &&Edit| edit.file == file).collect();
        edits.sort_by_key(|edit: &&Edit| (edit.bytes.start, edit.bytes.end));
        let (mut edited, mut from): (Vec<u8>, usize) = (Vec::with_capacity(text.len()), 0);
        for edit in edits {
            edited.extend(text.get(from..edit.bytes.start)?);
            edited.extend(edit.text.as_bytes());
            from = edit.bytes.end;
        }
        edited.extend(text.get(from..)?);
        Some(edited)
    }
}

impl Cure {
    /// In a candidate's edits, `\n` stands for the file's own line end.
    pub fn new(advice: impl Into<String>, text: impl Into<String>, edits: Vec<Edit>) -> Cure {
        Cure { advice: advice.into(), text: text.into(), edits }
    }

    /// The same change. It has no edits if the remedy's place is not in a file of the user's.
    pub fn of_remedy(remedy: &Remedy, sources: &dyn SourceMap) -> Cure {
        let edits = remedy.insertions.iter().map(|(span, text)| {
            let (file, at): (FileId, u32) = sources.offset(*span)?;
            sources.text(file).filter(|&source| crate::place::is_users(source))?;
            Some(Edit::insert(file, at as usize, text))
        });
        Cure::new(&remedy.advice, &remedy.text, edits.collect::<Option<Vec<Edit>>>().unwrap_or_default())
    }

    /// A candidate with its edits in order, those at one place joined, and each file's own line ends. `None` if it
    /// changes nothing, or a file that is not the user's.
    pub fn fitted_to(mut self, sources: &dyn SourceMap) -> Option<Cure> {
        for edit in &mut self.edits {
            let text: &[u8] = sources.text(edit.file).filter(|&source| crate::place::is_users(source))?.bytes;
            edit.text = edit.text.replace("\r\n", "\n").replace('\n', line_ending(text, edit.bytes.start));
        }
        self.edits.sort_by_key(|edit: &Edit| (edit.file, edit.bytes.start, edit.bytes.end));
        self.edits.dedup_by(|next: &mut Edit, last: &mut Edit| {
            let is_adjacent: bool = next.file == last.file && next.bytes.start == last.bytes.end;
            if is_adjacent {
                last.bytes.end = next.bytes.end;
                last.text += &next.text;
            }
            is_adjacent
        });
        // Text that was copied from a file that is not in UTF-8 would be damaged.
        let is_whole: bool = self.edits.iter().all(|edit: &Edit| !edit.text.contains(char::REPLACEMENT_CHARACTER));
        (!self.edits.is_empty() && is_whole).then_some(self)
    }
}

/// That of the line that holds a byte, or else of the line before.
fn line_ending(text: &[u8], at: usize) -> &'static str {
    let own: usize = crate::syntax::line_end(text, at);
    let end: usize = if own < text.len() { own } else { crate::syntax::line_start(text, at).saturating_sub(1) };
    match (text.get(end), end.checked_sub(1).map(|before: usize| text[before]), text.get(end + 1)) {
        (Some(b'\r'), _, Some(b'\n')) | (Some(b'\n'), Some(b'\r'), _) => "\r\n",
        (Some(b'\r'), ..) => "\r",
        _ => "\n",
    }
}

impl Culprit {
    /// Either part may be unknown.
    pub fn new(source: Option<(FileId, Range<usize>)>, nodes: Option<(Vec<u32>, Range<usize>)>) -> Culprit {
        Culprit { source, nodes }
    }

    /// One that is not on the page.
    pub fn in_source(file: FileId, bytes: Range<usize>) -> Culprit {
        Culprit::new(Some((file, bytes)), None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edits_are_made_in_the_order_of_the_text() {
        let (file, other) = (FileId(0), FileId(1));
        let edits = [Edit::replace(file, 2..4, "X"), Edit::insert(other, 0, "no"), Edit::insert(file, 2, "<")];
        assert_eq!(Edit::apply(&edits, file, b"abcde").unwrap(), b"ab<Xe");
        assert_eq!(Edit::apply(&[Edit::replace(file, 0..3, ""), Edit::insert(file, 1, "")], file, b"abcde"), None);
    }

    #[test]
    fn a_new_line_ends_as_its_neighbour_does() {
        let endings = [(&b"a\r\nb"[..], 0), (b"a\r\nb", 4), (b"a\rb\n", 1), (b"a\rb\n", 2), (b"", 0)];
        assert_eq!(endings.map(|(text, at)| line_ending(text, at)), ["\r\n", "\r\n", "\r", "\n", "\n"]);
    }
}
