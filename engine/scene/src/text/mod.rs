//! The text of a page: what its glyphs say, and where each character lies.

mod direction;
mod lines;
mod overprint;
mod pieces;
mod search;

use std::ops::Range;

use direction::TextDirection;
use kurbo::{Affine, Rect};
pub use overprint::overprinted;
pub use pieces::TextPiece;
pub use search::{Query, SearchIndex};

use unicode_normalization::char::is_combining_mark;

use crate::{Scene, bidi};

/// Whether it is of Chinese or Japanese, which have no spaces between words and may break a line anywhere.
fn is_unspaced(character: char) -> bool {
    matches!(character, '\u{2e80}'..='\u{312f}' | '\u{3190}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' | '\u{ff00}'..='\u{ff9f}' | '\u{20000}'..='\u{3ffff}')
}

/// In TeX points from the paper's top left corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TextRect {
    pub left: f32,
    pub top: f32,
    pub right: f32,
    pub bottom: f32,
}

impl TextRect {
    fn width(self) -> f32 {
        self.right - self.left
    }

    fn union(self, other: TextRect) -> TextRect {
        TextRect {
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }

    /// The least that holds its image.
    fn transformed(self, matrix: Affine) -> TextRect {
        let own: Rect = Rect::new(self.left.into(), self.top.into(), self.right.into(), self.bottom.into());
        let Rect { x0, y0, x1, y1 } = matrix.transform_rect_bbox(own);
        TextRect { left: x0 as f32, top: y0 as f32, right: x1 as f32, bottom: y1 as f32 }
    }

    /// How far outside the point is, across and down.
    fn distance(self, [x, y]: [f32; 2]) -> [f32; 2] {
        [(self.left - x).max(x - self.right).max(0.0), (self.top - y).max(y - self.bottom).max(0.0)]
    }
}

#[derive(Debug)]
struct TextLine {
    /// Not empty, and without the line's end.
    chars: Range<usize>,
    bounds: TextRect,
    direction: TextDirection,
}

impl TextLine {
    /// How far the point is beyond its ends, and how far above or below it.
    fn distance(&self, point: [f32; 2]) -> [f32; 2] {
        self.direction.relative(self.bounds.distance(point))
    }
}

/// A page's characters in reading order, with a space between words and a newline after each line.
///
/// Positions count characters, and a range may reach beyond the end. Points are as in [`TextRect`].
#[derive(Debug, Default)]
pub struct PageText {
    chars: Vec<char>,
    rects: Vec<TextRect>,
    lines: Vec<TextLine>,
}

impl PageText {
    /// The words and lines of the scene's [text layer](Scene::text).
    pub fn of(scene: &Scene) -> PageText {
        let mut text: PageText = PageText::default();
        for stretch in pieces::read(&scene.text, scene.grid) {
            lines::assemble(&mut text, &stretch.pieces, stretch.direction);
        }
        text
    }

    /// The words and lines of characters that the caller has placed, given in the order of reading.
    pub fn of_pieces<'a>(apart: impl Iterator<Item = TextPiece<'a>>) -> PageText {
        let mut joined = Vec::new();
        apart.for_each(|piece| pieces::add(&mut joined, piece));
        let mut text: PageText = PageText::default();
        lines::assemble(&mut text, &joined, TextDirection::default());
        text
    }

    /// Each line's characters, and their rectangles. None is empty.
    pub fn lines(&self) -> impl Iterator<Item = (&[char], &[TextRect])> {
        self.lines.iter().map(|line| (&self.chars[line.chars.clone()], &self.rects[line.chars.clone()]))
    }

    fn len(&self) -> usize {
        self.chars.len()
    }

    fn push(&mut self, char: char, rect: TextRect) {
        self.chars.push(char);
        self.rects.push(rect);
    }

    /// The characters in `range`, with words that were hyphenated at a line's end made whole.
    pub fn copy(&self, range: Range<usize>) -> String {
        let end = range.end.min(self.len());
        let is_dropped = |at: usize| match self.chars[at] {
            '-' => at + 1 < end && self.breaks_word(at),
            '\n' => at > 0 && self.breaks_word(at - 1),
            _ => false,
        };
        (range.start..end).filter(|&at| !is_dropped(at)).map(|at| self.chars[at]).collect()
    }

    fn breaks_word(&self, hyphen: usize) -> bool {
        matches!(self.chars[hyphen.saturating_sub(1)..], [before, '-', '\n', after, ..]
            if before.is_alphabetic() && (after.is_lowercase() || before.is_uppercase() && after.is_uppercase()))
    }

    /// A rectangle for each line that `range` has a part of.
    pub fn rects(&self, range: Range<usize>) -> impl Iterator<Item = TextRect> {
        let first = self.lines.partition_point(|line| line.chars.end <= range.start);
        self.lines[first..].iter().take_while(move |line| line.chars.start < range.end).filter_map(move |line| {
            let part = line.chars.start.max(range.start)..line.chars.end.min(range.end);
            if part == line.chars {
                return Some(line.bounds);
            }
            self.rects.get(part)?.iter().copied().reduce(TextRect::union)
        })
    }

    /// Whether the point is on a line of text, or close to one.
    pub fn covers(&self, point: [f32; 2]) -> bool {
        self.lines.iter().map(|line| line.distance(point)).any(|[across, down]| across < 16.0 && down < 4.0)
    }

    /// The position between two characters that is nearest to the point.
    pub fn position_at(&self, point: [f32; 2]) -> usize {
        let is_after = |at: usize| {
            let line: &TextLine = &self.lines[self.lines.partition_point(|it: &TextLine| it.chars.end <= at)];
            let TextRect { left, top, right, bottom } = self.rects[at];
            let ahead: f32 = line.direction.along([point[0] - left.midpoint(right), point[1] - top.midpoint(bottom)]);
            (ahead > 0.0) != bidi::is_right_to_left(self.chars[at])
        };
        self.char_at(point).map_or(0, |at| at + usize::from(is_after(at)))
    }

    /// The word nearest to the point, or the one character there if it is not part of a word.
    pub fn word_at(&self, point: [f32; 2]) -> Range<usize> {
        let Some(at) = self.char_at(point) else { return 0..0 };
        let is_in_word = |&at: &usize| {
            let char = self.chars[at];
            char.is_alphanumeric()
                || char == '_'
                || is_combining_mark(char)
                || self.breaks_word(at)
                || at > 0 && self.breaks_word(at - 1)
        };
        let start = (0..=at).rev().take_while(is_in_word).last().unwrap_or(at);
        start..(at..self.len()).take_while(is_in_word).last().unwrap_or(at) + 1
    }

    /// The line nearest to the point.
    pub fn line_at(&self, point: [f32; 2]) -> Range<usize> {
        // A point in the margin means the line beside it, even if a longer one is nearer.
        let distance = |line: &TextLine| {
            let [across, down] = line.distance(point);
            across + 40.0 * down
        };
        let line = self.lines.iter().min_by(|one, other| distance(one).total_cmp(&distance(other)));
        line.map_or(0..0, |line| line.chars.clone())
    }

    fn char_at(&self, point: [f32; 2]) -> Option<usize> {
        let distance = |at: usize| self.rects[at].distance(point).iter().sum::<f32>();
        self.line_at(point).min_by(|&one, &other| distance(one).total_cmp(&distance(other)))
    }
}
