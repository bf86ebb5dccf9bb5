//! The box-tree inspector: a pane with one page's tree, and marks on the pages.

mod commands;
mod facts;
mod overlays;
mod pane;
mod rows;
mod search;
mod search_field;
mod settings;
#[cfg(test)]
mod tests;
mod tree_cache;
mod tree_view;
mod why;

use std::{path::PathBuf, sync::Arc};

pub use commands::{Command, KEYS, MENU};
use quoin_live::{
    Place, Question, Reasons, Snapshot,
    tree::{Item, ItemId, ItemKind, Tree},
};
use search::NodeSearch;
pub use settings::Settings;
use settings::Unit;
use tree_cache::TreeCache;
use tree_view::{TreeSource, TreeView};
use why::{Topic, Why};

use crate::window::{
    document::{DocumentView, RunOutcome},
    request::{BoxAddress, ShellRequest},
};

/// The view does not move to a vbox this tall, since going to its top would lose the user's place.
const TALL_PT: f64 = 200.0;

/// It holds only the settings while the pane is closed.
#[derive(Debug, Default)]
pub struct State {
    pub settings: Settings,
    tree_view: Option<TreeView>,
    /// The file that `tree_view` is from.
    document: Option<PathBuf>,
    trees: TreeCache,
    why: Why,
}

#[derive(Debug)]
pub enum Action {
    Command(Command),
    /// Opens the pane at a box, or selects nothing.
    Inspect(Option<BoxAddress>),
    /// The user has scrolled to this page.
    Follow(usize),
    /// A click on a page.
    Pick {
        page: usize,
        item: Option<ItemId>,
    },
    Select(ItemId),
    Toggle(ItemId),
    Hover(Option<ItemId>),
    /// To this row. Another may have been asked for in the same frame.
    Scrolled(usize),
    /// What is now in the search field.
    Search(String),
    /// To a later match, or an earlier one if negative.
    StepInSearch(isize),
    SetTopic(Topic),
    /// The pane needs the reasons for the node with this page and path.
    AskWhy(usize, Vec<u32>),
    SetUnit(Unit),
    Resize(f32),
    OpenEditor(Place),
}

impl State {
    pub fn apply(&mut self, action: Action, view: DocumentView) -> Option<ShellRequest> {
        match (action, &mut self.tree_view) {
            (Action::Command(command), _) => return self.obey(command),
            (Action::Inspect(Some(address)), _) => self.inspect(address, view),
            (Action::Follow(page), _) => _ = self.show(TreeSource::Page(page), view),
            (Action::Pick { page, item }, _) => match (self.show(TreeSource::Page(page), view)?, item) {
                (tree_view, Some(item)) => tree_view.select(item),
                (tree_view, None) => tree_view.deselect(),
            },
            (Action::SetTopic(topic), _) => self.why.topic = topic,
            (Action::AskWhy(page, path), _) => {
                (self.why.asked, self.why.reasons) = (Some((page, path.clone())), None);
                return Some(ShellRequest::Ask(Question::Why(page, path)));
            }
            (Action::SetUnit(unit), _) => self.settings.unit = unit,
            (Action::Resize(width), _) => self.settings.width = width,
            (Action::OpenEditor(place), _) => return Some(ShellRequest::OpenEditor(place)),
            (Action::Inspect(None), Some(tree_view)) => tree_view.deselect(),
            (Action::Select(item), Some(tree_view)) => {
                tree_view.select(item);
                return reveal(tree_view);
            }
            (Action::Search(typed), Some(tree_view)) => {
                tree_view.search = NodeSearch::new(typed, &tree_view.tree, &self.settings);
                return self.apply(Action::StepInSearch(0), view);
            }
            (Action::StepInSearch(steps), Some(tree_view)) => {
                tree_view.select(tree_view.search.step(tree_view.selected().map(Item::id), steps)?);
                return reveal(tree_view);
            }
            (Action::Toggle(item), Some(tree_view)) => tree_view.toggle(item),
            (Action::Hover(item), Some(tree_view)) => tree_view.hovered = item,
            (Action::Scrolled(row), Some(tree_view)) => {
                tree_view.scroll_to = tree_view.scroll_to.filter(|&it| it != row)
            }
            (_, None) => {}
        }
        None
    }

    /// A file that is opened again keeps its selection.
    pub fn on_new_document(&mut self, view: Option<DocumentView>) {
        self.trees = TreeCache::default();
        if self.document.as_ref() != view.map(|view| &view.document.path) {
            self.reset();
        }
    }

