//! The names and the look of a Type 1 font, as fontconfig tells them from the words in its style.

use read_fonts::ps::type1::Type1Font;

use crate::face::{Face, Look};

/// A word that contains another comes before it.
const WEIGHTS: [(&str, u16); 12] = [
    ("thin", 0),
    ("extralight", 40),
    ("ultralight", 40),
    ("light", 50),
    ("book", 75),
    ("medium", 100),
    ("demi", 180),
    ("semibold", 180),
    ("extrabold", 205),
    ("bold", 200),
    ("black", 210),
    ("heavy", 210),
];
const WIDTHS: [(&str, u16); 3] = [("semicondensed", 87), ("condensed", 75), ("expanded", 125)];
const SLANTS: [(&str, u16); 2] = [("italic", 100), ("oblique", 110)];

/// Without its path.
pub(crate) fn face(file: &[u8]) -> Option<Face> {
    let font: Type1Font = Type1Font::new(file).ok()?;
    let family: &str = font.family_name().or(font.name())?;
    let style: &str = match font.full_name().and_then(|full: &str| after_family(full, family)) {
        Some("") => "Regular",
        style => style.or(font.weight()).unwrap_or("Regular"),
    };
    let slant: u16 = lookup(&SLANTS, style).unwrap_or(if font.italic_angle() == 0 { 0 } else { 100 });
    let weight: Option<u16> = font.weight().and_then(|it: &str| lookup(&WEIGHTS, it)).or(lookup(&WEIGHTS, style));
    Some(Face {
        is_type1: true,
        postscript_name: font.name()?.into(),
        full_names: vec![format!("{family} {style}")],
        families: vec![family.into()],
        styles: vec![style.into()],
        look: Look { weight: weight.unwrap_or(80), width: lookup(&WIDTHS, style).unwrap_or(100), slant: slant.into() },
        ..Face::default()
    })
}

/// Spaces and hyphens do not count.
fn after_family<'a>(full_name: &'a str, family: &str) -> Option<&'a str> {
    const GAPS: [char; 2] = [' ', '-'];
    let mut letters = family.chars().filter(|letter: &char| !GAPS.contains(letter));
    let rest: &str =
        letters.try_fold(full_name, |rest: &str, letter: char| rest.trim_start_matches(GAPS).strip_prefix(letter))?;
    Some(rest.trim_start_matches(GAPS))
}

fn lookup(words: &[(&str, u16)], text: &str) -> Option<u16> {
    let text: String = text.replace(' ', "").to_ascii_lowercase();
    words.iter().find(|word: &&(&str, u16)| text.contains(word.0)).map(|word: &(&str, u16)| word.1)
}
