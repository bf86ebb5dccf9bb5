//! What XeTeX sets in its native fonts, which are OpenType files rather than TFM ones: whole words, and single glyphs.
//!
//! A word is shaped as one piece, so its width is not the sum of its letters'. A paragraph may hold it in several
//! pieces, with places to break between them. Those that end up on one line are [joined](join_words) and shaped again.

use std::ops::Range;
use std::sync::Arc;

use quoin_persist::Persist;
use quoin_shaping::{Extents, NativeFont, ShapedText};

use super::pdf::Extent;
use super::{Char, Node};
use crate::{Font, FontId, Scaled, Span};

/// The parameters that count when a word is made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Persist)]
pub struct WordStyle {
    /// `\XeTeXuseglyphmetrics`: the height and depth are the ink's, rather than the font's.
    pub uses_glyph_metrics: bool,
    /// `\XeTeXgenerateactualtext`: the text is shipped with the glyphs.
    pub has_actual_text: bool,
}

/// Characters of one native font, with the glyphs that they come to.
#[derive(Clone, Debug, PartialEq, Persist)]
#[non_exhaustive]
pub struct NativeWord {
    pub font: FontId,
    /// In UTF-16, after the font's mapping.
    pub text: Box<[u16]>,
    /// One for each unit of the text.
    pub spans: Box<[Span]>,
    pub shaped: Arc<ShapedText>,
    pub width: Scaled,
    pub height: Scaled,
    pub depth: Scaled,
    pub style: WordStyle,
}

impl NativeWord {
    /// Shapes a text in the font that `id` stands for.
    pub fn new(id: FontId, font: &NativeFont, text: Box<[u16]>, spans: Box<[Span]>, style: WordStyle) -> Self {
        let shaped: Arc<ShapedText> = font.shape(&text);
        let (height, depth): (i32, i32) = match style.uses_glyph_metrics && !shaped.glyphs.is_empty() {
            true => (shaped.ink_height, shaped.ink_depth),
            false => (font.ascent(), font.descent()),
        };
        let [width, height, depth]: [Scaled; 3] = [shaped.width, height, depth].map(Scaled);
        Self { font: id, text, spans, shaped, width, height, depth, style }
    }

    /// Some of its units, as a word of their own.
    pub fn part(&self, font: &NativeFont, units: Range<usize>) -> Self {
        Self::new(self.font, font, self.text[units.clone()].into(), self.spans[units].into(), self.style)
    }

    /// Each character, after the index of its first unit. A lone surrogate stands for itself.
    pub fn characters(&self) -> impl Iterator<Item = (usize, u32)> {
        characters_of(&self.text)
    }

    /// That of the first character.
    pub fn span(&self) -> Span {
        self.spans.first().copied().unwrap_or_default()
    }
}

/// The characters of a text in UTF-16, as [`NativeWord::characters`] gives them.
pub fn characters_of(text: &[u16]) -> impl Iterator<Item = (usize, u32)> {
    char::decode_utf16(text.iter().copied()).scan(0, |at: &mut usize, decoded| {
        let code: u32 = decoded.map_or_else(|lone| lone.unpaired_surrogate().into(), u32::from);
        Some((std::mem::replace(at, *at + 1 + usize::from(code > 0xFFFF)), code))
    })
}

/// A glyph of a native font, by its number: from `\XeTeXglyph`, or in a formula.
#[derive(Clone, Debug, PartialEq, Persist)]
#[non_exhaustive]
pub struct NativeGlyph {
    pub font: FontId,
    pub glyph: u16,
    pub width: Scaled,
    pub height: Scaled,
    pub depth: Scaled,
    pub span: Span,
}

impl NativeGlyph {
    /// Measures a glyph of the font that `id` stands for.
    pub fn new(id: FontId, font: &NativeFont, glyph: u16, uses_glyph_metrics: bool, span: Span) -> Self {
        let Extents { width, height, depth } = font.glyph_metrics(glyph, uses_glyph_metrics);
        Self { font: id, glyph, width: Scaled(width), height: Scaled(height), depth: Scaled(depth), span }
    }
}

