//! `\vsplit` (TeX §977-979).

use std::sync::Arc;

use quoin_boxes::pack::Size;
use quoin_boxes::{Axis, BoxNode, Node, Scaled, pack};
use quoin_layout::page as breaks;
use quoin_layout::page::Break;

use super::boxes;
use crate::control::machine::Machine;
use crate::control::reports::{BoxContext, warnings};
use crate::flow::Flow;
use crate::language::{Dimen, Int, Skip};
use crate::print::{Print, say_line};
use crate::show::{Esc, text};
use crate::tokenize::Raise;

/// Takes a box of this height off the top of a register's box.
pub(super) fn split(tex: &mut Machine, register: u16, height: Scaled) -> Flow<Option<BoxNode>> {
    tex.lists.page.marks.split(&[]);
    tex.lists.page.split_discards.clear();
    if tex.env.box_at(register).is_some_and(|found| found.axis != Axis::Vertical) {
        let message = text!(&tex.env, Esc("vsplit"), " needs a ", Esc("vbox"));
        let help = "The box you are trying to split is an \\hbox.\nI can't split such a box, so I'll leave it alone.";
        return tex.error(message, help).map(|()| None);
    }
    let Some(whole) = tex.env.box_mut(register).take() else { return Ok(None) };
    let BoxNode { children: mut nodes, span, .. } = Arc::unwrap_or_clone(whole);
    let max_depth = tex.env.dimen(Dimen::SplitMaxDepth);
    let found = find_break(tex, &mut nodes, height, max_depth)?;
    if tex.env.int(Int::SavingVDiscards) > 0 {
        let before_box = nodes.iter().skip(found.at).take_while(|node| !breaks::is_box(node));
        tex.lists.page.split_discards = before_box.filter(|node| node.is_discardable()).cloned().collect();
    }
    let rest = breaks::cut(&mut nodes, found.at, tex.env.skip(Skip::SplitTop));
    tex.lists.page.marks.split(&nodes);
    if !rest.is_empty() {
        let rest = boxes::natural_vbox(tex, rest, span);
        *tex.env.box_mut(register) = Some(Arc::new(rest));
    }
    let mut packed = pack::vertical(nodes, Size::Exactly(height), max_depth, tex.here());
    packed.node.is_upwards = tex.env.stacks_upwards();
    Ok(Some(warnings::vbox(tex, packed, BoxContext::Alone)))
}

pub(super) fn find_break(tex: &mut Machine, nodes: &mut [Node], goal: Scaled, max_depth: Scaled) -> Flow<Break> {
    let (found, repairs) = breaks::best_break(nodes, goal, max_depth);
    for _ in 0..repairs {
        if tex.env.int(Int::IgnorePrimitiveError) & 1 == 1 {
            tex.log_only(|tex: &mut Machine| {
                say_line!(tex, "ignored: Infinite glue shrinkage found in box being split")
            });
            continue;
        }
        let help = "The box you are \\vsplitting contains some infinitely\n\
                    shrinkable glue, e.g., `\\vss' or `\\vskip 0pt minus 1fil'.\n\
                    Such glue doesn't belong there; but you can safely proceed,\n\
                    since the offensive shrinkability has been made finite.";
        tex.error("Infinite glue shrinkage found in box being split", help)?;
    }
    Ok(found)
}
