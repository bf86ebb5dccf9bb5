//! Where a word of lowercase letters may be divided, by the memo's five rules.

mod affixes;
mod consonants;

use std::collections::HashMap;
use std::sync::LazyLock;

/// The words that the rules would get wrong, as the memo divides them.
const EXCEPTIONS: &str = include_str!("exceptions.txt");

fn is_vowel(letter: u8) -> bool {
    b"aeiouy".contains(&letter)
}

/// After how many letters a hyphen may come, in order.
pub(crate) fn places(word: &str) -> Vec<usize> {
    let mut places = listed(word).unwrap_or_else(|| by_rules(word));
    places.retain(|&place| place >= 2 && place + 3 <= word.len());
    places.sort_unstable();
    places.dedup();
    places
}

fn listed(word: &str) -> Option<Vec<usize>> {
    static BY_LETTERS: LazyLock<HashMap<String, &str>> =
        LazyLock::new(|| EXCEPTIONS.split_whitespace().map(|divided| (divided.replace('-', ""), divided)).collect());
    let divided = BY_LETTERS.get(word).or_else(|| BY_LETTERS.get(word.strip_suffix(['s', 'd'])?))?;
    Some(divided.match_indices('-').enumerate().map(|(count, (at, _))| at - count).collect())
}

fn by_rules(word: &str) -> Vec<usize> {
    let suffixes = affixes::suffixes(word);
    let ending = ["ed", "e", "s"].into_iter().find(|ending| word.ends_with(ending)).map_or(0, str::len);
    let end = suffixes.last().map_or(word.len(), |&start| start).min(word.len() - ending);
    let prefixes = affixes::prefixes(&word[..end]);
    let start = prefixes.last().copied().unwrap_or(0);
    let leaves_one_letter = start > 0 && suffixes.last() == Some(&(start + 1));
    let mut places = [prefixes, consonants::places(word, start..end), suffixes].concat();
    places.retain(|&place| !leaves_one_letter || place != start && place != start + 1);
    places
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_divided(words: &str) {
        for expected in words.split_whitespace() {
            let mut word = expected.replace('-', "");
            places(&word).into_iter().rev().for_each(|place| word.insert(place, '-'));
            assert_eq!(word, expected);
        }
    }

    #[test]
    fn the_memos_example() {
        assert_divided("su-per-cal-lifragilis-ticex-pial-lodo-cious");
    }

    #[test]
    fn the_dictionary_comes_first_and_holds_for_words_with_s_or_d_added() {
        assert_divided("al-go-rithm al-go-rithms fab-ri-cated metal metals com-a-tose plastic serv-ice-able");
    }

    #[test]
    fn suffixes() {
        assert_divided("reli-able print-able capable sta-tion-ary logi-cal dedi-cate spe-cial gra-cious con-scious");
        assert_divided("defi-cient evi-dent hope-ful real-ize iso-late hope-less move-ment kind-ness or-di-nary");
        assert_divided("biol-ogy geog-raphy geog-rapher tele-scope tele-scopic divi-sion bio-sphere capi-tal");
        assert_divided("par-tial na-tion na-tional na-tive na-ture");
    }

    #[test]
    fn suffixes_are_sought_again_and_behind_s_and_ed() {
        assert_divided("ra-tionally hope-less-ness hope-ful-ness na-tions iso-lated men-tioned move-ments");
    }

    #[test]
    fn words_in_ing() {
        assert_divided("string run-ning call-ing pass-ing read-ing tum-bling tick-ling feel-ing right-ing");
        assert_divided("lengthing na-tion-ing sing-ing");
    }

    #[test]
    fn prefixes() {
        assert_divided("be-hind begin com-pare con-tain dis-like dishes equi-nox equiv-alent ex-amine hand-some");
        assert_divided("hy-per-bole im-agine in-ter-val in-tro-duce mac-ro-name math-e-matic max-i-mum mul-ti-ple");
        assert_divided("non-zero out-line over-flow pseu-do-code quad-ratic semi-colon some-time sub-set there-fore");
        assert_divided("trans-form tri-angle un-der-line un-even uniform un-con-cerned dis-con-nect");
    }

    #[test]
    fn pairs_of_consonants() {
        assert_divided("hap-pen bal-loon les-son smaller smallers pock-ets fre-quent num-ber far-ther");
        assert_divided("problem program matches father ether after wonder larger portage postages");
    }

    #[test]
    fn a_break_leaves_two_letters_before_it_and_three_after() {
        assert_divided("badly debtor idler unan-i-mous exation");
    }
}
