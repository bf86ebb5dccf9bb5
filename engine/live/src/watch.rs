//! Knows what a run read, and tells a change from the many events that one save makes.
//!
//! Editors save in place, by renaming another file over the old one, or by deleting and creating. A watch on the file
//! itself survives only the first, so its folder is watched. An event is only a hint: the file has changed if it now
//! differs from what the run read. The folder is watched before the file is read, so no change falls in between.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap, HashSet},
    fs, io, mem,
    path::{Path, PathBuf},
    sync::Arc,
    time::SystemTime,
};

use notify::{
    EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _,
    event::{AccessKind, AccessMode, ModifyKind, RenameMode},
};

use crate::run::read_file;

/// Something happened in a watched folder.
#[derive(Debug)]
pub(crate) struct Hint {
    /// `None` if events were lost, so that anything may have changed.
    path: Option<PathBuf>,
    /// The writer is known to be done with the file.
    is_complete: bool,
    /// Only its times or permissions were set, which editors do both before and after writing.
    is_metadata: bool,
}

/// A file as a run found it. The time is part of it so that saving without an edit runs the document again.
#[derive(Clone, Default, PartialEq)]
struct State {
    modified: Option<SystemTime>,
    bytes: Option<Arc<[u8]>>,
}

impl State {
    fn read(path: &Path) -> (State, io::Result<Arc<[u8]>>) {
        let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file);
        let bytes = read_file(path);
        (State { modified: metadata.and_then(|data| data.modified().ok()), bytes: bytes.as_ref().ok().cloned() }, bytes)
    }
}

#[derive(Default)]
struct Watched {
    /// As of the last event.
    state: State,
    /// The paths that the document knows it by.
    names: Vec<PathBuf>,
}

pub(crate) struct Watcher {
    backend: notify::Result<RecommendedWatcher>,
    folders: HashSet<PathBuf>,
    failures: BTreeMap<PathBuf, String>,
    /// What the document depends on, by real paths, which are what events have.
    files: HashMap<PathBuf, Watched>,
    /// As the document knows them.
    changed: Vec<PathBuf>,
    /// Files that may be in the middle of a save.
    unfinished: BTreeSet<PathBuf>,
}

impl Watcher {
    /// `send` is called from another thread. Its hints are for [`Watcher::consider`].
    pub fn new(send: impl Fn(Hint) + Send + 'static) -> Watcher {
        let config = notify::Config::default().with_event_kinds(EventKindMask::CORE | EventKindMask::ACCESS_CLOSE);
        let backend = RecommendedWatcher::new(move |event| hints(event).into_iter().for_each(&send), config);
        let (folders, failures, files, changed, unfinished) = Default::default();
        Watcher { backend, folders, failures, files, changed, unfinished }
    }

    pub fn begin_run(&mut self) {
        self.unfinished.clear();
    }

    pub fn take_changes(&mut self) -> Vec<PathBuf> {
        mem::take(&mut self.changed)
    }

    /// Lets go of what the document no longer reads.
    pub fn keep_only(&mut self, is_needed: &dyn Fn(&Path) -> bool) {
        self.files.retain(|_, file| {
            file.names.retain(|name| is_needed(name));
            !file.names.is_empty()
        });
        let needed: HashSet<&Path> = self.files.keys().flat_map(|file| file.ancestors()).collect();
        self.failures.retain(|folder, _| needed.contains(folder.as_path()));
        let unneeded: Vec<_> =
            self.folders.iter().filter(|folder| !needed.contains(folder.as_path())).cloned().collect();
        unneeded.iter().for_each(|folder| self.unwatch(folder));
    }

    /// A message for each folder that could not be watched.
    pub fn failures(&self) -> impl Iterator<Item = String> {
        self.failures.iter().map(|(folder, why)| format!("saves in {} will not be noticed: {why}", folder.display()))
    }

    /// A file that was read when its event came is not read again.
    pub fn read(&mut self, path: &Path) -> io::Result<Arc<[u8]>> {
        let link = real_path(path);
        let target = fs::read_link(&link).ok().map(|target| real_path(&link.with_file_name(target)));
        let reals: Vec<PathBuf> = [Some(link), target, fs::canonicalize(path).ok()].into_iter().flatten().collect();
        reals.iter().for_each(|real| self.watch_folder_of(real));
        let known = reals.last().and_then(|real| self.files.get(real)).filter(|_| self.failures.is_empty());
        let (state, bytes) = match known.map(|file| &file.state) {
            Some(state @ State { bytes: Some(bytes), .. }) => (state.clone(), Ok(bytes.clone())),
            _ => State::read(path),
        };
        reals.into_iter().for_each(|real| self.register(real, path).state = state.clone());
        bytes
    }

