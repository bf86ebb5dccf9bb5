//! Knows what a run read, and tells a change from the many events that one save makes.
//!
//! Editors save in place, by renaming another file over the old one, or by deleting and creating. A watch on the file
//! itself survives only the first, so its folder is watched. An event is only a hint: the file has changed if it now
//! differs from what the run read. The folder is watched before the file is read, so no change falls in between.
//! Where a folder cannot be watched, the hints for its files come from the [`Poller`].

mod hint;
mod overlay;
mod poll;

use std::{
    collections::{BTreeSet, HashMap, HashSet},
    fs, io, mem,
    path::{Path, PathBuf},
    sync::Arc,
    time::SystemTime,
};

use notify::{EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _};
use quoin_project::read_file;

pub(crate) use self::hint::ChangeHint;
use self::{
    hint::{SaveStage, hints},
    poll::Poller,
};
use crate::{
    Buffers,
    real_path::{RealFolders, real_path},
};

/// A file as a run found it. The time is part of it so that saving without an edit runs the document again.
#[derive(Clone, Default, PartialEq)]
struct FileState {
    modified: Option<SystemTime>,
    bytes: Option<Arc<[u8]>>,
}

impl FileState {
    fn read(path: &Path) -> (FileState, io::Result<Arc<[u8]>>) {
        let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file);
        let bytes = read_file(path);
        (
            FileState { modified: metadata.and_then(|data| data.modified().ok()), bytes: bytes.as_ref().ok().cloned() },
            bytes,
        )
    }
}

#[derive(Default)]
struct WatchedFile {
    /// As of the last event.
    state: FileState,
    /// The paths that the document knows it by.
    names: Vec<PathBuf>,
    /// A run has found it changed before its event came, and may know the old state by another name.
    awaits_event: bool,
}

pub(crate) struct Watcher {
    /// None if all files are polled.
    backend: Option<RecommendedWatcher>,
    poller: io::Result<Poller>,
    /// The root file's.
    home: PathBuf,
    folders: HashSet<PathBuf>,
    unwatchable: HashSet<PathBuf>,
    polled: HashSet<PathBuf>,
    /// What the document depends on, by real paths, which are what events have.
    files: HashMap<PathBuf, WatchedFile>,
    /// As the document knows them.
    changed: Vec<PathBuf>,
    /// Files that may be in the middle of a save.
    unfinished: BTreeSet<PathBuf>,
    buffers: Buffers,
    /// As this run has found them.
    real_folders: RealFolders,
}

impl Watcher {
    /// `send` is called from another thread. Its hints are for [`Watcher::consider`].
    pub fn new(root: &Path, polls: bool, send: impl Fn(ChangeHint) + Clone + Send + 'static) -> Watcher {
        let config = notify::Config::default().with_event_kinds(EventKindMask::CORE | EventKindMask::ACCESS_CLOSE);
        let poller = Poller::start(send.clone());
        let handler = move |event| hints(event).into_iter().for_each(&send);
        let backend = if polls { None } else { RecommendedWatcher::new(handler, config).ok() };
        let home = real_path(root).parent().map(Path::to_owned).unwrap_or_default();
        let (folders, unwatchable, polled, files, changed, unfinished, buffers, real_folders) = Default::default();
        Watcher {
            backend,
            poller,
            home,
            folders,
            unwatchable,
            polled,
            files,
            changed,
            unfinished,
            buffers,
            real_folders,
        }
    }

    /// Takes the saves that were never said to be complete as they are.
    pub fn begin_run(&mut self) {
        self.real_folders = RealFolders::default();
        mem::take(&mut self.unfinished).iter().for_each(|file| _ = self.refresh(file));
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
        self.unwatchable.retain(|folder| needed.contains(folder.as_path()));
        for file in self.polled.extract_if(|file| !self.files.contains_key(file)) {
            self.poller.iter().for_each(|poller| poller.forget(&file));
        }
        let unneeded: Vec<_> =
            self.folders.iter().filter(|folder| !needed.contains(folder.as_path())).cloned().collect();
        unneeded.iter().for_each(|folder| self.unwatch(folder));
    }

    /// Why some saves will not be noticed.
    pub fn failure(&self) -> Option<String> {
        let why = self.poller.as_ref().err().filter(|_| !self.polled.is_empty())?;
        Some(format!("some files cannot be watched, so saving them will not be noticed: {why}"))
    }

