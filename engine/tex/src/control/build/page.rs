//! Breaking the main vertical list into pages (TeX §980-1007).
//!
//! Nodes move one at a time from the recent contributions to the current page, and each place where the page could
//! end is given a cost. Once the page is too full, or a break is forced, it is cut at the cheapest place so far, and
//! what lay beyond goes back to the contributions.

use std::collections::VecDeque;
use std::mem::take;

use quoin_boxes::{Axis, BoxNode, GlueOrder, GlueOrigin, GlueSpec, Node, Penalty, Scaled};
use quoin_layout::arithmetic::AWFUL;
use quoin_layout::page as breaks;
use quoin_layout::page::{FORCED, Height};

use super::{inserts, output_routine};
use crate::control::machine::Machine;
use crate::flow::Flow;
use crate::input::Read;
use crate::inquiry::PageCandidate;
use crate::language::{Dimen, Int, Skip};
use crate::lists::{BestBreak, InsertClass, LastItem, Mode, PageContents};
use crate::print::{Print, say, say_line};
use crate::show::Show;
use crate::tokenize::Raise;

pub(crate) fn build(tex: &mut Machine) -> Flow {
    while !tex.lists.page.is_output_active && !tex.lists.outermost().nodes.is_empty() {
        let mut waiting = VecDeque::from(take(&mut tex.lists.outermost().nodes));
        let is_complete = fill(tex, &mut waiting);
        tex.lists.outermost().nodes = waiting.into();
        if !is_complete? {
            break;
        }
        output_routine::end_page(tex)?;
    }
    Ok(())
}

/// Says whether the page is complete. The node that showed it is then still waiting.
fn fill(tex: &mut Machine, waiting: &mut VecDeque<Node>) -> Flow<bool> {
    while let Some(node) = waiting.front() {
        tex.lists.page.last_item = LastItem::of(node);
        if tex.lists.page.contents != PageContents::Boxes {
            if node.is_discardable() {
                let is_saved = tex.env.int(Int::SavingVDiscards) > 0;
                tex.lists.page.discards.extend(waiting.pop_front().filter(|_| is_saved));
                continue;
            }
            if breaks::is_box(node) {
                start(tex, PageContents::Boxes);
                waiting.push_front(breaks::top_glue(tex.env.skip(Skip::Top), GlueOrigin::TopSkip, node));
                continue;
            }
        }
        // Whether a kern is a place to break depends on what follows it.
        if matches!(node, Node::Kern(_)) && waiting.len() == 1 {
            break;
        }
        if breaks::penalty_at(tex.lists.page.nodes.last(), node, waiting.get(1))
            .is_some_and(|penalty| weigh(tex, penalty))
        {
            return Ok(true);
        }
        if let Some(node) = waiting.pop_front() {
            contribute(tex, node)?;
        }
    }
    Ok(false)
}

/// The first box or insertion fixes the page's size.
fn start(tex: &mut Machine, contents: PageContents) {
    let page = &mut *tex.lists.page;
    if std::mem::replace(&mut page.contents, contents) != PageContents::Nothing {
        return;
    }
    (page.goal, page.max_depth) = (tex.env.dimen(Dimen::VSize), tex.env.dimen(Dimen::MaxDepth));
    (page.height, page.best) = (Height::default(), BestBreak { cost: AWFUL, ..BestBreak::default() });
    if tex.env.int(Int::TracingPages) > 0 {
        tex.trace(false, |tex| {
            say_line!(tex, "%% goal height=", tex.lists.page.goal, ", max depth=", tex.lists.page.max_depth)
        });
    }
}

fn contribute(tex: &mut Machine, mut node: Node) -> Flow {
    if let Node::Insert(insert) = &mut node {
        if tex.lists.page.contents == PageContents::Nothing {
            start(tex, PageContents::Inserts);
        }
        inserts::make_room(tex, insert)?;
    } else if breaks::make_shrink_finite(&mut node) {
        let help = "The page about to be output contains some infinitely\n\
                    shrinkable glue, e.g., `\\vss' or `\\vskip 0pt minus 1fil'.\n\
                    Such glue doesn't belong there; but you can safely proceed,\n\
                    since the offensive shrinkability has been made finite.";
        tex.error("Infinite glue shrinkage found on current page", help)?;
    }
    let page = &mut *tex.lists.page;
    page.height.add(&node, page.max_depth);
    page.nodes.push(node);
    Ok(())
}

/// Considers a break after what the page has now. Says whether it is useless to look further.
fn weigh(tex: &mut Machine, penalty: i32) -> bool {
    let page = &mut *tex.lists.page;
    let badness = page.height.badness(page.goal);
    let cost = match page.insert_penalties {
        Penalty::INFINITE.. => AWFUL,
        insert_penalties => breaks::cost(badness, penalty, insert_penalties),
    };
    let is_best = cost <= page.best.cost;
    if is_best {
        page.best = BestBreak { at: page.nodes.len(), cost, goal: page.goal };
        page.classes.iter_mut().for_each(InsertClass::note_best_break);
    }
    if let Some(observer) = &tex.job.observer {
        let [badness, cost]: [Option<i32>; 2] = [badness, cost].map(|value: i32| (value != AWFUL).then_some(value));
        let last_box =
            page.nodes.iter().rev().find_map(|it| if let Node::Box(it) = it { Some(it.clone()) } else { None });
        let (height, goal): (Scaled, Scaled) = (page.height.total, page.goal);
        observer.note_candidate(PageCandidate { height, goal, badness, penalty, cost, last_box, is_chosen: is_best });
    }
    if tex.env.int(Int::TracingPages) > 0 {
        let [badness, cost] = [badness, cost].map(|value| if value == AWFUL { "*".into() } else { value.to_string() });
        tex.trace(false, |tex| {
            say_line!(tex, "% t=", tex.lists.page.height, " g=", tex.lists.page.goal);
            say!(tex, " b=", badness, " p=", penalty, " c=", cost, if is_best { "#" } else { "" });
        });
    }
    cost == AWFUL || penalty <= FORCED
}

#[inline]
pub(super) fn build_if_outermost(tex: &mut Machine) -> Flow {
    if tex.lists.mode() == Mode::Vertical { build(tex) } else { Ok(()) }
}

/// Whether `\end` can take effect. If not, a page is forced out, and the token will be read again.
pub(crate) fn try_to_end(tex: &mut Machine, read: Read) -> Flow<bool> {
    if tex.lists.page.nodes.is_empty() && tex.lists.current.is_empty() && tex.lists.page.dead_cycles == 0 {
        return Ok(true);
    }
    tex.input.back_up(read.token);
    let span = tex.here();
    let mut line = BoxNode::empty(Axis::Horizontal, span);
    line.width = tex.env.dimen(Dimen::HSize);
    let fill = GlueSpec { stretch: Scaled::POINT, stretch_order: GlueOrder::Fill, ..GlueSpec::default() };
    let ending = [line.into(), Node::glue(fill, GlueOrigin::Explicit, span), Node::penalty(-(1 << 30), span)];
    tex.lists.current.nodes.extend(ending);
    build(tex)?;
    Ok(false)
}

/// Gives an error about a register's box, if it has one, and voids it.
pub(super) fn discard_box(tex: &mut Machine, number: u16, message: impl Show, help: &str) -> Flow {
    let Some(found) = tex.env.box_mut(number).take() else { return Ok(()) };
    tex.error(message, help)?;
    tex.trace(true, |tex| {
        say_line!(tex, "The following box has been deleted:");
        tex.printer().show_box(&[Node::Box(found)]);
    });
    Ok(())
}
