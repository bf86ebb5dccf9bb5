//! Made formats, on disk and in this process.
//!
//! A dump is the content of a cache's entry, and the list of its inputs is the entry's description.

use std::{
    collections::BTreeMap,
    env, fs,
    hash::{DefaultHasher, Hash, Hasher},
    path::PathBuf,
    sync::{Arc, LazyLock, Mutex, PoisonError},
    time::Duration,
};

use quoin_store::{Cache, CacheEntry};

use super::{
    Dump,
    inputs::Inputs,
    recipe::{FormatRecipe, IniFile},
};

/// Each build of Quoin and each installation has its own entries, so the oldest files beyond this number are removed.
const MOST_FILES: usize = 24;
/// Stamps can differ at every run, as when `TEXINPUTS` names the folder that the run writes in.
const REFRESH_INTERVAL: Duration = Duration::from_secs(60);

/// Spares a live document the reading of its dump at each save, and the making of it if the cache is not writable.
static LOADED: Mutex<BTreeMap<CacheSlot, MadeFormat>> = Mutex::new(BTreeMap::new());

/// Tells this program from another build with the same version number.
static BUILD: LazyLock<Option<(u64, std::time::SystemTime)>> = LazyLock::new(|| {
    // The first names the running program even after an upgrade has replaced its file.
    let metadata = fs::metadata("/proc/self/exe").or_else(|_| fs::metadata(env::current_exe()?)).ok()?;
    Some((metadata.len(), metadata.modified().ok()?))
});

/// `None` if there is no telling.
pub(crate) fn build_stamp() -> Option<(u64, std::time::SystemTime)> {
    *BUILD
}

#[derive(Clone)]
pub(super) struct MadeFormat {
    pub inputs: Inputs,
    pub dump: Arc<[u8]>,
}

pub(super) fn of_user() -> Option<Cache> {
    Cache::of_user("formats", MOST_FILES)
}

/// The place of one format in the cache.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct CacheSlot {
    cache: Option<Cache>,
    key: String,
}

impl CacheSlot {
    pub fn new(cache: Option<Cache>, recipe: &FormatRecipe, ini_file: &IniFile) -> CacheSlot {
        let mut hasher = DefaultHasher::new();
        (env!("CARGO_PKG_VERSION"), *BUILD, recipe, ini_file).hash(&mut hasher);
        let name = recipe.name.replace(|letter: char| !letter.is_alphanumeric(), "-");
        CacheSlot { cache, key: format!("{name}-{:016x}", hasher.finish()) }
    }

    pub fn dump(&self, entry: MadeFormat) -> Dump {
        let name: PathBuf = self.cache.as_ref().map_or_else(|| self.key.clone().into(), |cache| cache.path(&self.key));
        Dump { name, path: None, bytes: entry.dump }
    }

    /// `None` if there is none, or it is damaged.
    pub fn fetch(&self) -> Option<MadeFormat> {
        let loaded: Option<MadeFormat> = LOADED.lock().unwrap_or_else(PoisonError::into_inner).get(self).cloned();
        loaded.or_else(|| self.read().inspect(|entry| self.remember(entry)))
    }

    fn read(&self) -> Option<MadeFormat> {
        let stored: CacheEntry = self.cache.as_ref()?.get(&self.key)?;
        Some(MadeFormat { inputs: Inputs::decode(&stored.description)?, dump: stored.content })
    }

    fn remember(&self, entry: &MadeFormat) {
        LOADED.lock().unwrap_or_else(PoisonError::into_inner).insert(self.clone(), entry.clone());
    }

    pub fn store(&self, entry: &MadeFormat) -> Result<(), String> {
        self.remember(entry);
        let cache: &Cache = self.cache.as_ref().ok_or("there is no cache folder")?;
        cache
            .put(&self.key, &entry.inputs.encode(), &entry.dump)
            .map_err(|error| format!("cannot write {}: {error}", cache.path(&self.key).display()))
    }

    /// Stores new stamps for the same dump. They only save time, so a failure does not matter.
    pub fn refresh(&self, entry: &MadeFormat) {
        self.remember(entry);
        if self.cache.as_ref().and_then(|cache| cache.age(&self.key)).is_some_and(|age| age > REFRESH_INTERVAL) {
            _ = self.store(entry);
        }
    }

    pub fn keep_log(&self, log: &[u8]) -> Option<PathBuf> {
        self.cache.as_ref().filter(|_| !log.is_empty())?.put_log(&self.key, log).ok()
    }
}
