//! Cuts a word into runs of one direction, as ICU does when it takes the word for a paragraph.

use std::ops::Range;

use unicode_bidi::utf16::ParagraphBidiInfo;
use unicode_bidi::{BidiClass, BidiClass::*, Direction, Level};

/// No character below Hebrew runs from right to left, or is an Arabic digit.
const FIRST_RIGHT_TO_LEFT: u16 = 0x590;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Run {
    pub range: Range<usize>,
    pub is_right_to_left: bool,
}

/// The runs, from left to right. `prefers_right_to_left` decides for a word that has no letter.
pub(super) fn visual_runs(text: &[u16], prefers_right_to_left: bool) -> Vec<Run> {
    let whole = |is_right_to_left: bool| vec![Run { range: 0..text.len(), is_right_to_left }];
    if text.is_empty() || !prefers_right_to_left && text.iter().all(|&unit: &u16| unit < FIRST_RIGHT_TO_LEFT) {
        return whole(false);
    }
    let is_right_to_left: bool = match unicode_bidi::get_base_direction(text) {
        Direction::Mixed => prefers_right_to_left,
        direction => direction == Direction::Rtl,
    };
    let info: ParagraphBidiInfo =
        ParagraphBidiInfo::new(text, Some(if is_right_to_left { Level::rtl() } else { Level::ltr() }));
    if has_one_direction(&info.original_classes, is_right_to_left) {
        return whole(is_right_to_left);
    }
    let mut levels: Vec<Level> = info.reordered_levels(0..text.len());
    // The standard leaves open where a joiner or a control goes. ICU keeps it with what follows.
    for index in (0..text.len() - 1).rev() {
        if matches!(info.original_classes[index], BN | LRE | RLE | LRO | RLO | PDF) {
            levels[index] = levels[index + 1];
        }
    }
    let (mut runs, mut run_levels): (Vec<Run>, Vec<Level>) = (Vec::new(), Vec::new());
    for same in levels.chunk_by(Level::eq) {
        let start: usize = runs.last().map_or(0, |run: &Run| run.range.end);
        runs.push(Run { range: start..start + same.len(), is_right_to_left: same[0].is_rtl() });
        run_levels.push(same[0]);
    }
    ParagraphBidiInfo::reorder_visual(&run_levels).into_iter().map(|index: usize| runs[index].clone()).collect()
}

/// ICU makes one run of such a word, even if its levels differ.
fn has_one_direction(classes: &[BidiClass], is_right_to_left: bool) -> bool {
    let has = |wanted: &[BidiClass]| classes.iter().any(|class: &BidiClass| wanted.contains(class));
    if is_right_to_left {
        return !has(&[L, EN, AN, LRE, LRO, LRI]);
    }
    let is_neutral = |class: &BidiClass| !matches!(class, L | EN | AN | NSM);
    !(has(&[R, AL, RLE, RLO, RLI]) || has(&[AN]) && classes.iter().any(is_neutral))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn runs(text: &str, prefers_right_to_left: bool) -> Vec<(Range<usize>, bool)> {
        let runs = visual_runs(&text.encode_utf16().collect::<Vec<_>>(), prefers_right_to_left);
        runs.into_iter().map(|run| (run.range, run.is_right_to_left)).collect()
    }

    #[test]
    fn digits_in_a_hebrew_word_run_from_the_left() {
        assert_eq!(runs("אב12ג", false), [(4..5, true), (2..4, false), (0..2, true)]);
        assert_eq!(runs("abאב", true), [(0..2, false), (2..4, true)]);
    }

    #[test]
    fn only_a_word_without_letters_follows_the_preference() {
        assert_eq!((runs("(.", false), runs("(.", true)), (vec![(0..2, false)], vec![(0..2, true)]));
        assert_eq!((runs("(a", true), runs("(א", false)), (vec![(0..2, false)], vec![(0..2, true)]));
    }
}
