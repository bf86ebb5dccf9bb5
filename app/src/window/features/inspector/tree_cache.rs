//! The trees of the pages that were last pointed at. The overlays need one for each page in view in every frame, and
//! building it visits every node of the page.

use std::{cell::RefCell, collections::VecDeque, sync::Arc};

use quoin_live::{Snapshot, tree::Tree};

use crate::window::document::DocumentView;

/// More than can be in view at once.
const TREES_KEPT: usize = 64;

/// Holds the trees of one snapshot. It fills while the window draws, which changes nothing that can be seen.
#[derive(Debug, Default)]
pub struct TreeCache(RefCell<VecDeque<(usize, Arc<Tree>)>>);

impl TreeCache {
    /// None for a page that has no boxes.
    pub fn get(&self, page: usize, view: DocumentView) -> Option<Arc<Tree>> {
        let mut trees = self.0.borrow_mut();
        if let Some((_, tree)) = trees.iter().find(|(index, _)| *index == page) {
            return Some(tree.clone());
        }
        let snapshot: &Snapshot = view.snapshot()?;
        let tree: Arc<Tree> = Arc::new(Tree::for_reading(snapshot.pages.get(page)?.boxes.as_ref()?, &snapshot.sources));
        trees.truncate(TREES_KEPT - 1);
        trees.push_front((page, tree.clone()));
        Some(tree)
    }
}
