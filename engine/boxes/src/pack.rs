//! Packing a list into a box, and setting its glue (TeX §644-679).

use std::sync::Arc;

use quoin_persist::Persist;

use crate::node::native;
pub use crate::node::nesting;
use crate::{Axis, BoxNode, Font, FontId, GlueOrder, GlueSet, GlueSign, GlueSpec, Node, Scaled, Span};

/// The badness of glue that must stretch or shrink far beyond what it can.
pub const INFINITELY_BAD: i32 = 10_000;
/// The badness of a box whose content cannot shrink enough.
pub const OVERFULL: i32 = 1_000_000;

/// An engine's fonts.
pub trait Fonts {
    fn metrics(&self, id: FontId) -> &Font;
}

/// The size asked of a box along its axis.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub enum Size {
    Exactly(Scaled),
    Spread(Scaled),
}

impl Size {
    pub const NATURAL: Self = Self::Spread(Scaled::ZERO);
}

/// The total stretch or shrink of a list, by order of infinity.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Totals(pub [Scaled; 4]);

impl Totals {
    /// The total of the highest order that has any.
    pub fn dominant(&self) -> (Scaled, GlueOrder) {
        let order = GlueOrder::ALL.into_iter().rfind(|&order| !self.0[order as usize].is_zero()).unwrap_or_default();
        (self.0[order as usize], order)
    }
}

/// How much a list can give.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Flexibility {
    pub stretch: Totals,
    pub shrink: Totals,
}

impl Flexibility {
    #[inline]
    pub fn add(&mut self, spec: &GlueSpec) {
        self.stretch.0[spec.stretch_order as usize] += spec.stretch;
        self.shrink.0[spec.shrink_order as usize] += spec.shrink;
    }
}

/// What a box's finite glue had to do. This is what box warnings are about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Strain {
    /// The box is empty, has its natural size, or has infinite glue.
    None,
    Stretched,
    Shrunk,
    /// By this much, after all shrinking.
    Overfull(Scaled),
}

pub struct Packed {
    pub node: BoxNode,
    pub flexibility: Flexibility,
    pub strain: Strain,
}

/// The pieces of a native word become one, and lose the discretionaries between them.
pub fn horizontal(list: Vec<Node>, size: Size, fonts: &impl Fonts, span: Span) -> Packed {
    let mut has_native_words: bool = false;
    let mut node = BoxNode::empty(Axis::Horizontal, span);
    let mut flexibility = Flexibility::default();
    let (mut width, mut height, mut depth) = (Scaled::ZERO, Scaled::ZERO, Scaled::ZERO);
    let mut font = (FontId::NULL, fonts.metrics(FontId::NULL));
    node.is_only_text = true;
    let mut items = list.iter();
    while let Some(mut item) = items.next() {
        while let Node::Char(char) = item
            && char.font == font.0
            && let Some(glyph) = font.1.glyph(char.code)
            && let Some(next) = items.next()
        {
            (width, height, depth, item) =
                (width + glyph.width, height.max(glyph.height), depth.max(glyph.depth), next);
        }
        let (w, h, d) = match item {
            _ if let Some(char) = item.as_char() => {
                if char.font != font.0 {
                    font = (char.font, fonts.metrics(char.font));
                }
                let Some(glyph) = font.1.glyph(char.code) else { continue };
                (glyph.width.expanded(item.expansion()), glyph.height, glyph.depth)
            }
            Node::Glue(glue) => {
                flexibility.add(&glue.spec);
                width += glue.spec.width;
                continue;
            }
            Node::Kern(kern) => (kern.width, Scaled::ZERO, Scaled::ZERO),
            Node::Math(switch) => {
                node.is_only_text &= !switch.kind.is_direction();
                (switch.width, Scaled::ZERO, Scaled::ZERO)
            }
            Node::Rule(rule) => (rule.width, rule.height, rule.depth),
            Node::NativeWord(word) => {
                if !std::mem::replace(&mut has_native_words, true)
                    && let runs @ [_, ..] = &native::words_in_pieces(&list)[..]
                {
                    return horizontal(
                        native::join_words(list, runs, |id: FontId| fonts.metrics(id)),
                        size,
                        fonts,
                        span,
                    );
                }
                (word.width, word.height, word.depth)
            }
            Node::Discretionary(found, _)
                if matches!(
                    (&found.pre_break[..], &found.post_break[..]),
                    ([Node::Char(_) | Node::ExpandedChar(..)], [])
                ) =>
            {
                node.nesting = node.nesting.max(1);
                continue;
            }
            other => {
                node.nesting = node.nesting.max(nesting(other));
                node.is_only_text &= match other {
                    Node::Box(inner) => inner.is_only_text,
                    other => matches!(other, Node::Discretionary(..) | Node::Penalty(_) | Node::NativeGlyph(_)),
                };
                match other {
                    Node::Box(inner) => (inner.width, inner.height - inner.shift, inner.depth + inner.shift),
                    Node::Unset(unset) => (unset.content.width, unset.content.height, unset.content.depth),
                    Node::Leaders(leaders) => {
                        flexibility.add(&leaders.spec);
                        let (_, height, depth) = extent(&leaders.content);
                        (leaders.spec.width, height, depth)
                    }
                    _ if let Some(size) = other.whatsit_extent() => (size.width, size.height, size.depth),
                    _ => continue,
                }
            }
        };
        (width, height, depth) = (width + w, height.max(h), depth.max(d));
    }
    (node.natural, node.height, node.depth, node.children) = (width, height, depth, list);
    node.guard_deep_children();
    node.width = resolve(size, width);
    let strain = set_glue(&mut node, resolve(size, width) - width, &flexibility);
    Packed { node, flexibility, strain }
}

