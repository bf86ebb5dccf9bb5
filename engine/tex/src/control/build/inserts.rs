//! Insertions: keeping room for them on the page, and moving them to their boxes (TeX §1008-1011, §1018-1022).

use std::mem::take;
use std::sync::Arc;

use quoin_boxes::{Axis, Insert, Node, Scaled};
use quoin_layout::page as breaks;

use super::{boxes, page, split};
use crate::control::machine::Machine;
use crate::flow::Flow;
use crate::language::{Int, Slot};
use crate::lists::InsertClass;
use crate::print::{Print, say_line};
use crate::show::{Esc, text};
use crate::state::Environment;
use crate::tokenize::Raise;

fn slot(number: u8) -> Slot {
    Slot::register(number.into())
}

/// How much of the page this much inserted material takes.
pub(crate) fn room_for(env: &Environment, number: u8, size: Scaled) -> Scaled {
    match env.int_at(slot(number)) {
        1000 => size,
        factor => size / 1000 * factor,
    }
}

/// Accounts for an insertion that is about to join the page.
pub(super) fn make_room(tex: &mut Machine, insert: &mut Arc<Insert>) -> Flow {
    let number = insert.class;
    let index = match tex.lists.page.classes.binary_search_by_key(&number, |class| class.number) {
        Ok(index) => index,
        Err(index) => open_class(tex, number, index).map(|()| index)?,
    };
    let page = &mut *tex.lists.page;
    let class = &mut page.classes[index];
    if class.split_at.is_some() {
        page.insert_penalties = page.insert_penalties.wrapping_add(insert.float_cost);
        return Ok(());
    }
    class.last = Some(page.nodes.len());
    let free = page.goal - page.height.total - page.height.depth;
    let (needed, limit) = (room_for(&tex.env, number, insert.size), tex.env.dimen_at(slot(number)));
    if (needed <= Scaled::ZERO || needed <= free + page.height.shrink) && insert.size + class.size <= limit {
        page.goal -= needed;
        class.size += insert.size;
        return Ok(());
    }
    let available = match tex.env.int_at(slot(number)) {
        ..=0 => Scaled::MAX,
        1000 => free,
        factor => free / factor * 1000,
    };
    let goal = available.min(limit - class.size);
    plan_split(tex, index, Arc::make_mut(insert), goal)
}

/// The first insertion of a class also needs room for what its box already has, and for its `\skip`.
fn open_class(tex: &mut Machine, number: u8, index: usize) -> Flow {
    require_vbox(tex, number)?;
    let size = tex.env.box_at(number.into()).map_or(Scaled::ZERO, |found| found.height + found.depth);
    let skip = tex.env.glue_at(slot(number));
    tex.lists.page.classes.insert(index, InsertClass { number, size, last: None, last_at_best: None, split_at: None });
    tex.lists.page.goal -= room_for(&tex.env, number, size) + skip.width;
    tex.lists.page.height.add_flexibility(&skip);
    if !breaks::shrinks_infinitely(&skip) {
        return Ok(());
    }
    let message = text!(&tex.env, "Infinite glue shrinkage inserted from ", Esc("skip"), i32::from(number));
    let help = "The correction glue for page breaking with insertions\n\
                must have finite shrinkability. But you may proceed,\n\
                since the offensive shrinkability has been made finite.";
    tex.error(message, help)
}

fn plan_split(tex: &mut Machine, index: usize, insert: &mut Insert, goal: Scaled) -> Flow {
    let found = split::find_break(tex, &mut insert.content, goal, insert.split_max_depth)?;
    if tex.env.int(Int::TracingPages) > 0 {
        let number = i32::from(insert.class);
        tex.trace(false, |tex| say_line!(tex, "% split", number, " to ", goal, ",", found.size, " p=", found.penalty));
    }
    let page = &mut *tex.lists.page;
    page.classes[index].size += found.size;
    page.classes[index].split_at = Some(found.at);
    page.goal -= room_for(&tex.env, insert.class, found.size);
    page.insert_penalties = page.insert_penalties.wrapping_add(found.penalty);
    Ok(())
}

fn require_vbox(tex: &mut Machine, number: u8) -> Flow {
    if tex.env.box_at(number.into()).is_none_or(|found| found.axis == Axis::Vertical) {
        return Ok(());
    }
    let help = "Tut tut: You're trying to \\insert into a\n\
                \\box register that now contains an \\hbox.\n\
                Proceed, and I'll discard its present contents.";
    page::discard_box(tex, number.into(), "Insertions can only be added to a vbox", help)
}

/// Moves the insertions of a finished page to their boxes. Returns those that must wait for the next page.
pub(super) fn distribute(tex: &mut Machine, nodes: &mut Vec<Node>) -> Flow<Vec<Node>> {
    let classes = take(&mut tex.lists.page.classes);
    if classes.is_empty() || tex.env.int(Int::HoldingInserts) > 0 {
        return Ok(Vec::new());
    }
    let mut inserts = Vec::new();
    for (at, node) in take(nodes).into_iter().enumerate() {
        match node {
            Node::Insert(insert) => inserts.push((at, Arc::unwrap_or_clone(insert))),
            other => nodes.push(other),
        }
    }
    for class in &classes {
        fill_box(tex, class, &mut inserts)?;
    }
    Ok(inserts.into_iter().map(|(_, insert)| Node::Insert(Arc::new(insert))).collect())
}

/// Takes out of `inserts` what of one class has room on the page.
fn fill_box(tex: &mut Machine, class: &InsertClass, inserts: &mut Vec<(usize, Insert)>) -> Flow {
    let Some(last) = class.last_at_best else { return Ok(()) };
    require_vbox(tex, class.number)?;
    let previous = tex.env.box_mut(class.number.into()).take();
    let mut content = previous.map(|found| Arc::unwrap_or_clone(found).children).unwrap_or_default();
    inserts.retain_mut(|(at, insert)| {
        if insert.class != class.number || *at > last {
            return true;
        }
        let split_at = class.split_at.filter(|_| class.last == Some(*at)).unwrap_or(insert.content.len());
        let rest = breaks::cut(&mut insert.content, split_at, insert.split_top_skip);
        content.append(&mut insert.content);
        let rest = boxes::natural_vbox(tex, rest, insert.span);
        (insert.size, insert.content) = (rest.height + rest.depth, rest.children);
        !insert.content.is_empty()
    });
    let span = content.first().map_or(tex.here(), Node::span);
    let filled = boxes::natural_vbox(tex, content, span);
    *tex.env.box_mut(class.number.into()) = Some(Arc::new(filled));
    Ok(())
}
