//! Made formats, on disk and in this process.
//!
//! A dump and the list of its inputs share one file, which is put in place by renaming. So processes need no lock: each
//! sees a whole entry or none, and two that make the same format at once both succeed.

use std::{
    collections::BTreeMap,
    env,
    fs::{self, File},
    hash::{DefaultHasher, Hash, Hasher},
    io::{self, Read, Write},
    path::{Path, PathBuf},
    sync::{Arc, LazyLock, Mutex, PoisonError},
    time::Duration,
};

use super::{
    Dump,
    inputs::Inputs,
    recipe::{Origin, Recipe},
};

/// Followed by the length of the inputs and the CRC-32 of all the rest (u32 each), the inputs, and the dump.
const MAGIC: &[u8; 12] = b"QuoinCache1\n";
const HEADER_BYTES: usize = MAGIC.len() + 8;
/// Each build of Quoin and each installation has its own entries, so the oldest files beyond this number are removed.
const MOST_FILES: usize = 24;
/// Stamps can differ at every run, as when `TEXINPUTS` names the folder that the run writes in.
const REFRESH_INTERVAL: Duration = Duration::from_secs(60);

/// Spares a live document the reading of its dump at each save, and the making of it if the cache is not writable.
static LOADED: Mutex<BTreeMap<(Option<PathBuf>, String), Entry>> = Mutex::new(BTreeMap::new());

/// Tells this program from another build with the same version number.
static BUILD: LazyLock<Option<(u64, std::time::SystemTime)>> = LazyLock::new(|| {
    // The first names the running program even after an upgrade has replaced its file.
    let metadata = fs::metadata("/proc/self/exe").or_else(|_| fs::metadata(env::current_exe()?)).ok()?;
    Some((metadata.len(), metadata.modified().ok()?))
});

#[derive(Clone)]
pub(super) struct Entry {
    pub inputs: Inputs,
    pub dump: Arc<[u8]>,
}

pub(super) fn folder() -> Option<PathBuf> {
    Some(crate::files::cache_folder()?.join("formats"))
}

/// The place of one format in the cache.
pub(super) struct Slot {
    folder: Option<PathBuf>,
    stem: String,
}

impl Slot {
    pub fn new(folder: Option<PathBuf>, recipe: &Recipe, origin: &Origin) -> Slot {
        let mut hasher = DefaultHasher::new();
        (env!("CARGO_PKG_VERSION"), *BUILD, recipe, origin).hash(&mut hasher);
        let name = recipe.name.replace(|letter: char| !letter.is_alphanumeric(), "-");
        Slot { folder, stem: format!("{name}-{:016x}", hasher.finish()) }
    }

    fn path(&self, ending: &str) -> Option<PathBuf> {
        Some(self.folder.as_ref()?.join(format!("{}.{ending}", self.stem)))
    }

    pub fn dump(&self, entry: Entry) -> Dump {
        Dump { name: self.path("cache").unwrap_or_else(|| self.stem.clone().into()), path: None, bytes: entry.dump }
    }

    /// `None` if there is none, or it is damaged.
    pub fn fetch(&self) -> Option<Entry> {
        let key = (self.folder.clone(), self.stem.clone());
        let loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner).get(&key).cloned();
        loaded.or_else(|| read(&self.path("cache")?).inspect(|entry| self.remember(entry)))
    }

    fn remember(&self, entry: &Entry) {
        let key = (self.folder.clone(), self.stem.clone());
        LOADED.lock().unwrap_or_else(PoisonError::into_inner).insert(key, entry.clone());
    }

    pub fn store(&self, entry: &Entry) -> Result<(), String> {
        self.remember(entry);
        let path = self.path("cache").ok_or("there is no cache folder")?;
        let inputs = entry.inputs.encode();
        let numbers = [inputs.len() as u32, checksum(&inputs, &entry.dump)].map(u32::to_le_bytes);
        replace(&path, &[MAGIC, numbers.as_flattened(), &inputs, &entry.dump])
            .map_err(|error| format!("cannot write {}: {error}", path.display()))
    }

    /// Stores new stamps for the same dump. They only save time, so a failure does not matter.
    pub fn refresh(&self, entry: &Entry) {
        self.remember(entry);
        let age = self.path("cache").and_then(|path| fs::metadata(path).ok()?.modified().ok()?.elapsed().ok());
        if age.is_some_and(|age| age > REFRESH_INTERVAL) {
            _ = self.store(entry);
        }
    }

    pub fn keep_log(&self, log: &[u8]) -> Option<PathBuf> {
        self.path("log").filter(|path| !log.is_empty() && replace(path, &[log]).is_ok())
    }
}

fn checksum(inputs: &[u8], dump: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(inputs);
    hasher.update(dump);
    hasher.finalize()
}

fn read(path: &Path) -> Option<Entry> {
    let size = usize::try_from(fs::metadata(path).ok().filter(fs::Metadata::is_file)?.len()).ok()?;
    let mut file = File::open(path).ok()?;
    let mut header = [0; HEADER_BYTES];
    file.read_exact(&mut header).ok()?;
    let (&[length, sum], _) = header.strip_prefix(MAGIC)?.as_chunks() else { return None };
    let length = u32::from_le_bytes(length) as usize;
    // Read in place, since a `Vec` would have to be copied to be shared.
    let mut dump: Arc<[u8]> = std::iter::repeat_n(0, size.checked_sub(HEADER_BYTES)?.checked_sub(length)?).collect();
    let mut inputs = vec![0; length];
    file.read_exact(&mut inputs).ok()?;
    file.read_exact(Arc::get_mut(&mut dump)?).ok()?;
    (checksum(&inputs, &dump) == u32::from_le_bytes(sum)).then_some(Entry { inputs: Inputs::decode(&inputs)?, dump })
}

fn replace(path: &Path, parts: &[&[u8]]) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder)?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    parts.iter().try_for_each(|part| file.write_all(part))?;
    file.persist(path)?;
    prune(folder);
    Ok(())
}

/// Also clears away, in time, the temporary file of a process that was killed while writing.
fn prune(folder: &Path) {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut files: Vec<_> =
        entries.filter_map(|entry| Some((entry.metadata().ok()?.modified().ok()?, entry.path()))).collect();
    files.sort();
    files.iter().rev().skip(MOST_FILES).for_each(|(_, path)| _ = fs::remove_file(path));
}
