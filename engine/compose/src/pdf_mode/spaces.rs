//! Where `\pdfinterwordspaceon` puts a space character.
//!
//! The rule is pdfTeX's, as its files show it. Glue plays no part: a space stands between two characters of one font that
//! lie apart, unless something else was written between them. So none falls outside the marked content of a tagged page.

use quoin_boxes::{Font, FontId, Scaled};

/// In thousandths of the font's size. After a wider gap the text starts anew, as on another line.
const LONGEST_KERN: i64 = 32_768;

/// A character, and where it stands.
#[derive(Clone, Copy)]
pub struct SetCharacter {
    pub font: FontId,
    pub code: u8,
    /// In thousandths.
    pub expansion: i16,
    pub at: [i32; 2],
}

pub struct InterwordSpaces {
    pub are_on: bool,
    between_lines: bool,
    last: Option<SetCharacter>,
    /// For the font that was last asked about.
    gap: Option<(FontId, WordGap)>,
}

impl InterwordSpaces {
    pub fn new(between_lines: bool) -> InterwordSpaces {
        InterwordSpaces { are_on: false, between_lines, last: None, gap: None }
    }

    /// Something that is no character has been written.
    pub fn interrupt(&mut self) {
        self.last = None;
    }

    /// Takes note of a character of `font`, and says where the space before it goes, if it has one.
    #[inline]
    pub fn before(&mut self, next: SetCharacter, font: &Font) -> Option<[i32; 2]> {
        let last: SetCharacter = self.last.replace(next)?;
        if !self.are_on || (last.font, last.expansion) != (next.font, next.expansion) {
            return None;
        }
        self.gap.take_if(|(known, _)| *known != next.font);
        let (_, gap): (FontId, WordGap) = *self.gap.get_or_insert_with(|| (next.font, WordGap::of(font)));
        let width: Scaled = font.width(last.code).expanded(last.expansion);
        let end: [i32; 2] = [last.at[0].saturating_add(width.0), last.at[1]];
        let [across, down]: [i64; 2] = [0, 1].map(|axis: usize| i64::from(next.at[axis]) - i64::from(end[axis]));
        let is_apart: bool = match self.between_lines {
            true => across > gap.across || down.abs() > gap.down,
            false => across > gap.across && down == 0 && across * 1000 < LONGEST_KERN * i64::from(font.size().0),
        };
        is_apart.then_some(end)
    }
}

/// How far apart two characters of a font must be to belong to different words.
#[derive(Clone, Copy)]
struct WordGap {
    across: i64,
    down: i64,
}

impl WordGap {
    fn of(font: &Font) -> WordGap {
        let parameters: Vec<Scaled> = font.parameters();
        let fontdimen = |number: usize| parameters.get(number - 1).map_or(0, |length: &Scaled| i64::from(length.0));
        let (space, shrink, x_height): (i64, i64, i64) = (fontdimen(2), fontdimen(4), fontdimen(5));
        // A gap is measured to the nearest thousandth of the font's size, so a space that cannot shrink may still count.
        let size: i64 = i64::from(font.size().0).max(1);
        let thousandths: i64 = ((space - shrink) * 1000).div_euclid(size);
        WordGap { across: (2 * thousandths + 1) * size / 2000, down: 2 * x_height }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const POINT: i32 = Scaled::POINT.0;

    fn load(name: &str) -> Font {
        let file = quoin_fonts::bundled(&format!("{name}.tfm")).unwrap();
        Font::load(b"", name.as_bytes(), file.into(), |size| size).unwrap()
    }

    /// Whether a space comes between an `a` of cmr10 and a second, which is moved so many points from the first one's end.
    fn has_space(moved: [f64; 2], change: impl Fn(&mut InterwordSpaces, &mut SetCharacter)) -> bool {
        let font = load("cmr10");
        let mut spaces = InterwordSpaces { are_on: true, ..InterwordSpaces::new(true) };
        let first = SetCharacter { font: FontId(1), code: b'a', expansion: 0, at: [0, 0] };
        assert_eq!(spaces.before(first, &font), None);
        let [h, v] = moved.map(|points| (points * f64::from(POINT)) as i32);
        let mut second = SetCharacter { at: [font.width(b'a').0 + h, v], ..first };
        change(&mut spaces, &mut second);
        spaces.before(second, &font).inspect(|at| assert_eq!(*at, [font.width(b'a').0, 0])).is_some()
    }

    #[test]
    fn a_gap_wider_than_the_tightest_space_or_a_new_line_has_a_space() {
        let moves = [[2.2, 0.0], [2.3, 0.0], [-30.0, 0.0], [0.0, -8.6], [0.0, -8.63], [-30.0, 12.0]];
        assert_eq!(moves.map(|moved| has_space(moved, |_, _| {})), [false, true, false, false, true, true]);
    }

    #[test]
    fn a_later_pdftex_has_spaces_only_along_a_baseline() {
        let moves = [[2.2, 0.0], [2.3, 0.0], [340.0, 0.0], [3.0, 2.0], [-30.0, 12.0]];
        let found = moves.map(|moved| has_space(moved, |spaces, _| spaces.between_lines = false));
        assert_eq!(found, [false, true, false, false, false]);
    }

    #[test]
    fn a_typewriters_space_counts() {
        let font = load("cmtt10");
        assert!(i64::from(font.parameters()[1].0) > WordGap::of(&font).across);
    }

    #[test]
    fn none_comes_after_a_literal_or_a_change_of_font() {
        assert!(!has_space([3.0, 0.0], |spaces, _| spaces.interrupt()));
        assert!(!has_space([3.0, 0.0], |spaces, _| spaces.are_on = false));
        assert!(!has_space([3.0, 0.0], |_, second| second.font = FontId(2)));
        assert!(!has_space([3.0, 0.0], |_, second| second.expansion = 10));
    }
}
