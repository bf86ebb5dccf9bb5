//! Puts pieces of text into words and lines.
//!
//! A page has neither spaces nor line ends, so both are told from the moves between glyphs. The glyphs stay in the
//! page's order, which is TeX's order of reading, also for columns and footnotes.

use super::{PageText, TextLine, TextRect, direction::TextDirection, pieces::TextPiece};

/// In ems: more than any kern, and less than a thin space.
const WORD_GAP: f32 = 0.15;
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

fn push_line(text: &mut PageText, pieces: &[TextPiece], direction: TextDirection) {
    let start = text.len();
    let (mut last, mut bounds) = (&pieces[0], pieces[0].rect);
    for piece in pieces {
        let em = piece.em.max(last.em);
        if piece.rect.left - bounds.right > WORD_GAP * em || piece.rect.right < last.rect.left - WORD_GAP * em {
            text.push(
                ' ',
                TextRect { left: last.rect.right.min(piece.rect.left), right: piece.rect.left, ..piece.rect },
            );
        }
        // Each letter of a ligature gets its share.
        let share = piece.rect.width() / piece.text.chars().count() as f32;
        for (index, char) in piece.text.chars().enumerate() {
            let left = piece.rect.left + share * index as f32;
            text.push(char, TextRect { left, right: left + share, ..piece.rect });
        }
        (last, bounds) = (piece, bounds.union(piece.rect));
    }
    text.lines.push(TextLine { chars: start..text.len(), bounds: direction.on_paper(bounds), direction });
    text.push('\n', TextRect { left: last.rect.right, ..last.rect });
    text.rects[start..].iter_mut().for_each(|rect: &mut TextRect| *rect = direction.on_paper(*rect));
}
