//! The second and third rules: suffixes and prefixes.

use super::is_vowel;

/// What must, or must not, stand beside an affix.
#[derive(Clone, Copy)]
enum Beside {
    Anything,
    OneOf(&'static str),
    NoneOf(&'static str),
}

use Beside::{Anything, NoneOf, OneOf};

impl Beside {
    fn allows(self, is_there: impl Fn(&str) -> bool) -> bool {
        match self {
            Anything => true,
            OneOf(texts) => texts.split(' ').any(is_there),
            NoneOf(texts) => !texts.split(' ').any(is_there),
        }
    }
}

const VOWEL: Beside = OneOf("a e i o u y");

/// With what precedes them, and whether another may be found before them.
const SUFFIXES: [(&str, Beside, bool); 9] = [
    ("able", OneOf("a e i o u y nt rt"), true),
    ("ary", OneOf("ion"), true),
    ("ize", OneOf("l"), true),
    ("ly ful less ment ness", Anything, true),
    ("cate late", VOWEL, false),
    ("cious", NoneOf("s"), false),
    ("nary", NoneOf("e io"), false),
    ("rapher raphy", OneOf("og"), false),
    ("cal cial cient dent ogy scious scope scopic sion sphere tal tial tion tional tive ture", Anything, false),
];

/// With what follows them, and whether another may be found after them. The first that fits is taken.
const PREFIXES: [(&str, Beside, bool); 8] = [
    ("hy-per in-ter in-tro lex-i mac-ro math-e max-i min-i mul-ti pseu-do su-per un-der", Anything, false),
    ("com con equiv equi ex hand horse out quad semi some sub there", Anything, false),
    ("im in non over", Anything, true),
    ("be", OneOf("c h s w"), false),
    ("dis", NoneOf("h y"), true),
    ("trans", OneOf("a f g l m"), false),
    ("tri", OneOf("a f u"), false),
    ("un", NoneOf("i"), true),
];

/// Where each suffix starts, from the last to the first.
pub(super) fn suffixes(word: &str) -> Vec<usize> {
    let shorter = match word {
        _ if word.ends_with("ed") => 2,
        _ if word.ends_with('s') => 1,
        _ => 0,
    };
    let first = (0..=shorter).find_map(|dropped| suffix(&word[..word.len() - dropped]));
    let all = std::iter::successors(first, |&(start, may_repeat)| suffix(&word[..start]).filter(|_| may_repeat));
    all.map(|(start, _)| start).collect()
}

fn suffix(word: &str) -> Option<(usize, bool)> {
    if let Some(stem) = word.strip_suffix("ing") {
        let may_repeat = !stem.ends_with(['f', 'l', 's', 'z']) && !stem.ends_with("ing");
        return before_ing(stem.as_bytes()).map(|start| (start, may_repeat));
    }
    SUFFIXES.iter().find_map(|&(suffixes, before, may_repeat)| {
        let mut stems = suffixes.split(' ').filter_map(|suffix| word.strip_suffix(suffix));
        stems.find(|stem| before.allows(|text| stem.ends_with(text))).map(|stem| (stem.len(), may_repeat))
    })
}

fn before_ing(stem: &[u8]) -> Option<usize> {
    let consonants = stem.iter().rev().position(|&letter| is_vowel(letter)).filter(|&count| count < 4)?;
    let taken = match stem {
        [.., first, second] if consonants >= 2 && first == second && !b"flsz".contains(first) => 1,
        [.., b'c', b'k', b'l'] => 1,
        [.., letter, b'l'] if b"bcdfgkptz".contains(letter) => 2,
        _ => 0,
    };
    Some(stem.len() - taken)
}

/// Where each prefix ends, or may itself be divided, in order.
pub(super) fn prefixes(word: &str) -> Vec<usize> {
    let (mut places, mut start) = (Vec::new(), 0);
    while let Some((prefix, may_repeat)) = prefix(&word[start..]) {
        for part in prefix.split('-') {
            start += part.len();
            places.push(start);
        }
        if !may_repeat {
            break;
        }
    }
    places
}

fn prefix(word: &str) -> Option<(&'static str, bool)> {
    PREFIXES.iter().find_map(|&(prefixes, after, may_repeat)| {
        let rest = |prefix: &str| prefix.split('-').try_fold(word, |rest, part| rest.strip_prefix(part));
        let fits = |prefix: &&str| rest(prefix).is_some_and(|rest| after.allows(|text| rest.starts_with(text)));
        prefixes.split(' ').find(fits).map(|prefix| (prefix, may_repeat))
    })
}
