//! What a project's `latexmkrc` says: its program, search paths, default files and output folder.
//!
//! The file is Perl, and is never run. Its assignments are worked out as far as they are made of strings, variables
//! and plain conditions. Every other statement is passed over, and is named in the [notice](Latexmkrc::notice).

mod expression;
mod meaning;
mod statements;
#[cfg(test)]
mod tests;
mod tokens;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use expression::OWN_FOLDER;
use glob::{MatchOptions, Pattern};
use meaning::Meaning;

use crate::{
    file::{folders_around, folders_below, is_home, tex_files_in, tidy},
    name_key,
    program::Program,
    read::read_head,
    text,
};

/// latexmk reads the first of these that exists.
pub const NAMES: [&str; 2] = [".latexmkrc", "latexmkrc"];
/// The document's own folder and those above it.
const FOLDERS_UP: usize = 4;
const LARGEST_FILE_BYTES: u64 = 256 << 10;
const MOST_DEFAULT_FILES: usize = 1000;
const MOST_SOURCE_FOLDERS: usize = 300;
const MOST_LINES_NAMED: usize = 12;
const SEPARATORS: &[char] = if cfg!(windows) { &[';'] } else { &[':', ';'] };

/// A project's settings for latexmk, as they were when they were read.
#[derive(Clone, Debug)]
pub struct Latexmkrc {
    path: PathBuf,
    text: Arc<[u8]>,
    /// How many folders above the document it lies.
    levels: usize,
    meaning: Meaning,
}

impl Latexmkrc {
    /// The one beside the root file, or else the nearest above it if that is meant for this document: it has it as a
    /// default file, or it has neither default files nor a TeX file beside it.
    pub fn of_document(root: &Path) -> Option<Latexmkrc> {
        for (levels, folder) in folders_around(root).take(FOLDERS_UP).enumerate() {
            if let Some(found) = Latexmkrc::in_folder(&folder) {
                let is_for_all_below =
                    || found.meaning.default_files.is_none() && !is_home(&folder) && tex_files_in(&folder).is_empty();
                let found: Option<&Latexmkrc> =
                    Some(&found).filter(|it| levels == 0 || it.has_as_default(root) || is_for_all_below());
                return found.map(|found: &Latexmkrc| Latexmkrc { levels, ..found.clone() });
            }
            if folder.join(".git").is_dir() {
                break;
            }
        }
        None
    }

    /// The one that latexmk would read if it were started there.
    pub fn in_folder(folder: &Path) -> Option<Latexmkrc> {
        let read = |path: PathBuf| Some((text::decoded(read_head(&path, LARGEST_FILE_BYTES)?), path));
        let (text, path): (Arc<[u8]>, PathBuf) = NAMES.iter().find_map(|name: &&str| read(folder.join(name)))?;
        let inherited = |name: &str| std::env::var(name).ok();
        let meaning: Meaning = Meaning::of(&statements::read(&String::from_utf8_lossy(&text), &inherited));
        Some(Latexmkrc { path, text, levels: 0, meaning })
    }

    /// Relative if the path that it was found by is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Its name as seen from the document's folder.
    pub fn name(&self) -> String {
        "../".repeat(self.levels) + &self.path.file_name().unwrap_or_default().to_string_lossy()
    }

    /// As [`text::decoded`] gives it.
    pub fn text(&self) -> &Arc<[u8]> {
        &self.text
    }

    /// Whether files are sought in the same places under both.
    pub fn searches_like(one: Option<&Latexmkrc>, other: Option<&Latexmkrc>) -> bool {
        let places = |it: Option<&Latexmkrc>| {
            it.map(|it| (it.search_paths(), it.levels_to_working_folder())).unwrap_or_default()
        };
        places(one) == places(other)
    }

    /// Where latexmk would put the finished pages of `root`, if it names a folder for them.
    pub fn output_folder(&self, root: &Path) -> Option<PathBuf> {
        Some(tidy(&name_key(&root.with_file_name(self.rebased(self.meaning.output_folder.as_ref()?)))))
    }

    /// One message about all that has no effect here, with the first line that it is about.
    pub fn notice(&self) -> Option<(usize, String)> {
        let text: String = String::from_utf8_lossy(&self.text).into();
        let ends: Vec<usize> = text
            .match_indices(['\n', '\r'])
            .map(|(at, _)| at)
            .filter(|&at: &usize| !text[at..].starts_with("\r\n"))
            .collect();
        let line_of = |offset: &usize| 1 + ends.partition_point(|end: &usize| end < offset);
        let mut lines: Vec<usize> = self.meaning.passed_over.iter().map(line_of).collect();
        lines.dedup();
        let mut named: Vec<String> = lines.iter().take(MOST_LINES_NAMED).map(usize::to_string).collect();
        named.extend((lines.len() > named.len()).then(|| format!("{} more", lines.len() - MOST_LINES_NAMED)));
        let listed: String = match named.split_last()? {
            (only, []) => format!("line {only}"),
            (last, others) => format!("lines {} and {last}", others.join(", ")),
        };
        let mut message: String =
            format!("Quoin reads {} but never runs it, and did not follow all of {listed}", self.name());
        if let Some(program) = &self.meaning.other_program {
            message += &format!(". It cannot typeset as {program}");
        }
        if self.meaning.asks_for_shell_escape {
            message += ". Only you can allow a document to run commands, with --shell-escape";
        }
        Some((lines[0], message))
    }