    pub fn on_reasons(&mut self, page: usize, path: Vec<u32>, reasons: Arc<Reasons>) {
        if self.why.asked == Some((page, path)) {
            self.why.reasons = Some(reasons);
        }
    }

    pub fn on_run_end(&mut self, view: DocumentView) {
        (self.trees, self.why.asked) = (TreeCache::default(), None);
        let Some(old) = self.tree_view.take() else { return };
        let mut new: Option<TreeView> = self.successor(&old, view).and_then(|source| self.tree_view_of(source, view));
        if let Some(new) = &mut new {
            new.inherit(&old);
            new.search = NodeSearch::new(old.search.typed.clone(), &new.tree, &self.settings);
        }
        self.tree_view = new.or((view.document.outcome != Some(RunOutcome::Complete)).then_some(old));
    }

    /// The selected node's page, if it is on one, and its path.
    #[cfg(test)]
    pub fn selected(&self) -> Option<(Option<usize>, Vec<u32>)> {
        let tree_view = self.tree_view.as_ref()?;
        let page = if let TreeSource::Page(page) = tree_view.source { Some(page) } else { None };
        Some((page, tree_view.selected()?.path()))
    }

    pub fn close(&mut self) {
        self.settings.open = false;
        self.reset();
    }

    fn reset(&mut self) {
        *self = State { settings: self.settings.clone(), ..State::default() };
    }

    /// Where the old selection is now: an edit may have pushed its line on to a neighbouring page.
    fn successor(&self, old: &TreeView, view: DocumentView) -> Option<TreeSource> {
        match old.source {
            TreeSource::Page(page) => {
                let has_it = |&page: &usize| {
                    old.selected()
                        .is_some_and(|item| self.trees.get(page, view).is_some_and(|tree| tree.has_line_of(item)))
                };
                Some(TreeSource::Page(
                    [page, page + 1, page.saturating_sub(1)].into_iter().find(has_it).unwrap_or(page),
                ))
            }
            TreeSource::Unshipped(index) => {
                let before = &old.snapshot.diagnostics[index];
                let unshipped = view.snapshot()?.diagnostics.iter().enumerate();
                let alike = unshipped.filter(|(_, now)| now.page.is_none() && now.kind == before.kind);
                let nearest = alike.min_by_key(|(other, now)| (now.message != before.message, other.abs_diff(index)));
                nearest.map(|(index, _)| TreeSource::Unshipped(index))
            }
        }
    }

    fn tree_view_of(&self, source: TreeSource, view: DocumentView) -> Option<TreeView> {
        let snapshot: &Arc<Snapshot> = view.snapshot()?;
        let tree: Arc<Tree> = match source {
            TreeSource::Page(page) => self.trees.get(page, view)?,
            TreeSource::Unshipped(index) => {
                let report = snapshot.diagnostics.get(index)?.report.as_ref()?;
                Arc::new(Tree::of_box(report.subject.as_ref()?, &report.fonts))
            }
        };
        Some(TreeView::new(source, snapshot.clone(), tree, self.settings.bookkeeping))
    }

    /// Opens the pane on `source`, if that has boxes.
    fn show(&mut self, source: TreeSource, view: DocumentView) -> Option<&mut TreeView> {
        if !self.tree_view.as_ref().is_some_and(|shown| shown.source == source && shown.is_current(view)) {
            let mut new: TreeView = self.tree_view_of(source, view)?;
            let typed: String = self.tree_view.take().map(|old: TreeView| old.search.typed).unwrap_or_default();
            new.search = NodeSearch::new(typed, &new.tree, &self.settings);
            self.tree_view = Some(new);
            self.document = Some(view.document.path.clone());
        }
        self.settings.open = true;
        self.tree_view.as_mut()
    }

    fn inspect(&mut self, address: BoxAddress, view: DocumentView) {
        let (source, path): (TreeSource, Vec<u32>) = match address {
            BoxAddress::OnPage { page, path } => (TreeSource::Page(page), path),
            BoxAddress::Unshipped(index) => (TreeSource::Unshipped(index), Vec::new()),
        };
        if let Some(tree_view) = self.show(source, view)
            && let Some(id) = tree_view.tree.find(&path).map(|item| item.id())
        {
            tree_view.select(id);
        }
    }
}

fn reveal(tree_view: &TreeView) -> Option<ShellRequest> {
    let TreeSource::Page(page) = tree_view.source else { return None };
    let item =
        tree_view.selected().filter(|item| item.kind() != ItemKind::Vbox || item.size()[1].to_points() < TALL_PT);
    Some(ShellRequest::Reveal { page, rect_pt: item?.area_pt()? })
}
