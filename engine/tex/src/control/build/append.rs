//! Adding a finished box to the current list.

use std::sync::Arc;

use quoin_boxes::{BoxNode, GlueOrigin, GlueSpec, Node, Scaled, pack};
use quoin_layout::math::{Atom, AtomKind, Field, Item};

use crate::control::machine::Machine;
use crate::language::{Dimen, Skip};

/// Appends a box in horizontal or math mode.
pub(super) fn append_to_line(tex: &mut Machine, node: Arc<BoxNode>) {
    let span = tex.here();
    let list = &mut tex.lists.current;
    if list.mode.is_math() {
        list.items.push(Item::Atom(Atom::new(AtomKind::Ord, Field::Box(node), span)));
    } else {
        list.space_factor = 1000;
        list.nodes.push(Node::Box(node));
    }
}

/// Appends a box to a vertical list, with what has migrated out of it.
pub(crate) fn append_with_migrating(tex: &mut Machine, node: Node, mut migrating: Vec<Node>) {
    tex.lists.current.nodes.extend(take_pre_adjust(&mut migrating));
    append_to_vertical(tex, node);
    tex.lists.current.nodes.extend(migrating);
}

/// Appends what has migrated out of a display. There pdfTeX puts `\vadjust pre` material last.
pub(crate) fn append_after_display(tex: &mut Machine, mut migrating: Vec<Node>) {
    let early = take_pre_adjust(&mut migrating);
    tex.lists.current.nodes.extend(migrating.into_iter().chain(early));
}

fn take_pre_adjust(migrating: &mut Vec<Node>) -> Vec<Node> {
    let mut early = Vec::new();
    migrating.retain(|node| {
        let Node::PreAdjust(material) = node else { return true };
        early.extend_from_slice(material);
        false
    });
    early
}

/// Appends a box, after the glue that keeps baselines apart (TeX §679).
pub(crate) fn append_to_vertical(tex: &mut Machine, node: Node) {
    let (_, height, depth) = pack::extent(&node);
    let (env, list) = (&tex.env, &mut tex.lists.current);
    let (height, depth): (Scaled, Scaled) = if env.stacks_upwards() { (depth, height) } else { (height, depth) };
    if list.prev_depth > env.ignored_depth() {
        let baseline = env.skip(Skip::Baseline);
        let width = baseline.width - list.prev_depth - height;
        list.nodes.push(if width < env.dimen(Dimen::LineSkipLimit) {
            Node::glue(env.skip(Skip::Line), GlueOrigin::LineSkip, node.span())
        } else {
            Node::glue(GlueSpec { width, stock_zero: false, ..baseline }, GlueOrigin::BaselineSkip, node.span())
        });
    }
    list.nodes.push(node);
    list.prev_depth = depth;
}
