//! Where the sockets are on Unix, and what keeps other users out.

pub use std::os::unix::net::UnixStream;
use std::{
    env, fs, io,
    os::unix::fs::{DirBuilderExt, MetadataExt},
    path::{Path, PathBuf},
};

pub fn folder() -> io::Result<PathBuf> {
    let user = user_id()?;
    let is_ours = |folder: &PathBuf| folder.is_absolute() && folder.metadata().is_ok_and(|found| found.uid() == user);
    // After `su`, the variable may still name the other user's folder.
    Ok(match env::var_os("XDG_RUNTIME_DIR").map(PathBuf::from).filter(is_ours) {
        Some(runtime) => runtime.join("quoin"),
        None => env::temp_dir().join(format!("quoin-{user}")),
    })
}

/// Makes the folder, or checks the one that is there: in `/tmp`, anyone could have made it first.
pub fn make_private(folder: &Path) -> io::Result<()> {
    match fs::DirBuilder::new().mode(0o700).create(folder) {
        Err(error) if error.kind() != io::ErrorKind::AlreadyExists => return Err(error),
        _ => {}
    }
    let found = fs::symlink_metadata(folder)?;
    if found.is_dir() && found.uid() == user_id()? && found.mode() & 0o077 == 0 {
        Ok(())
    } else {
        Err(io::Error::new(io::ErrorKind::PermissionDenied, "it must be a folder of your own, with mode 700"))
    }
}

/// The standard library has no `geteuid`, but a new file belongs to that user.
fn user_id() -> io::Result<u32> {
    Ok(tempfile::tempfile()?.metadata()?.uid())
}
