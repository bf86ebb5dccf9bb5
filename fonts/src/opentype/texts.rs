//! What each glyph of a font says.
//!
//! A font maps characters to glyphs, and shaping then replaces those by ligatures, small capitals and contextual forms,
//! which no character maps to. So the map is read backwards, and its texts are passed along the substitutions. Where
//! that gives nothing, the glyph's name or a character that only exists for compatibility may still tell.

use std::collections::BTreeMap;

use skrifa::{FontRef, MetadataProvider};

use super::substitutions::{Substitution, Substitutions};

/// How long a chain of substitutions is followed.
const MAX_ROUNDS: usize = 8;
/// Ligatures of ligatures would double in length each round.
const MAX_TEXT_BYTES: usize = 96;
const VIRAMAS: [char; 9] =
    ['\u{94d}', '\u{9cd}', '\u{a4d}', '\u{acd}', '\u{b4d}', '\u{bcd}', '\u{c4d}', '\u{ccd}', '\u{d4d}'];

/// How well a character that maps to a glyph tells what the glyph says. The best is first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    Ordinary,
    /// It often shares its glyph with a commoner character that has a higher number, as a radical does with an ideograph.
    LookAlike,
    /// A ligature, a joined form or a vertical form.
    Presentation,
    Private,
}

impl Standing {
    fn of(character: char) -> Standing {
        match u32::from(character) {
            0xb5 | 0xad | 0x2b9..=0x2bf | 0x2e80..=0x2fdf | 0x3190..=0x319f | 0x31c0..=0x31ef => Standing::LookAlike,
            0xfb00..=0xfdff | 0xfe10..=0xfe1f | 0xfe30..=0xfe4f | 0xfe70..=0xfeff => Standing::Presentation,
            0xe000..=0xf8ff | 0xf_0000.. => Standing::Private,
            _ => Standing::Ordinary,
        }
    }
}

/// By the glyph's index.
pub type Texts = Vec<Option<Box<str>>>;

pub fn read(font: &FontRef<'_>, glyph_count: u16, text_of_name: fn(&str) -> Option<String>) -> Texts {
    let characters: Vec<Option<(Standing, char)>> = best_characters(font, glyph_count);
    let substitutions: Vec<Substitution> = Substitutions::of_all(font).all;
    let mapped = |glyph: usize, worst: Standing| Some(characters[glyph].filter(|it| it.0 <= worst)?.1.to_string());
    let names = font.glyph_names();
    let named = |glyph: usize| {
        let text: String = text_of_name(names.get((glyph as u32).into()).filter(|it| !it.is_synthesized())?.as_str())?;
        text.chars().all(|it: char| Standing::of(it) != Standing::Private).then_some(text)
    };
    let sources: [&dyn Fn(usize) -> Option<String>; 3] = [
        &|glyph: usize| mapped(glyph, Standing::LookAlike),
        &|glyph: usize| mapped(glyph, Standing::Presentation).or_else(|| named(glyph)),
        &|glyph: usize| mapped(glyph, Standing::Private),
    ];
    let mut texts: Texts = vec![None; glyph_count.into()];
    for source in sources {
        for (glyph, text) in texts.iter_mut().enumerate().skip(1).filter(|(_, text)| text.is_none()) {
            *text = source(glyph).map(String::into_boxed_str);
        }
        pass_on(&mut texts, &substitutions);
    }
    texts
}

fn best_characters(font: &FontRef<'_>, glyph_count: u16) -> Vec<Option<(Standing, char)>> {
    let mut best: Vec<Option<(Standing, char)>> = vec![None; glyph_count.into()];
    // The ranges of a damaged map may overlap.
    for (number, glyph) in font.charmap().mappings().take(char::MAX as usize) {
        let character: Option<char> = char::from_u32(number).filter(|it: &char| !it.is_control());
        if let (Some(character), Some(known)) = (character, best.get_mut(glyph.to_u32() as usize)) {
            let candidate: (Standing, char) = (Standing::of(character), character);
            *known = Some(known.map_or(candidate, |known: (Standing, char)| known.min(candidate)));
        }
    }
    best
}

/// Gives a text to each glyph that has none, and stands for glyphs that all have one.
fn pass_on(texts: &mut Texts, substitutions: &[Substitution]) {
    for _ in 0..MAX_ROUNDS {
        let mut found: BTreeMap<usize, String> = BTreeMap::new();
        for Substitution { sources, result } in substitutions {
            if *result == 0 || texts.get(usize::from(*result)) != Some(&None) {
                continue;
            }
            let text: Option<String> = sources.iter().map(|it: &u16| texts.get(usize::from(*it))?.as_deref()).collect();
            let Some(text) = text.filter(|it: &String| it.len() <= MAX_TEXT_BYTES) else { continue };
            if found.get(&usize::from(*result)).is_none_or(|known: &String| rank(&text) < rank(known)) {
                found.insert(usize::from(*result), text);
            }
        }
        if found.is_empty() {
            return;
        }
        found.into_iter().for_each(|(glyph, text): (usize, String)| texts[glyph] = Some(text.into()));
    }
}

/// Of several texts for one glyph, the least is the likeliest. Fonts swap glyphs by replacing single ones, so a ligature
/// tells more. A small capital comes from both cases, but mostly from the lower. Indic fonts list a consonant's subjoined
/// form in both orders, and it is typed after its virama.
fn rank(text: &str) -> (bool, usize, bool, bool, &str) {
    let length: usize = text.chars().count();
    (length == 1, length, text.starts_with(char::is_uppercase), !text.starts_with(VIRAMAS), text)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn passed(seeds: &[&str], rules: &[(&[u16], u16)]) -> Vec<String> {
        let mut texts: Texts = seeds.iter().map(|&text| (!text.is_empty()).then(|| text.into())).collect();
        let rules = rules.iter().map(|&(sources, result)| Substitution { sources: sources.into(), result });
        pass_on(&mut texts, &rules.collect::<Vec<_>>());
        texts.into_iter().map(|text| text.unwrap_or_default().into()).collect()
    }

    #[test]
    fn texts_follow_chains_and_a_small_capital_is_lowercase() {
        let rules: [(&[u16], u16); 6] = [(&[5, 3], 6), (&[1], 4), (&[2], 4), (&[4, 4], 5), (&[2], 3), (&[9], 7)];
        assert_eq!(passed(&["", "F", "f", "i", "", "", "", ""], &rules), ["", "F", "f", "i", "f", "ff", "ffi", ""]);
    }

    #[test]
    fn ligatures_of_ligatures_stop_growing() {
        let texts = passed(&["", "a", "", "", ""], &[(&[1; 9], 2), (&[2; 9], 3), (&[3; 9], 4), (&[4], 4)]);
        assert_eq!(texts.iter().map(String::len).collect::<Vec<_>>(), [0, 1, 9, 81, 0]);
    }
}
