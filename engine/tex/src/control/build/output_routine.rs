//! Handing a finished page to the output routine, and going on afterwards (TeX §1012-1028).

use std::mem::take;
use std::sync::Arc;

use quoin_boxes::pack::Size;
use quoin_boxes::{BoxNode, Node, PageBreak, Penalty, Scaled, pack};

use super::{boxes, inserts, page, paragraph};
use crate::control::machine::Machine;
use crate::control::output::ship;
use crate::flow::Flow;
use crate::input::Purpose;
use crate::inquiry::Observer;
use crate::language::{Int, Toks};
use crate::lists::{BestBreak, LastItem, Mode, PageContents};
use crate::show::{Esc, text};
use crate::state::GroupKind;
use crate::tokenize::{Raise, Tokenize};

const PAGE_BOX: u16 = 255;

/// Cuts the page at its best break, and begins the output routine or else ships the page.
pub(super) fn end_page(tex: &mut Machine) -> Flow {
    tex.tick()?;
    pack_page(tex)?;
    if tex.env.toks(Toks::Output).is_some() {
        if tex.lists.page.dead_cycles < tex.env.int(Int::MaxDeadCycles) {
            return begin_output(tex);
        }
        let message = text!(&tex.env, "Output loop---", tex.lists.page.dead_cycles, " consecutive dead cycles");
        let help = "I've concluded that your \\output is awry; it never does a\n\
                    \\shipout, so I'm shipping \\box255 out myself. Next time\n\
                    increase \\maxdeadcycles if you want me to be more patient!";
        tex.error(message, help)?;
    }
    let held = take(&mut tex.lists.page.nodes);
    put_back(tex, held);
    tex.lists.page.discards.clear();
    tex.env.box_mut(PAGE_BOX).take().map_or(Ok(()), |page| ship::ship_out(tex, page))
}

fn put_back(tex: &mut Machine, nodes: Vec<Node>) {
    tex.lists.outermost().nodes.splice(..0, nodes);
}

/// Fills `\box255` and the boxes of insertions, and leaves only what is held over on the current page.
fn pack_page(tex: &mut Machine) -> Flow {
    let BestBreak { at, goal, .. } = take(&mut tex.lists.page.best);
    let mut nodes = take(&mut tex.lists.page.nodes);
    put_back(tex, nodes.split_off(at.min(nodes.len())));
    let penalty = match tex.lists.outermost().nodes.first_mut() {
        Some(Node::Penalty(penalty)) => std::mem::replace(&mut penalty.value, Penalty::INFINITE),
        _ => Penalty::INFINITE,
    };
    tex.scanner().set_int(Int::OutputPenalty, penalty, true);
    let message = text!(&tex.env, Esc("box"), "255 is not void");
    let help = "You shouldn't use \\box255 except in \\output routines.\n\
                Proceed, and I'll discard its present contents.";
    page::discard_box(tex, PAGE_BOX, message, help)?;
    let held = inserts::distribute(tex, &mut nodes)?;
    let (span, page) = (nodes.first().map_or(tex.here(), Node::span), &mut tex.lists.page);
    page.marks.turn_page(&nodes);
    let mut packed = pack::vertical(nodes, Size::Exactly(goal), take(&mut page.max_depth), span).node;
    packed.is_upwards = tex.env.stacks_upwards();
    (page.contents, page.last_item, page.height.depth) = (PageContents::Nothing, LastItem::Nothing, Scaled::ZERO);
    (page.insert_penalties, page.nodes) = (held.len() as i32, held);
    tex.lists.last_badness = packed.badness;
    tell_of_cut(tex, &packed, penalty);
    boxes::check_nesting(tex, &packed)?;
    *tex.env.box_mut(PAGE_BOX) = Some(Arc::new(packed));
    Ok(())
}

fn tell_of_cut(tex: &mut Machine, page: &BoxNode, penalty: i32) {
    /// Enough to tell a paragraph's first line or last line from the others.
    const BOXES: usize = 3;
    let waiting: &[Node] = &tex.lists.outermost().nodes;
    let mut places = (0..page.children.len()).filter(|&at: &usize| matches!(page.children[at], Node::Box(_)));
    let mut cut: PageBreak = PageBreak::default();
    cut.before = page.children[places.nth_back(BOXES - 1).unwrap_or(0)..].into();
    let mut boxes: usize = 0;
    let is_near = |node: &&Node| {
        let has_room: bool = boxes < BOXES;
        boxes += usize::from(matches!(node, Node::Box(_)));
        has_room
    };
    cut.after = waiting.iter().take_while(is_near).cloned().collect();
    (cut.pages_before, cut.penalty, cut.goal, cut.natural) =
        (tex.job.pages as usize, penalty, page.height, page.natural);
    tex.job.observer.iter().for_each(|observer: &Observer| observer.note_cut(cut.pages_before, penalty, &tex.env));
    tex.host.note_page_break(cut);
}

fn begin_output(tex: &mut Machine) -> Flow {
    tex.lists.page.is_output_active = true;
    tex.lists.page.dead_cycles += 1;
    tex.push_list(Mode::InternalVertical)?;
    tex.lists.current.is_output = true;
    tex.begin_parameter(Toks::Output)?;
    if let Some(observer) = &tex.job.observer {
        observer.begin_call(tex.env.names.symbol(b"output"), None, tex.input.mark_beneath());
    }
    tex.scanner().begin_group(GroupKind::Output)?;
    paragraph::reset_shape(&mut tex.scanner());
    tex.scanner().left_brace()
}

/// The `}` of the output routine.
pub(crate) fn finish_output(tex: &mut Machine) -> Flow {
    leave_routine_text(tex)?;
    paragraph::end(tex)?;
    tex.scanner().end_group();
    tex.host.examine_output(&tex.env);
    (tex.lists.page.is_output_active, tex.lists.page.insert_penalties) = (false, 0);
    (tex.lists.page.goal, tex.lists.page.height) = Default::default();
    let message = text!(&tex.env, "Output routine didn't use all of ", Esc("box"), "255");
    let help = "Your \\output commands should empty \\box255,\n\
                e.g., by saying `\\shipout\\box255'.\n\
                Proceed; I'll discard its present contents.";
    page::discard_box(tex, PAGE_BOX, message, help)?;
    let mut returned = take(&mut tex.lists.page.nodes);
    returned.extend(tex.lists.pop().nodes);
    put_back(tex, returned);
    tex.lists.page.discards.clear();
    page::build(tex)
}

fn leave_routine_text(tex: &mut Machine) -> Flow {
    if !matches!(tex.input.top(), (Some(Purpose::Parameter(Toks::Output) | Purpose::BackedUp), true)) {
        let help = "Your sneaky output routine has problematic {'s and/or }'s.\n\
                    I can't handle that very well; good luck.";
        tex.error("Unbalanced output routine", help)?;
        tex.next_unexpanded()?;
        while !tex.input.top().1 {
            tex.next_unexpanded()?;
        }
    }
    tex.input.pop();
    Ok(())
}
