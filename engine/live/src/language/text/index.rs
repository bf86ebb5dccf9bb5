//! What a run has learnt of a document that its text alone does not tell.

use std::path::{Path, PathBuf};

use quoin_project::{WrittenFiles, folder_of};

use super::usage::Usages;
use crate::language::location::{Location, tidy};

/// The files of one snapshot, with the numbers that it gave to labels, citations and headings.
#[derive(Debug)]
pub struct DocumentIndex {
    pub(in crate::language) root: PathBuf,
    pub(in crate::language) folder: PathBuf,
    /// The one whose search paths count.
    pub(in crate::language) program: String,
    /// Those of `read_files` that are not installed.
    pub(in crate::language) own_files: Vec<PathBuf>,
    pub(in crate::language) read_files: Vec<PathBuf>,
    pub(in crate::language) written: WrittenFiles,
    pub(in crate::language) databases: Vec<Location>,
    pub(in crate::language) usages: Usages,
    /// Those of `\graphicspath`.
    pub(in crate::language) figure_folders: Vec<PathBuf>,
}

impl DocumentIndex {
    /// For a document that has no snapshot yet. A [`Project`](super::Project) then goes by the texts alone.
    pub fn before_run(root: &Path) -> DocumentIndex {
        DocumentIndex {
            root: tidy(root),
            folder: tidy(&folder_of(root)),
            program: "pdflatex".into(),
            own_files: Vec::new(),
            read_files: Vec::new(),
            written: WrittenFiles::new(),
            databases: Vec::new(),
            usages: Usages::default(),
            figure_folders: Vec::new(),
        }
    }

    /// As if a run had written these files, and found the databases that they name beside the root.
    #[cfg(feature = "fuzzing")]
    #[doc(hidden)]
    pub fn with_written(root: &Path, written: WrittenFiles) -> DocumentIndex {
        let database = |name: PathBuf| Location::new(&root.with_file_name(name), &[].into(), 0..0);
        let databases: Vec<Location> = super::database_names(&written).into_iter().map(database).collect();
        DocumentIndex { written, databases, ..DocumentIndex::before_run(root) }
    }
}
