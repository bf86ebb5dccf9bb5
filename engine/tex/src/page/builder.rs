//! Moving contributions to the current page, until it is time to end it (TeX §994-1007).

use std::collections::VecDeque;
use std::mem::take;

use quoin_boxes::{GlueOrigin, Node, Penalty};

use super::breaks::{self, FORCED, Height};
use super::{BestBreak, Contents, inserts, output};
use crate::arithmetic::AWFUL;
use crate::control::items::LastItem;
use crate::errors::error;
use crate::machine::{Flow, Tex};
use crate::print::{say, say_line};
use crate::state::parameters::{Dimen, Int, Skip};

pub(crate) fn build(tex: &mut Tex) -> Flow {
    while !tex.page.is_output_active && !tex.lists.outermost().nodes.is_empty() {
        let mut waiting = VecDeque::from(take(&mut tex.lists.outermost().nodes));
        let is_complete = fill(tex, &mut waiting);
        tex.lists.outermost().nodes = waiting.into();
        if !is_complete? {
            break;
        }
        output::end_page(tex)?;
    }
    Ok(())
}

/// Says whether the page is complete. The node that showed it is then still waiting.
fn fill(tex: &mut Tex, waiting: &mut VecDeque<Node>) -> Flow<bool> {
    while let Some(node) = waiting.front() {
        tex.page.last_item = LastItem::of(node);
        if tex.page.contents != Contents::Boxes {
            if node.is_discardable() {
                let is_saved = tex.env.int(Int::SavingVDiscards) > 0;
                tex.page.discards.extend(waiting.pop_front().filter(|_| is_saved));
                continue;
            }
            if breaks::is_box(node) {
                start(tex, Contents::Boxes);
                waiting.push_front(breaks::top_glue(tex.env.skip(Skip::Top), GlueOrigin::TopSkip, node));
                continue;
            }
        }
        // Whether a kern is a place to break depends on what follows it.
        if matches!(node, Node::Kern(_)) && waiting.len() == 1 {
            break;
        }
        if breaks::penalty_at(tex.page.nodes.last(), node, waiting.get(1)).is_some_and(|penalty| weigh(tex, penalty)) {
            return Ok(true);
        }
        if let Some(node) = waiting.pop_front() {
            contribute(tex, node)?;
        }
    }
    Ok(false)
}

/// The first box or insertion fixes the page's size.
fn start(tex: &mut Tex, contents: Contents) {
    let page = &mut tex.page;
    if std::mem::replace(&mut page.contents, contents) != Contents::Nothing {
        return;
    }
    (page.goal, page.max_depth) = (tex.env.dimen(Dimen::VSize), tex.env.dimen(Dimen::MaxDepth));
    (page.height, page.best) = (Height::default(), BestBreak { cost: AWFUL, ..BestBreak::default() });
    if tex.env.int(Int::TracingPages) > 0 {
        tex.trace(false, |tex| say_line!(tex, "%% goal height=", tex.page.goal, ", max depth=", tex.page.max_depth));
    }
}

fn contribute(tex: &mut Tex, mut node: Node) -> Flow {
    if let Node::Insert(insert) = &mut node {
        if tex.page.contents == Contents::Nothing {
            start(tex, Contents::Inserts);
        }
        inserts::make_room(tex, insert)?;
    } else if breaks::make_shrink_finite(&mut node) {
        let help = "The page about to be output contains some infinitely\n\
                    shrinkable glue, e.g., `\\vss' or `\\vskip 0pt minus 1fil'.\n\
                    Such glue doesn't belong there; but you can safely proceed,\n\
                    since the offensive shrinkability has been made finite.";
        error(tex, "Infinite glue shrinkage found on current page", help)?;
    }
    tex.page.height.add(&node, tex.page.max_depth);
    tex.page.nodes.push(node);
    Ok(())
}

/// Considers a break after what the page has now. Says whether it is useless to look further.
fn weigh(tex: &mut Tex, penalty: i32) -> bool {
    let page = &mut tex.page;
    let badness = page.height.badness(page.goal);
    let cost = match page.insert_penalties {
        Penalty::INFINITE.. => AWFUL,
        insert_penalties => breaks::cost(badness, penalty, insert_penalties),
    };
    let is_best = cost <= page.best.cost;
    if is_best {
        page.best = BestBreak { at: page.nodes.len(), cost, goal: page.goal };
        page.classes.iter_mut().for_each(inserts::Class::note_best_break);
    }
    if tex.env.int(Int::TracingPages) > 0 {
        let [badness, cost] = [badness, cost].map(|value| if value == AWFUL { "*".into() } else { value.to_string() });
        tex.trace(false, |tex| {
            say_line!(tex, "% t=", tex.page.height, " g=", tex.page.goal);
            say!(tex, " b=", badness, " p=", penalty, " c=", cost, if is_best { "#" } else { "" });
        });
    }
    cost == AWFUL || penalty <= FORCED
}