impl From<NativeWord> for Node {
    fn from(word: NativeWord) -> Self {
        Self::NativeWord(Arc::new(word))
    }
}

impl From<NativeGlyph> for Node {
    fn from(glyph: NativeGlyph) -> Self {
        Self::NativeGlyph(Arc::new(glyph))
    }
}

impl Node {
    /// The size of a word or a glyph in a native font.
    #[inline]
    pub fn native_extent(&self) -> Option<Extent> {
        match self {
            Self::NativeWord(word) => Some(Extent { width: word.width, height: word.height, depth: word.depth }),
            Self::NativeGlyph(glyph) => Some(Extent { width: glyph.width, height: glyph.height, depth: glyph.depth }),
            _ => None,
        }
    }

    /// The size of what is a whatsit to TeX and yet takes room: a native word or glyph, or a figure.
    #[inline]
    pub fn whatsit_extent(&self) -> Option<Extent> {
        self.native_extent().or_else(|| self.figure_extent())
    }
}

/// Where the words of one font end that follow `list[start]`, with at most a discretionary before each.
fn end_of_pieces(list: &[Node], start: usize) -> usize {
    let (Node::NativeWord(first), mut end) = (&list[start], start + 1) else { return start + 1 };
    loop {
        end += match &list[end..] {
            [Node::NativeWord(next), ..] if next.font == first.font => 1,
            [Node::Discretionary(..), Node::NativeWord(next), ..] if next.font == first.font => 2,
            _ => return end,
        };
    }
}

/// The nodes of each word that is in pieces. One that a discretionary replaces begins none.
///
/// XeTeX loses count of the replaced nodes where a word is not the first of them. It also takes each character of the
/// seventh font for a discretionary, and its code for the count. Both show in the width of a line.
pub(crate) fn words_in_pieces(list: &[Node]) -> Vec<Range<usize>> {
    let replace_count = |node: &Node| match node {
        Node::Discretionary(discretionary, _) => Some(usize::from(discretionary.replace_count)),
        Node::Char(Char { font: FontId(7), code, .. }) => Some(usize::from(*code)),
        _ => None,
    };
    let (mut found, mut at, mut replaced): (Vec<Range<usize>>, usize, usize) = (Vec::new(), 0, 0);
    while let Some(node) = list.get(at) {
        let end: usize = if replaced == 0 { end_of_pieces(list, at) } else { at + 1 };
        found.extend((end > at + 1).then_some(at..end));
        replaced = match node {
            Node::NativeWord(_) => list[..at].last().and_then(replace_count).unwrap_or(0).saturating_sub(1),
            _ => replace_count(node).unwrap_or(replaced.saturating_sub(1)),
        };
        at = end;
    }
    found
}

/// Makes one word of each run of pieces, as XeTeX does when it packs a box.
pub(crate) fn join_words<'a>(
    list: Vec<Node>,
    runs: &[Range<usize>],
    metrics: impl Fn(FontId) -> &'a Font,
) -> Vec<Node> {
    let (mut joined, mut passed): (Vec<Node>, usize) = (Vec::with_capacity(list.len()), 0);
    let mut rest: std::vec::IntoIter<Node> = list.into_iter();
    for run in runs {
        joined.extend(rest.by_ref().take(run.start - passed));
        let (mut text, mut spans): (Vec<u16>, Vec<Span>) = (Vec::new(), Vec::new());
        let mut first: Option<(FontId, WordStyle)> = None;
        for node in rest.by_ref().take(run.len()) {
            if let Node::NativeWord(piece) = node {
                text.extend_from_slice(&piece.text);
                spans.extend_from_slice(&piece.spans);
                first = first.or(Some((piece.font, piece.style)));
            }
        }
        if let Some((id, style)) = first
            && let Some(font) = metrics(id).native()
        {
            joined.push(NativeWord::new(id, font, text.into(), spans.into(), style).into());
        }
        passed = run.end;
    }
    joined.extend(rest);
    joined
}
