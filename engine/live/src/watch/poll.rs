//! Finds by looking what no event tells of: saves on a file system that is silent, and a folder that has gone with
//! one above it.
//!
//! A document has a few files of its own, and hundreds that are installed or were sought in vain. Its own are looked
//! at in every round and the others in turn, so a round costs about the same for any document.

use std::{
    collections::BTreeMap,
    fs,
    hash::{DefaultHasher, Hash, Hasher},
    io,
    path::{Path, PathBuf},
    thread,
    time::{Duration, Instant, SystemTime},
};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use quoin_project::read_file;

use super::hint::{ChangeHint, SaveStage};

const INTERVAL: Duration = Duration::from_millis(40);
const FOLDER_INTERVAL: Duration = Duration::from_secs(1);
const OTHERS_PER_ROUND: usize = 24;
/// Some file systems keep times to two seconds. For so long a file can change again and keep its stamp.
const COARSEST_TIME: Duration = Duration::from_millis(2500);

/// Its thread ends when it is dropped.
pub(crate) struct Poller {
    requests: Sender<PollRequest>,
}

enum PollRequest {
    File(PathBuf, PolledFile),
    Folder(PathBuf, Option<Identity>),
    Forget(PathBuf),
}

impl Poller {
    pub fn start(send: impl Fn(ChangeHint) + Send + 'static) -> io::Result<Poller> {
        let (requests, inbox) = crossbeam_channel::unbounded();
        thread::Builder::new().name("poller".into()).spawn(move || PolledPaths::default().serve(&inbox, send))?;
        Ok(Poller { requests })
    }

    /// Any change after this call is noticed.
    pub fn add_file(&self, path: &Path, is_own: bool) {
        _ = self.requests.send(PollRequest::File(path.into(), PolledFile::new(FileStamp::of(path), is_own)));
    }

    /// Only whether it is still the same folder.
    pub fn add_folder(&self, path: &Path) {
        _ = self.requests.send(PollRequest::Folder(path.into(), folder_identity(path)));
    }

    pub fn forget(&self, path: &Path) {
        _ = self.requests.send(PollRequest::Forget(path.into()));
    }
}

#[derive(Default)]
struct PolledPaths {
    files: BTreeMap<PathBuf, PolledFile>,
    folders: BTreeMap<PathBuf, Option<Identity>>,
    count: usize,
}

impl PolledPaths {
    fn serve(mut self, inbox: &Receiver<PollRequest>, send: impl Fn(ChangeHint)) {
        let (mut files_seen, mut folders_seen) = (Instant::now(), Instant::now());
        loop {
            let interval = if self.files.is_empty() { FOLDER_INTERVAL } else { INTERVAL };
            match inbox.recv_deadline(files_seen + interval) {
                Ok(PollRequest::File(path, file)) => _ = self.files.entry(path).or_insert(file),
                Ok(PollRequest::Folder(path, identity)) => _ = self.folders.insert(path, identity),
                Ok(PollRequest::Forget(path)) => _ = (self.files.remove(&path), self.folders.remove(&path)),
                Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) => {
                    self.look_at_files(&send);
                    files_seen = Instant::now();
                    if folders_seen.elapsed() >= FOLDER_INTERVAL {
                        self.look_at_folders(&send);
                        folders_seen = files_seen;
                    }
                }
            }
        }
    }

    fn look_at_files(&mut self, send: &impl Fn(ChangeHint)) {
        self.count = self.count.wrapping_add(1);
        let turns = self.files.len().div_ceil(OTHERS_PER_ROUND);
        for (index, (path, file)) in self.files.iter_mut().enumerate() {
            if (file.is_active || index % turns == self.count % turns)
                && let Some(stage) = file.look(FileStamp::of(path), || digest(path))
            {
                send(ChangeHint { path: Some(path.clone()), stage });
            }
        }
    }

    fn look_at_folders(&mut self, send: &impl Fn(ChangeHint)) {
        for (path, identity) in &mut self.folders {
            if std::mem::replace(identity, folder_identity(path)) != *identity {
                send(ChangeHint { path: Some(path.clone()), stage: SaveStage::Unknown });
            }
        }
    }
}

struct PolledFile {
    stamp: Option<FileStamp>,
    /// It is the document's own, or has been seen to change.
    is_active: bool,
    /// It had changed at the last look.
    is_moving: bool,
    /// Until then the stamp proves nothing, and the contents are compared.
    doubted_until: Option<Instant>,
    digest: Option<u64>,
}

