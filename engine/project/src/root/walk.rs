//! Follows a document through the files of its own that it names, without typesetting it.
//!
//! Each file is read once, however many documents name it. The reading is bounded, since the folder may be a home
//! folder: once a bound is reached, every further file counts as missing.

use std::{
    collections::{HashMap, HashSet},
    path::{Path, PathBuf},
    rc::Rc,
    sync::Arc,
    time::{Duration, Instant},
};

use super::mentions::{Import, Mention, NamedFile, Signature, mentions_in};
use crate::{
    file::{has_extension, tidy},
    is_same_file,
    latexmkrc::Latexmkrc,
    text,
};

const MOST_FILES: usize = 3000;
const MOST_BYTES: usize = 64 << 20;
/// For a slow disk.
const MOST_TIME: Duration = Duration::from_secs(if cfg!(debug_assertions) { 60 } else { 3 });
/// TeX Live has at most 15 files open.
const DEEPEST_INPUT: usize = 50;
/// Of the macros in one name.
const MOST_EXPANSIONS: usize = 16;

/// Gives the contents of a file, if there is one.
pub(super) type ReadFile<'a> = &'a dyn Fn(&Path) -> Option<Arc<[u8]>>;

pub(super) struct ProjectFiles<'a> {
    read: ReadFile<'a>,
    mentions: HashMap<PathBuf, Option<Rc<[Mention]>>>,
    /// Those that each `latexmkrc` adds, by the folder of the document.
    search_folders: HashMap<(PathBuf, PathBuf), Rc<[PathBuf]>>,
    files_read: usize,
    bytes_read: usize,
    started: Instant,
}

/// What a file has, together with those that it reads.
#[derive(Clone, Copy, Default)]
pub(super) struct Contents {
    pub has_target: bool,
    pub is_latex: bool,
    has_class: bool,
    has_body: bool,
    has_plain_end: bool,
}

impl Contents {
    pub fn is_whole(self) -> bool {
        if self.has_class || self.has_body { self.has_class && self.has_body } else { self.has_plain_end }
    }

    /// The rest may be in an installed file or a format, or may not have been written yet.
    pub fn may_be_whole(self) -> bool {
        self.has_class || self.has_body || self.has_plain_end
    }
}

/// One walk through one document.
struct Walk<'a> {
    root: &'a Path,
    target: Option<&'a Path>,
    visited: HashSet<PathBuf>,
    macros: HashMap<String, String>,
    /// By their names, the macros that read files.
    wrappers: HashMap<String, Vec<(Signature, NamedFile)>>,
    input_path: Vec<PathBuf>,
    search_folders: Option<Rc<[PathBuf]>>,
    contents: Contents,
}

/// A file that is being read.
struct OpenFile {
    path: PathBuf,
    /// The folder that `\import` or its like has made the current one.
    imported: PathBuf,
    depth: usize,
    /// Whether its class, start and end are the document's. Those of a subfile or a package are not.
    shapes_document: bool,
}

