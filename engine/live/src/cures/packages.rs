//! Searches the installed packages for one that defines a name.

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::{Sources, host::RunHost};

/// Each takes a trial of the whole document.
const MOST_PACKAGES: usize = 3;

/// The likeliest first: one that the name is called after, then one that says little else. `None` if it was cancelled.
pub(super) fn defining(name: &str, sources: &Sources, host: &mut dyn RunHost) -> Option<Vec<String>> {
    let mut found: Vec<(bool, bool, usize, String)> = Vec::new();
    let files = folders(sources).into_iter().flat_map(WalkDir::new).filter_map(Result::ok);
    for path in
        files.map(walkdir::DirEntry::into_path).filter(|path: &PathBuf| path.extension().is_some_and(|it| it == "sty"))
    {
        if host.is_cancelled() {
            return None;
        }
        let text: Vec<u8> = std::fs::read(&path).unwrap_or_default();
        if let Some(package) = path
            .file_stem()
            .and_then(|stem| stem.to_str())
            .filter(|_| quoin_advice::definitions(&text, name).next().is_some())
        {
            let is_namesake: bool = name.to_lowercase().contains(package) || package.contains(&name.to_lowercase());
            let is_main_file: bool = path.parent().is_some_and(|folder: &Path| folder.ends_with(package));
            found.push((!is_namesake, !is_main_file, text.len(), package.to_owned()));
        }
    }
    found.sort();
    // Many packages define a name such as `\etal` in passing, and none of them is the one to load for it.
    let is_common: bool = found.len() > MOST_PACKAGES;
    found.retain(|(is_stranger, ..)| !(is_common && *is_stranger));
    Some(found.into_iter().take(MOST_PACKAGES).map(|(.., package)| package).collect())
}

/// Those for LaTeX's and for generic macros, in each tree that the document has read from.
fn folders(sources: &Sources) -> Vec<PathBuf> {
    let paths = sources.iter().filter_map(|(_, source)| source.path.as_deref());
    let trees =
        paths.filter_map(|path: &Path| path.ancestors().find(|folder: &&Path| folder.ends_with("tex/latex"))?.parent());
    let mut folders: Vec<PathBuf> = trees.flat_map(|tree: &Path| [tree.join("latex"), tree.join("generic")]).collect();
    folders.sort();
    folders.dedup();
    folders
}