impl PolledFile {
    fn new(stamp: Option<FileStamp>, is_own: bool) -> PolledFile {
        let is_recent = |time: SystemTime| time.elapsed().unwrap_or_default() < COARSEST_TIME;
        let is_doubted = stamp.is_some_and(|stamp| stamp.modified.is_none_or(is_recent));
        let doubted_until = is_doubted.then(|| Instant::now() + COARSEST_TIME);
        PolledFile { stamp, is_active: is_own && stamp.is_some(), is_moving: false, doubted_until, digest: None }
    }

    /// A save counts as complete when two looks in a row find the same, unless that is nothing.
    fn look(&mut self, stamp: Option<FileStamp>, digest: impl FnOnce() -> Option<u64>) -> Option<SaveStage> {
        if std::mem::replace(&mut self.stamp, stamp) != stamp {
            (self.is_active, self.is_moving, self.digest) = (true, true, None);
            self.doubted_until = Some(Instant::now() + COARSEST_TIME);
            return Some(SaveStage::Unknown);
        }
        let until = self.doubted_until?;
        self.doubted_until.take_if(|_| until < Instant::now());
        let before = std::mem::replace(&mut self.digest, digest());
        if before.is_some() && before != self.digest {
            self.is_moving = true;
            self.doubted_until = Some(until);
            return Some(SaveStage::Unknown);
        }
        // The first digest has none to be compared with, so the watcher is asked to compare.
        let is_news = std::mem::take(&mut self.is_moving) || before.is_none();
        (is_news && stamp.is_some_and(|stamp| stamp.length > 0)).then_some(SaveStage::Complete)
    }
}

/// The device and the inode.
type Identity = [u64; 2];

#[derive(Clone, Copy, PartialEq)]
struct FileStamp {
    length: u64,
    modified: Option<SystemTime>,
    identity: Identity,
    /// Of the inode. No program can set it back.
    changed: [i64; 2],
}

impl FileStamp {
    fn of(path: &Path) -> Option<FileStamp> {
        let data = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
        let (identity, changed) = inode(&data);
        Some(FileStamp { length: data.len(), modified: data.modified().ok(), identity, changed })
    }
}

fn folder_identity(path: &Path) -> Option<Identity> {
    fs::metadata(path).ok().map(|data| inode(&data).0)
}

#[cfg(unix)]
fn inode(data: &fs::Metadata) -> (Identity, [i64; 2]) {
    use std::os::unix::fs::MetadataExt;
    ([data.dev(), data.ino()], [data.ctime(), data.ctime_nsec()])
}

#[cfg(not(unix))]
fn inode(_: &fs::Metadata) -> (Identity, [i64; 2]) {
    Default::default()
}

fn digest(path: &Path) -> Option<u64> {
    let mut hasher = DefaultHasher::new();
    read_file(path).ok()?.hash(&mut hasher);
    Some(hasher.finish())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stamp(length: u64) -> Option<FileStamp> {
        Some(FileStamp { length, modified: Some(SystemTime::UNIX_EPOCH), identity: [0; 2], changed: [0; 2] })
    }

    #[test]
    fn a_save_is_complete_once_the_file_has_something_in_it_and_lies_still() {
        let mut file = PolledFile::new(stamp(9), true);
        let stages = [9, 0, 0, 4, 8, 8, 8].map(|length| file.look(stamp(length), || Some(length)));
        let (unknown, complete) = (Some(SaveStage::Unknown), Some(SaveStage::Complete));
        assert_eq!(stages, [None, unknown, None, unknown, unknown, complete, None]);
    }

    #[test]
    fn a_second_save_with_the_same_stamp_is_noticed() {
        let mut file = PolledFile::new(stamp(9), true);
        let stages = [1, 1, 2, 2].map(|contents| file.look(stamp(8), || Some(contents)));
        assert_eq!(
            stages,
            [SaveStage::Unknown, SaveStage::Complete, SaveStage::Unknown, SaveStage::Complete].map(Some)
        );
    }

    #[test]
    fn an_old_file_is_not_read() {
        assert_eq!(PolledFile::new(stamp(9), true).look(stamp(9), || panic!("it was read")), None);
    }
}