/// Any depth beyond `max_depth` goes into the height.
pub fn vertical(list: Vec<Node>, size: Size, max_depth: Scaled, span: Span) -> Packed {
    let mut node = BoxNode::empty(Axis::Vertical, span);
    let mut flexibility = Flexibility::default();
    let (mut width, mut height, mut depth) = (Scaled::ZERO, Scaled::ZERO, Scaled::ZERO);
    node.is_only_text = true;
    for item in &list {
        node.nesting = node.nesting.max(nesting(item));
        node.is_only_text &= match item {
            Node::Box(inner) => inner.is_only_text,
            other => matches!(other, Node::Glue(_) | Node::Kern(_) | Node::Penalty(_) | Node::Rule(_)),
        };
        let (w, h, d) = match item {
            Node::Box(inner) => (inner.width + inner.shift, inner.height, inner.depth),
            Node::Rule(_) | Node::Unset(_) => extent(item),
            Node::Kern(kern) => (Scaled::ZERO, kern.width, Scaled::ZERO),
            Node::Glue(glue) => {
                flexibility.add(&glue.spec);
                (Scaled::ZERO, glue.spec.width, Scaled::ZERO)
            }
            Node::Leaders(leaders) => {
                flexibility.add(&leaders.spec);
                (extent(&leaders.content).0, leaders.spec.width, Scaled::ZERO)
            }
            _ if let Some(size) = item.whatsit_extent() => (size.width, size.height, size.depth),
            _ => continue,
        };
        (width, height, depth) = (width.max(w), height + depth + h, d);
    }
    if depth > max_depth {
        (height, depth) = (height + depth - max_depth, max_depth);
    }
    (node.natural, node.width, node.depth, node.children) = (height, width, depth, list);
    node.guard_deep_children();
    node.height = resolve(size, height);
    let strain = set_glue(&mut node, resolve(size, height) - height, &flexibility);
    Packed { node, flexibility, strain }
}

/// Takes the inserts, marks and `\vadjust` material out of a horizontal list, for the vertical list around it.
pub fn take_migrating(list: &mut Vec<Node>) -> Vec<Node> {
    let migrates = |node: &Node| matches!(node, Node::Insert(_) | Node::Mark(_) | Node::Adjust(_) | Node::PreAdjust(_));
    let (mut moved, first) = (Vec::new(), list.iter().position(migrates).unwrap_or(list.len()));
    for node in list.extract_if(first.., |node| migrates(node)) {
        match node {
            Node::Adjust(material) => moved.extend(Arc::unwrap_or_clone(material)),
            other => moved.push(other),
        }
    }
    moved
}