    pub fn watch_if_missing(&mut self, path: &Path) {
        let real = real_path(path);
        self.watch_folder_of(&real);
        if !real.is_file() {
            self.register(real, path);
        }
    }

    fn register(&mut self, real: PathBuf, name: &Path) -> &mut Watched {
        let file = self.files.entry(real).or_default();
        if !file.names.iter().any(|known| known.as_os_str() == name.as_os_str()) {
            file.names.push(name.into());
        }
        file
    }

    /// Whether the hint is about a file of the document, and if so whether that has changed.
    pub fn consider(&mut self, hint: &Hint) -> Option<bool> {
        let is_meant = |file: &&PathBuf| hint.path.as_ref().is_none_or(|path| is_within(file, path));
        let files: Vec<PathBuf> = self.files.keys().filter(is_meant).cloned().collect();
        files.first()?;
        if hint.path.as_ref().is_none_or(|path| !files.contains(path)) {
            // A folder came or went, and a watch does not follow its name.
            let stale: Vec<_> = self.folders.iter().filter(is_meant).cloned().collect();
            stale.iter().for_each(|folder| self.unwatch(folder));
            files.iter().for_each(|file| self.watch_folder_of(file));
        }
        let mut has_changed = false;
        for file in files {
            let (state, watched) = (State::read(&file).0, self.files.get_mut(&file)?);
            let differs = mem::replace(&mut watched.state, state) != watched.state;
            if differs {
                self.changed.retain(|name| !watched.names.contains(name));
                self.changed.extend_from_slice(&watched.names);
            }
            has_changed |= differs;
            if hint.is_complete {
                self.unfinished.remove(&file);
            } else if differs && !hint.is_metadata {
                self.unfinished.insert(file);
            }
        }
        Some(has_changed)
    }

    /// Whether a file is missing or may be half written.
    pub fn is_save_unfinished(&self) -> bool {
        !self.unfinished.is_empty()
    }

    pub fn is_saved_file_missing(&self) -> bool {
        self.unfinished.iter().any(|file| !file.exists())
    }

    /// If the folder does not exist yet, the nearest one that does will tell when it appears.
    fn watch_folder_of(&mut self, file: &Path) {
        let Some(folder) = file.ancestors().skip(1).find(|folder| folder.is_dir()) else { return };
        if self.folders.contains(folder) || self.failures.contains_key(folder) {
            return;
        }
        let result = match &mut self.backend {
            Ok(backend) => backend.watch(folder, RecursiveMode::NonRecursive).map_err(|error| error.to_string()),
            Err(error) => Err(error.to_string()),
        };
        match result {
            Ok(()) => _ = self.folders.insert(folder.into()),
            Err(why) if folder.is_dir() => _ = self.failures.insert(folder.into(), why),
            Err(_) => {}
        }
        // The folder may have gone, or the next one down come, before the watch was in place.
        if file.ancestors().skip(1).find(|folder| folder.is_dir()) != Some(folder) {
            self.watch_folder_of(file);
        }
    }

    fn unwatch(&mut self, folder: &Path) {
        self.folders.remove(folder);
        if let Ok(backend) = &mut self.backend {
            // This fails if the folder has gone, and its watch with it.
            _ = backend.unwatch(folder);
        }
    }
}

/// Both are real paths. This is asked of every file for every event, so bytes are compared first.
fn is_within(file: &Path, folder: &Path) -> bool {
    file.as_os_str().as_encoded_bytes().starts_with(folder.as_os_str().as_encoded_bytes()) && file.starts_with(folder)
}

/// With the links resolved in as many of its folders as exist.
fn real_path(path: &Path) -> PathBuf {
    let mut folders = path.ancestors().skip(1);
    let real = folders.find_map(|folder| Some(fs::canonicalize(folder).ok()?.join(path.strip_prefix(folder).ok()?)));
    real.unwrap_or_else(|| path.into())
}

fn hints(event: notify::Result<notify::Event>) -> Vec<Hint> {
    let Some(event) = event.ok().filter(|event| !event.need_rescan()) else {
        return vec![Hint { path: None, is_complete: true, is_metadata: false }];
    };
    let is_complete = match event.kind {
        EventKind::Access(AccessKind::Close(AccessMode::Write)) => true,
        EventKind::Modify(ModifyKind::Name(RenameMode::To)) => true,
        // Each half of a rename has an event of its own as well.
        EventKind::Access(_) | EventKind::Modify(ModifyKind::Name(RenameMode::Both)) => return Vec::new(),
        _ => false,
    };
    let is_metadata = matches!(event.kind, EventKind::Modify(ModifyKind::Metadata(_)));
    event.paths.into_iter().map(|path| Hint { path: Some(path), is_complete, is_metadata }).collect()
}
