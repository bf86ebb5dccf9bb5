//! The atomic write: a draft is written in the file's own folder, and then renamed over the file.
//!
//! A file that is replaced keeps its permissions. A write that fails leaves the old file, and no draft.

use std::{
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
};

use crate::draft;

/// What a file is for, which decides how much care it gets.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum WritePurpose {
    Output,
    UserData,
    Cache,
}

/// Writes a file that can be made again, such as an export, without waiting for the disk.
///
/// The folder must exist. A link stays, and the file that it leads to is replaced.
pub fn write_output(path: &Path, bytes: &[u8]) -> io::Result<()> {
    replace(&behind_links(path), &[bytes], WritePurpose::Output)
}

/// Writes a file that must outlast a power cut, such as the settings. If it is new, only the user can read it.
///
/// The folder is made. A link stays, and the file that it leads to is replaced.
pub fn write_user_data(path: &Path, bytes: &[u8]) -> io::Result<()> {
    replace(&behind_links(path), &[bytes], WritePurpose::UserData)
}

fn behind_links(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.into())
}

/// The file gets the `parts`, one after another.
pub(crate) fn replace(path: &Path, parts: &[&[u8]], purpose: WritePurpose) -> io::Result<()> {
    let folder: &Path = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if purpose != WritePurpose::Output {
        fs::create_dir_all(folder)?;
    }
    let fill = |mut file: &File| {
        if let Ok(old) = fs::metadata(path) {
            // Some file systems have no permissions to set.
            _ = file.set_permissions(old.permissions());
        }
        parts.iter().try_for_each(|part| file.write_all(part))?;
        if purpose == WritePurpose::UserData { file.sync_all() } else { Ok(()) }
    };
    draft::put_in_place(folder, path, purpose != WritePurpose::Output, &fill)?;
    draft::remove_abandoned_once(folder);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_user_data_gets_its_folder_made() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/file");
        assert_eq!(write_output(&path, b"a").unwrap_err().kind(), io::ErrorKind::NotFound);
        write_user_data(&path, b"b").unwrap();
        assert_eq!(fs::read(path).unwrap(), b"b");
    }

    #[test]
    fn a_failure_leaves_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("taken")).unwrap();
        assert!(write_output(&folder.path().join("taken"), b"a").is_err());
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[cfg(unix)]
    fn mode(path: &Path) -> u32 {
        std::os::unix::fs::MetadataExt::mode(&path.metadata().unwrap()) & 0o777
    }

    #[cfg(unix)]
    #[test]
    fn a_link_and_the_permissions_stay() {
        for write in [write_output, write_user_data] {
            let folder = tempfile::tempdir().unwrap();
            let (real, link) = (folder.path().join("real"), folder.path().join("link"));
            fs::write(&real, "old").unwrap();
            fs::set_permissions(&real, std::os::unix::fs::PermissionsExt::from_mode(0o640)).unwrap();
            std::os::unix::fs::symlink(&real, &link).unwrap();
            write(&link, b"new").unwrap();
            assert_eq!((link.is_symlink(), mode(&real), fs::read(real).unwrap()), (true, 0o640, b"new".into()));
        }
    }

    #[cfg(unix)]
    #[test]
    fn a_new_output_is_like_any_file_and_new_user_data_is_private() {
        let folder = tempfile::tempdir().unwrap();
        let [usual, output, data] = ["usual", "output", "data"].map(|name| folder.path().join(name));
        fs::write(&usual, "").unwrap();
        write_output(&output, b"").unwrap();
        write_user_data(&data, b"").unwrap();
        assert_eq!([mode(&output), mode(&data)], [mode(&usual), 0o600]);
    }
}
