//! Letting the characters at a line's ends hang into the margins, by their `\lpcode` and `\rpcode`.
//!
//! The character at an end is found by looking past whatever takes no room, also inside horizontal boxes.

use quoin_boxes::{Axis, BoxNode, Char, FontId, KernKind, Node, Scaled};

use super::Parameters;
use super::extent::Extent;
use crate::fonts::{Elasticity, FontCode, FontTable};

/// What `\pdfprotrudechars` asks for.
#[derive(Clone, Copy, PartialEq)]
pub enum Protrusion {
    Off,
    /// The breaks are those that there would be without it.
    AfterBreaking,
    WhileBreaking,
}

#[derive(Clone, Copy, PartialEq)]
enum Margin {
    Left,
    Right,
}

/// What the search for the character at a margin does at a whatsit.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Whatsits {
    /// As in pdfTeX.
    Passed,
    /// As in XeTeX.
    Blocking,
}

impl Whatsits {
    pub(super) fn under(parameters: &Parameters) -> Self {
        if parameters.unicode.is_some() { Self::Blocking } else { Self::Passed }
    }
}

/// How far one end of a line protrudes. The right end does so provided that the line begins no later than the node at
/// `index`.
#[derive(Clone, Copy, Default)]
pub(super) struct Overhang {
    pub(super) index: usize,
    pub(super) amount: Scaled,
    /// What this adds to the elasticity of the line's fonts.
    pub(super) fonts: Elasticity,
}

impl Overhang {
    fn of(node: &Node, index: usize, margin: Margin, fonts: &FontTable) -> Self {
        Self { index, amount: amount(node, margin, fonts), fonts: elasticity_at_margin(node, fonts) }
    }

    /// The most by which it can bring a line that is too short nearer to its width.
    #[inline]
    pub(super) fn most_filled(self) -> Scaled {
        (-self.amount).max(Scaled::ZERO) + self.fonts.stretch.max(Scaled::ZERO)
    }

    /// For a break at `list[index]`, or at the list's end.
    pub(super) fn before(list: &[Node], index: usize, whatsits: Whatsits, fonts: &FontTable) -> Self {
        if let Some(Node::Discretionary(found, _)) = list.get(index)
            && let Some(last) = found.pre_break.last()
        {
            return Self::of(last, index, Margin::Right, fonts);
        }
        let mut nodes = list[..index].iter().enumerate().rev();
        let found = nodes.find_map(|(index, node)| Some((index, outermost(node, Margin::Right, whatsits)?)));
        found.map_or_else(Self::default, |(index, node)| Self::of(node, index, Margin::Right, fonts))
    }
}

/// How far a line protrudes on the left after a break at the first node of `rest`, or at the paragraph's start.
fn after_break(mut rest: &[Node], whatsits: Whatsits, fonts: &FontTable) -> Overhang {
    if let Some(Node::Discretionary(found, _)) = rest.first() {
        if let Some(first) = found.post_break.first() {
            return Overhang::of(first, 0, Margin::Left, fonts);
        }
        rest = rest.get(1 + usize::from(found.replace_count)..).unwrap_or_default();
    }
    let first: Option<&Node> = leftmost(rest.iter().skip_while(|node| node.is_discardable()), whatsits);
    first.map_or_else(Overhang::default, |node: &Node| Overhang::of(node, 0, Margin::Left, fonts))
}

/// pdfTeX's search reckons with how much more a character protrudes once it is expanded, which is nothing. But it
/// takes an unexpanded ligature not to protrude, and it reads the `\lpcode` at both margins. So a line that begins or
/// ends with a ligature seems to stretch less, and to shrink more, by that code.
fn elasticity_at_margin(node: &Node, fonts: &FontTable) -> Elasticity {
    let Node::Ligature(ligature) = node else { return Elasticity::default() };
    let Some(expansion) = &fonts.get(ligature.char.font).expansion else { return Elasticity::default() };
    let at_limit = |ratio: i16| match expansion.amount(ligature.char.code, ratio) {
        0 => Scaled::ZERO,
        _ => amount(node, Margin::Left, fonts),
    };
    Elasticity { stretch: -at_limit(1000), shrink: at_limit(-1000) }
}

