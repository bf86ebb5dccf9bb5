//! Hyphens for XeTeX: patterns in Unicode, and words in native fonts.
//!
//! Patterns and exceptions are kept in UTF-8, in the same tries as those of one byte. A place in a word is counted in
//! UTF-16, as XeTeX counts it.

use std::ops::Range;
use std::sync::Arc;

use quoin_boxes::{Discretionary, NativeWord, Node, Span, characters_of};
use quoin_shaping::NativeFont;

use super::trie::Trie;
use super::{DuplicatePattern, Hyphenation, Hyphens, Language, MAX_LETTERS, Patterns};
use crate::fonts::{FontTable, MissingChar};

/// What XeTeX's hyphenation needs beyond TeX's parameters.
pub trait UnicodeLetters {
    /// The `\lccode`.
    fn lowercase_of(&self, character: u32) -> u32;
    /// `\XeTeXhyphenatablelength`.
    fn longest_word(&self) -> usize;
}

fn utf8(letter: u32) -> impl Iterator<Item = u8> {
    let mut bytes: [u8; 4] = [0; 4];
    let length: usize = char::from_u32(letter).unwrap_or(char::REPLACEMENT_CHARACTER).encode_utf8(&mut bytes).len();
    bytes.into_iter().take(length)
}

/// That of a word among the exceptions.
pub(super) fn key(language: u8, letters: impl IntoIterator<Item = u32>) -> Vec<u8> {
    std::iter::once(language).chain(letters.into_iter().flat_map(utf8)).collect()
}

/// How many units of UTF-16 a byte of UTF-8 begins.
fn units(byte: u8) -> usize {
    match byte {
        0x80..0xC0 => 0,
        0xF0.. => 2,
        _ => 1,
    }
}

/// After how many units the patterns allow a hyphen.
pub(super) fn places_in_utf8(trie: &Trie, word: &[u8]) -> impl Iterator<Item = usize> {
    let before = word.iter().scan(0, |sum: &mut usize, &byte: &u8| Some(std::mem::replace(sum, *sum + units(byte))));
    before.zip(trie.gaps(word)).filter_map(|(place, is_allowed): (usize, bool)| is_allowed.then_some(place))
}

impl Hyphenation {
    /// From now on its letters are Unicode's. A dump does not say so.
    pub fn use_unicode(&mut self) {
        self.is_unicode = true;
    }

    /// [`Self::add_pattern`], for letters of any size.
    pub fn add_pattern_of(&mut self, language: u8, letters: &[u32], digits: &[u8]) -> Result<(), DuplicatePattern> {
        if !self.is_unicode {
            return self.add_pattern(language, &Vec::from_iter(letters.iter().map(|&it: &u32| it as u8)), digits);
        }
        let (mut bytes, mut spread): (Vec<u8>, Vec<u8>) = (Vec::new(), Vec::new());
        for (&letter, &digit) in letters.iter().zip(digits) {
            spread.push(digit);
            bytes.extend(utf8(letter));
            spread.resize(bytes.len(), 0);
        }
        spread.extend(digits.get(letters.len()));
        self.add_pattern(language, &bytes, &spread)
    }

    /// [`Self::add_exception`], for letters of any size.
    pub fn add_exception_of(&mut self, language: u8, word: &[u32], positions: &[u8]) {
        if !self.is_unicode {
            self.add_exception(language, &Vec::from_iter(word.iter().map(|&it: &u32| it as u8)), positions);
        } else if word.len() > 1 {
            self.insert_exception(key(language, word.iter().copied()), positions);
        }
    }

