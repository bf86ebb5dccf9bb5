//! A folder of files that are slow to make, and that anyone may delete or damage at any time.
//!
//! An entry is one file, which is put in place by renaming. So processes need no lock: each sees a whole entry or none,
//! and two that make the same entry at once both succeed. Nothing waits for the disk, since the checksum also catches
//! what a power cut leaves.
//!
//! The file has [`MAGIC`], the description's length and the CRC-32 of all the rest (each a little-endian u32), the
//! description, and the content.

use std::{
    env,
    fs::{self, File},
    io::{self, Read},
    path::{Path, PathBuf},
    sync::Arc,
    time::{Duration, SystemTime},
};

use crate::atomic::{self, WritePurpose};

const MAGIC: &[u8; 12] = b"QuoinCache1\n";
const HEADER_BYTES: usize = MAGIC.len() + 8;

/// A folder that keeps the files that were written last. A key must be fit to be a file's name.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cache {
    folder: PathBuf,
    most_files: usize,
    most_bytes: u64,
}

/// What a [`Cache`] holds under one key.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CacheEntry {
    /// Whatever its maker needs in order to tell whether the content is still current.
    pub description: Vec<u8>,
    /// What was slow to make.
    pub content: Arc<[u8]>,
}

impl Cache {
    /// The folder is made at the first write, and must hold nothing else: files beyond `most_files` are removed.
    pub fn new(folder: PathBuf, most_files: usize) -> Cache {
        Cache { folder, most_files, most_bytes: u64::MAX }
    }

    /// The same, but old files also make room once all together are larger than this.
    #[must_use]
    pub fn within(self, most_bytes: u64) -> Cache {
        Cache { most_bytes, ..self }
    }

    /// The one in `quoin/NAME` in the user's cache folder, if the user has such a folder.
    pub fn of_user(name: &str, most_files: usize) -> Option<Cache> {
        let chosen: Option<PathBuf> = env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|it| it.is_absolute());
        Some(Cache::new(chosen.or_else(dirs::cache_dir)?.join("quoin").join(name), most_files))
    }

    /// Where its files are.
    pub fn folder(&self) -> &std::path::Path {
        &self.folder
    }

    /// Where the entry is, or would be.
    pub fn path(&self, key: &str) -> PathBuf {
        self.folder.join(format!("{key}.cache"))
    }

    /// `None` if there is none, or it is damaged.
    pub fn get(&self, key: &str) -> Option<CacheEntry> {
        let path: PathBuf = self.path(key);
        let size: usize = fs::metadata(&path).ok().filter(fs::Metadata::is_file)?.len().try_into().ok()?;
        let mut file: File = File::open(path).ok()?;
        let mut header: [u8; HEADER_BYTES] = [0; HEADER_BYTES];
        file.read_exact(&mut header).ok()?;
        let (&[length, sum], _) = header.strip_prefix(MAGIC)?.as_chunks() else { return None };
        let length: usize = u32::from_le_bytes(length) as usize;
        // Read in place, since a `Vec` would have to be copied to be shared.
        let mut content: Arc<[u8]> =
            std::iter::repeat_n(0, size.checked_sub(HEADER_BYTES)?.checked_sub(length)?).collect();
        let mut description: Vec<u8> = vec![0; length];
        file.read_exact(&mut description).ok()?;
        file.read_exact(Arc::get_mut(&mut content)?).ok()?;
        (checksum(&description, &[&content]) == u32::from_le_bytes(sum)).then_some(CacheEntry { description, content })
    }

    /// Adds or replaces an entry.
    pub fn put(&self, key: &str, description: &[u8], content: &[u8]) -> io::Result<()> {
        self.put_parts(key, description, &[content])
    }

    /// The same, for content that is in several pieces.
    pub fn put_parts(&self, key: &str, description: &[u8], content: &[&[u8]]) -> io::Result<()> {
        let length: u32 = description.len().try_into().map_err(|_| io::ErrorKind::FileTooLarge)?;
        let numbers: [[u8; 4]; 2] = [length, checksum(description, content)].map(u32::to_le_bytes);
        self.write(&self.path(key), &[&[MAGIC, numbers.as_flattened(), description], content].concat())
    }

    /// Keeps, for the user to read, the log of an entry that could not be made. Returns where it is.
    pub fn put_log(&self, key: &str, log: &[u8]) -> io::Result<PathBuf> {
        let path: PathBuf = self.folder.join(format!("{key}.log"));
        self.write(&path, &[log]).map(|()| path)
    }

    /// Keeps a text for the user to read, which is not an entry. Returns where it is.
    pub fn put_text(&self, key: &str, text: &[u8]) -> io::Result<PathBuf> {
        let path: PathBuf = self.folder.join(format!("{key}.txt"));
        self.write(&path, &[text]).map(|()| path)
    }

    /// How long ago the entry was written.
    pub fn age(&self, key: &str) -> Option<Duration> {
        fs::metadata(self.path(key)).ok()?.modified().ok()?.elapsed().ok()
    }

    fn write(&self, path: &Path, parts: &[&[u8]]) -> io::Result<()> {
        atomic::replace(path, parts, WritePurpose::Cache)?;
        self.remove_oldest();
        Ok(())
    }

    fn remove_oldest(&self) {
        let dated = |entry: fs::DirEntry| {
            let metadata: fs::Metadata = entry.metadata().ok()?;
            Some((metadata.modified().ok()?, metadata.len(), entry.path()))
        };
        let mut files: Vec<(SystemTime, u64, PathBuf)> =
            fs::read_dir(&self.folder).into_iter().flatten().flatten().filter_map(dated).collect();
        files.sort_unstable();
        let mut bytes: u64 = 0;
        for (newer, (_, size, path)) in files.iter().rev().enumerate() {
            bytes += size;
            if newer >= self.most_files || bytes > self.most_bytes {
                _ = fs::remove_file(path);
            }
        }
    }
}

