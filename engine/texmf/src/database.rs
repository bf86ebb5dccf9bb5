//! A tree's `ls-R`: a line `./folder:` and then that folder's files, for each folder.
//!
//! A whole TeX Live lists 200,000 files. Hashing them takes longer than a plain document takes to typeset, while
//! scanning the text for one name is fast. So the first lookups scan, and only a run that goes on asking gets an index.

use std::{
    collections::BTreeMap,
    fs,
    hash::BuildHasher,
    path::{Path, PathBuf},
    sync::{
        Arc, Mutex, OnceLock, PoisonError, Weak,
        atomic::{AtomicUsize, Ordering},
    },
};

use memchr::memmem;
use rustc_hash::FxBuildHasher;

use crate::stamp;

/// About as many scans as building the index costs.
const SCANS_BEFORE_INDEXING: usize = 12;

/// By a list's path and [`stamp`]. A document has a finder for typesetting and one for each renderer.
static IN_USE: Mutex<BTreeMap<(PathBuf, u64), Weak<Listing>>> = Mutex::new(BTreeMap::new());

pub(crate) struct FileDatabase {
    pub root: String,
    listing: Arc<Listing>,
}

#[derive(Default)]
struct Listing {
    /// Read at the first lookup. Every line has a line feed on both sides.
    text: OnceLock<Vec<u8>>,
    lookups: AtomicUsize,
    /// The offsets of lines, by open addressing, so that equal lines are met in the file's order. 0 is a free slot.
    index: OnceLock<Vec<u32>>,
}

impl FileDatabase {
    pub fn at(root: &str) -> Option<FileDatabase> {
        let root: String = root.trim_end_matches('/').to_owned();
        let path: PathBuf = Some(Path::new(&root).join("ls-R")).filter(|path: &PathBuf| path.is_file())?;
        let (key, mut in_use) = ((path.clone(), stamp(&path)), IN_USE.lock().unwrap_or_else(PoisonError::into_inner));
        let listing: Arc<Listing> = in_use.get(&key).and_then(Weak::upgrade).unwrap_or_default();
        in_use.retain(|_, listing: &mut Weak<Listing>| listing.strong_count() > 0);
        in_use.insert(key, Arc::downgrade(&listing));
        Some(FileDatabase { root, listing })
    }

    pub fn covers(&self, pattern: &str) -> bool {
        pattern.strip_prefix(&self.root).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    }

    fn text(&self) -> &[u8] {
        self.listing.text.get_or_init(|| load(&self.root))
    }

    pub fn build_index(&self) {
        self.listing.index.get_or_init(|| index(self.text()));
    }

    /// The names of the files that have an ending, without that.
    pub fn stems(&self, ending: &str) -> Vec<String> {
        let text: &[u8] = self.text();
        let stem = |end: usize| str::from_utf8(&text[memchr::memrchr(b'\n', &text[..end])? + 1..end]).ok();
        memmem::find_iter(text, format!(".{ending}\n").as_bytes()).filter_map(stem).map(str::to_owned).collect()
    }

    /// The folders that are listed as having this file, in the order of the list.
    pub fn folders_with(&self, file_name: &[u8]) -> Vec<String> {
        let text: &[u8] = self.text();
        if self.listing.lookups.fetch_add(1, Ordering::Relaxed) + 1 >= SCANS_BEFORE_INDEXING {
            self.build_index();
        }
        let lines: Vec<usize> =
            self.listing.index.get().map_or_else(|| scan(text, file_name), |index| probe(index, text, file_name));
        lines.into_iter().filter_map(|line| folder_of(&text[..line], &self.root)).collect()
    }
}

fn load(root: &str) -> Vec<u8> {
    let mut text = fs::read(Path::new(root).join("ls-R")).unwrap_or_default();
    if memchr::memchr(b'\r', &text[..text.len().min(200)]).is_some() {
        text.retain(|&byte| byte != b'\r');
    }
    if !text.ends_with(b"\n") {
        text.push(b'\n');
    }
    text
}

fn scan(text: &[u8], name: &[u8]) -> Vec<usize> {
    memmem::find_iter(text, &[b"\n", name, b"\n"].concat()).map(|at| at + 1).collect()
}

fn first_slot(name: &[u8], slots: usize) -> usize {
    FxBuildHasher.hash_one(name) as usize & (slots - 1)
}

fn index(text: &[u8]) -> Vec<u32> {
    let ends: Vec<usize> = memchr::memchr_iter(b'\n', text).collect();
    let mut slots = vec![0; (2 * ends.len()).next_power_of_two()];
    for pair in ends.windows(2).filter(|pair| pair[1] > pair[0] + 1) {
        let Ok(start) = u32::try_from(pair[0] + 1) else { break };
        let mut slot = first_slot(&text[pair[0] + 1..pair[1]], slots.len());
        while slots[slot] != 0 {
            slot = (slot + 1) & (slots.len() - 1);
        }
        slots[slot] = start;
    }
    slots
}

fn probe(slots: &[u32], text: &[u8], name: &[u8]) -> Vec<usize> {
    let (wrapped, first) = slots.split_at(first_slot(name, slots.len()));
    let starts = first.iter().chain(wrapped).take_while(|&&start| start != 0).map(|&start| start as usize);
    starts.filter(|&start| text[start..].strip_prefix(name).is_some_and(|rest| rest.starts_with(b"\n"))).collect()
}

/// The folder of the last heading in `text`, unless it is hidden.
fn folder_of(text: &[u8], root: &str) -> Option<String> {
    let colons = memchr::memrchr_iter(b':', text).filter(|&colon| text.get(colon + 1) == Some(&b'\n'));
    let mut lines = colons.map(|colon| &text[memchr::memrchr(b'\n', &text[..colon]).map_or(0, |at| at + 1)..colon]);
    let heading = str::from_utf8(lines.find(|line| line.starts_with(b"./") || line.starts_with(b"/"))?).ok()?;
    let folder = match heading.strip_prefix('.') {
        Some(relative) if relative.contains("/.") => return None,
        Some(relative) => format!("{root}{relative}"),
        None => heading.into(),
    };
    Some(folder.trim_end_matches('/').into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scanning_and_the_index_agree() {
        let text = b"% ls-R\n./:\nb.tex\n\n./z:\na.tex\nba.tex\n\n./.git:\na.tex\n\n./y/x:\nodd:\na.tex\n";
        let listing = Arc::new(Listing { text: text.to_vec().into(), ..Listing::default() });
        let database = FileDatabase { root: "/t".into(), listing };
        for _ in 0..SCANS_BEFORE_INDEXING {
            assert_eq!(database.folders_with(b"a.tex"), ["/t/z", "/t/y/x"]);
            assert_eq!(database.folders_with(b"b.tex"), ["/t"]);
            assert_eq!(database.folders_with(b"a"), [""; 0]);
        }
        assert!(database.listing.index.get().is_some());
    }

    #[test]
    fn a_list_is_shared_until_it_changes() {
        let folder = tempfile::tempdir().unwrap();
        let database = || FileDatabase::at(folder.path().to_str().unwrap()).unwrap();
        fs::write(folder.path().join("ls-R"), "% ls-R\n./:\na.tex\n").unwrap();
        let first = database();
        assert!(first.folders_with(b"b.tex").is_empty() && Arc::ptr_eq(&first.listing, &database().listing));
        fs::write(folder.path().join("ls-R"), "% ls-R\n./:\na.tex\nb.tex\n").unwrap();
        assert_eq!(database().folders_with(b"b.tex").len(), 1);
    }
}
