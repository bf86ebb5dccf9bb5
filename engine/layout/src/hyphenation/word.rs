//! Finding the word that follows a piece of glue (TeX §894-899).

use std::ops::Range;

use quoin_boxes::{Char, Font, FontId, Kern, KernKind, Ligature, Node, Span};

use super::MAX_LETTERS;

/// The letters of a word in one font, taken out of their ligatures. They are numbered from 1, so that a letter's
/// number is also the place of a hyphen after it.
pub(super) struct Word {
    pub(super) font: FontId,
    /// A word from an unboxed line can be expanded. To pdfTeX, each amount is a font of its own.
    pub(super) expansion: i16,
    pub(super) length: usize,
    /// No more letters are looked at.
    longest: usize,
    pub(super) codes: [u8; MAX_LETTERS + 1],
    pub(super) spans: [Span; MAX_LETTERS + 1],
    /// The nodes that the letters came from.
    pub(super) nodes: Range<usize>,
    /// The character, or the font's boundary character, with which the last letter may form a ligature or kern.
    pub(super) follower: Option<u8>,
}

/// The characters that were typed to make a node.
#[inline]
pub(super) fn typed(node: &Node) -> Option<(&Char, &[u8])> {
    Some((node.as_char()?, node.typed_codes()))
}

pub(super) fn is_font_kern(node: &Node) -> bool {
    matches!(node, Node::Kern(Kern { kind: KernKind::Implicit, .. }))
}

impl Word {
    pub(super) fn new(longest: usize) -> Self {
        let (codes, spans) = ([0; MAX_LETTERS + 1], [Span::NONE; MAX_LETTERS + 1]);
        Self {
            font: FontId::NULL,
            expansion: 0,
            length: 0,
            longest: longest.min(MAX_LETTERS),
            codes,
            spans,
            nodes: 0..0,
            follower: None,
        }
    }

    /// Becomes the word that begins at `list[start]`.
    pub(super) fn read(&mut self, list: &[Node], start: usize, font: FontId, metrics: &Font, lc_codes: &[u8; 256]) {
        (self.font, self.length, self.nodes, self.follower) = (font, 0, start..start, None);
        self.expansion = list[start].expansion();
        for node in &list[start..] {
            if let Node::Char(found) = node
                && (found.font, self.expansion) == (font, 0)
                && self.length < self.longest
                && lc_codes[usize::from(found.code)] != 0
            {
                (self.length, self.nodes.end, self.follower) = (self.length + 1, self.nodes.end + 1, None);
                (self.codes[self.length], self.spans[self.length]) = (found.code, found.span);
                continue;
            }
            let at_boundary = match typed(node) {
                Some((found, codes)) if found.font == font && node.expansion() == self.expansion => {
                    if self.length + codes.len() > self.longest || codes.iter().any(|&c| lc_codes[usize::from(c)] == 0)
                    {
                        self.follower = codes.first().copied();
                        return;
                    }
                    for &code in codes {
                        self.length += 1;
                        (self.codes[self.length], self.spans[self.length]) = (code, found.span);
                    }
                    node.as_ligature().is_some_and(|ligature: &Ligature| ligature.right_boundary)
                }
                None if is_font_kern(node) => true,
                _ => return,
            };
            self.follower = if at_boundary { metrics.boundary_char() } else { None };
            self.nodes.end += 1;
        }
    }
}

/// A word that runs into a box, a rule, a formula or a discretionary is left whole.
pub(super) fn ends_freely(after: &[Node]) -> bool {
    let next = after.iter().find(|node| node.as_char().is_none() && !is_font_kern(node));
    match next {
        Some(Node::Math(switch)) => switch.kind.is_direction(),
        _ => !matches!(next, Some(Node::Box(_) | Node::Rule(_) | Node::Discretionary(..) | Node::Unset(_))),
    }
}
