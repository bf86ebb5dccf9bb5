//! Breaking the main vertical list into pages (TeX §980-1028).
//!
//! Nodes move one at a time from the recent contributions to the current page, and each place where the page could
//! end is given a cost. Once the page is too full, or a break is forced, it is cut at the cheapest place so far, and
//! what lay beyond goes back to the contributions.

mod breaks;
mod builder;
mod inserts;
mod marks;
mod output;
mod split;

use quoin_boxes::{Axis, BoxNode, GlueOrder, GlueOrigin, GlueSpec, Node, Scaled};

use self::breaks::Height;
pub(crate) use self::builder::build;
use self::inserts::Class;
use self::marks::Marks;
pub(crate) use self::output::finish_output;
pub(crate) use self::split::split;
use crate::command::MarkPlace;
use crate::control::items::LastItem;
use crate::errors::error;
use crate::input::Read;
use crate::lists::Mode;
use crate::machine::{Flow, Tex};
use crate::print::{self, Show, say, say_line};
use crate::state::parameters::Dimen;
use crate::token::TokenList;

/// What a page has that takes room. Marks and whatsits do not count.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Contents {
    #[default]
    Nothing,
    Inserts,
    Boxes,
}

/// The cheapest place to end the page so far.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct BestBreak {
    /// The index of the first node that would be left off.
    at: usize,
    cost: i32,
    goal: Scaled,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct PageBuilder {
    /// While the output routine runs, the insertions that are held over.
    nodes: Vec<Node>,
    contents: Contents,
    goal: Scaled,
    max_depth: Scaled,
    height: Height,
    best: BestBreak,
    /// In order of their numbers.
    classes: Vec<Class>,
    marks: Marks,
    /// Under `\savingvdiscards`, what has vanished at the top of the page, and after the last `\vsplit`.
    pub(crate) discards: Vec<Node>,
    pub(crate) split_discards: Vec<Node>,
    /// What last left the contributions.
    pub(crate) last_item: LastItem,
    pub(crate) is_output_active: bool,
    pub(crate) dead_cycles: i32,
    pub(crate) insert_penalties: i32,
}

impl PageBuilder {
    pub(crate) fn len(&self) -> usize {
        self.nodes.len() + self.discards.len()
    }

    /// Goal, total, four orders of stretch, shrink, depth.
    pub(crate) fn dimen(&self, index: u8) -> Scaled {
        if self.contents == Contents::Nothing && !self.is_output_active {
            return if index == 0 { Scaled::MAX } else { Scaled::ZERO };
        }
        match index {
            0 => self.goal,
            1 => self.height.total,
            2..=5 => self.height.stretch[usize::from(index - 2)],
            6 => self.height.shrink,
            _ => self.height.depth,
        }
    }

    pub(crate) fn set_dimen(&mut self, index: u8, value: Scaled) {
        match index {
            0 => self.goal = value,
            1 => self.height.total = value,
            2..=5 => self.height.stretch[usize::from(index - 2)] = value,
            6 => self.height.shrink = value,
            _ => self.height.depth = value,
        }
    }

    pub(crate) fn mark(&self, place: MarkPlace, class: u16) -> Option<&TokenList> {
        self.marks.get(place, class)
    }
}

#[inline]
pub(crate) fn build_if_outermost(tex: &mut Tex) -> Flow {
    if tex.lists.mode() == Mode::Vertical { build(tex) } else { Ok(()) }
}

/// Whether `\end` can take effect. If not, a page is forced out, and the token will be read again.
pub(crate) fn try_to_end(tex: &mut Tex, read: Read) -> Flow<bool> {
    if tex.page.nodes.is_empty() && tex.lists.current.is_empty() && tex.page.dead_cycles == 0 {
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

/// The current page's part of `\showlists`.
pub(crate) fn show(tex: &mut Tex) {
    if tex.page.nodes.is_empty() {
        return;
    }
    say_line!(tex, "### current page:");
    if tex.page.is_output_active {
        say!(tex, " (held over for next output)");
    }
    let nodes = tex.page.nodes.clone();
    print::show_box(tex, &nodes);
    if tex.page.contents != Contents::Nothing {
        say_line!(tex, "total height ", tex.page.height);
        say_line!(tex, " goal height ", tex.page.goal);
        inserts::show(tex);
    }
}

/// Gives an error about a register's box, if it has one, and voids it.
fn discard_box(tex: &mut Tex, number: u16, message: impl Show, help: &str) -> Flow {
    let Some(found) = tex.env.box_mut(number).take() else { return Ok(()) };
    error(tex, message, help)?;
    tex.trace(true, |tex| {
        say_line!(tex, "The following box has been deleted:");
        print::show_box(tex, &[Node::Box(found)]);
    });
    Ok(())
}
