//! Where an installed TeX keeps its `texmf.cnf` files.
//!
//! Kpathsea has this list compiled in, and we do not run it to ask. So the layout is recognised from where the `tex`
//! on the `PATH` lives.

use std::{
    env, fs,
    path::{Path, PathBuf},
};

/// For TeX Live's own installer, Homebrew, MacPorts and a build from source, relative to the programs' folder.
const BESIDE_PROGRAMS: [&str; 8] = [
    "",
    "../..",
    "../../../texmf-local/web2c",
    "../../texmf-dist/web2c",
    "../etc/texmf",
    "../share/texmf-local/web2c",
    "../share/texmf-dist/web2c",
    "../share/texmf/web2c",
];

/// For the packages of Linux distributions.
const SYSTEM: [&str; 6] = [
    "/etc/texmf/web2c",
    "/etc/texlive/web2c",
    "/usr/local/share/texmf/web2c",
    "/usr/share/texmf/web2c",
    "/usr/share/texlive/texmf-dist/web2c",
    "/usr/share/texmf-dist/web2c",
];

/// A program started from the macOS Finder does not have this on its `PATH`.
const MAC_PROGRAMS: &str = "/Library/TeX/texbin";

/// The real folder of the installed TeX programs.
pub(crate) fn program_folder(path_variable: &str) -> Option<PathBuf> {
    let name = format!("kpsewhich{}", env::consts::EXE_SUFFIX);
    let folders = env::split_paths(path_variable).filter(|folder| folder.is_absolute()).chain([MAC_PROGRAMS.into()]);
    let program = folders.map(|folder| folder.join(&name)).find(|program| program.is_file())?;
    Some(fs::canonicalize(program).ok()?.parent()?.into())
}

/// The folders that may hold a `texmf.cnf`, the strongest first.
pub(crate) fn config_folders(programs: Option<&Path>) -> Vec<PathBuf> {
    let own = programs.filter(|&folder| folder != Path::new("/usr/bin"));
    let beside = own.into_iter().flat_map(|folder| BESIDE_PROGRAMS.map(|relative| folder.join(relative)));
    let beside: Vec<PathBuf> = beside.filter(|folder| folder.join("texmf.cnf").is_file()).collect();
    if beside.is_empty() { SYSTEM.map(PathBuf::from).into() } else { beside }
}

/// What follows `after` in the banner of a program, such as the 26 after the `-1.40.` of pdfTeX 1.40.26. It is read from
/// the program's file, which on Windows is a library.
pub(crate) fn revision(programs: &Path, title: &str, after: &str) -> Option<u32> {
    let (name, start): (String, String) = (title.to_ascii_lowercase(), format!("This is {title}, Version 3.14159"));
    let program: Vec<u8> = [format!("{name}.dll"), name].iter().find_map(|name| fs::read(programs.join(name)).ok())?;
    let banner: &[u8] = &program[memchr::memmem::find(&program, start.as_bytes())?..];
    let banner: &str = str::from_utf8(&banner[..memchr::memchr(0, banner)?]).ok()?;
    banner.split_once(after)?.1.split(|letter: char| !letter.is_ascii_digit()).next()?.parse().ok()
}
