//! Finds what a reader types in what TeX printed.
//!
//! Both are folded alike: case, accents and the kinds of quotes and dashes are lost, and a space counts only between
//! two letters or digits, unless one is Chinese or Japanese. A hyphen at a line's end may be TeX's or the author's, so it matches a hyphen or nothing.

use std::ops::Range;

use unicode_normalization::char::{decompose_compatible, is_combining_mark};

use super::{PageText, is_unspaced};

/// Stands for a hyphen and the line's end after it. Folding leaves no other control character.
const BREAK: u8 = 0;
/// The stroke that makes `=` into `≠`, which is no mere accent.
const NEGATION: char = '\u{338}';

/// Something to look for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query(Vec<u8>);

impl Query {
    /// For what the user typed.
    pub fn new(text: &str) -> Query {
        let text = text.replace("``", "\"").replace("''", "\"").replace('\n', " ");
        Query(SearchIndex::of(text.chars()).folded)
    }

    /// An empty query is found nowhere.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// A page's text in the form that is searched. It is much smaller than the [`PageText`].
#[derive(Debug, Default)]
pub struct SearchIndex {
    /// UTF-8.
    folded: Vec<u8>,
    /// For each byte, the position of the character that it came from.
    origins: Vec<u32>,
}

impl SearchIndex {
    /// For one page.
    pub fn new(text: &PageText) -> SearchIndex {
        SearchIndex::of(text.chars.iter().copied())
    }

    fn of(chars: impl Iterator<Item = char>) -> SearchIndex {
        let mut index = SearchIndex::default();
        let (mut last, mut is_after_space) = (' ', false);
        for (char, origin) in chars.zip(0..) {
            if char == '\n' && last == '-' {
                index.folded.last_mut().into_iter().for_each(|hyphen| *hyphen = BREAK);
            }
            fold(char, |char| {
                if char.is_whitespace() || char.is_control() {
                    is_after_space = true;
                    return;
                }
                if is_after_space && [last, char].into_iter().all(|it: char| it.is_alphanumeric() && !is_unspaced(it)) {
                    index.push(' ', origin);
                }
                if (last, char) != ('-', '-') {
                    index.push(char, origin);
                }
                (last, is_after_space) = (char, false);
            });
        }
        index
    }

    fn push(&mut self, char: char, origin: u32) {
        self.folded.extend_from_slice(char.encode_utf8(&mut [0; 4]).as_bytes());
        self.origins.resize(self.folded.len(), origin);
    }

    /// The matches in order, none overlapping, as ranges of the [`PageText`].
    pub fn find(&self, query: &Query) -> Vec<Range<usize>> {
        let Some(&first) = query.0.first() else { return Vec::new() };
        let (mut matches, mut start) = (Vec::new(), 0);
        while let Some(&byte) = self.folded.get(start) {
            let may_match = byte == first || (byte, first) == (BREAK, b'-');
            if may_match && let Some(end) = self.match_at(start, &query.0) {
                matches.push(self.origins[start] as usize..self.origins[end - 1] as usize + 1);
                start = end;
            } else {
                start += 1;
            }
        }
        matches
    }

    fn match_at(&self, mut at: usize, query: &[u8]) -> Option<usize> {
        for &wanted in query {
            at += usize::from(*self.folded.get(at)? == BREAK && wanted != b'-');
            let found = *self.folded.get(at)?;
            if found != wanted && (found, wanted) != (BREAK, b'-') {
                return None;
            }
            at += 1;
        }
        (!self.folded[at..].starts_with(NEGATION.encode_utf8(&mut [0; 4]).as_bytes())).then_some(at)
    }
}

fn fold(char: char, mut emit: impl FnMut(char)) {
    if char.is_ascii() {
        return emit(if char == '`' { '\'' } else { char.to_ascii_lowercase() });
    }
    decompose_compatible(char, |part| {
        for part in part.to_lowercase().filter(|&part| part == NEGATION || !is_combining_mark(part)) {
            match plain_spelling(part) {
                Some(spelling) => spelling.chars().for_each(&mut emit),
                None => emit(part),
            }
        }
    });
}

/// For characters that Unicode does not take apart.
fn plain_spelling(char: char) -> Option<&'static str> {
    Some(match char {
        'ß' => "ss",
        'æ' => "ae",
        'œ' => "oe",
        'ø' => "o",
        'ł' => "l",
        'đ' => "d",
        'ı' => "i",
        'ȷ' => "j",
        'ς' => "σ",
        '‘' | '’' | '‚' | '′' => "'",
        '“' | '”' | '„' => "\"",
        '‐' | '–' | '—' | '−' => "-",
        '∗' => "*",
        'ˆ' => "^",
        '\u{ad}' | '\u{640}' | '\u{200b}'..='\u{200f}' => "",
        // Persian letters that have the glyphs of Arabic ones within a word.
        '\u{6cc}' => "\u{64a}",
        '\u{6a9}' => "\u{643}",
        _ => return None,
    })
}
