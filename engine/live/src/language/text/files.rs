//! The files that a command names, and those that it could.

use std::path::{Path, PathBuf};

use quoin_texmf::{Finder, Kind};
use walkdir::{DirEntry, WalkDir};

use super::{index::DocumentIndex, usage::FileRole};
use crate::language::location::tidy;

/// A document may lie in a home folder, of which only so much is looked at.
const DEEPEST_FOLDER: usize = 5;
const MOST_ENTRIES: usize = 5000;

impl FileRole {
    /// In the order in which they are tried. Any file can be listed.
    fn endings(self) -> &'static [&'static str] {
        match self {
            FileRole::Input => &["tex"],
            FileRole::Listing => &[],
            FileRole::Figure => &["pdf", "png", "jpg", "mps", "jpeg", "PDF", "PNG", "JPG", "JPEG", "eps", "ps"],
            FileRole::Package => &["sty"],
            FileRole::Class => &["cls"],
            FileRole::Bibliography | FileRole::BibResource => &["bib"],
            FileRole::BibliographyStyle => &["bst"],
        }
    }

    fn kind(self) -> Kind {
        match self {
            FileRole::Bibliography | FileRole::BibResource => Kind::Bibliography,
            FileRole::BibliographyStyle => Kind::BibliographyStyle,
            _ => Kind::Source,
        }
    }
}

impl DocumentIndex {
    /// The file that a name stands for, if it is on the disk.
    pub fn find_file(&self, role: FileRole, name: &str) -> Option<PathBuf> {
        let with_endings = role.endings().iter().map(|ending: &&str| format!("{name}.{ending}"));
        let names: Vec<String> = with_endings.chain([name.to_owned()]).collect();
        let mut finder: Finder = quoin_project::finder_for(&self.root, &self.program);
        let mut paths = names.iter().flat_map(|name: &String| self.folders(role).map(move |folder| folder.join(name)));
        let found: Option<PathBuf> =
            paths.find_map(|path: PathBuf| finder.find(&path, role.kind()).ok()?.path().map(tidy));
        // A package such as import has its own idea of where to look.
        found.or_else(|| self.read_files.iter().find(|path| names.iter().any(|name| path.ends_with(name))).cloned())
    }

    /// The names that a command with this role can be given, as they are typed: first the document's own, in order, and
    /// then those of installed packages, classes and styles.
    pub fn file_names(&self, role: FileRole) -> Vec<String> {
        let keeps_ending: bool = matches!(role, FileRole::Figure | FileRole::BibResource | FileRole::Listing);
        let is_shown = |entry: &DirEntry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".");
        let mut names: Vec<String> = Vec::new();
        for folder in self.folders(role).map(|folder: &Path| self.folder.join(folder)) {
            let entries = WalkDir::new(&folder).max_depth(DEEPEST_FOLDER).into_iter().filter_entry(is_shown).flatten();
            let name = |entry: DirEntry| {
                let path: &Path = entry.path().strip_prefix(&folder).ok().filter(|_| entry.path() != self.root)?;
                let ending: &str = path.extension().unwrap_or_default().to_str()?;
                let is_fit: bool = role.endings().contains(&ending) || role.endings().is_empty();
                let typed: PathBuf = if keeps_ending { path.into() } else { path.with_extension("") };
                (is_fit && entry.path().is_file()).then_some(typed.to_str()?.replace('\\', "/"))
            };
            names.extend(entries.take(MOST_ENTRIES).filter_map(name));
        }
        names.sort_unstable();
        names.dedup();
        if matches!(role, FileRole::Package | FileRole::Class | FileRole::BibliographyStyle) {
            let installed: Vec<String> = Finder::new(&self.folder, &self.program).listed_stems(role.endings()[0]);
            let new: Vec<String> = installed.into_iter().filter(|it: &String| !names.contains(it)).collect();
            names.extend(new);
        }
        names
    }

    /// Relative to the document's.
    fn folders(&self, role: FileRole) -> impl Iterator<Item = &Path> {
        let of_figures = self.figure_folders.iter().filter(move |_| role == FileRole::Figure);
        std::iter::once(Path::new("")).chain(of_figures.map(PathBuf::as_path))
    }
}
