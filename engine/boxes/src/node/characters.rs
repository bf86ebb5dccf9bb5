//! The nodes that set one glyph: characters and ligatures, at their natural width or expanded.

use std::slice;

use super::{BoxNode, Char, Ligature, Node};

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
