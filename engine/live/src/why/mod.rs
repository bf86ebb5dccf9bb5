//! How a node came about: the macros that made it, and the breaks that were weighed for its line and its page.
//!
//! An ordinary run keeps none of this. The page is typeset again under an [`Observer`] when someone asks.

mod lines;
mod macros;

use std::sync::Arc;

use quoin_boxes::{BoxNode, Node, Scaled};
use quoin_tex::{Observer, PageCandidate};

pub use self::{
    lines::{LineChoice, LineReasons},
    macros::MacroCall,
};
use crate::{Snapshot, passes::LastPass, tree::Tree};

/// Enough to recognise a line by.
const QUOTED_CHARS: usize = 40;

/// All that is known of how one node came about.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Reasons {
    /// From the macro that was typed to the one that made the node. It is empty for a node that was typed as a
    /// primitive, and `None` for a character and for what was made long before its page.
    pub macros: Option<Vec<MacroCall>>,
    /// For a line of a paragraph, and for all that is in one.
    pub line: Option<LineReasons>,
    /// For each column of the node's page.
    pub columns: Vec<ColumnReasons>,
}

/// Where a page or a column could have ended.
#[derive(Debug)]
#[non_exhaustive]
pub struct ColumnReasons {
    /// The height to fill.
    pub goal: Scaled,
    pub breaks: Vec<PageChoice>,
    /// The start of what did not fit, and by how much it was too high before any shrinking.
    pub overflow: Option<(String, Scaled)>,
}

/// One place where a page could have ended.
#[derive(Debug)]
#[non_exhaustive]
pub struct PageChoice {
    /// The start of the line before it.
    pub after: String,
    /// The natural height of the page up to there.
    pub height: Scaled,
    pub badness: i32,
    pub penalty: i32,
    pub cost: i32,
    pub is_chosen: bool,
}

/// A page that has been typeset under an observer.
pub(crate) struct ObservedPage {
    pub index: usize,
    observer: Observer,
    page: quoin_boxes::Page,
}

impl ObservedPage {
    /// `None` if it was cancelled, or there is no checkpoint before the page.
    pub fn new(index: usize, pass: &mut LastPass) -> Option<ObservedPage> {
        let (observer, page) = pass.timeline.observe(index, pass.earlier, &mut pass.context)?;
        Some(ObservedPage { index, observer, page })
    }

    pub fn reasons(&self, snapshot: &Snapshot, path: &[u32], pass: &mut LastPass) -> Reasons {
        let mut nodes: Vec<Node> = vec![Node::Box(self.page.root.clone())];
        for &index in path {
            let Some(Node::Box(list)) = nodes.last() else { break };
            let Some(child) = list.children.get(index as usize).cloned() else { break };
            nodes.push(child);
        }
        let line = nodes.iter().rev().find_map(|node: &Node| self.observer.line(node.span()));
        let calls = nodes.last().and_then(|node: &Node| self.observer.macros_of(node.span()));
        Reasons {
            macros: calls.map(|calls| macros::with_definitions(calls, &snapshot.sources, &mut pass.context)),
            line: line.and_then(|line| LineReasons::of(&line, &|nodes: &[Node]| self.text(nodes, usize::MAX))),
            columns: self.observer.page_candidates(self.index).iter().filter_map(|all| self.column(all)).collect(),
        }
    }

    fn text(&self, nodes: &[Node], limit: usize) -> String {
        let mut line: BoxNode = BoxNode::default();
        line.children = nodes.into();
        Tree::of_box(&Arc::new(line), &self.page.fonts).root().text(limit)
    }

    fn column(&self, candidates: &[PageCandidate]) -> Option<ColumnReasons> {
        let words =
            |it: &PageCandidate| it.last_box.as_ref().map_or(String::new(), |it| self.text(&it.children, QUOTED_CHARS));
        let choice = |it: &PageCandidate| {
            let PageCandidate { height, penalty, is_chosen, .. } = *it;
            Some(PageChoice { after: words(it), height, badness: it.badness?, penalty, cost: it.cost?, is_chosen })
        };
        let last: &PageCandidate = candidates.last()?;
        let overflow: Option<(String, Scaled)> = last.cost.is_none().then(|| (words(last), last.height - last.goal));
        Some(ColumnReasons { goal: last.goal, breaks: candidates.iter().filter_map(choice).collect(), overflow })
    }
}
