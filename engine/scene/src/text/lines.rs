//! Puts pieces of text into words and lines.
//!
//! A page has neither spaces nor line ends, so both are told from the moves between glyphs. The glyphs stay in the
//! page's order, which is TeX's order of reading, also for columns and footnotes. Only a line with Hebrew or Arabic in
//! it is put in another order.

use std::ops::Range;

use unicode_normalization::char::is_combining_mark;

use super::{PageText, TextLine, TextRect, direction::TextDirection, is_unspaced, pieces::TextPiece};
use crate::bidi;

/// In ems: more than any kern, and less than a thin space.
const WORD_GAP: f32 = 0.15;
/// In ems: more than justifying a line puts between two ideographs.
const IDEOGRAPH_GAP: f32 = 0.6;
/// In ems: further than scripts and fractions move, and less than a line.
const LINE_STEP: f32 = 0.9;

/// Adds the lines of upright `pieces` to `text`, turned to their direction.
pub fn assemble(text: &mut PageText, pieces: &[TextPiece], direction: TextDirection) {
    let mut rest = pieces;
    while !rest.is_empty() {
        let line;
        (line, rest) = rest.split_at(first_line_length(rest));
        push_line(text, line, direction);
    }
}

fn first_line_length(pieces: &[TextPiece]) -> usize {
    // The first of the largest pieces so far gives the line its baseline, which a footnote's mark must not.
    let mut main = &pieces[0];
    for (index, (last, piece)) in pieces.iter().zip(&pieces[1..]).enumerate() {
        let em = main.em.max(piece.em);
        let step = (piece.baseline - main.baseline).abs();
        let goes_back = piece.rect.left < last.rect.left - 8.0 * em;
        if step > LINE_STEP * em || goes_back && step > 0.3 * em {
            return index + 1;
        }
        if piece.em > main.em {
            main = piece;
        }
    }
    pieces.len()
}

/// `reach` is the right edge of the line so far.
fn follows_space(piece: &TextPiece, last: &TextPiece, reach: f32) -> bool {
    let is_unspaced: bool = piece.text.starts_with(is_unspaced) && last.text.ends_with(is_unspaced);
    let gap: f32 = piece.em.max(last.em) * if is_unspaced { IDEOGRAPH_GAP } else { WORD_GAP };
    let is_mark = || piece.rect.width() == 0.0 && piece.text.starts_with(is_combining_mark);
    piece.rect.left - reach > gap || piece.rect.right < last.rect.left - gap && !is_mark()
}

/// For the last line, which has no end yet. Its pieces and spaces begin at `starts`.
fn put_in_reading_order(text: &mut PageText, starts: &[usize]) {
    let range = |index: usize| starts[index]..starts.get(index + 1).copied().unwrap_or(text.len());
    let (mut chars, mut rects): (Vec<char>, Vec<TextRect>) = Default::default();
    for (index, runs_left) in bidi::reading_order((0..starts.len()).map(|index: usize| &text.chars[range(index)])) {
        let (piece, first): (Range<usize>, usize) = (range(index), rects.len());
        match text.chars[piece.clone()] {
            [single] if runs_left => chars.push(bidi::mirrored(single)),
            _ => chars.extend_from_slice(&text.chars[piece.clone()]),
        }
        rects.extend_from_slice(&text.rects[piece]);
        if runs_left {
            rects[first..].reverse();
        }
    }
    text.chars[starts[0]..].copy_from_slice(&chars);
    text.rects[starts[0]..].copy_from_slice(&rects);
}

fn push_line(text: &mut PageText, pieces: &[TextPiece], direction: TextDirection) {
    let start = text.len();
    let (mut last, mut bounds) = (&pieces[0], pieces[0].rect);
    let is_mixed: bool = pieces.iter().any(|piece: &TextPiece| piece.text.contains(bidi::is_right_to_left));
    let mut starts: Vec<usize> = Vec::new();
    for piece in pieces {
        if follows_space(piece, last, bounds.right) {
            starts.extend(is_mixed.then(|| text.len()));
            text.push(
                ' ',
                TextRect { left: last.rect.right.min(piece.rect.left), right: piece.rect.left, ..piece.rect },
            );
        }
        starts.extend(is_mixed.then(|| text.len()));
        // Each letter of a ligature gets its share.
        let share = piece.rect.width() / piece.text.chars().count() as f32;
        for (index, char) in piece.text.chars().enumerate() {
            let left = piece.rect.left + share * index as f32;
            text.push(char, TextRect { left, right: left + share, ..piece.rect });
        }
        (last, bounds) = (piece, bounds.union(piece.rect));
    }
    if is_mixed {
        put_in_reading_order(text, &starts);
    }
    text.lines.push(TextLine { chars: start..text.len(), bounds: direction.on_paper(bounds), direction });
    text.push('\n', TextRect { left: last.rect.right, ..last.rect });
    text.rects[start..].iter_mut().for_each(|rect: &mut TextRect| *rect = direction.on_paper(*rect));
}