    pub(crate) fn program(&self) -> Option<Program> {
        self.meaning.program
    }

    pub(crate) fn names_luatex(&self) -> bool {
        self.meaning.names_luatex
    }

    /// How many folders above the document latexmk would run TeX.
    pub(crate) fn levels_to_working_folder(&self) -> usize {
        if self.meaning.changes_folder { 0 } else { self.levels }
    }

    /// Variables such as `TEXINPUTS`, as seen from the document's folder.
    pub(crate) fn search_paths(&self) -> Vec<(String, String)> {
        let rebased =
            |path: &str| path.split(SEPARATORS).map(|it: &str| self.rebased(it)).collect::<Vec<String>>().join(";");
        self.meaning.search_paths.iter().map(|(variable, path)| (variable.clone(), rebased(path))).collect()
    }

    /// The project's own folders in which the sources of a document in `folder` are sought too.
    pub(crate) fn source_folders(&self, folder: &Path) -> Vec<PathBuf> {
        let mut folders: Vec<PathBuf> = vec![tidy(&folder.join("../".repeat(self.levels_to_working_folder())))];
        let paths: Vec<(String, String)> = self.search_paths();
        let of_sources = paths.iter().filter(|(variable, _)| variable.ends_with("INPUTS") || variable == "TEXMFHOME");
        for (variable, element) in
            of_sources.flat_map(|(variable, path)| path.split(';').map(move |it: &str| (variable, it)))
        {
            let top: PathBuf = tidy(&folder.join(element));
            if !element.is_empty() && Path::new(element).is_relative() && folders.len() < MOST_SOURCE_FOLDERS {
                let depth: usize = if element.ends_with("//") || variable == "TEXMFHOME" { usize::MAX } else { 0 };
                folders.extend([top.clone()].into_iter().chain(folders_below(&top, depth)).take(MOST_SOURCE_FOLDERS));
            }
        }
        folders
    }

    /// `None` if it names none. One that is missing is kept, so that the user is told.
    pub(crate) fn default_files(&self) -> Option<Vec<PathBuf>> {
        let folder: PathBuf = self.path.with_file_name("");
        let files_of = |name: &String| {
            let path: PathBuf = name_key(&folder.join(name));
            if !name.contains(['*', '?', '[']) || path.is_file() {
                return vec![if path.is_file() || path.extension().is_some() {
                    path
                } else {
                    path.with_added_extension("tex")
                }];
            }
            let pattern: PathBuf = Path::new(&Pattern::escape(&folder.to_string_lossy())).join(name.replace("**", "*"));
            glob::glob(&pattern.to_string_lossy()).into_iter().flatten().flatten().take(MOST_DEFAULT_FILES).collect()
        };
        Some(
            self.meaning
                .default_files
                .as_ref()?
                .iter()
                .flat_map(files_of)
                .filter(|it: &PathBuf| !self.excludes(it))
                .collect(),
        )
    }

    pub(crate) fn has_as_default(&self, file: &Path) -> bool {
        self.meaning.default_files.as_ref().is_some_and(|names: &Vec<String>| self.is_among(file, names))
            && !self.excludes(file)
    }

    pub(crate) fn excludes(&self, file: &Path) -> bool {
        self.is_among(file, &self.meaning.excluded_files)
    }

    /// The names may be patterns, and may lack `.tex`.
    fn is_among(&self, file: &Path, names: &[String]) -> bool {
        let real_folder = |file: &Path| file.with_file_name(".").canonicalize().unwrap_or_default();
        let (real, folder): (PathBuf, PathBuf) =
            (real_folder(file).join(file.file_name().unwrap_or_default()), real_folder(&self.path));
        let Ok(relative) = real.strip_prefix(folder) else { return false };
        let options: MatchOptions = MatchOptions { require_literal_separator: true, ..MatchOptions::new() };
        let is_it = |name: &str| {
            Path::new(name) == relative
                || Pattern::new(name).is_ok_and(|it: Pattern| it.matches_path_with(relative, options))
        };
        names
            .iter()
            .map(|it: &String| it.trim_start_matches("./"))
            .any(|name: &str| is_it(name) || is_it(&format!("{name}.tex")))
    }

    /// A folder that the file names, as seen from the document's.
    fn rebased(&self, folder: &str) -> String {
        let up = |levels: usize| if levels == 0 { ".".into() } else { vec![".."; levels].join("/") };
        let is_relative: bool =
            !folder.is_empty() && !folder.starts_with(['~', '$', '!']) && !Path::new(folder).has_root();
        match (folder.strip_prefix(OWN_FOLDER), self.levels_to_working_folder()) {
            (Some(rest), _) => up(self.levels) + rest,
            (None, levels @ 1..) if is_relative => format!("{}/{folder}", up(levels)),
            (None, _) => folder.into(),
        }
    }
}
