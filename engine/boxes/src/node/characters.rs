//! The nodes that set text: characters and ligatures, at their natural width or expanded, and those of native fonts.

use std::slice;

use super::{BoxNode, Char, Ligature, Node};
use crate::{FontId, Span};

impl Node {
    /// The character that a character or ligature sets, whether or not it is expanded.
    #[inline]
    pub fn as_char(&self) -> Option<&Char> {
        match self {
            Self::Char(found) | Self::ExpandedChar(found, _) => Some(found),
            Self::Ligature(ligature) | Self::ExpandedLigature(ligature, _) => Some(&ligature.char),
            _ => None,
        }
    }

    /// A ligature, whether or not it is expanded.
    #[inline]
    pub fn as_ligature(&self) -> Option<&Ligature> {
        match self {
            Self::Ligature(ligature) | Self::ExpandedLigature(ligature, _) => Some(ligature),
            _ => None,
        }
    }

    /// The characters that were typed for a character or ligature. Other nodes have none.
    #[inline]
    pub fn typed_codes(&self) -> &[u8] {
        match self {
            Self::Char(found) | Self::ExpandedChar(found, _) => slice::from_ref(&found.code),
            Self::Ligature(ligature) | Self::ExpandedLigature(ligature, _) => &ligature.originals,
            _ => &[],
        }
    }

    /// The font of a character or a ligature, or of a native word or glyph.
    #[inline]
    pub fn text_font(&self) -> Option<FontId> {
        match self {
            Self::NativeWord(word) => Some(word.font),
            Self::NativeGlyph(glyph) => Some(glyph.font),
            _ => self.as_char().map(|found: &Char| found.font),
        }
    }

    /// Whether it is one of those.
    #[inline]
    pub fn is_text(&self) -> bool {
        self.text_font().is_some()
    }

    /// Where such a node was typed. A native word has a span for each unit of its text, and other text has one.
    #[inline]
    pub fn text_spans(&self) -> &[Span] {
        match self {
            Self::NativeWord(word) => &word.spans,
            Self::NativeGlyph(glyph) => slice::from_ref(&glyph.span),
            _ => self.as_char().map_or(&[], |found: &Char| slice::from_ref(&found.span)),
        }
    }

    /// The characters of a native word in the order of reading, each with its span. Other nodes have none.
    pub fn native_letters(&self) -> impl Iterator<Item = (char, Span)> {
        let word = if let Self::NativeWord(word) = self { Some(word) } else { None };
        word.into_iter().flat_map(|word| {
            let letter = |code: u32| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER);
            word.characters().map(move |(at, code): (usize, u32)| (letter(code), word.spans[at]))
        })
    }

    /// By how many thousandths font expansion has widened the glyph. It is negative for a narrowed glyph, and zero
    /// for any other node.
    #[inline]
    pub fn expansion(&self) -> i16 {
        match self {
            Self::ExpandedChar(_, expansion) | Self::ExpandedLigature(_, expansion) => *expansion,
            _ => 0,
        }
    }

    /// Widens a character or ligature that has its natural width. Any other node stays as it is.
    #[inline]
    pub fn expand(&mut self, thousandths: i16) {
        match self {
            Self::Char(found) if thousandths != 0 => *self = Self::ExpandedChar(*found, thousandths),
            Self::Ligature(found) if thousandths != 0 => *self = Self::ExpandedLigature(found.clone(), thousandths),
            _ => {}
        }
    }
}

impl BoxNode {
    /// The greatest [`Node::expansion`] among its children, whether that widens or narrows. In most lines, all
    /// characters have this one.
    pub fn expansion(&self) -> i16 {
        self.children.iter().map(Node::expansion).max_by_key(|expansion: &i16| expansion.unsigned_abs()).unwrap_or(0)
    }
}
