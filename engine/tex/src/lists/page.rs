//! The current page: its nodes, their size so far, and the best place to end it.

use quoin_boxes::{Node, Scaled};
use quoin_layout::page::Height;
use quoin_persist::Persist;

use super::last_item::LastItem;
use super::marks::Marks;
use crate::language::{MarkPlace, TokenList};

/// The insertions of one number on the current page. Each is known by its index there.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) struct InsertClass {
    pub(crate) number: u8,
    /// The height plus depth that its box would have.
    pub(crate) size: Scaled,
    /// The last insertion that has room, in whole or in part.
    pub(crate) last: Option<usize>,
    /// What `last` was at the best break.
    pub(crate) last_at_best: Option<usize>,
    /// Where in its content `last` is to be split. After that, no more have room.
    pub(crate) split_at: Option<usize>,
}

impl InsertClass {
    pub(crate) fn note_best_break(&mut self) {
        self.last_at_best = self.last;
    }
}

impl PageBuilder {
    /// The size of a class's box, if the page has insertions for it.
    pub(crate) fn insert_height(&self, number: u8) -> Option<Scaled> {
        self.classes.iter().find(|class| class.number == number).map(|class| class.size)
    }
}

/// What a page has that takes room. Marks and whatsits do not count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Persist)]
pub(crate) enum PageContents {
    #[default]
    Nothing,
    Inserts,
    Boxes,
}

/// The cheapest place to end the page so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Persist)]
pub(crate) struct BestBreak {
    /// The index of the first node that would be left off.
    pub(crate) at: usize,
    pub(crate) cost: i32,
    pub(crate) goal: Scaled,
}

#[derive(Clone, Debug, Default, PartialEq, Persist)]
pub(crate) struct PageBuilder {
    /// While the output routine runs, the insertions that are held over.
    pub(crate) nodes: Vec<Node>,
    pub(crate) contents: PageContents,
    pub(crate) goal: Scaled,
    pub(crate) max_depth: Scaled,
    pub(crate) height: Height,
    pub(crate) best: BestBreak,
    /// In order of their numbers.
    pub(crate) classes: Vec<InsertClass>,
    pub(crate) marks: Marks,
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
        if self.contents == PageContents::Nothing && !self.is_output_active {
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