impl<'a> ProjectFiles<'a> {
    pub fn new(read: ReadFile<'a>) -> ProjectFiles<'a> {
        let (mentions, search_folders) = Default::default();
        ProjectFiles { read, mentions, search_folders, files_read: 0, bytes_read: 0, started: Instant::now() }
    }

    pub fn is_exhausted(&self) -> bool {
        self.files_read >= MOST_FILES || self.bytes_read >= MOST_BYTES || self.started.elapsed() > MOST_TIME
    }

    pub fn text_of(&self, file: &Path) -> Option<Arc<[u8]>> {
        (self.read)(file).map(text::decoded).filter(|text: &Arc<[u8]>| text::other_kind(text).is_none())
    }

    /// `None` if there is no such text file.
    pub fn mentions_of(&mut self, file: &Path) -> Option<Rc<[Mention]>> {
        if let Some(known) = self.mentions.get(file) {
            return known.clone();
        }
        let text: Option<Arc<[u8]>> = if self.is_exhausted() { None } else { self.text_of(file) };
        let mentions: Option<Rc<[Mention]>> = text.map(|text: Arc<[u8]>| {
            (self.files_read, self.bytes_read) = (self.files_read + 1, self.bytes_read + text.len());
            if has_extension(file, &["bib", "bst"]) { Rc::default() } else { mentions_in(&text, true).into() }
        });
        self.mentions.insert(file.into(), mentions.clone());
        mentions
    }

    /// Goes through the document that starts in `root`, and looks out for `target`.
    pub fn walk(&mut self, root: &Path, target: Option<&Path>) -> Contents {
        let (visited, macros, wrappers, input_path, search_folders, contents) = Default::default();
        let mut walk: Walk = Walk { root, target, visited, macros, wrappers, input_path, search_folders, contents };
        let imported: PathBuf = root.with_file_name("");
        self.enter(&OpenFile { path: root.into(), imported, depth: 0, shapes_document: true }, &mut walk);
        walk.contents
    }

    fn enter(&mut self, file: &OpenFile, walk: &mut Walk) {
        let is_new: bool = file.depth <= DEEPEST_INPUT && walk.visited.insert(file.path.clone());
        let Some(mentions) = is_new.then(|| self.mentions_of(&file.path)).flatten() else { return };
        let mut shapes_document: bool = file.shapes_document;
        for mention in mentions.iter() {
            let contents: &mut Contents = &mut walk.contents;
            contents.is_latex |= matches!(mention, Mention::Class { .. } | Mention::SubfileOf(_) | Mention::Body);
            match mention {
                Mention::Class { is_standalone: true } | Mention::SubfileOf(_) if file.depth > 0 => {
                    shapes_document = false
                }
                Mention::Class { .. } => contents.has_class |= shapes_document,
                Mention::SubfileOf(_) => {}
                Mention::Body => contents.has_body |= shapes_document,
                Mention::PlainEnd => contents.has_plain_end |= shapes_document,
                Mention::Definition { name, text } => _ = walk.macros.insert(name.clone(), text.clone()),
                Mention::InputPath(folders) => {
                    let expanded = folders.iter().filter_map(|folder: &String| expand(folder, &walk.macros));
                    walk.input_path = expanded.map(|folder: PathBuf| walk.root.with_file_name(folder)).collect();
                }
                Mention::File(named) => self.follow(named, file, shapes_document, walk),
                Mention::Wrapper(signature, named) => {
                    walk.wrappers.entry(signature.name.clone()).or_default().push((signature.clone(), named.clone()));
                }
                Mention::Call { name, arguments } => {
                    for (signature, named) in walk.wrappers.get(name).cloned().unwrap_or_default() {
                        self.follow(&named.with_arguments(&signature, arguments), file, shapes_document, walk);
                    }
                }
            }
            if self.started.elapsed() > MOST_TIME {
                return;
            }
        }
    }

    fn follow(&mut self, named: &NamedFile, reader: &OpenFile, shapes_document: bool, walk: &mut Walk) {
        let Some((path, imported)) = self.resolve(named, reader, walk) else { return };
        let is_it = |target: &Path| path.file_name() == target.file_name() && is_same_file(&path, target);
        walk.contents.has_target |= walk.target.is_some_and(is_it);
        let shapes_document: bool = shapes_document && named.ending == "tex";
        self.enter(&OpenFile { path, imported, depth: reader.depth + 1, shapes_document }, walk);
    }

    /// The file that a name stands for, and the current folder inside it.
    fn resolve(&mut self, named: &NamedFile, reader: &OpenFile, walk: &mut Walk) -> Option<(PathBuf, PathBuf)> {
        let (name, root_folder): (PathBuf, PathBuf) =
            (expand(&named.name, &walk.macros)?, walk.root.with_file_name(""));
        let imported: PathBuf = match &named.import {
            Import::None | Import::OwnFolder => reader.imported.clone(),
            Import::FromRoot(folder) => root_folder.join(expand(folder, &walk.macros)?),
            Import::FromCurrent(folder) => reader.imported.join(expand(folder, &walk.macros)?),
        };
        let further: Rc<[PathBuf]> = walk.search_folders.get_or_insert_with(|| self.search_folders(walk.root)).clone();
        // TeX does not look beside the file that it is reading, but several packages make it do so.
        let beside_reader: PathBuf = reader.path.with_file_name("");
        let folders =
            [&imported, &root_folder].into_iter().chain(further.iter()).chain(&walk.input_path).chain([&beside_reader]);
        let names: [PathBuf; 2] = [name.with_added_extension(named.ending), name];
        let mut paths =
            folders.flat_map(|folder: &PathBuf| names.iter().map(|name: &PathBuf| tidy(&folder.join(name))));
        let path: PathBuf = paths.find(|path: &PathBuf| self.mentions_of(path).is_some())?;
        let imported: PathBuf =
            if named.import == Import::OwnFolder { path.with_file_name("") } else { imported.clone() };
        Some((path, imported))
    }

    fn search_folders(&mut self, root: &Path) -> Rc<[PathBuf]> {
        let Some(latexmkrc) = Latexmkrc::of_document(root) else { return Rc::default() };
        let key: (PathBuf, PathBuf) = (latexmkrc.path().into(), root.with_file_name(""));
        self.search_folders.entry(key).or_insert_with_key(|(_, folder)| latexmkrc.source_folders(folder).into()).clone()
    }
}

/// `None` if the name has a macro that is not known.
fn expand(name: &str, macros: &HashMap<String, String>) -> Option<PathBuf> {
    let mut name: String = name.into();
    for _ in 0..MOST_EXPANSIONS {
        let Some((before, rest)) = name.split_once('\\') else { return Some(name.into()) };
        let (command, after): (&str, &str) =
            rest.split_at(rest.bytes().take_while(|byte: &u8| byte.is_ascii_alphabetic() || *byte == b'@').count());
        name = format!("{before}{}{}", macros.get(command)?, after.trim_start());
    }
    None
}