fn checksum(description: &[u8], content: &[&[u8]]) -> u32 {
    let mut hasher: crc32fast::Hasher = crc32fast::Hasher::new();
    hasher.update(description);
    content.iter().for_each(|part: &&[u8]| hasher.update(part));
    hasher.finalize()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entry_comes_back_unless_it_is_cut_short_or_has_a_wrong_byte() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache::new(folder.path().join("new"), 9);
        assert_eq!(cache.get("a"), None);
        cache.put("a", b"from", b"content").unwrap();
        assert_eq!(cache.get("a"), Some(CacheEntry { description: b"from".into(), content: b"content"[..].into() }));
        let good = fs::read(cache.path("a")).unwrap();
        for at in 0..good.len() {
            for damaged in [good[..at].to_vec(), [&good[..at], &[!good[at]], &good[at + 1..]].concat()] {
                fs::write(cache.path("a"), damaged).unwrap();
                assert_eq!(cache.get("a"), None, "byte {at}");
            }
        }
    }

    #[test]
    fn the_oldest_files_make_room() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache::new(folder.path().into(), 2);
        for (key, seconds) in [("b", 1), ("a", 2), ("c", 3)] {
            cache.put(key, b"", b"").unwrap();
            let file = File::options().write(true).open(cache.path(key)).unwrap();
            file.set_modified(SystemTime::UNIX_EPOCH + Duration::from_secs(seconds)).unwrap();
        }
        assert_eq!(["a", "b", "c"].map(|key| cache.get(key).is_some()), [true, false, true]);
        assert_eq!(fs::read(cache.put_log("d", b"why").unwrap()).unwrap(), b"why");
        assert_eq!(["a", "c"].map(|key| cache.get(key).is_some()), [false, true]);
        cache.clone().within(40).put("e", b"", &[0; 20]).unwrap();
        assert_eq!(["c", "e"].map(|key| cache.get(key).is_some()), [false, true]);
    }
}
