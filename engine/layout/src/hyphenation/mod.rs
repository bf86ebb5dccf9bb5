//! Where words may be divided: each language's patterns and exceptions, and the discretionaries they lead to.

mod native;
mod paragraph;
mod rebuild;
mod storage;
#[cfg(test)]
pub mod tests;
mod trie;
mod word;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use quoin_persist::Persist;
use rustc_hash::FxHashMap;

pub use self::native::UnicodeLetters;
pub(crate) use self::paragraph::{MissingHyphen, Settings};
use self::trie::{PatternList, Trie};

/// Only this many letters at the start of a word are looked at.
const MAX_LETTERS: usize = 63;
/// How many words' hyphens are remembered before all are forgotten.
const MEMO_CAPACITY: usize = 1 << 16;

/// A language, with the fewest letters that it allows before and after a hyphen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Persist)]
pub struct Language {
    pub number: u8,
    pub left_min: u8,
    pub right_min: u8,
}

/// The language already had a pattern with these letters. The new one has replaced it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DuplicatePattern;

/// Places in a word: bit `n` stands for a hyphen after `n` letters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Persist)]
struct Hyphens(u64);

impl Hyphens {
    fn contains(self, letters: usize) -> bool {
        letters <= MAX_LETTERS && self.0 >> letters & 1 != 0
    }

    /// Those after `first..=last` letters, both at most [`MAX_LETTERS`].
    fn within(self, first: usize, last: usize) -> Self {
        Self(self.0 & u64::MAX << first & u64::MAX >> (MAX_LETTERS - last))
    }
}

/// Keyed by a language's number followed by a word's lowercase codes, which for XeTeX are in UTF-8.
type WordTable = FxHashMap<Box<[u8]>, Hyphens>;

/// The patterns and exceptions of all languages.
#[derive(Clone, Debug, Default, PartialEq, Persist)]
pub struct Hyphenation {
    patterns: Patterns,
    exceptions: Rc<WordTable>,
    codes: Rc<BTreeMap<u8, [u8; 256]>>,
    is_unicode: bool,
}

#[derive(Clone, Debug, PartialEq, Persist)]
enum Patterns {
    Open(Rc<BTreeMap<u8, PatternList>>),
    Frozen(Rc<Frozen>),
}

impl Default for Patterns {
    fn default() -> Self {
        Self::Open(Rc::default())
    }
}

#[derive(Debug, Persist)]
struct Frozen {
    tries: BTreeMap<u8, Trie>,
    /// What the tries gave for recent words. They never change, so every copy of the state can share this.
    #[persist(skip)]
    memo: RefCell<WordTable>,
}

impl PartialEq for Frozen {
    fn eq(&self, other: &Self) -> bool {
        self.tries == other.tries
    }
}

/// This lets `Rc` compare by address first.
impl Eq for Frozen {}

impl Frozen {
    fn new(tries: BTreeMap<u8, Trie>) -> Rc<Self> {
        Rc::new(Self { tries, memo: RefCell::default() })
    }

    fn hyphens(&self, key: &[u8], is_unicode: bool) -> Hyphens {
        let mut memo = self.memo.borrow_mut();
        if let Some(&known) = memo.get(key) {
            return known;
        }
        let Some(trie) = self.tries.get(&key[0]) else { return Hyphens::default() };
        if memo.len() == MEMO_CAPACITY {
            memo.clear();
        }
        let found: Hyphens = match is_unicode {
            true => Hyphens(native::places_in_utf8(trie, &key[1..]).fold(0, |bits: u64, at: usize| bits | 1 << at)),
            false => trie.hyphens(&key[1..]),
        };
        memo.insert(key.into(), found);
        found
    }
}

impl Hyphenation {
    /// `letters` are lowercase codes, with 0 for the word's edge; `digits` has a value before, between and after them.
    /// Once the patterns are frozen, this does nothing.
    pub fn add_pattern(&mut self, language: u8, letters: &[u8], digits: &[u8]) -> Result<(), DuplicatePattern> {
        match &mut self.patterns {
            Patterns::Open(lists) => Rc::make_mut(lists).entry(language).or_default().add(letters, digits),
            Patterns::Frozen(_) => Ok(()),
        }
    }

    /// Whether it is too late for more patterns.
    pub fn is_frozen(&self) -> bool {
        matches!(self.patterns, Patterns::Frozen(_))
    }

    /// Makes the patterns ready for use. No more can be added.
    pub fn freeze(&mut self) {
        self.patterns = Patterns::Frozen(self.frozen());
    }

    fn frozen(&self) -> Rc<Frozen> {
        match &self.patterns {
            Patterns::Open(lists) => {
                Frozen::new(lists.iter().map(|(&number, list)| (number, list.compile())).collect())
            }
            Patterns::Frozen(frozen) => frozen.clone(),
        }
    }

    /// `positions` counts the letters before each hyphen. A word of one letter is ignored, as TeX ignores it.
    pub fn add_exception(&mut self, language: u8, word: &[u8], positions: &[u8]) {
        if word.len() > 1 {
            self.insert_exception([&[language], &word[..word.len().min(MAX_LETTERS)]].concat(), positions);
        }
    }

    fn insert_exception(&mut self, key: Vec<u8>, positions: &[u8]) {
        let bits = positions.iter().fold(0, |bits, &at| bits | 1u64.checked_shl(at.into()).unwrap_or(0));
        Rc::make_mut(&mut self.exceptions).insert(key.into(), Hyphens(bits));
    }

    /// In all languages together.
    pub fn exception_count(&self) -> usize {
        self.exceptions.len()
    }

    /// From now on these codes stand in for `\lccode` in this language, as with e-TeX's `\savinghyphcodes`.
    pub fn save_codes(&mut self, language: u8, lc_codes: &[u8; 256]) {
        Rc::make_mut(&mut self.codes).insert(language, *lc_codes);
    }

    /// They take effect with the patterns, once those are frozen.
    pub fn saved_codes(&self, language: u8) -> Option<&[u8; 256]> {
        self.codes.get(&language).filter(|_| self.is_frozen())
    }

    /// After how many letters a word in lowercase may be divided, however near to its ends.
    pub fn places(&self, language: u8, word: &[u8]) -> Vec<usize> {
        let hyphens = self.hyphens_in_bytes(&[&[language], &word[..word.len().min(MAX_LETTERS)]].concat());
        (1..word.len()).filter(|&letters| hyphens.contains(letters)).collect()
    }

    /// The same as [`Self::hyphens`], where the key has a byte for each letter.
    #[inline]
    fn hyphens_in_bytes(&self, key: &[u8]) -> Hyphens {
        match self.is_unicode && !key[1..].is_ascii() {
            true => self.hyphens(&native::key(key[0], key[1..].iter().copied().map(u32::from))),
            false => self.hyphens(key),
        }
    }

    /// The hyphens for a key of a [`WordTable`], however near to the word's ends.
    fn hyphens(&self, key: &[u8]) -> Hyphens {
        match (self.exceptions.get(key), &self.patterns) {
            (Some(&listed), _) => listed,
            (None, Patterns::Frozen(frozen)) => frozen.hyphens(key, self.is_unicode),
            (None, Patterns::Open(_)) => Hyphens::default(),
        }
    }
}
