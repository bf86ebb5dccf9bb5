//! Where the sockets are on Windows.

use std::{
    env, fs, io,
    path::{Path, PathBuf},
};

pub use uds_windows::UnixStream;

pub fn folder() -> io::Result<PathBuf> {
    let local = env::var_os("LOCALAPPDATA").ok_or_else(|| io::Error::other("LOCALAPPDATA is not set"))?;
    Ok(Path::new(&local).join("quoin").join("windows"))
}

/// The folder inherits the access list of the user's profile, which keeps other users out.
pub fn make_private(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)
}
