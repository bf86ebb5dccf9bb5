//! A page's boxes as a tree to look at: every node with its exact place on the paper, and characters grouped as words.
//!
//! A *path* names a node by its index in each list on the way from the page's root box, whose own path is empty. Under
//! leaders, the index counts the copies of their box. Words are not part of a path.
//!
//! Boxes may nest thousands deep, so a [`Tree`] is one flat list in which each item's children lie together, after
//! it. Nothing here recurses, not even dropping a tree.

mod build;
mod geometry;
mod item;
mod matching;
mod reported;
mod roles;
mod text;
pub(crate) mod walk;

use std::{ops::Range, sync::Arc};

use build::Accents;
use geometry::ScaledRect;
pub(crate) use geometry::{NodeFrame, PaperScale};
pub use item::{Item, ItemKind};
pub use matching::Counterparts;
use quoin_boxes::{BoxNode, Node, Page, PageFont};
use quoin_compose::{PageTransforms, TransformKey};
pub(crate) use reported::{BoxContent, ReportedBox, ReportedBoxes, rect_of};
pub use roles::BoxRole;

use crate::{
    Sources,
    font_text::FontTexts,
    retrace::{self, Origins},
};

/// Of the rules and figures at one point, so many are searched for text, each through so many items.
const MOST_BACKDROPS: usize = 16;
const MOST_ITEMS_OVER: usize = 10_000;

/// Names an item of one tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ItemId(u32);

/// The nodes and words of one page or box, each with its place.
pub struct Tree {
    entries: Vec<ItemData>,
    fonts: Arc<[PageFont]>,
    texts: FontTexts,
    scale: PaperScale,
    transforms: PageTransforms,
    /// For each item, or empty if they are not known.
    roles: Vec<Option<BoxRole>>,
    is_complete: bool,
}

struct ItemData {
    /// For a word, its first character.
    node: Node,
    is_word: bool,
    /// False inside discretionaries, insertions and the like, whose content is not on the page.
    is_placed: bool,
    parent: u32,
    /// In the list that holds the node.
    index: u32,
    children: Range<u32>,
    frame: NodeFrame,
    transform: TransformKey,
    /// It is, or holds, a character, a rule, a figure or a box that has been reported.
    has_ink: bool,
    /// Covers the item and all inside it as they are drawn, which may stick out.
    reach: ScaledRect,
    /// Of the content, whatever its place on the page and in the source.
    fingerprint: u64,
}

impl Tree {
    /// With the spans that the engine gave, and no [roles](Item::role).
    pub fn of_page(page: &Page) -> Tree {
        build::of_page(page, Accents::Apart)
    }

    /// With the spans at which the user typed each node, [as far as they can be told](retrace), and with roles.
    pub fn traced(page: &Page, sources: &Sources) -> Tree {
        Tree::traced_with(page, sources, Accents::Apart)
    }

    /// Like [`Tree::traced`], but an accent that TeX places is part of its word. Paths are the same.
    pub fn for_reading(page: &Page, sources: &Sources) -> Tree {
        Tree::traced_with(page, sources, Accents::InWords)
    }

    /// For a box that was never shipped. It lies where `\shipout` would put it.
    pub fn of_box(root: &Arc<BoxNode>, fonts: &Arc<[PageFont]>) -> Tree {
        let mut alone: Page = Page::default();
        (alone.root, alone.fonts, alone.magnification) = (root.clone(), fonts.clone(), 1000);
        Tree::of_page(&alone)
    }

    fn traced_with(page: &Page, sources: &Sources, accents: Accents) -> Tree {
        let origins: Origins = Origins::new(sources);
        let mut tree: Tree = build::of_page(&retrace::page_with(page, &origins), accents);
        tree.roles = roles::of(&tree, &origins);
        tree
    }

    pub fn root(&self) -> Item<'_> {
        self.at(0)
    }

    pub fn get(&self, id: ItemId) -> Option<Item<'_>> {
        ((id.0 as usize) < self.entries.len()).then(|| self.at(id.0))
    }

    /// The node with this path.
    pub fn find(&self, path: &[u32]) -> Option<Item<'_>> {
        path.iter().try_fold(self.root(), |list, &index| {
            let found = list.children().take_while(|child| child.index() <= index).last()?;
            let found = if found.entry().is_word { found.child((index - found.index()) as usize)? } else { found };
            (found.index() == index).then_some(found)
        })
    }

    /// False if there were more nodes than a tree holds, which is about two million, and the innermost are left out.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// The innermost item at a point, in TeX points from the paper's top left corner.
    ///
    /// Boxes overlap, and content may lie outside its box. So a character, rule or figure wins, and then the smallest
    /// area. A rule or figure with text on it, such as a slide's background, counts as a box does.
    pub fn hit(&self, [x, y]: [f64; 2]) -> Option<Item<'_>> {
        let is_letter = |item: Item| item.node().is_text();
        let is_backdrop = |item: &Item| {
            let mut over =
                item.area_pt().into_iter().flat_map(|area: [f64; 4]| self.within(area)).take(MOST_ITEMS_OVER);
            over.any(|other: Item| is_letter(other) && item.area().holds(other.area()))
        };
        let mut solids: usize = 0;
        let mut rank = |item: &Item| {
            let is_solid: bool = item.kind() == ItemKind::Rule || item.node().figure_extent().is_some();
            solids += usize::from(is_solid);
            let is_ink: bool = is_letter(*item) && !item.entry().is_word
                || is_solid && (solids > MOST_BACKDROPS || !is_backdrop(item));
            let size = item.area_pt().map_or(0.0, |[_, _, width, height]| width * height);
            (!item.is_hidden(), is_ink, -size, item.id())
        };
        let backs_up = |item: &Item| item.length().is_some_and(|length| length.0 < 0);
        let hits = self.within([x, y, 0.0, 0.0]).filter(|item| !backs_up(item) && item.meets_exactly([x, y]));
        let ranked = hits.map(|item: Item| (rank(&item), item));
        ranked.max_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal)).map(|(_, item)| item)
    }

    /// The items whose [area](Item::area_pt) meets a rectangle, in order. Boxes that lie wholly outside are not entered.
    pub fn within(&self, rect_pt: [f64; 4]) -> impl Iterator<Item = Item<'_>> {
        let wanted = self.scale.extent(rect_pt);
        let near = self.root().descend(move |item| item.entry().reach.meets(wanted));
        near.map(|(_, item)| item).filter(move |item| item.area().meets(wanted))
    }

    fn at(&self, id: u32) -> Item<'_> {
        Item { tree: self, id }
    }
}

impl std::fmt::Debug for Tree {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Tree").field("items", &self.entries.len()).finish_non_exhaustive()
    }
}
