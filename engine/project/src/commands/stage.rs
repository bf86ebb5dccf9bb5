//! A temporary folder that looks like the document's, with the files that are only in memory.
//!
//! The user's files are links, but for a command's inputs, which are copies. So what the command makes, moves or removes
//! stays here. The folders above are mirrored too, since names may begin with `..`.

use std::{
    collections::{BTreeSet, VecDeque},
    fs::{self, File},
    io::{self, Write},
    path::{Component, Path, PathBuf},
    sync::Arc,
    time::{Duration, SystemTime},
};

use super::{FolderChanges, inputs::Inputs};

/// Once so many entries have been mirrored, further folders are linked whole.
const MOST_MIRRORED: usize = 2000;
const LEVELS_ABOVE: usize = 4;
const MAX_RESULT_BYTES: u64 = 256 << 20;
/// Since 1970. Every copy is this old, so one that has been written to is known even if it is the same again.
const COPY_TIME: Duration = Duration::from_secs(1 << 30);

pub(super) struct Stage {
    /// It stands for the document's folder.
    pub folder: PathBuf,
    /// What it held before the command.
    files: BTreeSet<PathBuf>,
    folders: BTreeSet<PathBuf>,
}

impl Stage {
    /// `place` is made, and `real` is the document's folder.
    pub fn build(place: PathBuf, real: &Path, mut overlay: FolderChanges, inputs: &Inputs) -> io::Result<Stage> {
        let folder: PathBuf = mirror_above(place, &fs::canonicalize(real).unwrap_or_else(|_| real.into()))?;
        let mut stage: Stage = Stage { folder, files: BTreeSet::new(), folders: [PathBuf::new()].into() };
        overlay.files.extend(inputs.iter().map(|(name, bytes)| (name.clone(), Some(bytes.clone()))));
        overlay.files.retain(|name: &PathBuf, _| is_inside(name));
        let parents = overlay.files.keys().filter_map(|name: &PathBuf| name.parent());
        let wanted = parents.chain(overlay.folders.iter().map(PathBuf::as_path));
        stage.folders.extend(wanted.flat_map(Path::ancestors).map(Path::to_owned));
        stage.folders.iter().try_for_each(|name: &PathBuf| fs::create_dir_all(stage.folder.join(name)))?;
        for (name, bytes) in overlay.files.iter().filter_map(|(name, bytes)| Some((name, bytes.as_ref()?))) {
            copy(bytes, &stage.folder.join(name))?;
            stage.files.insert(name.clone());
        }
        stage.mirror(real, &overlay)?;
        Ok(stage)
    }

    fn mirror(&mut self, real: &Path, overlay: &FolderChanges) -> io::Result<()> {
        let mut waiting: VecDeque<PathBuf> = self.folders.iter().cloned().collect();
        while let Some(folder) = waiting.pop_front() {
            for entry in fs::read_dir(real.join(&folder)).into_iter().flatten().flatten() {
                let name: PathBuf = folder.join(entry.file_name());
                if overlay.files.contains_key(&name) || self.folders.contains(&name) {
                    continue;
                }
                let is_hidden: bool = entry.file_name().as_encoded_bytes().starts_with(b".");
                let has_room: bool = self.files.len() + self.folders.len() < MOST_MIRRORED;
                if entry.file_type().is_ok_and(|it: fs::FileType| it.is_dir()) && has_room && !is_hidden {
                    fs::create_dir(self.folder.join(&name))?;
                    self.folders.insert(name.clone());
                    waiting.push_back(name);
                } else if link(&entry.path(), &self.folder.join(&name)).is_ok() {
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
            for entry in fs::read_dir(self.folder.join(&folder))?.flatten() {
                let (name, own): (PathBuf, fs::Metadata) = (folder.join(entry.file_name()), entry.metadata()?);
                if own.is_dir() {
                    changes.folders.extend((!self.folders.contains(&name)).then(|| name.clone()));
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
                changes.files.insert(name, Some(Arc::from(fs::read(entry.path())?)));
            }
        }
        changes.files.extend(self.files.into_iter().map(|name: PathBuf| (name, None)));
        Ok(changes)
    }
}

fn is_inside(name: &Path) -> bool {
    name.components().all(|part: Component| matches!(part, Component::Normal(_)))
}

/// Returns the empty folder that stands for `real`.
fn mirror_above(mut place: PathBuf, real: &Path) -> io::Result<PathBuf> {
    let levels: Vec<&Path> = real.ancestors().take(LEVELS_ABOVE).collect();
    for (above, name) in levels.iter().rev().filter_map(|level: &&Path| level.parent().zip(level.file_name())) {
        fs::create_dir_all(place.join(name))?;
        let others = fs::read_dir(above).into_iter().flatten().flatten().take(MOST_MIRRORED / LEVELS_ABOVE);
        for other in others.filter(|other: &fs::DirEntry| other.file_name() != name) {
            _ = link(&other.path(), &place.join(other.file_name()));
        }
        place.push(name);
    }
    fs::create_dir_all(&place).map(|()| place)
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
    if real.is_file() { copy(&crate::read_file(real)?, path) } else { Err(io::ErrorKind::Unsupported.into()) }
}
