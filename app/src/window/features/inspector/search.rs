//! Finds nodes of the tree in the pane by their words, names or kinds.

use quoin_live::tree::{BoxRole, Item, ItemId, ItemKind, Tree};

use super::{
    facts,
    settings::{Settings, Unit},
};

/// Of one line, or of whatever else has words as its children.
const LONGEST_LINE: usize = 250;
/// Each keystroke looks through the tree, and a page of text has a tenth of this.
const MAX_ITEMS: usize = 100_000;

#[derive(Debug, Default)]
pub struct NodeSearch {
    pub typed: String,
    /// In the order of the rows.
    matches: Vec<ItemId>,
}

impl NodeSearch {
    /// Case does not count. What the settings fold away is not found.
    pub fn new(typed: String, tree: &Tree, settings: &Settings) -> NodeSearch {
        let query: String = typed.trim().to_lowercase();
        let most: usize = if query.is_empty() { 0 } else { MAX_ITEMS };
        let is_entered = |item: Item| item.as_box().is_some();
        let items = tree.root().descend(is_entered).take(most).map(|(_, item)| item);
        let listed = items.filter(|it: &Item| settings.bookkeeping || !it.is_bookkeeping());
        NodeSearch {
            matches: listed.filter(|&it: &Item| is_match(it, &query, settings.unit)).map(Item::id).collect(),
            typed,
        }
    }

    /// The match so many after the selection, or before it if negative. From anywhere else it is the first.
    pub fn step(&self, selected: Option<ItemId>, steps: isize) -> Option<ItemId> {
        let next = |at: usize| (at as isize + steps).rem_euclid(self.matches.len() as isize) as usize;
        self.matches.get(self.position(selected).map_or(0, next)).copied()
    }

    pub fn has_matches(&self) -> bool {
        !self.matches.is_empty()
    }

    /// Such as "2 of 5".
    pub fn count(&self, selected: Option<ItemId>) -> String {
        match (self.position(selected), self.matches.len()) {
            _ if self.typed.trim().is_empty() => String::new(),
            (Some(at), count) => format!("{} of {count}", at + 1),
            (None, 0) => "Not on this page".to_owned(),
            (None, count) => format!("{count} found"),
        }
    }

    fn position(&self, selected: Option<ItemId>) -> Option<usize> {
        self.matches.iter().position(|&id: &ItemId| Some(id) == selected)
    }
}

/// A box matches by its text only if none of its children does, so a phrase finds its line and a word finds itself.
fn is_match(item: Item, query: &str, unit: Unit) -> bool {
    let says_it = |item: Item| item.reading(LONGEST_LINE).to_lowercase().contains(query);
    let is_named = |name: &str| name == query || name.split(' ').any(|word: &str| word == query);
    if is_named(item.kind().name()) || item.role().map(BoxRole::name).is_some_and(is_named) {
        return true;
    }
    match item.kind() {
        ItemKind::Vbox => false,
        ItemKind::Hbox => says_it(item) && !item.children().any(says_it),
        _ => facts::summary(item, unit).to_lowercase().contains(query),
    }
}
