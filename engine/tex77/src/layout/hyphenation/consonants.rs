//! The fourth rule: consonants that follow a vowel.

use std::ops::Range;

use super::is_vowel;

const DIGRAPHS: [&str; 5] = ["ch", "gh", "ph", "sh", "th"];
/// The memo's list lacks `fr`, but its example leaves "lifragilis" whole.
const KEPT_TOGETHER: &str =
    "bl br cl cr chl chr dg dr fl fr gl gr phr kn lk lq nch nk nx pl pr rk sp sq tch tr thr wh wl wn wr";
/// These only before the endings below.
const KEPT_AT_END: &str = "ft ld nd ng nt rg rm rn rt st";
const ENDINGS: [&str; 4] = ["er", "ers", "age", "ages"];

/// The places in the part of a word that its affixes leave.
pub(super) fn places(word: &str, Range { start, end }: Range<usize>) -> Vec<usize> {
    // The letter or digraph at a place, or nothing at the end.
    let sound = |at: usize| {
        let rest = &word[at..end];
        &rest[..if DIGRAPHS.iter().any(|digraph| rest.starts_with(digraph)) { 2 } else { rest.len().min(1) }]
    };
    let is_consonant = |sound: &str| sound.bytes().next().is_some_and(|letter| !is_vowel(letter));
    let after_vowel = |at: usize| {
        let first = sound(at);
        let second = sound(at + first.len());
        let (between, after) = (at + first.len(), at + first.len() + second.len());
        let (pair, rest) = (&word[at..after], &word[after..]);
        let vowel_follows = sound(after).bytes().next().is_some_and(is_vowel);
        let is_in = |list: &str| list.split(' ').any(|known| known == pair);
        match pair {
            "ck" => Some(after),
            "qu" => Some(at),
            _ if !is_consonant(first) || !is_consonant(second) => None,
            "ll" | "ss" => (vowel_follows && !ENDINGS[..2].contains(&rest)).then_some(between),
            _ if first == second => Some(between),
            _ if is_in(KEPT_TOGETHER) || is_in(KEPT_AT_END) && ENDINGS.contains(&rest) => None,
            _ => vowel_follows.then_some(between),
        }
    };
    (start..end).filter(|&at| is_vowel(word.as_bytes()[at])).filter_map(|at| after_vowel(at + 1)).collect()
}
