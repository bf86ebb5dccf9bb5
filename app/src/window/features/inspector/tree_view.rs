//! The tree in the pane: which rows are open, and which is selected.

use std::{collections::HashSet, sync::Arc};

use quoin_live::{
    Snapshot,
    tree::{Item, ItemId, Tree},
};

use super::search::NodeSearch;
use crate::window::document::DocumentView;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TreeSource {
    /// From 0.
    Page(usize),
    /// The box of the diagnostic with this index.
    Unshipped(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    PreviousRow,
    NextRow,
    /// Closes the row, or else goes to its parent.
    Out,
    /// Opens the row, or else goes to its first child.
    In,
    Parent,
    PreviousSibling,
    NextSibling,
}

#[derive(Debug)]
pub struct TreeView {
    pub source: TreeSource,
    /// The run that the tree is from. It outlasts a later run that dies before this page.
    pub snapshot: Arc<Snapshot>,
    pub tree: Arc<Tree>,
    /// The rows that are not inside a closed one, each with its depth.
    pub rows: Vec<(usize, ItemId)>,
    /// A row that the pane should bring into view.
    pub scroll_to: Option<usize>,
    pub hovered: Option<ItemId>,
    pub search: NodeSearch,
    /// Otherwise such a node has a row only while it is selected, or holds the selection.
    pub lists_bookkeeping: bool,
    selected: Option<ItemId>,
    open: HashSet<ItemId>,
}

impl TreeView {
    /// It starts open as far as the page's lines, by way of the tallest vbox at each level.
    pub fn new(source: TreeSource, snapshot: Arc<Snapshot>, tree: Arc<Tree>, lists_bookkeeping: bool) -> TreeView {
        let body = std::iter::successors(Some(tree.root()), |item| {
            let tallest = item.children().filter(|child| child.as_box().is_some()).max_by_key(|child| child.size()[1]);
            tallest.filter(|child| child.size()[1] > item.size()[1] / 2 && child.kind() == item.kind())
        });
        let open = body.take(8).map(Item::id).collect();
        let rows = Vec::new();
        let mut tree_view = TreeView {
            source,
            snapshot,
            tree,
            rows,
            scroll_to: Some(0),
            hovered: None,
            search: NodeSearch::default(),
            lists_bookkeeping,
            selected: None,
            open,
        };
        tree_view.list_rows();
        tree_view
    }

    /// Takes over the open rows and the selection from before an edit. What is gone gives way to the box around it.
    pub fn inherit(&mut self, old: &TreeView) {
        let counterparts = old.tree.counterparts(&self.tree);
        self.open = old.open.iter().filter_map(|&id| counterparts.get(id)).collect();
        self.scroll_to = None;
        self.list_rows();
        if let Some(id) = old.selected().and_then(|item| item.ancestry().find_map(|item| counterparts.get(item.id()))) {
            self.select(id);
            let old_row = old.rows.iter().position(|&(_, id)| Some(id) == old.selected);
            self.scroll_to = self.scroll_to.filter(|&row| Some(row) != old_row);
        }
    }

    /// Whether it is of the document's latest snapshot.
    pub fn is_current(&self, view: DocumentView) -> bool {
        view.snapshot().is_some_and(|snapshot| Arc::ptr_eq(snapshot, &self.snapshot))
    }

    pub fn selected(&self) -> Option<Item<'_>> {
        self.tree.get(self.selected?)
    }

    pub fn is_open(&self, id: ItemId) -> bool {
        self.open.contains(&id)
    }

    pub fn select(&mut self, id: ItemId) {
        let Some(item) = self.tree.get(id) else { return };
        let open_before = self.open.len();
        self.open.extend(item.ancestry().skip(1).map(Item::id));
        let is_unlisted = |item: Item| !self.lists_bookkeeping && item.is_bookkeeping();
        let changes_rows: bool =
            self.open.len() != open_before || is_unlisted(item) || self.selected().is_some_and(is_unlisted);
        self.selected = Some(id);
        if changes_rows {
            self.list_rows();
        }
        self.scroll_to = self.row_of(id);
    }

    pub fn deselect(&mut self) {
        self.selected = None;
        self.list_rows();
    }

    pub fn set_bookkeeping(&mut self, is_listed: bool) {
        self.lists_bookkeeping = is_listed;
        self.list_rows();
        self.scroll_to = self.selected.and_then(|id: ItemId| self.row_of(id));
    }

    /// Whether it has rows to show when it is open.
    pub fn can_open(&self, item: Item) -> bool {
        item.children().any(|child: Item| self.is_listed(child))
    }

    pub fn toggle(&mut self, id: ItemId) {
        if !self.open.remove(&id) {
            self.open.insert(id);
        } else if self.selected().is_some_and(|item| item.ancestry().any(|around| around.id() == id)) {
            self.selected = Some(id);
        }
        self.list_rows();
    }

    pub fn step(&mut self, step: Step) {
        let Some(item) = self.selected() else { return };
        let row = |steps| self.rows.get(self.row_of(item.id())?.checked_add_signed(steps)?).map(|&(_, id)| id);
        let can_open = self.can_open(item);
        let sibling = |step: i32| {
            let mut others = std::iter::successors(item.sibling(step), |other: &Item| other.sibling(step));
            others.find(|&other: &Item| self.is_listed(other)).map(Item::id)
        };
        let target = match step {
            Step::Out | Step::In if can_open && self.is_open(item.id()) == (step == Step::Out) => {
                return self.toggle(item.id());
            }
            Step::PreviousRow => row(-1),
            Step::NextRow => row(1),
            Step::Out | Step::Parent => item.parent().map(Item::id),
            Step::In => item.children().find(|&child: &Item| self.is_listed(child)).map(Item::id),
            Step::PreviousSibling => sibling(-1),
            Step::NextSibling => sibling(1),
        };
        if let Some(id) = target {
            self.select(id);
        }
    }

    fn row_of(&self, id: ItemId) -> Option<usize> {
        self.rows.iter().position(|&(_, other)| other == id)
    }

    fn is_listed(&self, item: Item) -> bool {
        let holds = |selected: Item| selected.ancestry().any(|around: Item| around.id() == item.id());
        self.lists_bookkeeping
            || !item.is_bookkeeping()
            || item.parent().is_none()
            || self.selected().is_some_and(holds)
    }

    fn list_rows(&mut self) {
        let rows = self.tree.root().descend(|item| self.open.contains(&item.id()));
        self.rows = rows.filter(|&(_, item)| self.is_listed(item)).map(|(depth, item)| (depth, item.id())).collect();
    }
}
