//! `\-` and `\discretionary`.

use std::sync::Arc;

use quoin_boxes::{Discretionary, FontId, Node};
use quoin_layout::math::Item;

use super::{microtype, word};
use crate::control::machine::Machine;
use crate::flow::Flow;
use crate::lists::{List, MAX_REPLACED, Mode, fits_discretionary};
use crate::print::{Print, say_line};
use crate::show::{Esc, text};
use crate::state::GroupKind;
use crate::tokenize::Raise;

/// `\-`.
pub(crate) fn discretionary_hyphen(tex: &mut Machine) -> Flow {
    let span = tex.here();
    let (font, last): (FontId, u32) = (tex.env.current_font(), tex.env.encoding().last().min(0xFFFF));
    let code: Option<u32> = u32::try_from(tex.env.fonts.get(font).hyphen_char).ok().filter(|&code: &u32| code <= last);
    let mut pre_break = Vec::new();
    if let Some(code) = code
        && let Some(hyphen) = word::existing(tex, code, span)?
    {
        let (code, kern) = (u8::try_from(code).ok(), |left, right| microtype::kern(&tex.env, font, left, right, span));
        pre_break.extend([kern(None, code), Some(hyphen), kern(code, None)].into_iter().flatten());
    }
    tex.lists.current.push(Node::Discretionary(Arc::new(Discretionary { pre_break, ..Default::default() }), span));
    Ok(())
}

pub(crate) fn discretionary(tex: &mut Machine) -> Flow {
    let span = tex.here();
    tex.lists.current.push(Node::Discretionary(Arc::default(), span));
    begin_discretionary_part(tex, 0)
}

fn begin_discretionary_part(tex: &mut Machine, parts_read: u8) -> Flow {
    tex.scanner().begin_group(GroupKind::Discretionary(parts_read))?;
    tex.scanner().left_brace()?;
    tex.push_list(Mode::RestrictedHorizontal)
}

/// `parts_read` does not count the part that is ending.
pub(crate) fn finish_discretionary_part(tex: &mut Machine, parts_read: u8) -> Flow {
    tex.scanner().end_group();
    let mut nodes = tex.lists.pop().nodes;
    if let Some(at) = nodes.iter().position(|node| !fits_discretionary(node)) {
        tex.error("Improper discretionary list", "Discretionary lists must contain only boxes and kerns.")?;
        tex.trace(true, |tex| {
            say_line!(tex, "The following discretionary sublist has been deleted:");
            tex.printer().show_box(&nodes[at..]);
        });
        nodes.truncate(at);
    }
    match (parts_read, unfinished(&mut tex.lists.current)) {
        (0, Some(found)) => found.pre_break = nodes,
        (1, Some(found)) => found.post_break = nodes,
        _ => return append_replaced(tex, nodes),
    }
    begin_discretionary_part(tex, parts_read + 1)
}

/// The discretionary whose parts are being read.
fn unfinished(list: &mut List) -> Option<&mut Discretionary> {
    match (list.items.last_mut(), list.nodes.last_mut()) {
        (Some(Item::Node(Node::Discretionary(found, _))), _) | (_, Some(Node::Discretionary(found, _))) => {
            Some(Arc::make_mut(found))
        }
        _ => None,
    }
}

fn append_replaced(tex: &mut Machine, nodes: Vec<Node>) -> Flow {
    if tex.lists.mode().is_math() && !nodes.is_empty() {
        let message = text!(&tex.env, "Illegal math ", Esc("discretionary"));
        let help = "Sorry: The third part of a discretionary break must be\n\
                    empty, in math formulas. I had to delete your third part.";
        return tex.error(message, help);
    }
    if nodes.len() > MAX_REPLACED {
        let help = "Wow---I never thought anybody would tweak me here.\n\
                    You can't seriously need such a huge discretionary list?";
        tex.error("Discretionary list is too long", help)?;
    } else if let Some(found) = unfinished(&mut tex.lists.current) {
        found.replace_count = nodes.len() as u16;
    }
    tex.lists.current.nodes.extend(nodes);
    Ok(())
}
