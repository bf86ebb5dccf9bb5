//! One language's patterns, and Liang's method of applying them.
//!
//! The trie is a string of bytes that is used where it lies, so a format with many languages loads at the speed of a
//! copy. Every read is checked: damaged bytes can give wrong hyphens, but no panic and no endless walk.
//!
//! A state is: the number of its marks (1 byte) and of its edges (2); each mark as a gap in the pattern and a digit
//! (1 each); the edges' letters (1 each); and their targets as offsets (4 each). Equal states are stored once. The
//! last four bytes are the offset of the root. Numbers are little-endian.

use std::collections::BTreeMap;

use quoin_persist::Persist;
use rustc_hash::FxHashMap;

use super::{DuplicatePattern, Hyphens, MAX_LETTERS};

/// The code of a word's edge.
const EDGE: u8 = 0;

/// The letters of each pattern, with its non-zero digits and the gaps in which they stand.
#[derive(Clone, Debug, Default, PartialEq, Eq, Persist)]
pub(super) struct PatternList(BTreeMap<Box<[u8]>, Box<[[u8; 2]]>>);

impl PatternList {
    pub(super) fn add(&mut self, letters: &[u8], digits: &[u8]) -> Result<(), DuplicatePattern> {
        if letters.is_empty() || letters.len() > u8::MAX.into() {
            return Ok(());
        }
        let first = usize::from(letters[0] == EDGE);
        let last = letters.len() - usize::from(letters.last() == Some(&EDGE));
        let marks = digits.iter().enumerate().filter(|&(gap, &digit)| digit != 0 && (first..=last).contains(&gap));
        // A pattern without digits says nothing, so TeX does not count it as being there (TeX §963).
        match self.0.insert(letters.into(), marks.map(|(gap, &digit)| [gap as u8, digit]).collect()) {
            Some(earlier) if !earlier.is_empty() => Err(DuplicatePattern),
            _ => Ok(()),
        }
    }

    pub(super) fn compile(&self) -> Trie {
        let sorted: Vec<Pattern> = self.0.iter().map(|(letters, marks)| Pattern { letters, marks }).collect();
        let mut writer = Writer::default();
        let root = writer.state(&sorted, 0);
        writer.bytes.extend(root.to_le_bytes());
        Trie(writer.bytes.into())
    }
}

struct Pattern<'a> {
    letters: &'a [u8],
    marks: &'a [[u8; 2]],
}

#[derive(Default)]
struct Writer {
    bytes: Vec<u8>,
    written: FxHashMap<Vec<u8>, u32>,
}

impl Writer {
    /// Writes the state for sorted patterns that agree in their first `depth` letters, and gives its offset.
    fn state(&mut self, patterns: &[Pattern], depth: usize) -> u32 {
        let (marks, longer) = match patterns {
            [first, rest @ ..] if first.letters.len() == depth => (first.marks, rest),
            _ => (&[][..], patterns),
        };
        let branches = longer.chunk_by(|a, b| a.letters[depth] == b.letters[depth]);
        let edges: Vec<_> = branches.map(|branch| (branch[0].letters[depth], self.state(branch, depth + 1))).collect();
        let mut state = vec![marks.len() as u8];
        state.extend((edges.len() as u16).to_le_bytes());
        state.extend(marks.as_flattened());
        state.extend(edges.iter().map(|&(letter, _)| letter));
        state.extend(edges.iter().flat_map(|(_, target)| target.to_le_bytes()));
        *self.written.entry(state).or_insert_with_key(|state| {
            let offset = self.bytes.len() as u32;
            self.bytes.extend(state);
            offset
        })
    }
}

#[derive(Debug, PartialEq, Persist)]
pub(super) struct Trie(Box<[u8]>);

#[derive(Clone, Copy)]
struct State<'a> {
    marks: &'a [[u8; 2]],
    letters: &'a [u8],
    targets: &'a [[u8; 4]],
}

impl Trie {
    pub(super) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        Some(Self(bytes.into())).filter(|trie| trie.root().is_some())
    }

    pub(super) fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// Each gap gets the highest digit of the patterns that match around it, and an odd one allows a hyphen.
    pub(super) fn hyphens(&self, word: &[u8]) -> Hyphens {
        let mut text = [EDGE; MAX_LETTERS + 2];
        text[1..=word.len()].copy_from_slice(word);
        let mut digits = [0; MAX_LETTERS + 3];
        for start in 0..=word.len() {
            self.apply(&text[start..word.len() + 2], &mut digits[start..]);
        }
        Hyphens(digits[1..=word.len()].iter().rfold(0, |bits, digit| bits << 1 | u64::from(digit & 1)))
    }

    /// The same for a word of any length: whether a hyphen is allowed before each of its bytes.
    pub(super) fn gaps(&self, word: &[u8]) -> impl Iterator<Item = bool> + use<> {
        let text: Vec<u8> = [&[EDGE], word, &[EDGE]].concat();
        let mut digits: Vec<u8> = vec![0; text.len() + 1];
        for start in 0..=word.len() {
            self.apply(&text[start..], &mut digits[start..]);
        }
        digits.into_iter().skip(1).take(word.len()).map(|digit: u8| digit & 1 != 0)
    }

    /// Raises the digits by each pattern that `text` starts with.
    fn apply(&self, text: &[u8], digits: &mut [u8]) -> Option<()> {
        let mut state = self.root()?;
        for letter in text {
            let edge = state.letters.iter().position(|other| other == letter)?;
            state = self.state(state.targets[edge])?;
            for &[gap, digit] in state.marks {
                let highest = digits.get_mut(usize::from(gap))?;
                *highest = digit.max(*highest);
            }
        }
        Some(())
    }

    fn root(&self) -> Option<State<'_>> {
        self.state(*self.0.last_chunk()?)
    }

    fn state(&self, offset: [u8; 4]) -> Option<State<'_>> {
        let (&[marks, low, high], rest) = self.0.get(u32::from_le_bytes(offset) as usize..)?.split_first_chunk()?;
        let edges = usize::from(u16::from_le_bytes([low, high]));
        let (marks, rest) = rest.split_at_checked(2 * usize::from(marks))?;
        let (letters, rest) = rest.split_at_checked(edges)?;
        Some(State { marks: marks.as_chunks().0, letters, targets: rest.get(..4 * edges)?.as_chunks().0 })
    }
}
