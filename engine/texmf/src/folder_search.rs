//! Searches folders that no `ls-R` lists.

use std::{
    ffi::OsString,
    fs,
    path::{Path, PathBuf},
};

use rustc_hash::{FxHashMap, FxHashSet};

/// Remembers which folders there are, but asks afresh for each file, since a document reads what it has just written.
pub(crate) struct FolderSearch {
    /// What relative paths start from.
    pub folder: PathBuf,
    expansions: FxHashMap<String, Vec<PathBuf>>,
    listings: FxHashMap<PathBuf, Vec<OsString>>,
}

impl FolderSearch {
    pub fn new(folder: PathBuf) -> FolderSearch {
        FolderSearch { folder, expansions: FxHashMap::default(), listings: FxHashMap::default() }
    }

    /// The folders that a pattern stands for.
    pub fn folders(&mut self, pattern: &str) -> &[PathBuf] {
        if !self.expansions.contains_key(pattern) {
            let mut folders = Vec::new();
            expand(&self.folder, Path::new(""), pattern, &mut folders);
            self.expansions.insert(pattern.into(), folders);
        }
        &self.expansions[pattern]
    }

    /// The first of `names` in the first of the pattern's folders that has one. Failing that, as in TeX Live, a file
    /// whose name differs only in case. The empty pattern takes the names as they are.
    pub fn find(&mut self, pattern: &str, names: &[PathBuf]) -> Option<PathBuf> {
        self.folders(pattern);
        let folders = &self.expansions[pattern];
        let candidates = || folders.iter().flat_map(|folder| names.iter().map(|name| folder.join(name)));
        let is_file = |path: &PathBuf| self.folder.join(path).is_file();
        candidates().find(is_file).or_else(|| {
            candidates().find_map(|path| {
                let (parent, name) = (self.folder.join(path.parent()?), path.file_name()?);
                let listing = self.listings.entry(parent).or_insert_with_key(|parent| list(parent));
                let alike = listing.iter().filter(|entry| entry.eq_ignore_ascii_case(name));
                alike.map(|entry| path.with_file_name(entry)).find(is_file)
            })
        })
    }
}

fn list(folder: &Path) -> Vec<OsString> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.file_name()).collect()
}

fn expand(origin: &Path, start: &Path, pattern: &str, folders: &mut Vec<PathBuf>) {
    let (fixed, rest) = pattern.split_once("//").map_or((pattern, None), |(fixed, rest)| (fixed, Some(rest)));
    let base = if fixed.is_empty() { start.into() } else { start.join(fixed) };
    if !origin.join(&base).is_dir() {
        return;
    }
    match rest {
        None => folders.push(base),
        Some("") => folders.extend(descendants(origin, base)),
        Some(rest) => descendants(origin, base).iter().for_each(|folder| expand(origin, folder, rest, folders)),
    }
}

/// `top` and the folders below it that are not hidden, each before its own. Each link's target is entered once, which
/// ends cycles.
fn descendants(origin: &Path, top: PathBuf) -> Vec<PathBuf> {
    let mut targets: FxHashSet<PathBuf> = fs::canonicalize(origin.join(&top)).into_iter().collect();
    let (mut found, mut pending) = (Vec::new(), vec![top]);
    while let Some(folder) = pending.pop() {
        let first_child = pending.len();
        for entry in fs::read_dir(origin.join(&folder)).into_iter().flatten().flatten() {
            let (name, Ok(file_type)) = (entry.file_name(), entry.file_type()) else { continue };
            let mut is_new_target = || fs::canonicalize(entry.path()).is_ok_and(|to| to.is_dir() && targets.insert(to));
            let is_hidden = name.as_encoded_bytes().starts_with(b".");
            if !is_hidden && (file_type.is_dir() || file_type.is_symlink() && is_new_target()) {
                pending.push(folder.join(name));
            }
        }
        pending[first_child..].reverse();
        found.push(folder);
    }
    found
}
