//! Carries colours, backgrounds, open links, font maps and named objects from page to page.
//!
//! A page receives the whole [`CarriedState`] of those before it, but inherits only what it mentions, directly or through
//! other definitions. Otherwise one new shading would make every later page look changed.

use std::{collections::BTreeMap, ops::Range, sync::Arc};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::SpecialWords;
use crate::summary::{ColourChange, DefiningSpecials, NameHash, SpecialBytes, SpecialsSummary};

const MAX_COLOURS: usize = 256;
const MAX_FONT_MAPS: usize = 4096;
/// Definitions are kept in this many maps, so that a page copies only those that it adds to.
const SHARDS: usize = 64;

/// What a page needs from those before it, as specials to be run before its own.
pub struct InheritedSpecials<Excerpt> {
    /// The parts of earlier pages that define the objects and forms that it uses, in their order.
    pub definitions: Vec<Excerpt>,
    /// The specials that set the colour stack, the background, and whether links cover blank space.
    pub settings: Vec<Arc<[u8]>>,
    /// The special that began the link which this page ends.
    pub open_link: Option<Arc<[u8]>>,
    /// The specials that have changed the font map.
    pub font_maps: Arc<[Arc<[u8]>]>,
    /// The last `papersize` special.
    pub paper: Option<Arc<[u8]>>,
}

#[derive(Clone, Default, PartialEq)]
struct CarriedSettings {
    /// For each level from the bottom, the special that pushed it and the last that changed it.
    colours: Vec<[Option<SpecialBytes>; 2]>,
    background: Option<SpecialBytes>,
    open_link: Option<SpecialBytes>,
    font_maps: Arc<[SpecialBytes]>,
    paper: Option<SpecialBytes>,
    phantom: Option<SpecialBytes>,
}

impl CarriedSettings {
    fn after(&self, summary: &SpecialsSummary) -> CarriedSettings {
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
        let font_maps: Arc<[SpecialBytes]> = match &summary.font_maps[..] {
            [] => self.font_maps.clone(),
            more => self.font_maps.iter().chain(more).take(MAX_FONT_MAPS).cloned().collect(),
        };
        let is_lasting = |special: &&SpecialBytes| SpecialWords::of(special).command == "papersize";
        let paper: Option<SpecialBytes> = summary.papers().iter().rfind(is_lasting).or(self.paper.as_ref()).cloned();
        let phantom: Option<SpecialBytes> = summary.phantom.clone().or_else(|| self.phantom.clone());
        CarriedSettings { colours, background, open_link: summary.open_link.clone(), font_maps, paper, phantom }
    }
}

struct CarriedDefinition<Excerpt> {
    /// Counts the document's definitions.
    order: usize,
    source: Arc<SpecialsSummary>,
    index: usize,
    excerpt: Excerpt,
}

impl<Excerpt> CarriedDefinition<Excerpt> {
    fn definition(&self) -> &DefiningSpecials {
        &self.source.definitions[self.index]
    }
}

#[derive(Clone)]
struct Shard<Excerpt> {
    entries: FxHashMap<NameHash, Vec<Arc<CarriedDefinition<Excerpt>>>>,
    tables: FxHashSet<NameHash>,
}

/// All that the pages so far leave to the next. An `Excerpt` is the caller's handle on a part of a page.
pub struct CarriedState<Excerpt> {
    settings: CarriedSettings,
    /// Empty until something is defined.
    shards: Vec<Arc<Shard<Excerpt>>>,
    definitions: usize,
}

impl<Excerpt: Clone> CarriedState<Excerpt> {
    /// What a page leaves, given what it received. `None` is nothing at all. `excerpt` is given a range of the page's
    /// commands, and whether the positions in it matter.
    pub fn after(
        received: Option<&Arc<Self>>,
        page: &Arc<SpecialsSummary>,
        excerpt: impl Fn(Range<usize>, bool) -> Excerpt,
    ) -> Option<Arc<Self>> {
        let nothing: Self = CarriedState { settings: CarriedSettings::default(), shards: Vec::new(), definitions: 0 };
        let before: &Self = received.map_or(&nothing, |state| state);
        let settings: CarriedSettings = before.settings.after(page);
        let has_new_table: bool = page.tables.iter().any(|&table| !before.is_table(table));
        if settings == before.settings && page.definitions.is_empty() && !has_new_table {
            return received.cloned();
        }
        let mut state: Self = CarriedState { settings, shards: before.shards.clone(), definitions: before.definitions };
        page.tables.iter().for_each(|&table| _ = state.shard_mut(table).tables.insert(table));
        for (index, definition) in page.definitions.iter().enumerate() {
            state.define(page, index, excerpt(definition.range.clone(), definition.is_form));
        }
        (!state.shards.is_empty() || state.settings != nothing.settings).then(|| Arc::new(state))
    }

    /// An addition to a dictionary of resources is filed under the resource's name: every page mentions the dictionary.
    fn define(&mut self, page: &Arc<SpecialsSummary>, index: usize, excerpt: Excerpt) {
        let definition = &page.definitions[index];
        let entry = Arc::new(CarriedDefinition { order: self.definitions, source: page.clone(), index, excerpt });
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

    /// The part of it that the page with this summary uses.
    pub fn needed_by(&self, summary: &SpecialsSummary) -> InheritedSpecials<Excerpt> {
        let CarriedSettings { colours, background, open_link, font_maps, paper, phantom } = &self.settings;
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
        InheritedSpecials {
            definitions: needed.into_values().collect(),
            settings: colours.iter().flatten().chain([background, phantom]).flatten().cloned().collect(),
            open_link: open_link.clone().filter(|_| summary.ends_link),
            font_maps: font_maps.clone(),
            paper: paper.clone(),
        }
    }

    fn is_table(&self, key: NameHash) -> bool {
        self.shard(key).is_some_and(|shard| shard.tables.contains(&key))
    }

    fn shard(&self, key: NameHash) -> Option<&Shard<Excerpt>> {
        self.shards.get(key as usize % SHARDS).map(|shard| &**shard)
    }

    fn shard_mut(&mut self, key: NameHash) -> &mut Shard<Excerpt> {
        self.shards
            .resize_with(SHARDS, || Arc::new(Shard { entries: FxHashMap::default(), tables: FxHashSet::default() }));
        Arc::make_mut(&mut self.shards[key as usize % SHARDS])
    }
}
