//! What a save has changed in a file.

use imara_diff::{Algorithm, Diff, InternedInput, Token};
use quoin_tex::Replacement;

/// A changed stretch up to this long is taken as one change, without looking for what has stayed inside it.
const ONE_CHANGE_BYTES: usize = 512;
const BLOCK_BYTES: usize = 1024;

/// In order, and apart.
pub(super) fn changes(old: &[u8], new: &[u8]) -> Vec<Replacement> {
    let (start, old, new) = trimmed(old, new);
    if old.len().min(new.len()) <= ONE_CHANGE_BYTES {
        return Vec::from_iter(
            (old != new).then(|| Replacement { old: start..start + old.len(), new_length: new.len() }),
        );
    }
    let lines = InternedInput::new(old, new);
    let starts = |tokens: &[Token]| -> Vec<usize> {
        let ends = tokens.iter().scan(0, |end, &token| {
            *end += lines.interner[token].len();
            Some(*end)
        });
        std::iter::once(0).chain(ends).collect()
    };
    let (old_starts, new_starts) = (starts(&lines.before), starts(&lines.after));
    let replacement = |hunk: imara_diff::Hunk| {
        let from = old_starts[hunk.before.start as usize];
        let gone = &old[from..old_starts[hunk.before.end as usize]];
        let come = &new[new_starts[hunk.after.start as usize]..new_starts[hunk.after.end as usize]];
        let (same, gone, come) = trimmed(gone, come);
        Replacement { old: start + from + same..start + from + same + gone.len(), new_length: come.len() }
    };
    Diff::compute(Algorithm::Histogram, &lines).hunks().map(replacement).collect()
}

/// The length of the common start, and each text without that and the common end.
fn trimmed<'a>(old: &'a [u8], new: &'a [u8]) -> (usize, &'a [u8], &'a [u8]) {
    let blocks = same(old.chunks_exact(BLOCK_BYTES), new.chunks_exact(BLOCK_BYTES)) * BLOCK_BYTES;
    let start = blocks + same(&old[blocks..], &new[blocks..]);
    let (old, new) = (&old[start..], &new[start..]);
    let blocks = same(old.rchunks_exact(BLOCK_BYTES), new.rchunks_exact(BLOCK_BYTES)) * BLOCK_BYTES;
    let end = blocks + same(old.iter().rev().skip(blocks), new.iter().rev().skip(blocks));
    (start, &old[..old.len() - end], &new[..new.len() - end])
}

fn same<T: PartialEq>(one: impl IntoIterator<Item = T>, other: impl IntoIterator<Item = T>) -> usize {
    one.into_iter().zip(other).take_while(|(one, other)| one == other).count()
}

/// The changes to one file, for moving old positions along.
pub(super) struct FileEdit(Vec<Shift>);

struct Shift {
    change: Replacement,
    /// What this change and all before it have added.
    bytes: isize,
    lines: isize,
}

impl FileEdit {
    pub fn new(changes: Vec<Replacement>, old: &[u8], new: &[u8]) -> FileEdit {
        let (mut bytes, mut lines) = (0, 0);
        let shifts = changes.into_iter().map(|change| {
            let start = change.old.start.saturating_add_signed(bytes);
            bytes += change.new_length as isize - change.old.len() as isize;
            lines += line_ends(new, start, change.new_length) - line_ends(old, change.old.start, change.old.len());
            Shift { change, bytes, lines }
        });
        FileEdit(shifts.collect())
    }

    /// Where the first change begins, in the old text and in the new.
    pub fn start(&self) -> Option<usize> {
        self.0.first().map(|shift: &Shift| shift.change.old.start)
    }

    /// Whether any change is among these bytes, or just before the first.
    pub fn touches(&self, bytes: &std::ops::Range<usize>) -> bool {
        let next = self.0.get(self.0.partition_point(|shift| shift.change.old.end < bytes.start));
        next.is_some_and(|shift| shift.change.old.start < bytes.end)
    }

    /// The new position of a byte that has stayed.
    pub fn moved(&self, position: usize) -> usize {
        position.saturating_add_signed(self.before(position).map_or(0, |shift| shift.bytes))
    }

    pub fn renumbers_line_at(&self, position: usize) -> bool {
        self.touches(&(position..position + 1)) || self.before(position).is_some_and(|shift| shift.lines != 0)
    }

    fn before(&self, position: usize) -> Option<&Shift> {
        self.0[..self.0.partition_point(|shift| shift.change.old.end <= position)].last()
    }
}

/// Counts the byte before too, since whether a CR ends a line depends on what follows it.
fn line_ends(text: &[u8], start: usize, length: usize) -> isize {
    let from = start.saturating_sub(1);
    let ends = memchr::memchr2_iter(b'\n', b'\r', &text[from..start + length]);
    ends.filter(|&at| !text[from + at..].starts_with(b"\r\n")).count() as isize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distant_changes_are_kept_apart() {
        let old: String = (0..2000).map(|number| format!("line {number}\n")).collect();
        let new = old.replace("line 3\n", "line 3x\nmore\n").replace("line 1990\n", "");
        let found = changes(old.as_bytes(), new.as_bytes());
        let lengths: Vec<_> = found.iter().map(|change| (change.old.len(), change.new_length)).collect();
        assert_eq!(lengths, [(0, 6), (10, 0)]);

        let edit = FileEdit::new(found, old.as_bytes(), new.as_bytes());
        let [early, middle, late] = ["line 2\n", "line 700\n", "line 1995\n"].map(|line| old.find(line).unwrap());
        assert_eq!(edit.moved(middle), new.find("line 700\n").unwrap());
        assert_eq!([early, middle, late].map(|at| edit.renumbers_line_at(at)), [false, true, false]);
        assert!(edit.touches(&(early..middle)) && !edit.touches(&(middle..middle + 100)));
    }

    #[test]
    fn joining_a_cr_to_an_lf_takes_a_line_away() {
        let (old, new) = (b"a\rb\nc\nd", b"a\r\nc\nd");
        assert!(FileEdit::new(changes(old, new), old, new).renumbers_line_at(6));
    }
}