    /// After how many units a word in lowercase may be divided, however near to its ends.
    pub fn unicode_places(&self, language: u8, word: impl IntoIterator<Item = u32>) -> Vec<usize> {
        let key: Vec<u8> = key(language, word);
        let length: usize = key[1..].iter().copied().map(units).sum();
        match &self.patterns {
            Patterns::Frozen(frozen) if length > MAX_LETTERS => frozen
                .tries
                .get(&language)
                .into_iter()
                .flat_map(|trie: &Trie| places_in_utf8(trie, &key[1..]))
                .collect(),
            _ => {
                let hyphens: Hyphens = self.hyphens(&key);
                (1..length).filter(|&place: &usize| hyphens.contains(place)).collect()
            }
        }
    }
}

/// Divides the native words of one language.
pub(super) struct Divider<'a> {
    pub(super) hyphenation: &'a Hyphenation,
    pub(super) language: Language,
    pub(super) letters: &'a dyn UnicodeLetters,
    pub(super) fonts: &'a FontTable,
}

impl Divider<'_> {
    /// What replaces a word, unless it stays as it is. What is no letter is cut off both its ends even if it gets no
    /// hyphen, which changes its width where a kern is lost. `missing` gets a hyphen that the font lacks.
    pub(super) fn divide(&self, word: &NativeWord, missing: &mut Vec<MissingChar>) -> Option<Vec<Node>> {
        let (font, longest): (&NativeFont, usize) =
            (self.fonts.metrics(word.font).native()?, self.letters.longest_word());
        let hyphen: u32 = u16::try_from(self.fonts.get(word.font).hyphen_char).ok()?.into();
        let [left, right]: [usize; 2] =
            [self.language.left_min, self.language.right_min].map(|it: u8| it.max(1).into());
        (left + right <= longest).then_some(())?;
        let (letters, end): (Range<usize>, usize) = self.letters_in(word, longest)?;
        let mut places: Vec<usize> = Vec::new();
        if letters.len() >= left + right {
            let lowercase =
                characters_of(&word.text[letters.clone()]).map(|(_, code): (usize, u32)| self.lowercase(code));
            places = self.hyphenation.unicode_places(self.language.number, lowercase);
            places.retain(|place: &usize| (left..=letters.len() - right).contains(place));
        }
        if places.is_empty() && (letters.start, end) == (0, word.text.len()) {
            return None;
        }
        let part = |units: Range<usize>| (!units.is_empty()).then(|| Node::from(word.part(font, units)));
        let (mut nodes, mut start): (Vec<Node>, usize) = (Vec::from_iter(part(0..letters.start)), letters.start);
        for place in places.into_iter().map(|place: usize| letters.start + place) {
            let span: Span = word.spans[place - 1];
            let (mark, lacking): (NativeWord, Vec<MissingChar>) =
                self.fonts.native_character(word.font, hyphen, word.style, span)?;
            missing.extend(lacking);
            nodes.extend(part(std::mem::replace(&mut start, place)..place));
            let discretionary: Discretionary =
                Discretionary { pre_break: vec![mark.into()], ..Discretionary::default() };
            nodes.push(Node::Discretionary(Arc::new(discretionary), span));
        }
        nodes.extend([start..end, end..word.text.len()].into_iter().filter_map(part));
        Some(nodes)
    }

    /// The first run of letters, as far as it is looked at, and where the piece with them ends.
    fn letters_in(&self, word: &NativeWord, longest: usize) -> Option<(Range<usize>, usize)> {
        let mut rest = word.characters().skip_while(|&(_, code): &(usize, u32)| self.lowercase(code) == 0).peekable();
        let (start, whole): (usize, usize) = (rest.peek()?.0, word.text.len());
        Some(match rest.find(|&(at, code): &(usize, u32)| self.lowercase(code) == 0 || at - start >= longest) {
            Some((at, code)) => (start..at, if self.lowercase(code) == 0 { at } else { whole }),
            None => (start..whole, whole),
        })
    }

    fn lowercase(&self, code: u32) -> u32 {
        let saved: Option<&u8> =
            self.hyphenation.saved_codes(self.language.number).and_then(|all| all.get(code as usize));
        saved.map_or_else(|| self.letters.lowercase_of(code), |&saved: &u8| saved.into())
    }
}
