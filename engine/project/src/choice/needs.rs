//! What a document needs, from the clues in its root file and in the files of its own that it reads.

use std::{
    collections::{HashMap, HashSet},
    fs::Metadata,
    path::{Path, PathBuf},
    sync::Arc,
    time::SystemTime,
};

use memchr::memmem;

use super::clues::{Clue, clues_in};
use crate::{read_file, text};

/// Plain TeX has no preamble, so this much of its start stands for one.
const PLAIN_HEAD_BYTES: usize = 4096;
/// Bounds the work, and the depth of the recursion.
const MAX_FILES: usize = 300;

#[derive(Clone)]
pub(super) enum Need {
    /// With what the document does, such as `loads pstricks`.
    Dvi(String),
    Pdf,
    Xetex(String),
    RatherXetex(String),
}

impl Need {
    /// Of two needs the heavier counts, and else the first. Whoever sets `\pdfoutput=1` runs pdfTeX, whatever specials
    /// the document has gathered, but nothing makes fontspec work there.
    fn weight(&self) -> u8 {
        match self {
            Need::RatherXetex(_) => 0,
            Need::Dvi(_) => 1,
            Need::Pdf => 2,
            Need::Xetex(_) => 3,
        }
    }
}

#[derive(Default)]
pub(super) struct Needs {
    /// A file is read again when its length or its time has changed.
    files: HashMap<PathBuf, (FileStamp, Arc<[Clue]>)>,
    /// That of the whole document, as it was when first asked for.
    with_body: Option<Option<Need>>,
}

type FileStamp = (u64, Option<SystemTime>);

/// One walk through a document.
#[derive(Default)]
struct Search {
    visited: HashSet<PathBuf>,
    is_in_body: bool,
    in_preamble: Option<Need>,
    in_body: Option<Need>,
}

impl Search {
    fn note(&mut self, need: Need) {
        let known: &mut Option<Need> = if self.is_in_body { &mut self.in_body } else { &mut self.in_preamble };
        if known.as_ref().is_none_or(|known: &Need| known.weight() < need.weight()) {
            *known = Some(need);
        }
    }
}

impl Needs {
    pub fn of(&mut self, folder: &Path, text: &[u8], is_latex: bool) -> Option<Need> {
        let reads_body: bool = is_latex && self.with_body.is_none();
        let text: &[u8] = if is_latex { text } else { &text[..text.len().min(PLAIN_HEAD_BYTES)] };
        let mut search: Search = Search::default();
        self.follow(&clues_in(text, reads_body), folder, reads_body, &mut search);
        let in_body: Option<Need> = is_latex.then(|| self.with_body.get_or_insert(search.in_body).clone()).flatten();
        search.in_preamble.or(in_body)
    }

    fn follow(&mut self, clues: &[Clue], folder: &Path, reads_body: bool, search: &mut Search) {
        for clue in clues {
            if search.is_in_body && !reads_body {
                return;
            }
            match clue {
                Clue::Body => search.is_in_body = true,
                Clue::Pdf => search.note(Need::Pdf),
                Clue::Dvi(what) => search.note(Need::Dvi(what.clone())),
                Clue::Special(start) => search.note(Need::Dvi(format!(r"uses \special{{{start}...}}"))),
                Clue::Xetex(what) => search.note(Need::Xetex(what.clone())),
                Clue::RatherXetex(what) => search.note(Need::RatherXetex(what.clone())),
                Clue::Input(name) => {
                    if let Some(clues) = self.clues_of(&folder.join(name), search) {
                        self.follow(&clues, folder, reads_body, search);
                    }
                }
            }
        }
    }

    /// `None` if there is no such file, or it has been visited.
    fn clues_of(&mut self, name: &Path, search: &mut Search) -> Option<Arc<[Clue]>> {
        let is_package: bool = name.extension().is_some_and(|ending| ending == "sty" || ending == "cls");
        let completed: Option<PathBuf> = (!is_package).then(|| name.with_added_extension("tex"));
        let (path, metadata): (PathBuf, Metadata) =
            completed.into_iter().chain([name.into()]).find_map(|path: PathBuf| {
                path.metadata().ok().filter(Metadata::is_file).map(|metadata: Metadata| (path, metadata))
            })?;
        if search.visited.len() >= MAX_FILES || !search.visited.insert(path.clone()) {
            return None;
        }
        let stamp: FileStamp = (metadata.len(), metadata.modified().ok());
        if let Some((_, clues)) = self.files.get(&path).filter(|known| known.0 == stamp) {
            return Some(clues.clone());
        }
        let text: Arc<[u8]> = text::decoded(read_file(&path).ok()?);
        let mut clues: Vec<Clue> = clues_in(&text, true);
        // A package that knows of pdfTeX has its own way to choose, and a class has many macros that go unused.
        let is_class: bool = name.extension().is_some_and(|ending| ending == "cls");
        if is_class || is_package && memmem::find(&text, b"pdf").is_some() {
            clues.retain(|clue: &Clue| !matches!(clue, Clue::Special(_)));
        }
        Some(self.files.entry(path).insert_entry((stamp, clues.into())).get().1.clone())
    }
}
