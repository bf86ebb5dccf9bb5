//! Carries colours, backgrounds, open links and named objects from page to page.
//!
//! A page receives the whole [`Legacy`] of those before it, but inherits only what it mentions, directly or through
//! other definitions. Otherwise one new shading would make every later page look changed.

use std::{
    collections::BTreeMap,
    hash::{Hash, Hasher},
    sync::Arc,
};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    Page,
    page::Commands,
    summary::{ColourChange, Definition, Key, Summary, Text},
};

const MAX_COLOURS: usize = 256;
/// Definitions are kept in this many maps, so that a page copies only those that it adds to.
const SHARDS: usize = 64;

/// What a page needs from those before it, as specials to be run before its own.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Inherited {
    /// The parts of earlier pages that define the objects and forms that it uses, in their order.
    pub definitions: Vec<Page>,
    /// The specials that set the colour stack and the background.
    pub settings: Vec<Arc<[u8]>>,
    /// The special that began the link which this page ends.
    pub open_link: Option<Arc<[u8]>>,
}

impl Inherited {
    pub(crate) fn is_empty(&self) -> bool {
        self.definitions.is_empty() && self.settings.is_empty() && self.open_link.is_none()
    }
}

impl Hash for Inherited {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.definitions.iter().for_each(|definition| definition.content_hash().hash(hasher));
        (&self.settings, &self.open_link).hash(hasher);
    }
}

#[derive(Clone, Default, PartialEq)]
struct Settings {
    /// For each level from the bottom, the special that pushed it and the last that changed it.
    colours: Vec<[Option<Text>; 2]>,
    background: Option<Text>,
    open_link: Option<Text>,
}

impl Settings {
    fn after(&self, summary: &Summary) -> Settings {
        let mut colours = self.colours.clone();
        for change in &summary.colours {
            match change {
                ColourChange::Push(text) => colours.push([Some(text.clone()), None]),
                ColourChange::Pop => _ = colours.pop_if(|[pushed, _]| pushed.is_some()),
                ColourChange::Reset(text) => colours = vec![[None, Some(text.clone())]],
                ColourChange::SetTop(text) => match colours.last_mut() {
                    Some([_, changed]) => *changed = Some(text.clone()),
                    None => colours.push([None, Some(text.clone())]),
                },
            }
        }
        colours.drain(..colours.len().saturating_sub(MAX_COLOURS));
        let background = summary.background.clone().or_else(|| self.background.clone());
        Settings { colours, background, open_link: summary.open_link.clone() }
    }
}

struct Entry {
    /// Counts the document's definitions.
    order: usize,
    source: Arc<Commands>,
    index: usize,
    excerpt: Page,
}

impl Entry {
    fn definition(&self) -> &Definition {
        &self.source.summary().definitions[self.index]
    }
}

#[derive(Clone, Default)]
struct Shard {
    entries: FxHashMap<Key, Vec<Arc<Entry>>>,
    tables: FxHashSet<Key>,
}

#[derive(Clone, Default)]
pub(crate) struct Legacy {
    settings: Settings,
    /// Empty until something is defined.
    shards: Vec<Arc<Shard>>,
    definitions: usize,
}

impl Legacy {
    /// What a page leaves, given what it received. `None` is nothing at all.
    pub fn after(received: Option<&Arc<Legacy>>, page: &Arc<Commands>) -> Option<Arc<Legacy>> {
        let (summary, nothing) = (page.summary(), Legacy::default());
        let before = received.map_or(&nothing, |legacy| legacy);
        let settings = before.settings.after(summary);
        let has_new_table = summary.tables.iter().any(|&table| !before.is_table(table));
        if settings == before.settings && summary.definitions.is_empty() && !has_new_table {
            return received.cloned();
        }
        let mut legacy = Legacy { settings, shards: before.shards.clone(), definitions: before.definitions };
        summary.tables.iter().for_each(|&table| _ = legacy.shard_mut(table).tables.insert(table));
        (0..summary.definitions.len()).for_each(|index| legacy.define(page, index));
        (!legacy.shards.is_empty() || legacy.settings != nothing.settings).then(|| Arc::new(legacy))
    }

    /// An addition to a dictionary of resources is filed under the resource's name: every page mentions the dictionary.
    fn define(&mut self, page: &Arc<Commands>, index: usize) {
        let definition = &page.summary().definitions[index];
        let excerpt = Page::excerpt(page, definition.range.clone(), definition.is_form);
        let entry = Arc::new(Entry { order: self.definitions, source: page.clone(), index, excerpt });
        self.definitions += 1;
        let resources = definition.entries.as_ref().filter(|_| self.is_table(definition.names[0]));
        let replaces = resources.is_some_and(|keys| keys.len() == 1) || definition.entries.is_none();
        for &key in resources.unwrap_or(&definition.names) {
            let entries = self.shard_mut(key).entries.entry(key).or_default();
            if replaces && !definition.is_form {
                entries.retain(|earlier| earlier.definition().names != definition.names);
            }
            entries.push(entry.clone());
        }
    }

    pub fn needed_by(&self, summary: &Summary) -> Inherited {
        let Settings { colours, background, open_link } = &self.settings;
        let mut needed = BTreeMap::new();
        let mut wanted = summary.mentions.clone();
        let mut seen = FxHashSet::default();
        while let Some(key) = wanted.pop() {
            let entries = self.shard(key).and_then(|shard| shard.entries.get(&key)).filter(|_| seen.insert(key));
            for entry in entries.into_iter().flatten() {
                if needed.insert(entry.order, entry.excerpt.clone()).is_none() {
                    wanted.extend(&entry.definition().mentions);
                }
            }
        }
        Inherited {
            definitions: needed.into_values().collect(),
            settings: colours.iter().flatten().chain([background]).flatten().cloned().collect(),
            open_link: open_link.clone().filter(|_| summary.ends_link),
        }
    }

    fn is_table(&self, key: Key) -> bool {
        self.shard(key).is_some_and(|shard| shard.tables.contains(&key))
    }

    fn shard(&self, key: Key) -> Option<&Shard> {
        self.shards.get(key as usize % SHARDS).map(|shard| &**shard)
    }

    fn shard_mut(&mut self, key: Key) -> &mut Shard {
        self.shards.resize_with(SHARDS, Arc::default);
        Arc::make_mut(&mut self.shards[key as usize % SHARDS])
    }
}