    /// A file that was read when its event came is not read again.
    pub fn read(&mut self, path: &Path) -> io::Result<Arc<[u8]>> {
        let reals = self.real_folders.real_paths(path);
        reals.iter().for_each(|real| self.watch_folder_of(real));
        let known = reals.last().and_then(|real| self.files.get(real)).filter(|_| self.poller.is_ok());
        let buffer = reals.last().and_then(|real| self.buffers.at(real));
        let (state, bytes) = match (buffer, known.map(|file| &file.state)) {
            (Some(buffer), _) => (FileState::of_buffer(buffer), Ok(buffer.bytes.clone())),
            (_, Some(state @ FileState { bytes: Some(bytes), .. })) => (state.clone(), Ok(bytes.clone())),
            _ => FileState::read(path),
        };
        reals.into_iter().for_each(|real| self.register(real, path, &state));
        bytes
    }

    pub fn watch_if_missing(&mut self, path: &Path) {
        let reals = self.real_folders.real_paths(path);
        reals.iter().for_each(|real| self.watch_folder_of(real));
        if !path.is_file() {
            let buffer = reals.last().and_then(|real| self.buffers.at(real));
            let state: FileState = buffer.map(FileState::of_buffer).unwrap_or_default();
            reals.into_iter().for_each(|real| self.register(real, path, &state));
        }
    }

    fn register(&mut self, real: PathBuf, name: &Path, state: &FileState) {
        let file = self.files.entry(real).or_default();
        let is_name = |known: &PathBuf| known.as_os_str() == name.as_os_str();
        file.awaits_event |= !file.names.iter().all(is_name) && file.state != *state;
        file.state = state.clone();
        if !file.names.iter().any(is_name) {
            file.names.push(name.into());
        }
    }

    /// Whether the hint is about a file of the document, and if so whether that has changed.
    pub fn consider(&mut self, hint: &ChangeHint) -> Option<bool> {
        let is_meant = |file: &&PathBuf| hint.path.as_ref().is_none_or(|path| is_within(file, path));
        let files: Vec<PathBuf> = self.files.keys().filter(is_meant).cloned().collect();
        files.first()?;
        if hint.path.as_ref().is_none_or(|path| !files.contains(path)) {
            // A folder came or went, and a watch does not follow its name.
            self.real_folders = RealFolders::default();
            let stale: Vec<_> = self.folders.iter().filter(is_meant).cloned().collect();
            stale.iter().for_each(|folder| self.unwatch(folder));
            files.iter().for_each(|file| self.watch_folder_of(file));
        } else if files.iter().all(|file| self.buffers.of_file(file).is_some()) {
            return None;
        } else if hint.stage == SaveStage::Writing {
            // Reading a book after each write would hold up the run.
            self.unfinished.extend(files);
            return Some(true);
        }
        let mut has_changed = false;
        for file in files {
            let differs = self.refresh(&file);
            has_changed |= differs;
            if hint.stage == SaveStage::Complete {
                self.unfinished.remove(&file);
            } else if differs && hint.stage != SaveStage::Metadata {
                self.unfinished.insert(file);
            }
        }
        Some(has_changed)
    }

    /// Reads a file again, and says whether it has changed.
    fn refresh(&mut self, real: &Path) -> bool {
        let state: FileState = self.current_state(real);
        let Some(file) = self.files.get_mut(real) else { return false };
        let before = mem::replace(&mut file.state, state);
        let differs = mem::take(&mut file.awaits_event) || before != file.state;
        if differs {
            self.changed.retain(|name| !file.names.contains(name));
            self.changed.extend_from_slice(&file.names);
        }
        differs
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
        if self.folders.contains(folder) {
            return;
        }
        let Some(backend) = self.backend.as_mut().filter(|_| !self.unwatchable.contains(folder)) else {
            return self.poll(file);
        };
        if backend.watch(folder, RecursiveMode::NonRecursive).is_ok() {
            self.poller.iter().for_each(|poller| poller.add_folder(folder));
            self.folders.insert(folder.into());
        } else {
            self.unwatchable.extend(folder.is_dir().then(|| folder.into()));
            self.poll(file);
        }
        // The folder may have gone, or the next one down come, before the watch was in place.
        if file.ancestors().skip(1).find(|folder| folder.is_dir()) != Some(folder) {
            self.watch_folder_of(file);
        }
    }

    fn poll(&mut self, file: &Path) {
        if self.polled.insert(file.into()) {
            self.poller.iter().for_each(|poller| poller.add_file(file, file.starts_with(&self.home)));
        }
    }

