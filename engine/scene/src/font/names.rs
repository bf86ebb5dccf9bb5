//! From a glyph's name to Unicode. TeX's fonts have no other record of what their glyphs mean.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

/// Endings that tell a size or a style, and leave the meaning alone.
const VARIANTS: [&str; 9] = ["big", "Big", "bigg", "Bigg", "text", "display", "oldstyle", "small", "alt"];

/// For each name, the starts of font names with its text there, the most particular first.
static NAMES: LazyLock<FxHashMap<&str, Vec<(&str, &str)>>> = LazyLock::new(|| {
    let lines = include_str!("names.txt").lines().filter(|line| !line.starts_with('#'));
    let words: Vec<&str> = lines.flat_map(str::split_ascii_whitespace).collect();
    let mut names = FxHashMap::<_, Vec<_>>::default();
    for &[name, text] in words.as_chunks().0 {
        let (font, name) = name.split_once(':').unwrap_or(("", name));
        let meanings = names.entry(name).or_default();
        meanings.insert(if font.is_empty() { meanings.len() } else { 0 }, (font, text));
    }
    names
});

/// What the glyph called `name` says in `font`. `None` for pieces of pictures and delimiters, and for unknown names.
pub fn glyph_text(font: &str, name: &str) -> Option<String> {
    let stem = name.split('.').next()?;
    stem.split('_').map(|part| component(font, part)).collect()
}

fn component(font: &str, name: &str) -> Option<String> {
    let variant = || VARIANTS.iter().find_map(|ending| listed(font, name.strip_suffix(ending)?));
    listed(font, name).or_else(variant).or_else(|| accented(font, name)).or_else(|| numbered(name))
}

fn listed(font: &str, name: &str) -> Option<String> {
    let meaning = NAMES.get(name).and_then(|meanings| meanings.iter().find(|(start, _)| font.starts_with(start)));
    let is_letter = matches!(name.as_bytes(), [byte] if byte.is_ascii_alphabetic());
    meaning.map(|&(_, text)| text).or(is_letter.then_some(name)).map(str::to_owned)
}

/// Such as `eacute` or `ohorndotbelow`.
fn accented(font: &str, name: &str) -> Option<String> {
    let (letter, accents) = name.split_at_checked(1)?;
    let mark = |accent: &str| match accent {
        "commaaccent" => Some('\u{326}'),
        "dotbelow" => Some('\u{323}'),
        "hookabove" => Some('\u{309}'),
        "horn" => Some('\u{31b}'),
        _ => combining(&listed(font, accent)?),
    };
    let pair = |at: usize| Some(vec![mark(accents.get(..at)?)?, mark(accents.get(at..)?)?]);
    let marks = mark(accents).map(|mark| vec![mark]).or_else(|| (1..accents.len()).find_map(pair))?;
    Some(listed(font, letter)?.chars().chain(marks).nfc().collect())
}

/// Such as `uni00660069` or `u1D400`.
fn numbered(name: &str) -> Option<String> {
    let char = |digits: &[u8]| {
        let digits = str::from_utf8(digits).ok().filter(|digits| (4..=6).contains(&digits.len()))?;
        char::from_u32(u32::from_str_radix(digits, 16).ok()?).filter(|char| !char.is_control())
    };
    match name.strip_prefix("uni") {
        Some("") => None,
        Some(digits) => digits.as_bytes().chunks(4).map(char).collect(),
        None => char(name.strip_prefix('u')?.as_bytes()).map(String::from),
    }
}

/// The mark that an accent becomes on a letter.
pub fn combining(accent: &str) -> Option<char> {
    Some(match accent {
        "`" => '\u{300}',
        "´" => '\u{301}',
        "ˆ" | "^" => '\u{302}',
        "˜" | "~" => '\u{303}',
        "¯" => '\u{304}',
        "˘" => '\u{306}',
        "˙" => '\u{307}',
        "¨" => '\u{308}',
        "˚" => '\u{30a}',
        "˝" => '\u{30b}',
        "ˇ" => '\u{30c}',
        "¸" => '\u{327}',
        "˛" => '\u{328}',
        "⁀" => '\u{361}',
        "\u{337}" | "\u{338}" | "\u{20d7}" => accent.chars().next()?,
        _ => return None,
    })
}

/// The inverse of [`combining`], for the accents of formulas.
pub fn spacing_accent(mark: &str) -> Option<&'static str> {
    let accents: [&str; 10] = ["`", "´", "ˆ", "˜", "¯", "˘", "˙", "¨", "ˇ", "\u{20d7}"];
    accents.into_iter().find(|accent: &&str| mark.chars().eq(combining(accent)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_follow_the_table_and_the_rules() {
        let names = ["ffi", "f_i", "eacute", "a.sc", "summationdisplay", "sevenoldstyle", "uni00660069", "u1D400"];
        let texts = names.map(|name| glyph_text("any", name).unwrap_or_default());
        assert_eq!(texts, ["ffi", "fi", "é", "a", "∑", "7", "fi", "𝐀"]);
        assert_eq!(glyph_text("wncyr10", "D").as_deref(), Some("Д"));
        assert_eq!(glyph_text("any", "ohorndotbelow_afii10024").as_deref(), Some("ợЖ"));
        for name in ["", ".notdef", "a12", "uni", "uniD800", "é", "braceex"] {
            assert_eq!(glyph_text("line10", name), None, "{name}");
        }
    }

    #[test]
    fn every_glyph_of_the_text_and_symbol_fonts_has_a_meaning() {
        for font in ["cmr10", "cmti10", "cmtt10", "cmcsc10", "cmmi10", "cmsy10", "msbm10", "wncyr10"] {
            let file = quoin_fonts::bundled(&format!("{font}.pfb")).expect("a bundled font");
            let outlines = quoin_fonts::Type1::parse(file).expect("a valid font");
            let names: Vec<&str> = (0..128).filter_map(|code| outlines.glyph_name(code)).collect();
            let unknown: Vec<_> = names.iter().filter(|name| glyph_text(font, name).is_none()).collect();
            assert!(names.len() > 100 && unknown.is_empty(), "{font}: {unknown:?}");
        }
    }
}
