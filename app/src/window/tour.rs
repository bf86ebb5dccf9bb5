//! The reader's own copy of the bundled tour.

use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

/// Returns the copy in `folder`, making it if there is none. One that exists may have been edited, and is left alone.
pub fn copy_in(folder: &Path) -> io::Result<PathBuf> {
    let path = folder.join("tour.tex");
    if !path.exists() {
        fs::create_dir_all(folder)?;
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        file.write_all(quoin_assets::TOUR.as_bytes())?;
        match file.persist_noclobber(&path) {
            Err(failure) if failure.error.kind() != io::ErrorKind::AlreadyExists => return Err(failure.error),
            _ => {}
        }
    }
    Ok(path)
}
