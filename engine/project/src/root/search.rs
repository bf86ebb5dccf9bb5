//! Looks through the folders around a file for the documents that read it.

use std::{
    collections::HashSet,
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    comments::names_itself,
    is_plainly_whole,
    mentions::Mention,
    walk::{Contents, ProjectFiles},
};
use crate::{
    file::{folders_around, folders_below, tex_files_in, tidy},
    is_same_file,
    latexmkrc::Latexmkrc,
};

/// The file's own folder and those above it.
const FOLDERS_UP: usize = 9;
/// If none of those has a document for the file, so many of them are searched so far down.
const FOLDERS_UP_FOR_NEIGHBOURS: usize = 3;
const NEIGHBOUR_DEPTH: usize = 2;
const MOST_NEIGHBOURS: usize = 300;
const MOST_FILES_OF_A_FOLDER: usize = 1000;

/// One bounded search, from the texts alone. It does not notice files that change while it lives.
pub struct DocumentSearch<'a>(ProjectFiles<'a>);

impl<'a> DocumentSearch<'a> {
    /// `read` gives a file's contents, which may be those of an editor.
    pub fn new(read: &'a dyn Fn(&Path) -> Option<Arc<[u8]>>) -> DocumentSearch<'a> {
        DocumentSearch(ProjectFiles::new(read))
    }

    /// Whether the document names the file, itself or through other files of its own.
    pub fn is_read_by(&mut self, file: &Path, root: &Path) -> bool {
        self.0.walk(root, Some(file)).has_target
    }

    /// The file itself if it is a whole document, or else the documents that read it, the nearest first. Of several,
    /// only those count that a `latexmkrc` has as default files, if there are such.
    pub fn documents_of(&mut self, file: &Path) -> Vec<PathBuf> {
        let Some(text) = self.0.text_of(file) else { return Vec::new() };
        if is_plainly_whole(&text) || self.0.walk(file, None).is_whole() || names_itself(file, &text) {
            return vec![file.into()];
        }
        let mentions = self.0.mentions_of(file).unwrap_or_default();
        let parent: Option<PathBuf> = parent_document(file, &mentions).map(|(_, parent)| parent);
        if let Some(parent) = parent
            && let contents @ Contents { has_target: true, .. } = self.0.walk(&parent, Some(file))
            && contents.is_whole()
        {
            return vec![parent];
        }
        let around: Vec<PathBuf> = folders_around(file).take(FOLDERS_UP).collect();
        let mut readers: Vec<PathBuf> = self.readers_in(file, around.iter().cloned());
        if readers.is_empty() {
            let mut seen: HashSet<PathBuf> = around.iter().cloned().collect();
            let below = |folder: &PathBuf| folders_below(folder, NEIGHBOUR_DEPTH).into_iter().take(MOST_NEIGHBOURS);
            let neighbours = around.iter().take(FOLDERS_UP_FOR_NEIGHBOURS).flat_map(below);
            readers = self.readers_in(file, neighbours.filter(|folder: &PathBuf| seen.insert(folder.clone())));
        }
        let is_default =
            |root: &PathBuf| Latexmkrc::of_document(root).is_some_and(|it: Latexmkrc| it.has_as_default(root));
        prefer(readers, is_default)
    }

    /// Those that latexmk would build if it were started there, without the files that are only parts.
    pub(super) fn documents_in(&mut self, folder: &Path) -> Vec<PathBuf> {
        let latexmkrc: Option<Latexmkrc> = Latexmkrc::in_folder(folder);
        let named: Option<Vec<PathBuf>> = latexmkrc.as_ref().and_then(Latexmkrc::default_files);
        if let Some(only) = named.as_ref().filter(|named: &&Vec<PathBuf>| named.len() == 1) {
            return only.clone();
        }
        let mut files: Vec<PathBuf> = named.unwrap_or_else(|| tex_files_in(folder));
        files.retain(|file: &PathBuf| latexmkrc.as_ref().is_none_or(|it: &Latexmkrc| !it.excludes(file)));
        files.truncate(MOST_FILES_OF_A_FOLDER);
        files.retain(|file: &PathBuf| self.0.walk(file, None).may_be_whole());
        let whole: Vec<PathBuf> =
            files.iter().filter(|it: &&PathBuf| self.0.walk(it, None).is_whole()).cloned().collect();
        files.retain(|file: &PathBuf| {
            whole.contains(file) || !whole.iter().any(|it: &PathBuf| self.is_read_by(file, it))
        });
        files
    }

    /// A preamble reads files too, so what only may be a document counts if nothing else does.
    fn readers_in(&mut self, file: &Path, folders: impl Iterator<Item = PathBuf>) -> Vec<PathBuf> {
        let mut readers: Vec<(PathBuf, Contents)> = Vec::new();
        for root in folders.flat_map(|folder: PathBuf| tex_files_in(&folder).into_iter().take(MOST_FILES_OF_A_FOLDER)) {
            if self.0.is_exhausted() {
                break;
            }
            let contents: Contents = self.0.walk(&root, Some(file));
            let is_known = || is_same_file(&root, file) || readers.iter().any(|(known, _)| is_same_file(known, &root));
            if contents.has_target && contents.may_be_whole() && !is_known() {
                readers.push((root, contents));
            }
        }
        prefer(readers, |(_, contents)| contents.is_whole()).into_iter().map(|(root, _)| root).collect()
    }
}

/// Those that pass the test, or all if none does.
fn prefer<T>(all: Vec<T>, is_better: impl FnMut(&T) -> bool) -> Vec<T> {
    let (better, others): (Vec<T>, Vec<T>) = all.into_iter().partition(is_better);
    if better.is_empty() { others } else { better }
}

/// The document that a part of a `subfiles` project names, and how many folders above the part that name starts from.
pub(super) fn parent_document(file: &Path, mentions: &[Mention]) -> Option<(usize, PathBuf)> {
    let name: &Path =
        mentions.iter().find_map(|it| if let Mention::SubfileOf(name) = it { Some(name.as_ref()) } else { None })?;
    folders_around(file).take(FOLDERS_UP).enumerate().find_map(|(levels, folder)| {
        let path: PathBuf = tidy(&folder.join(name));
        let is_parent = |path: &PathBuf| path.is_file() && !is_same_file(path, file);
        Some((levels, [path.with_added_extension("tex"), path].into_iter().find(is_parent)?))
    })
}
