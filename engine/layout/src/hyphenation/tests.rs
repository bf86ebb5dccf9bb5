use super::*;

pub(crate) fn add_patterns(hyphenation: &mut Hyphenation, language: u8, text: &str) -> Result<(), DuplicatePattern> {
    text.split_whitespace().try_for_each(|pattern| {
        let (mut letters, mut digits) = (Vec::new(), vec![0]);
        for code in pattern.bytes() {
            if code.is_ascii_digit() {
                digits[letters.len()] = code - b'0';
            } else {
                letters.push(if code == b'.' { 0 } else { code });
                digits.push(0);
            }
        }
        hyphenation.add_pattern(language, &letters, &digits)
    })
}

/// Plain TeX's patterns and exceptions as language 0.
pub(crate) fn english() -> Hyphenation {
    let file = include_str!("hyphen.tex");
    let text: Vec<_> = file.lines().map(|line| line.split('%').next().unwrap()).collect();
    let text = text.join(" ");
    let groups: Vec<_> = text.split(['{', '}']).collect();
    let mut hyphenation = Hyphenation::default();
    add_patterns(&mut hyphenation, 0, groups[1]).unwrap();
    for word in groups[3].split_whitespace() {
        let positions: Vec<_> =
            word.match_indices('-').enumerate().map(|(earlier, (at, _))| (at - earlier) as u8).collect();
        hyphenation.add_exception(0, word.replace('-', "").as_bytes(), &positions);
    }
    hyphenation
}

fn divided(hyphenation: &Hyphenation, word: &str) -> String {
    let hyphens = hyphenation.hyphens(&[&[0], word.as_bytes()].concat()).within(2, word.len() - 3);
    word.char_indices()
        .flat_map(|(at, letter)| hyphens.contains(at).then_some('-').into_iter().chain([letter]))
        .collect()
}

#[test]
fn divides_words_as_showhyphens_does() {
    let mut english = english();
    english.freeze();
    assert_eq!(english.exception_count(), 14);
    for word in ["hy-phen-ation", "su-per-cal-ifrag-ilis-tic-ex-pi-ali-do-cious", "ta-ble", "project", "hy-phen-ation"]
    {
        assert_eq!(divided(&english, &word.replace('-', "")), word);
    }
}

#[test]
fn a_later_exception_overrides_what_is_remembered_but_not_in_a_copy() {
    let mut english = english();
    english.freeze();
    let copy = english.clone();
    assert_eq!(divided(&english, "manuscript"), "manuscript");
    english.add_exception(0, b"manuscript", &[4]);
    english.add_exception(0, b"manuscript", &[3, 4]);
    assert_eq!((divided(&english, "manuscript").as_str(), english.exception_count()), ("man-u-script", 15));
    assert_eq!(divided(&copy, "manuscript"), "manuscript");
}

#[test]
fn a_duplicate_replaces_a_pattern_that_has_digits() {
    let mut hyphenation = Hyphenation::default();
    assert_eq!(add_patterns(&mut hyphenation, 0, "bc b1c 1.a .a1"), Ok(()));
    assert_eq!(add_patterns(&mut hyphenation, 1, "b1c"), Ok(()));
    assert_eq!(add_patterns(&mut hyphenation, 0, "bc1"), Err(DuplicatePattern));
    hyphenation.freeze();
    assert_eq!(divided(&hyphenation, "abcdef"), "abc-def");
}

#[test]
fn a_dump_restores_everything() {
    let mut english = english();
    english.save_codes(3, &[7; 256]);
    let loaded = Hyphenation::from_bytes(&english.to_bytes()).unwrap();
    english.freeze();
    assert!(loaded == english);
    assert_eq!((loaded.saved_codes(3), loaded.saved_codes(0)), (Some(&[7; 256]), None));
    assert_eq!(divided(&loaded, "hyphenation"), "hy-phen-ation");
}

/// The pattern `b1` and the exception `x-y`.
const VERSION_1: &[u8] = b"\x01\
    \x01\0\0\0\x01\0\0\0\0\x11\0\0\0\x01\0\0\x01\x01\0\x01\0b\0\0\0\0\x05\0\0\0\
    \x01\0\0\0\x03\0\0\0\0xy\x08\0\0\0\x02\0\0\0\0\0\0\0\
    \0\0\0\0";

#[test]
fn the_first_layout_stays_readable() {
    let loaded = Hyphenation::from_bytes(VERSION_1).unwrap();
    assert_eq!((divided(&loaded, "abcde").as_str(), loaded.hyphens(b"\0xy")), ("ab-cde", Hyphens(0b10)));
}

#[test]
fn a_damaged_dump_is_refused_or_harmless() {
    for at in 0..VERSION_1.len() {
        assert!(Hyphenation::from_bytes(&VERSION_1[..at]).is_none());
        for value in [0, 1, 5, 200, 255] {
            let mut bytes = VERSION_1.to_vec();
            bytes[at] = value;
            if let Some(loaded) = Hyphenation::from_bytes(&bytes) {
                assert_eq!(divided(&loaded, "abbbbbb").replace('-', ""), "abbbbbb");
            }
        }
    }
}
