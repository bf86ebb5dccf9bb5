//! Which document a file is part of: the one that its comment names, or else those that read it.

mod comments;
mod mentions;
mod search;
#[cfg(test)]
mod tests;
mod walk;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

pub(crate) use comments::magic_comment;
pub use comments::{RootError, find_root, find_root_of_text};
use mentions::{Mention, mentions_in};
pub use search::DocumentSearch;
use walk::ProjectFiles;

use crate::{program, read::read_head, read_file, text};

/// A class is named before any text, so it is sought in only this much of each file.
const HEAD_BYTES: usize = 32 << 10;
/// A larger file is data, and is not read for the names in it.
const LARGEST_SOURCE_BYTES: u64 = 16 << 20;

/// The root files of the documents that opening `path` may mean. If there are several, the user must choose.
///
/// A file that no document reads is its own root. A folder stands for the default files of its `latexmkrc`, or else
/// for the documents in it, and only then can there be none.
pub fn find_documents(path: &Path) -> Result<Vec<PathBuf>, RootError> {
    let read = |file: &Path| {
        file.metadata().ok().filter(|it| it.len() <= LARGEST_SOURCE_BYTES).and_then(|_| read_file(file).ok())
    };
    let mut search: DocumentSearch = DocumentSearch::new(&read);
    if path.is_dir() {
        return Ok(search.documents_in(path));
    }
    let named: Result<PathBuf, RootError> = find_root(path);
    if named.as_ref().map_or_else(|error| matches!(error, RootError::Missing { .. }), |root: &PathBuf| root == path) {
        let readers: Vec<PathBuf> = search.documents_of(path);
        if readers.iter().any(|reader: &PathBuf| reader != path) {
            return Ok(readers);
        }
    }
    Ok(vec![named?])
}

/// Whether a document is LaTeX, by its own text or by a file that it reads. This is asked at every save.
pub(crate) fn is_latex(root: &Path, text: &[u8]) -> bool {
    if program::is_latex(text) {
        return true;
    }
    if program::ends_with_bye(text) || text.trim_ascii_end().ends_with(br"\end") {
        return false;
    }
    let read = |file: &Path| {
        if file == root { Some(text[..text.len().min(HEAD_BYTES)].into()) } else { read_head(file, HEAD_BYTES as u64) }
    };
    ProjectFiles::new(&read).walk(root, None).is_latex
}

/// For a part of a `subfiles` project, how many folders above its own the name of its parent starts from.
pub(crate) fn levels_to_parent_document(file: &Path) -> usize {
    parent_levels(file).unwrap_or(0)
}

/// Whether this is a part of a `subfiles` project that LaTeX can typeset by itself, in its own folder.
pub fn is_subfile_that_stands_alone(file: &Path) -> bool {
    parent_levels(file) == Some(0) && find_root(file).is_ok_and(|root: PathBuf| root == file)
}

fn parent_levels(file: &Path) -> Option<usize> {
    let head: Arc<[u8]> = text::decoded(read_head(file, HEAD_BYTES as u64).unwrap_or_default());
    search::parent_document(file, &mentions_in(&head, false)).map(|(levels, _)| levels)
}

/// Whether a text shows by itself that it is a whole document. This spares a long one the search.
fn is_plainly_whole(text: &[u8]) -> bool {
    let has_own_start = || {
        let preamble: Vec<Mention> = mentions_in(text, false);
        preamble.contains(&Mention::Body) && preamble.iter().any(|it: &Mention| matches!(it, Mention::Class { .. }))
    };
    program::ends_with_bye(text) && !program::uses(text, br"\begin") || has_own_start()
}
