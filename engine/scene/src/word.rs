//! What a shaped word says.
//!
//! Mostly each glyph says its own part. But shaping also puts marks anywhere about their letters, moves some vowels in
//! front of the consonants that they follow, and gives one glyph to different characters. So a word is cut into
//! clusters, each a letter with its marks, and if those do not spell the word then it speaks as a whole.

use std::ops::Range;

use unicode_normalization::{
    UnicodeNormalization,
    char::{canonical_combining_class, is_combining_mark},
};

use crate::bidi::{is_right_to_left, mirrored};
use crate::{GlyphMetrics, GlyphRun, RunGlyph};

/// Vowel signs of the scripts of India and South-East Asia that are drawn before their syllable, and typed after it.
const LEFT_VOWELS: &str = "\u{93f}\u{94e}\u{9bf}\u{9c7}\u{9c8}\u{a3f}\u{abf}\u{b47}\u{bc6}\u{bc7}\u{bc8}\u{d46}\u{d47}\
                           \u{d48}\u{dd9}\u{ddb}\u{1031}\u{17c1}\u{17c2}\u{17c3}";
/// An r that begins a syllable, and is drawn as a hook after it, in Devanagari, Bengali, Gujarati, Oriya and Kannada.
const REPHS: [&str; 5] = ["\u{930}\u{94d}", "\u{9b0}\u{9cd}", "\u{ab0}\u{acd}", "\u{b30}\u{b4d}", "\u{cb0}\u{ccd}"];
const VIRAMA_CLASS: u8 = 9;

/// Neighbouring glyphs of a word, and what they say together in the order of reading.
pub struct Cluster {
    pub glyphs: Range<usize>,
    /// The one that is no mark, or else the first.
    pub base: usize,
    pub text: String,
}

/// From left to right. Glyphs that say nothing belong to a neighbour.
pub fn clusters(word: &GlyphRun) -> Vec<Cluster> {
    let text = |index: usize| word.font.glyph_text(word.glyphs[index].id).unwrap_or_default();
    let has_width = |glyph: RunGlyph| word.font.glyph_metrics(glyph.id).is_some_and(|it: GlyphMetrics| it.width.0 != 0);
    let count: usize = word.glyphs.len();
    let runs_left: bool = (0..count).any(|index: usize| text(index).contains(is_right_to_left));
    let mut clusters: Vec<Cluster> = Vec::with_capacity(count);
    for index in (0..count).map(|step: usize| if runs_left { count - 1 - step } else { step }) {
        let is_mark: bool = text(index).is_empty() || !has_width(word.glyphs[index]);
        match clusters.last_mut().filter(|last: &&mut Cluster| is_mark || last.text.is_empty()) {
            Some(last) => {
                last.glyphs = last.glyphs.start.min(index)..last.glyphs.end.max(index + 1);
                last.text.push_str(text(index));
            }
            None => clusters.push(Cluster { glyphs: index..index + 1, base: index, text: text(index).into() }),
        }
    }
    if runs_left {
        clusters.reverse();
    }
    clusters
}

impl GlyphRun {
    /// Takes the run for one shaped word, and sets its [`text`](GlyphRun::text) if its glyphs do not spell it one by
    /// one. `typed` is what it was shaped from. Without that, it is worked out from the glyphs.
    pub fn read_as_word(&mut self, typed: Option<String>) {
        let shown: Vec<&str> = self.glyphs.iter().filter_map(|it: &RunGlyph| self.font.glyph_text(it.id)).collect();
        let Some(typed) = typed.or_else(|| in_typed_order(&shown)) else { return };
        let plain: String = match typed.contains(is_right_to_left) {
            true => shown.iter().rev().flat_map(|text: &&str| text.chars()).map(mirrored).collect(),
            false => shown.concat(),
        };
        let is_spelled: bool = plain == typed || plain.nfd().eq(typed.nfd());
        self.text = (!is_spelled).then_some(typed);
    }
}

/// Undoes the moves within Indic syllables. `None` if there are none.
fn in_typed_order(shown: &[&str]) -> Option<String> {
    let is_left_vowel = |text: &str| text.starts_with(|it: char| !it.is_ascii() && LEFT_VOWELS.contains(it));
    let reph_in = |text: &str| {
        let is_at =
            |reph: &&str| text.find(reph).is_some_and(|at: usize| is_hook(&text[..at], &text[at + reph.len()..]));
        REPHS.into_iter().find(is_at)
    };
    if !shown.iter().any(|text: &&str| !text.is_ascii() && (is_left_vowel(text) || reph_in(text).is_some())) {
        return None;
    }
    let (mut word, mut syllable): (String, Syllable) = Default::default();
    for &text in shown {
        let reph: Option<&str> = reph_in(text);
        let rest: String = reph.map_or(text.into(), |reph: &str| text.replacen(reph, "", 1));
        let is_letter: bool = rest.starts_with(|it: char| !is_combining_mark(it));
        if is_left_vowel(text) || is_letter && !syllable.wants_consonant() {
            std::mem::take(&mut syllable).append_to(&mut word);
        }
        syllable.reph = reph.unwrap_or(syllable.reph);
        let joins_consonants: bool =
            is_letter || rest.starts_with(|it: char| (1..=VIRAMA_CLASS).contains(&canonical_combining_class(it)));
        if joins_consonants { &mut syllable.consonants } else { &mut syllable.signs }.push_str(&rest);
    }
    syllable.append_to(&mut word);
    Some(word.nfc().collect())
}

/// Whether an r with a virama is the hook, given the rest of its glyph. Beside a letter it is part of a conjunct.
fn is_hook(before: &str, after: &str) -> bool {
    before.chars().chain(after.chars()).all(is_combining_mark)
}

#[derive(Default)]
struct Syllable {
    reph: &'static str,
    /// With their viramas and dots.
    consonants: String,
    signs: String,
}

impl Syllable {
    fn wants_consonant(&self) -> bool {
        // In Tamil and Sinhala a virama is seen, and ends its syllable.
        let joins =
            |last: char| canonical_combining_class(last) == VIRAMA_CLASS && !matches!(last, '\u{bcd}' | '\u{dca}');
        self.consonants.chars().next_back().is_none_or(joins)
    }

    fn append_to(self, word: &mut String) {
        word.extend([self.reph, &self.consonants, &self.signs]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vowels_and_the_hook_go_back_to_where_they_were_typed() {
        let typed = |glyphs: &str| in_typed_order(&glyphs.split(' ').collect::<Vec<_>>());
        assert_eq!(typed("ि ह न् द ी").as_deref(), Some("हिन्दी"));
        assert_eq!(typed("ि स् थ ि त").as_deref(), Some("स्थिति"));
        assert_eq!(typed("ध म र्").as_deref(), Some("धर्म"));
        assert_eq!(typed("श म ा र् !").as_deref(), Some("शर्मा!"));
        assert_eq!(typed("ெ ச ா ல் ை ல").as_deref(), Some("சொல்லை"));
        assert_eq!(typed("न ा म"), None);
    }
}
