//! How a display relates to the text around it: how far the line before it reaches, and under TeX--XeT which way the
//! text runs.

use quoin_boxes::directions::page_order;
use quoin_boxes::{
    Axis, BoxNode, GlueOrigin, GlueSet, GlueSign, GlueSpec, KernKind, MathKind, Node, Scaled, Span, WhatsitKind, pack,
};
use quoin_layout::fonts::dimen;

use crate::control::build::append;
use crate::control::formula;
use crate::control::machine::Machine;
use crate::control::reports::directions;
use crate::language::{Dimen, Int};
use crate::lists::LineShape;
use crate::state::Environment;

/// `\predisplaysize`: two quads beyond the line's last visible thing, which in right-to-left text is its leftmost. It
/// is infinite if that depends on how glue was set, since rounding might then differ between machines.
pub(super) fn visible_reach(env: &Environment, line: &BoxNode, is_right_to_left: bool) -> Scaled {
    let has_directions = line.children.iter().any(|node| matches!(node, Node::Math(end) if end.kind.is_direction()));
    if !has_directions && !is_right_to_left {
        return reach(env, line.children.iter(), line.shift, line.glue);
    }
    if !directions::are_enabled(env) {
        return Scaled::MAX;
    }
    let nodes = page_order(&line.children).into_iter().map(|index| &line.children[index]);
    if !is_right_to_left {
        return reach(env, nodes, line.shift, line.glue);
    }
    let is_margin = |node: &Node| matches!(node, Node::Kern(kern) if matches!(kern.kind, KernKind::LeftMargin | KernKind::RightMargin));
    reach(env, nodes.rev().filter(|node| !is_margin(node)), -line.shift - line.width, line.glue)
}

fn reach<'a>(env: &Environment, nodes: impl Iterator<Item = &'a Node>, start: Scaled, set: GlueSet) -> Scaled {
    let mut position = start + env.fonts.get(env.current_font()).parameter(dimen::QUAD) * 2;
    let mut reach = -Scaled::MAX;
    for node in nodes {
        if node.as_glue().is_some_and(|spec| is_flexed(spec, set)) {
            position = Scaled::MAX;
        }
        let (width, is_visible) = match node {
            Node::Box(_) | Node::Rule(_) => (pack::extent(node).0, true),
            Node::Leaders(leaders) => (leaders.spec.width, true),
            Node::Glue(glue) => (glue.spec.width, false),
            Node::Kern(kern) => (kern.width, false),
            Node::Math(switch) => (switch.width, false),
            Node::Whatsit(whatsit) if let WhatsitKind::Picture(picture) = &whatsit.kind => (picture.width, true),
            _ if let Some(size) = node.whatsit_extent() => (size.width, node.native_extent().is_some()),
            _ => match node.as_char() {
                Some(char) => (env.fonts.metrics(char.font).width(char.code).expanded(node.expansion()), true),
                None => continue,
            },
        };
        if position < Scaled::MAX {
            position += width;
            reach = if is_visible { position } else { reach };
        } else if is_visible {
            return Scaled::MAX;
        }
    }
    reach
}

fn is_flexed(spec: &GlueSpec, set: GlueSet) -> bool {
    match set.sign {
        GlueSign::Stretching => spec.stretch_order == set.order && !spec.stretch.is_zero(),
        GlueSign::Shrinking => spec.shrink_order == set.order && !spec.shrink.is_zero(),
        _ => false,
    }
}

/// Appends a formula, its number or both, `offset` from the margin at which the text starts.
pub(super) fn push(tex: &mut Machine, shape: Option<&LineShape>, mut content: BoxNode, offset: Scaled) {
    let (room, indent) = (tex.env.dimen(Dimen::DisplayWidth), tex.env.dimen(Dimen::DisplayIndent));
    let direction = tex.env.int(Int::PreDisplayDirection);
    if direction == 0 {
        content.shift = indent + offset;
        return append::append_to_vertical(tex, content.into());
    }
    let (span, height, depth, spare) = (content.span, content.height, content.depth, room - offset - content.width);
    let (mut left, mut right) = if direction > 0 { (offset, spare) } else { (spare, offset) };
    let mut middle = if content.is_display { vec![content.into()] } else { content.children };
    if direction < 0 {
        middle.reverse();
    }
    if let Some(shape) = shape {
        left += indent - shape.shift;
        right += shape.width - room - (indent - shape.shift);
    }
    let skips = shape.map_or([GlueSpec::ZERO; 2], |shape| [shape.left_skip, shape.right_skip]);
    let mut nodes = margin(skips[0], GlueOrigin::LeftSkip, MathKind::BeginM, left, span);
    nodes.extend(middle);
    nodes.extend(margin(skips[1], GlueOrigin::RightSkip, MathKind::EndM, right, span).into_iter().rev());
    let line = match shape {
        Some(shape) => {
            let mut line = BoxNode::empty(Axis::Horizontal, span);
            (line.width, line.natural, line.height, line.depth) = (shape.width, shape.width, height, depth);
            (line.shift, line.glue) = (shape.shift, shape.glue);
            line.is_only_text = false;
            line.children = nodes;
            line.measure_nesting();
            line
        }
        None => {
            let mut line = formula::pack_naturally(tex, nodes, span);
            line.shift = indent;
            line
        }
    };
    append::append_to_vertical(tex, line.into());
}

/// What fills `width` at one end of the line, from the outside in. The skip is there as in any line, and is cancelled.
fn margin(skip: GlueSpec, origin: GlueOrigin, end: MathKind, width: Scaled, span: Span) -> Vec<Node> {
    let end = directions::boundary(end, span);
    if skip.stock_zero {
        return vec![end, Node::kern(width, KernKind::Implicit, span)];
    }
    let rest = GlueSpec { width: width - skip.width, stretch: -skip.stretch, shrink: -skip.shrink, ..skip };
    vec![Node::glue(skip, origin, span), end, Node::glue(rest, origin, span)]
}