    fn unwatch(&mut self, folder: &Path) {
        self.folders.remove(folder);
        self.poller.iter().for_each(|poller| poller.forget(folder));
        if let Some(backend) = &mut self.backend {
            // This fails if the folder has gone, and its watch with it.
            _ = backend.unwatch(folder);
        }
    }
}

/// Both are real paths. This is asked of every file for every event, so bytes are compared first.
fn is_within(file: &Path, folder: &Path) -> bool {
    file.as_os_str().as_encoded_bytes().starts_with(folder.as_os_str().as_encoded_bytes()) && file.starts_with(folder)
}

#[cfg(test)]
#[cfg(target_os = "linux")]
mod tests {
    use std::{io::Write, time::Duration};

    use crossbeam_channel::Receiver;

    use super::*;

    struct WatchedFolder {
        folder: tempfile::TempDir,
        file: PathBuf,
        watcher: Watcher,
        hints: Receiver<ChangeHint>,
    }

    impl WatchedFolder {
        fn new(prepare: impl FnOnce(&mut Watcher, PathBuf)) -> WatchedFolder {
            let (folder, (sender, hints)) = (tempfile::tempdir().unwrap(), crossbeam_channel::unbounded());
            let file = folder.path().join("a.tex");
            fs::write(&file, "old").unwrap();
            let mut watcher = Watcher::new(&file, false, move |hint| _ = sender.send(hint));
            prepare(&mut watcher, folder.path().canonicalize().unwrap());
            watcher.read(&file).unwrap();
            WatchedFolder { folder, file, watcher, hints }
        }

        fn next_hint(&self) -> ChangeHint {
            self.hints.recv_timeout(Duration::from_secs(60)).unwrap()
        }

        /// Considers all events so far, and says whether any concerned the document.
        fn catch_up(&mut self) -> bool {
            fs::create_dir(self.folder.path().join("marker")).unwrap();
            let mut is_concerned = false;
            loop {
                let hint = self.next_hint();
                if hint.path.as_ref().is_some_and(|path| path.ends_with("marker")) && hint.stage == SaveStage::Unknown {
                    fs::remove_dir(self.folder.path().join("marker")).unwrap();
                    self.next_hint();
                    return is_concerned;
                }
                is_concerned |= self.watcher.consider(&hint).is_some();
            }
        }
    }

    #[test]
    fn a_save_is_waited_for_until_it_is_closed_or_renamed_and_no_longer() {
        let mut watched = WatchedFolder::new(|_, _| {});
        let mut writer = fs::File::create(&watched.file).unwrap();
        writer.write_all(b"new").unwrap();
        assert!(watched.catch_up() && watched.watcher.is_save_unfinished());
        drop(writer);
        // A process that another test starts just now may hold the file open a little longer.
        while watched.watcher.is_save_unfinished() {
            let hint = watched.next_hint();
            assert_eq!((hint.stage, watched.watcher.consider(&hint)), (SaveStage::Complete, Some(true)));
        }
        assert_eq!(*watched.watcher.read(&watched.file).unwrap(), *b"new");

        let elsewhere = tempfile::tempdir().unwrap();
        fs::write(elsewhere.path().join("b"), "newer").unwrap();
        fs::rename(elsewhere.path().join("b"), &watched.file).unwrap();
        assert!(watched.catch_up() && !watched.watcher.is_save_unfinished());
        assert_eq!(watched.watcher.take_changes(), [watched.file]);
    }

    #[test]
    fn reading_a_file_and_writing_output_beside_it_are_ignored() {
        let mut watched = WatchedFolder::new(|_, _| {});
        fs::read(&watched.file).unwrap();
        fs::write(watched.file.with_extension("tmp"), "output").unwrap();
        fs::rename(watched.file.with_extension("tmp"), watched.file.with_extension("dvi")).unwrap();
        assert!(!watched.catch_up());
    }

    #[test]
    fn a_folder_that_cannot_be_watched_is_polled() {
        let mut watched = WatchedFolder::new(|watcher, folder| _ = watcher.unwatchable.insert(folder));
        fs::write(&watched.file, "new").unwrap();
        while *watched.watcher.read(&watched.file).unwrap() != *b"new" {
            watched.watcher.consider(&watched.next_hint());
        }
        assert!(watched.watcher.folders.is_empty() && watched.watcher.failure().is_none());
    }
}
