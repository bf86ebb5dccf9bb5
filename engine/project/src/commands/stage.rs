//! A temporary folder that looks like the document's, with the files that are only in memory.
//!
//! The user's files are links, but for a command's inputs, which are copies. So what the command makes, moves or removes
//! stays here. The folders above are mirrored too, since names may begin with `..`, but those beside it are linked whole.

use std::{
    collections::{BTreeMap, BTreeSet, VecDeque},
    fs::{self, File},
    io::{self, Write},
    path::{Component, Path, PathBuf},
    sync::Arc,
    time::{Duration, SystemTime},
};

use super::{FolderChanges, inputs::Inputs};

type Copies = BTreeMap<PathBuf, Option<Arc<[u8]>>>;

/// Once so many entries have been mirrored, further folders are linked whole.
const MOST_MIRRORED: usize = 2000;
/// Elsewhere a link is a copy.
const LEVELS_ABOVE: usize = if cfg!(unix) { 4 } else { 1 };
const MAX_RESULT_BYTES: u64 = 256 << 20;
/// Since 1970. Every copy is this old, so one that has been written to is known even if it is the same again.
const COPY_TIME: Duration = Duration::from_secs(1 << 30);
/// No command changes these for a document, and they are large.
const REPOSITORIES: [&str; 3] = [".git", ".hg", ".svn"];

/// Its names start from the highest folder that is mirrored.
pub(super) struct Stage {
    top: PathBuf,
    /// The document's folder.
    own: PathBuf,
    /// What it held before the command.
    files: BTreeSet<PathBuf>,
    folders: BTreeSet<PathBuf>,
}

impl Stage {
    /// `top` is made, and `real` is the document's folder.
    pub fn build(top: PathBuf, real: &Path, mut overlay: FolderChanges, inputs: &Inputs) -> io::Result<Stage> {
        let real: PathBuf = fs::canonicalize(real).unwrap_or_else(|_| real.into());
        let real_top: &Path = real.ancestors().take(LEVELS_ABOVE + 1).last().unwrap_or(&real);
        let own: PathBuf = real.strip_prefix(real_top).map(Path::to_owned).unwrap_or_default();
        overlay.files.extend(inputs.iter().map(|(name, bytes)| (name.clone(), Some(bytes.clone()))));
        let copies: Copies =
            overlay.files.into_iter().filter_map(|(name, it)| Some((locate(&own, &name)?, it))).collect();
        let made: Vec<PathBuf> = overlay.folders.iter().filter_map(|name: &PathBuf| locate(&own, name)).collect();
        let parents = copies.keys().filter_map(|name: &PathBuf| name.parent());
        let wanted = parents.chain(made.iter().chain([&own]).map(PathBuf::as_path));
        let folders: BTreeSet<PathBuf> = wanted.flat_map(Path::ancestors).map(Path::to_owned).collect();
        folders.iter().try_for_each(|name: &PathBuf| fs::create_dir_all(top.join(name)))?;
        let mut stage: Stage = Stage { top, own, files: BTreeSet::new(), folders };
        for (name, bytes) in copies.iter().filter_map(|(name, bytes)| Some((name, bytes.as_ref()?))) {
            copy(bytes, &stage.top.join(name))?;
            stage.files.insert(name.clone());
        }
        stage.mirror(real_top, &copies)?;
        Ok(stage)
    }

    /// It stands for the document's folder.
    pub fn folder(&self) -> PathBuf {
        self.top.join(&self.own)
    }

    fn mirror(&mut self, real_top: &Path, copies: &Copies) -> io::Result<()> {
        let (mut waiting, mut count): (VecDeque<PathBuf>, usize) = (self.folders.iter().cloned().collect(), 0);
        while let Some(folder) = waiting.pop_front() {
            let is_own: bool = folder.starts_with(&self.own);
            let entries = fs::read_dir(real_top.join(&folder)).into_iter().flatten().flatten();
            for entry in entries.take(if is_own { usize::MAX } else { MOST_MIRRORED / LEVELS_ABOVE }) {
                let name: PathBuf = folder.join(entry.file_name());
                if copies.contains_key(&name) || self.folders.contains(&name) {
                    continue;
                }
                count += usize::from(is_own);
                let is_wanted: bool =
                    is_own && count < MOST_MIRRORED && !REPOSITORIES.iter().any(|it| name.ends_with(it));
                if is_wanted && entry.file_type().is_ok_and(|it: fs::FileType| it.is_dir()) {
                    fs::create_dir(self.top.join(&name))?;
                    self.folders.insert(name.clone());
                    waiting.push_back(name);
                } else if link(&entry.path(), &self.top.join(&name)).is_ok() {
                    self.files.insert(name);
                }
            }
        }
        Ok(())
    }

    /// What has been done to it since it was built.
    pub fn changes(mut self) -> io::Result<FolderChanges> {
        let (mut changes, mut waiting): (FolderChanges, Vec<PathBuf>) =
            (FolderChanges::default(), vec![PathBuf::new()]);
        let mut total: u64 = 0;
        while let Some(folder) = waiting.pop() {
            for entry in fs::read_dir(self.top.join(&folder))?.flatten() {
                let (name, own): (PathBuf, fs::Metadata) = (folder.join(entry.file_name()), entry.metadata()?);
                if own.is_dir() {
                    changes.folders.extend((!self.folders.contains(&name)).then(|| relative(&self.own, &name)));
                    waiting.push(name);
                    continue;
                }
                let is_untouched: bool = own.is_symlink() || own.modified()? == SystemTime::UNIX_EPOCH + COPY_TIME;
                if self.files.remove(&name) && is_untouched {
                    continue;
                }
                let Some(file) = entry.path().metadata().ok().filter(fs::Metadata::is_file) else { continue };
                total += file.len();
                if total > MAX_RESULT_BYTES {
                    return Err(io::Error::other(format!("it has written over {} MB", MAX_RESULT_BYTES >> 20)));
                }
                changes.files.insert(relative(&self.own, &name), Some(Arc::from(fs::read(entry.path())?)));
            }
        }
        changes.files.extend(self.files.into_iter().map(|name: PathBuf| (relative(&self.own, &name), None)));
        Ok(changes)
    }
}

/// From the document's name for a file to the stage's. `None` if it is not in the stage.
fn locate(own: &Path, name: &Path) -> Option<PathBuf> {
    name.components().try_fold(own.to_owned(), |mut path: PathBuf, part: Component| match part {
        Component::Normal(part) => Some(path.join(part)),
        Component::ParentDir => path.pop().then_some(path),
        _ => None,
    })
}

/// The reverse of [`locate`].
fn relative(own: &Path, name: &Path) -> PathBuf {
    let common: usize = own.iter().zip(name).take_while(|(one, other)| one == other).count();
    own.components().skip(common).map(|_| Component::ParentDir).chain(name.components().skip(common)).collect()
}

/// It may be a script that the command runs.
fn copy(bytes: &[u8], path: &Path) -> io::Result<()> {
    let mut options: fs::OpenOptions = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o700);
    let mut file: File = options.write(true).create_new(true).open(path)?;
    file.write_all(bytes)?;
    file.set_modified(SystemTime::UNIX_EPOCH + COPY_TIME)
}

#[cfg(unix)]
fn link(real: &Path, path: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(real, path)
}

/// Most users may not make links.
#[cfg(not(unix))]
fn link(real: &Path, path: &Path) -> io::Result<()> {
    copy(&crate::read_file(real)?, path)
}
