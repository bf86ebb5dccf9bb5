//! The user's own copies of the bundled examples.

use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

use quoin_texmf::{Finder, Kind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Example {
    Tour,
    Latex,
}

pub fn is_latex_installed() -> bool {
    Finder::new(".", "latex").find("latex.ltx".as_ref(), Kind::Source).is_ok()
}

/// Returns the copy in `folder`, making it if there is none. One that exists may have been edited, and is left alone.
pub fn copy_in(folder: &Path, example: Example) -> io::Result<PathBuf> {
    let (name, text) = match example {
        Example::Tour => ("tour.tex", quoin_assets::TOUR),
        Example::Latex => ("article.tex", quoin_assets::LATEX_EXAMPLE),
    };
    let path = folder.join(name);
    if !path.exists() {
        fs::create_dir_all(folder)?;
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        file.write_all(text.as_bytes())?;
        match file.persist_noclobber(&path) {
            Err(failure) if failure.error.kind() != io::ErrorKind::AlreadyExists => return Err(failure.error),
            _ => {}
        }
    }
    Ok(path)
}