/// The width, height and depth of a box or rule, whatever its shift.
#[inline]
pub fn extent(node: &Node) -> (Scaled, Scaled, Scaled) {
    match node {
        Node::Box(found) => (found.width, found.height, found.depth),
        Node::Unset(unset) => (unset.content.width, unset.content.height, unset.content.depth),
        Node::Rule(rule) => (rule.width, rule.height, rule.depth),
        _ => Default::default(),
    }
}

#[inline]
fn resolve(size: Size, natural: Scaled) -> Scaled {
    match size {
        Size::Exactly(wanted) => wanted,
        Size::Spread(extra) => natural + extra,
    }
}

/// About 100 times the cube of `needed / available`, by the approximation that every TeX shares (TeX §108).
#[inline]
pub fn badness(needed: Scaled, available: Scaled) -> i32 {
    let ratio = match (needed.0, available.0) {
        (0, _) => return 0,
        (_, ..=0) => return INFINITELY_BAD,
        (needed @ ..=7_230_584, available) => needed.wrapping_mul(297) / available,
        (needed, available @ 1_663_497..) => needed / (available / 297),
        (needed, _) => needed,
    };
    if ratio > 1290 { INFINITELY_BAD } else { ratio.wrapping_pow(3).wrapping_add(1 << 17) / (1 << 18) }
}

fn set_glue(node: &mut BoxNode, excess: Scaled, flexibility: &Flexibility) -> Strain {
    if excess.is_zero() {
        return Strain::None;
    }
    let stretching = excess > Scaled::ZERO;
    let (total, order) = if stretching { flexibility.stretch.dominant() } else { flexibility.shrink.dominant() };
    node.glue = GlueSet { order, ..GlueSet::default() };
    if !total.is_zero() {
        node.glue.sign = if stretching { GlueSign::Stretching } else { GlueSign::Shrinking };
        node.glue.ratio = f64::from(excess.abs().0) / f64::from(total.0);
    }
    if order != GlueOrder::Finite || node.children.is_empty() {
        return Strain::None;
    }
    if !stretching && total < -excess {
        (node.badness, node.glue.ratio) = (OVERFULL, 1.0);
        return Strain::Overfull(-excess - total);
    }
    node.badness = badness(excess.abs(), total);
    if stretching { Strain::Stretched } else { Strain::Shrunk }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{GlueOrigin, Rule};

    impl Fonts for Font {
        fn metrics(&self, _: FontId) -> &Font {
            self
        }
    }

    fn points(count: i32) -> Scaled {
        Scaled::POINT * count
    }

    fn list() -> Vec<Node> {
        let rule = Node::Rule(Rule { width: points(10), height: points(3), depth: points(2), span: Span::NONE });
        let spec = GlueSpec { stretch: points(2), shrink: points(1), ..GlueSpec::fixed(points(4)) };
        vec![rule.clone(), Node::glue(spec, GlueOrigin::Explicit, Span::NONE), rule]
    }

    #[test]
    fn a_box_keeps_its_natural_size_and_badness() {
        let packed = horizontal(list(), Size::Exactly(points(25)), &Font::null(), Span::NONE);
        assert_eq!((packed.node.natural, packed.node.badness, packed.node.glue.ratio), (points(24), 12, 0.5));
        assert_eq!(packed.strain, Strain::Stretched);
    }

    #[test]
    fn overfull_is_measured_after_shrinking() {
        let packed = horizontal(list(), Size::Spread(points(-3)), &Font::null(), Span::NONE);
        assert_eq!((packed.strain, packed.node.glue.ratio), (Strain::Overfull(points(2)), 1.0));
    }

    #[test]
    fn excess_depth_becomes_height() {
        let node = vertical(list(), Size::NATURAL, points(1), Span::NONE).node;
        assert_eq!((node.height, node.depth), (points(13), points(1)));
    }
}
