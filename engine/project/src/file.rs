//! Files that are held in memory, and their names.

use std::{
    collections::BTreeMap,
    fs,
    path::{Component, Path, PathBuf},
    sync::Arc,
};

use quoin_persist::Persist;

/// What a document or its tools have written, by [`name_key`].
pub type WrittenFiles = BTreeMap<PathBuf, Arc<[u8]>>;

/// A file that was found and read.
#[derive(Clone, Debug, Persist)]
pub struct LoadedFile {
    /// As the log shows it.
    pub name: PathBuf,
    /// `None` unless it is on disk.
    pub path: Option<PathBuf>,
    /// All of it.
    pub bytes: Arc<[u8]>,
}

impl LoadedFile {
    /// One that is not on disk, named as if it lay beside the document.
    pub fn in_memory(key: &Path, bytes: &Arc<[u8]>) -> LoadedFile {
        LoadedFile { name: Path::new(".").join(key), path: None, bytes: bytes.clone() }
    }

    /// The system's empty file, if `name` is its name. Packages look for it to tell Unix from Windows.
    pub fn null_device(name: &Path) -> Option<LoadedFile> {
        let names: &[&str] = if cfg!(windows) { &["nul", "nul:"] } else { &["/dev/null"] };
        let is_it: bool = names.iter().any(|known: &&str| name.as_os_str() == *known);
        is_it.then(|| LoadedFile { name: name.into(), path: None, bytes: Arc::default() })
    }
}

/// The folder that a file is in, as an absolute path.
pub fn folder_of(file: &Path) -> PathBuf {
    let file: PathBuf = std::path::absolute(file).unwrap_or_else(|_| file.into());
    file.parent().unwrap_or(&file).into()
}

/// A name in the form that is the same for `a.aux` and `./a.aux`.
pub fn name_key(name: &Path) -> PathBuf {
    name.components().filter(|&component| component != Component::CurDir).collect()
}

/// Whether two paths lead to one file. This may look at the disk.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    one == other || fs::canonicalize(one).is_ok_and(|one| fs::canonicalize(other).is_ok_and(|other| one == other))
}

/// Drops each `folder/..`, except where the folder is a link and that would lead elsewhere.
pub(crate) fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for component in path.components() {
        if component == Component::ParentDir && tidied.file_name().is_some() && !tidied.is_symlink() {
            tidied.pop();
        } else {
            tidied.push(component);
        }
    }
    tidied
}

/// The folder of a file, and then each one above it as far as the home folder. They are relative if `file` is.
pub(crate) fn folders_around(file: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let above = |folder: &PathBuf| {
        let real: PathBuf = fs::canonicalize(folder.join(".")).ok()?;
        (real.parent().is_some() && !is_home(&real)).then(|| tidy(&folder.join("..")))
    };
    std::iter::successors(file.parent().map(Path::to_owned), above)
}

pub(crate) fn is_home(folder: &Path) -> bool {
    std::env::home_dir().is_some_and(|home: PathBuf| is_same_file(&home, &folder.join(".")))
}

pub(crate) fn has_extension(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|own| endings.iter().any(|ending: &&str| own.eq_ignore_ascii_case(ending)))
}

/// Whether a document may begin in a file of this name.
pub fn is_tex_file(path: &Path) -> bool {
    has_extension(path, &["tex", "ltx", "latex"])
}

/// The TeX files in a folder that are not hidden, in order. Only so much of a huge folder is looked at.
pub(crate) fn tex_files_in(folder: &Path) -> Vec<PathBuf> {
    const MOST_ENTRIES: usize = 10_000;
    let names =
        fs::read_dir(folder.join(".")).into_iter().flatten().take(MOST_ENTRIES).flatten().map(|it| it.file_name());
    let shown = names.filter(|name| !name.as_encoded_bytes().starts_with(b"."));
    let mut files: Vec<PathBuf> = shown.map(|name| folder.join(name)).filter(|it: &PathBuf| is_tex_file(it)).collect();
    files.sort();
    files
}

/// The folders below one that are not hidden, as far as they are among its first few thousand entries.
pub(crate) fn folders_below(top: &Path, depth: usize) -> Vec<PathBuf> {
    const MOST_ENTRIES: usize = 5000;
    let (mut found, mut entries_left): (Vec<(PathBuf, usize)>, usize) = (vec![(top.into(), 0)], MOST_ENTRIES);
    let mut next: usize = 0;
    // Breadth first, so that one huge folder does not hide its neighbours.
    while let Some((folder, level)) = found.get(next).filter(|it| it.1 < depth && entries_left > 0).cloned() {
        for entry in fs::read_dir(folder.join(".")).into_iter().flatten().take(entries_left).flatten() {
            entries_left -= 1;
            if entry.file_type().is_ok_and(|it| it.is_dir()) && !entry.file_name().as_encoded_bytes().starts_with(b".")
            {
                found.push((folder.join(entry.file_name()), level + 1));
            }
        }
        next += 1;
    }
    found.into_iter().skip(1).map(|(folder, _)| folder).collect()
}
