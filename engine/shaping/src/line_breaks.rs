//! Where `\XeTeXlinebreaklocale` lets a line end: Unicode's rules, with dictionaries for Thai, Lao, Khmer and Burmese.

use std::sync::LazyLock;

use icu_properties::{CodePointMapData, props::LineBreak};
use icu_segmenter::options::{LineBreakOptions, LineBreakStrictness};
use icu_segmenter::{LineSegmenter, LineSegmenterBorrowed};

static STRICT: LazyLock<LineSegmenterBorrowed> = LazyLock::new(|| segmenter(LineBreakStrictness::Strict));
/// It lets a line start with a small kana.
static NORMAL: LazyLock<LineSegmenterBorrowed> = LazyLock::new(|| segmenter(LineBreakStrictness::Normal));

fn segmenter(strictness: LineBreakStrictness) -> LineSegmenterBorrowed<'static> {
    let mut options: LineBreakOptions = LineBreakOptions::default();
    options.strictness = Some(strictness);
    LineSegmenter::new_dictionary(options)
}

/// The end of each piece of `text` that cannot be broken, in rising order. The last is the length of `text`, unless
/// that is 0. `locale` is a name of ICU's, such as `zh`, `ja_JP` or `th`.
pub fn line_breaks(locale: &str, text: &[u16]) -> Vec<usize> {
    let language: String = locale.split(['_', '-', '@', '.']).next().unwrap_or_default().to_ascii_lowercase();
    let ends = |segmenter: &LineSegmenterBorrowed, text: &[u16]| -> Vec<usize> {
        tailored(text, segmenter.segment_utf16(text).filter(|&end: &usize| end > 0).collect())
    };
    match language.as_str() {
        "zh" => ends(&STRICT, &text.iter().copied().map(quote_as_bracket).collect::<Vec<u16>>()),
        "ja" => ends(&NORMAL, text),
        _ => ends(&STRICT, text),
    }
}

/// ICU keeps a sign with a bracket or a slash only inside a number, and a hyphen with the word that it starts.
/// Unicode's own rules look at two characters at a time.
fn tailored(text: &[u16], ends: Vec<usize>) -> Vec<usize> {
    use LineBreak as Class;
    let class = |&unit: &u16| match unit {
        // The middle dot has had another class since ICU 72.
        0xB7 => Class::Ambiguous,
        _ => CodePointMapData::<Class>::new().get32(unit.into()),
    };
    let classes: Vec<Class> = text.iter().map(class).collect();
    let ends_number = |before: &[Class]| {
        before.iter().rfind(|&&it: &&Class| it != Class::BreakSymbols && it != Class::InfixNumeric)
            == Some(&Class::Numeric)
    };
    let is_sign = |class: Class| class == Class::PrefixNumeric || class == Class::PostfixNumeric;
    let is_end = |&place: &usize| {
        let (before, after): (&[Class], &[Class]) = classes.split_at(place);
        match (before, after) {
            ([rest @ .., Class::ClosePunctuation | Class::CloseParenthesis], &[next, ..]) if is_sign(next) => {
                !ends_number(rest)
            }
            (&[.., last], [Class::OpenPunctuation, rest @ ..]) if is_sign(last) => {
                !matches!(rest, [Class::Numeric, ..] | [Class::InfixNumeric, Class::Numeric, ..])
            }
            ([.., Class::BreakSymbols], [Class::Numeric, ..]) => !ends_number(before),
            (_, &[next, ..]) if is_sign(next) && ends_number(before) => false,
            ([_], [Class::Alphabetic | Class::Ambiguous, ..]) if matches!(text[0], 0x2D | 0x2010) => false,
            _ => ends.binary_search(&place).is_ok(),
        }
    };
    (1..=text.len()).filter(is_end).collect()
}

/// In Chinese it is known which double quote opens, so a line may end before that one and after the other.
fn quote_as_bracket(unit: u16) -> u16 {
    match unit {
        0x201C => b'{'.into(),
        0x201D => b'}'.into(),
        other => other,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn breaks(locale: &str, text: &str) -> Vec<usize> {
        line_breaks(locale, &text.encode_utf16().collect::<Vec<_>>())
    }

    #[test]
    fn the_locale_decides_about_quotes_and_small_kana() {
        assert_eq!(breaks("zh_CN", "他说“好”了。"), [1, 2, 5, 7]);
        assert_eq!((breaks("ja", "きっと"), breaks("en", "きっと")), (vec![1, 2, 3], vec![2, 3]));
        assert_eq!(breaks("zh", ""), [0; 0]);
    }

    #[test]
    fn a_sign_stays_with_a_bracket_only_in_a_number() {
        assert_eq!((breaks("en", "$(1)%"), breaks("en", "$(a)%")), (vec![5], vec![1, 4, 5]));
        assert_eq!((breaks("en", "-a-b"), breaks("en", "1/2a/3")), (vec![3, 4], vec![5, 6]));
    }

    #[test]
    fn thai_is_broken_between_words() {
        assert_eq!(breaks("th", "ภาษาไทยง่าย"), [4, 7, 11]);
    }
}
