//! The boxes that formulas are built from.

use std::sync::Arc;

use quoin_boxes::pack::Size;
use quoin_boxes::{Axis, BoxNode, Char, GlueOrder, GlueOrigin, GlueSpec, KernKind, Node, Rule, Scaled, Span, pack};

use super::style::Setting;
use super::{Field, Layout};

/// The glue of `\hss`.
const CENTERING: GlueSpec = GlueSpec {
    stretch: Scaled::POINT,
    shrink: Scaled::POINT,
    stretch_order: GlueOrder::Fil,
    shrink_order: GlueOrder::Fil,
    ..GlueSpec::fixed(Scaled::ZERO)
};

pub(super) fn kern(width: Scaled, span: Span) -> Node {
    Node::kern(width, KernKind::Implicit, span)
}

/// A rule as wide as the stack that it is in.
pub(super) fn bar(thickness: Scaled, span: Span) -> Node {
    Node::Rule(Rule { width: Rule::RUNNING, height: thickness, depth: Scaled::ZERO, span })
}

pub(super) fn stack(list: Vec<Node>, span: Span) -> BoxNode {
    pack::vertical(list, Size::NATURAL, Scaled::MAX, span).node
}

/// Stacks a list, and puts the baseline where it is told.
pub(super) fn stack_as(list: Vec<Node>, width: Scaled, height: Scaled, depth: Scaled, span: Span) -> BoxNode {
    let mut stacked = stack(list, span);
    (stacked.width, stacked.height, stacked.depth, stacked.natural) = (width, height, depth, height);
    stacked
}

impl Layout<'_> {
    pub(super) fn row(&self, list: Vec<Node>, span: Span) -> BoxNode {
        pack::horizontal(list, Size::NATURAL, self.fonts, span).node
    }

    /// The height and depth that the characters, boxes and rules of a list would give to a box.
    pub(super) fn reach(&self, nodes: &[Node]) -> (Scaled, Scaled) {
        let sizes = nodes.iter().filter_map(|node| match node {
            Node::Char(char) => self.fonts.metrics(char.font).glyph(char.code).map(|glyph| (glyph.height, glyph.depth)),
            Node::Box(inner) => Some((inner.height - inner.shift, inner.depth + inner.shift)),
            Node::NativeGlyph(glyph) => Some((glyph.height, glyph.depth)),
            Node::Rule(rule) => Some((rule.height, rule.depth)),
            _ => None,
        });
        sizes.fold((Scaled::ZERO, Scaled::ZERO), |most, size| (most.0.max(size.0), most.1.max(size.1)))
    }

    /// A box of one character, with the italic correction in its width. Its height and depth may be negative.
    pub(super) fn char_box(&self, char: Char) -> BoxNode {
        let mut boxed = BoxNode::empty(Axis::Horizontal, char.span);
        if let Some(glyph) = self.fonts.metrics(char.font).glyph(char.code) {
            let width = glyph.width + glyph.italic;
            (boxed.width, boxed.height, boxed.depth, boxed.natural) = (width, glyph.height, glyph.depth, width);
            boxed.children = vec![Node::Char(char)];
        }
        boxed
    }

    /// Sets a field as one box that is not shifted (TeX §720).
    pub(super) fn field_box(&mut self, field: Field, setting: Setting, span: Span) -> BoxNode {
        let mut boxed = match field {
            Field::Empty => return BoxNode::empty(Axis::Horizontal, span),
            Field::Char(char) if let Some(symbol) = self.look_up_native(char, setting, span) => {
                self.row(symbol.corrected(), span)
            }
            Field::Char(char) => {
                let Some((char, _)) = self.look_up(char, setting, span) else {
                    return BoxNode::empty(Axis::Horizontal, span);
                };
                let mut boxed = self.char_box(char);
                (boxed.height, boxed.depth) = (boxed.height.max(Scaled::ZERO), boxed.depth.max(Scaled::ZERO));
                return boxed;
            }
            Field::Box(inner) => self.as_one_box(vec![Node::Box(inner)], span),
            Field::List(items) => {
                let nodes = self.list(items, setting, false);
                self.as_one_box(nodes, span)
            }
        };
        // The box's width is enough to stand for a lone character's italic correction.
        if let [Node::Char(_), Node::Kern(_)] = boxed.children[..] {
            boxed.children.pop();
        }
        boxed
    }

    fn as_one_box(&self, mut nodes: Vec<Node>, span: Span) -> BoxNode {
        let is_alone = nodes.len() == 1;
        match nodes.pop_if(|node| is_alone && matches!(node, Node::Box(inner) if inner.shift.is_zero())) {
            Some(Node::Box(inner)) => Arc::unwrap_or_clone(inner),
            _ => self.row(nodes, span),
        }
    }

    /// Centres the content of a box in another width. An hbox is opened, so its own glue takes part (TeX §715).
    pub(super) fn widen(&self, mut boxed: BoxNode, width: Scaled, span: Span) -> BoxNode {
        if boxed.width == width || boxed.children.is_empty() {
            boxed.width = width;
            return boxed;
        }
        if boxed.axis == Axis::Vertical {
            boxed = self.row(vec![boxed.into()], span);
        }
        let slack = match boxed.children[..] {
            [Node::Char(char)] => boxed.width - self.fonts.metrics(char.font).width(char.code),
            [Node::ExpandedChar(char, by)] => boxed.width - self.fonts.metrics(char.font).width(char.code).expanded(by),
            _ => Scaled::ZERO,
        };
        let mut list = Vec::with_capacity(boxed.children.len() + 3);
        list.push(Node::glue(CENTERING, GlueOrigin::Explicit, span));
        list.append(&mut boxed.children);
        list.extend((!slack.is_zero()).then(|| kern(slack, span)));
        list.push(Node::glue(CENTERING, GlueOrigin::Explicit, span));
        let mut widened = pack::horizontal(list, Size::Exactly(width), self.fonts, span).node;
        widened.id = boxed.id;
        widened
    }
}
