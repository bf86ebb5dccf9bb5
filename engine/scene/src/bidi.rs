//! From the order in which a line shows its text to the order in which it is read.
//!
//! A page lists its glyphs from left to right, whatever their script. Unicode's bidirectional algorithm only reverses
//! stretches, so running it on what is shown gives back what was typed, in all but ambiguous lines.

use unicode_bidi::{BidiClass, BidiInfo, Level, ParagraphBidiInfo, bidi_class};

/// Each is drawn as its neighbour in text that runs from right to left.
const MIRRORED: [[char; 2]; 6] = [['(', ')'], ['[', ']'], ['{', '}'], ['<', '>'], ['«', '»'], ['‹', '›']];
/// No character before this one is in such a script.
const FIRST_HEBREW: char = '\u{590}';

pub fn is_right_to_left(character: char) -> bool {
    character >= FIRST_HEBREW && matches!(bidi_class(character), BidiClass::R | BidiClass::AL)
}

pub fn mirrored(character: char) -> char {
    let pair: Option<&[char; 2]> = MIRRORED.iter().find(|pair: &&[char; 2]| pair.contains(&character));
    pair.map_or(character, |pair: &[char; 2]| pair[usize::from(pair[0] == character)])
}

/// `shown` has the texts of a line's pieces from left to right. Gives their indices in the order of reading, each with
/// whether it runs from right to left. The line as a whole runs as both its ends do, or else as most of its letters.
pub fn reading_order<'a>(shown: impl Iterator<Item = &'a [char]>) -> Vec<(usize, bool)> {
    let is_letter = |it: &&char| is_right_to_left(**it) || bidi_class(**it) == BidiClass::L;
    let (mut stand_ins, mut run_left): (String, Vec<bool>) = Default::default();
    for piece in shown {
        run_left.extend(piece.iter().filter(is_letter).map(|it: &char| is_right_to_left(*it)));
        stand_ins.push(*piece.iter().find(is_letter).or(piece.first()).unwrap_or(&' '));
    }
    let runs_left: bool = match run_left[..] {
        [first, .., last] if first == last => first,
        _ => 2 * run_left.iter().filter(|it: &&bool| **it).count() > run_left.len(),
    };
    let base: Level = if runs_left { Level::rtl() } else { Level::ltr() };
    let levels: Vec<Level> =
        ParagraphBidiInfo::new(&stand_ins, Some(base)).reordered_levels_per_char(0..stand_ins.len());
    BidiInfo::reorder_visual(&levels).into_iter().map(|index: usize| (index, levels[index].is_rtl())).collect()
}