/// Puts a kern at the start of `line[start..]`.
pub(super) fn kern_left(line: &mut Vec<Node>, start: usize, whatsits: Whatsits, fonts: &FontTable) {
    let amount =
        leftmost(line[start..].iter(), whatsits).map_or(Scaled::ZERO, |node: &Node| amount(node, Margin::Left, fonts));
    if !amount.is_zero() {
        line.insert(start, Node::kern(-amount, KernKind::LeftMargin, line[start].span()));
    }
}

/// Puts a kern at the end of `line[start..end]`.
pub(super) fn kern_right(line: &mut Vec<Node>, start: usize, end: usize, whatsits: Whatsits, fonts: &FontTable) {
    let last = line[start..end].iter().rev().find_map(|node| outermost(node, Margin::Right, whatsits));
    if let Some(kern) = last.and_then(|last| right_kern(last, fonts)) {
        line.insert(end, kern);
    }
}

/// The kern for a line that ends with exactly this node.
pub(super) fn right_kern(last: &Node, fonts: &FontTable) -> Option<Node> {
    let amount = amount(last, Margin::Right, fonts);
    (!amount.is_zero()).then(|| Node::kern(-amount, KernKind::RightMargin, last.span()))
}

fn leftmost<'a>(mut nodes: impl Iterator<Item = &'a Node>, whatsits: Whatsits) -> Option<&'a Node> {
    nodes.find_map(|node| outermost(node, Margin::Left, whatsits))
}

fn amount(node: &Node, margin: Margin, fonts: &FontTable) -> Scaled {
    let kind = if margin == Margin::Left { FontCode::LeftProtrusion } else { FontCode::RightProtrusion };
    let (font, glyph): (FontId, Option<u16>) = match node {
        _ if let Some(&Char { font, code, .. }) = node.as_char() => match fonts.get(font) {
            loaded if loaded.glyph_codes.is_empty() => return loaded.code_width(kind, code),
            _ => (font, Some(code.into())),
        },
        Node::NativeWord(word) if margin == Margin::Left => (word.font, word.shaped.glyphs.first().map(|it| it.id)),
        Node::NativeWord(word) => (word.font, word.shaped.glyphs.last().map(|it| it.id)),
        Node::NativeGlyph(found) => (found.font, Some(found.glyph)),
        _ => return Scaled::ZERO,
    };
    glyph.map_or(Scaled::ZERO, |glyph: u16| fonts.get(font).part_of_quad(fonts.get(font).glyph_code(kind, glyph), 1000))
}

/// What of a node is nearest to the margin, unless all of it is to be looked past.
fn outermost(node: &Node, margin: Margin, whatsits: Whatsits) -> Option<&Node> {
    let is_passed = match node {
        Node::Box(found) if found.axis == Axis::Horizontal && !found.children.is_empty() => {
            let mut inner = found.children.iter().filter_map(|child| {
                quoin_boxes::stack::descend(found.nesting.into(), || outermost(child, margin, whatsits))
            });
            return if margin == Margin::Left { inner.next() } else { inner.next_back() };
        }
        Node::Box(found) => {
            let BoxNode { axis, width, height, depth, .. } = **found;
            axis == Axis::Horizontal && [width, height, depth] == [Scaled::ZERO; 3]
        }
        Node::Discretionary(found, _) => {
            found.pre_break.is_empty() && found.post_break.is_empty() && found.replace_count == 0
        }
        Node::Kern(kern) => kern.width.is_zero() || matches!(kern.kind, KernKind::Implicit | KernKind::Automatic),
        Node::Math(switch) => switch.width.is_zero(),
        Node::Glue(_) | Node::Leaders(_) => node.as_glue().is_some_and(|spec| spec.stock_zero),
        Node::Rule(_) | Node::Unset(_) => false,
        Node::Whatsit(_) if whatsits == Whatsits::Blocking => false,
        _ => node.as_char().is_none() && node.whatsit_extent().is_none(),
    };
    (!is_passed).then_some(node)
}

/// The origin of a line after a break at the start of `rest`, with its first character hanging into the margin.
#[inline]
pub(super) fn protruded(mut origin: Extent, rest: &[Node], parameters: &Parameters, fonts: &FontTable) -> Extent {
    if parameters.protrusion == Protrusion::WhileBreaking {
        let overhang: Overhang = after_break(rest, Whatsits::under(parameters), fonts);
        (origin.width, origin.fonts) = (origin.width + overhang.amount, origin.fonts - overhang.fonts);
    }
    origin
}
