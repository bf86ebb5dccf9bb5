//! The file that is written before it is renamed, and how a process that is killed leaves none behind.
//!
//! On Linux a draft has no name until it is complete, so the system frees it when its writer dies. That leaves the
//! moment between naming and renaming it, and the systems that have no such files. So a writer also holds a lock on its
//! draft, and the next process that writes in the folder removes each draft that nobody holds.

use std::{
    collections::BTreeSet,
    fs::{self, DirEntry, File, Metadata},
    io,
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
    time::Duration,
};

use tempfile::{Builder, NamedTempFile};

/// No file of the user's is likely to begin like this.
const PREFIX: &str = ".quoin-draft-";
const RANDOM_LETTERS: usize = 8;
/// A younger draft that is still empty may be about to be locked.
const TIME_TO_LOCK: Duration = Duration::from_secs(60);

/// Writes all that a file is to hold.
type Fill<'a> = &'a dyn Fn(&File) -> io::Result<()>;

/// Replaces `path`, which is in `folder`. Unless the draft `is_private`, it has the permissions of any new file.
pub(crate) fn put_in_place(folder: &Path, path: &Path, is_private: bool, fill: Fill) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    if let Some((_lock, name)) = write_unnamed(folder, is_private, fill)? {
        name.persist(path)?;
        // Some viewers wait for the file to be closed after writing, which the system tells under its name at opening.
        _ = File::options().write(true).open(path);
        return Ok(());
    }
    write_named(folder, is_private, fill)?.persist(path)?;
    Ok(())
}

fn namer() -> Builder<'static, 'static> {
    let mut builder: Builder = Builder::new();
    builder.prefix(PREFIX).rand_bytes(RANDOM_LETTERS);
    builder
}

fn write_named(folder: &Path, is_private: bool, fill: Fill) -> io::Result<NamedTempFile> {
    let draft: NamedTempFile = if is_private {
        namer().tempfile_in(folder)?
    } else {
        namer().make_in(folder, |path| File::create_new(path))?
    };
    // This waits only for a process that is looking whether the draft is abandoned. Where there are no locks, none is.
    _ = draft.as_file().lock();
    fill(draft.as_file()).map(|()| draft)
}

/// The complete draft, and the name that it has then been given. `None` if that cannot be done here.
#[cfg(target_os = "linux")]
fn write_unnamed(folder: &Path, is_private: bool, fill: Fill) -> io::Result<Option<(File, tempfile::TempPath)>> {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    let mode: Mode = Mode::from_raw_mode(if is_private { 0o600 } else { 0o666 });
    let Ok(file) = open(folder, OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC, mode).map(File::from) else {
        return Ok(None);
    };
    _ = file.lock();
    fill(&file)?;
    let handle: String = format!("/proc/self/fd/{}", file.as_raw_fd());
    let link = |name: &Path| linkat(CWD, &handle, CWD, name, AtFlags::SYMLINK_FOLLOW).map_err(io::Error::from);
    let name: Option<NamedTempFile<()>> = namer().make_in(folder, link).ok();
    Ok(name.map(|name: NamedTempFile<()>| (file, name.into_temp_path())))
}

/// Looks only at this process's first write there, or a file for each page would cost a listing for each page.
pub(crate) fn remove_abandoned_once(folder: &Path) {
    static SEEN: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    if SEEN.lock().unwrap_or_else(PoisonError::into_inner).insert(folder.into()) {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        entries.filter(is_abandoned).for_each(|entry: DirEntry| _ = fs::remove_file(entry.path()));
    }
}

fn is_abandoned(entry: &DirEntry) -> bool {
    let is_random =
        |letters: &str| letters.len() == RANDOM_LETTERS && letters.bytes().all(|it| it.is_ascii_alphanumeric());
    let is_old = |data: &Metadata| data.modified().is_ok_and(|time| time.elapsed().is_ok_and(|age| age > TIME_TO_LOCK));
    entry.file_name().to_str().and_then(|name: &str| name.strip_prefix(PREFIX)).is_some_and(is_random)
        && entry.metadata().is_ok_and(|data: Metadata| data.is_file() && (data.len() > 0 || is_old(&data)))
        && File::open(entry.path()).is_ok_and(|file: File| file.try_lock_shared().is_ok())
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    fn names(folder: &Path) -> BTreeSet<String> {
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
    }

    #[test]
    fn only_a_draft_that_nobody_holds_is_removed() {
        let folder = tempfile::tempdir().unwrap();
        let _held = write_named(folder.path(), false, &|mut file| file.write_all(b"half")).unwrap();
        for (name, text) in [(".quoinignore", "x"), (".quoin-draft-notes.tex", "x"), (".quoin-draft-JustMade", "")] {
            fs::write(folder.path().join(name), text).unwrap();
        }
        let mut kept = names(folder.path());
        fs::write(folder.path().join(".quoin-draft-a1B2c3D4"), "half").unwrap();
        crate::write_output(&folder.path().join("out"), b"whole").unwrap();
        kept.insert("out".into());
        assert_eq!(names(folder.path()), kept);
    }
}
