//! Which document a file is part of, as far as the texts tell without being typeset.

use std::{
    collections::HashSet,
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use memchr::memmem;
use quoin_live::{Buffer, Buffers};
use quoin_project::{folder_of, is_same_file, read_file, text};

/// The commands that name files, each with the ending that it adds.
const READERS: [(&str, &str); 15] = [
    ("input", "tex"),
    ("include", "tex"),
    ("subfile", "tex"),
    ("includestandalone", "tex"),
    ("InputIfFileExists", "tex"),
    ("loadglsentries", "tex"),
    ("import", "tex"),
    ("subimport", "tex"),
    ("usepackage", "sty"),
    ("RequirePackage", "sty"),
    ("documentclass", "cls"),
    ("LoadClass", "cls"),
    ("bibliography", "bib"),
    ("addbibresource", "bib"),
    ("bibliographystyle", "bst"),
];
/// How many folders above a file its document is sought.
const FOLDERS_UP: usize = 3;
/// Of one folder, and of one document.
const MOST_FILES: usize = 300;

/// The disk with the buffers over it.
pub(super) struct Texts<'a>(pub &'a Buffers);

impl Texts<'_> {
    fn read(&self, path: &Path) -> Option<Arc<[u8]>> {
        let buffered: Option<Arc<[u8]>> = self.0.of_file(path).map(|buffer: &Buffer| buffer.bytes.clone());
        buffered.or_else(|| read_file(path).ok()).map(text::decoded)
    }

    /// Whether the document names the file, itself or through other files of its own.
    pub fn is_named_by(&self, file: &Path, root: &Path) -> bool {
        let (folder, mut unread): (PathBuf, Vec<PathBuf>) = (folder_of(root), vec![root.into()]);
        let mut seen: HashSet<PathBuf> = HashSet::new();
        while let Some(reader) = unread.pop().filter(|_| seen.len() < MOST_FILES) {
            let Some(text) = self.read(&reader).filter(|_| seen.insert(reader.clone())) else { continue };
            for name in names_in(&String::from_utf8_lossy(&text)) {
                for path in [folder.join(&name), reader.with_file_name(&name)] {
                    if path.file_name() == file.file_name() && is_same_file(&path, file) {
                        return true;
                    }
                    unread.extend((!has_ending(&path, &["bib", "bst"])).then_some(path));
                }
            }
        }
        false
    }

    /// The nearest whole document that names the file. In a folder, `main.tex` goes first.
    pub fn document_near(&self, file: &Path) -> Option<PathBuf> {
        let in_folder = |folder: &Path| {
            let entries = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
            let mut roots: Vec<PathBuf> = entries.filter(|it| is_tex_file(it) && it != file).take(MOST_FILES).collect();
            roots.sort_by_key(|root: &PathBuf| (root.file_stem().is_none_or(|stem| stem != "main"), root.clone()));
            let is_whole_file = |root: &Path| self.read(root).is_some_and(|text: Arc<[u8]>| is_whole(root, &text));
            roots.into_iter().find(|root: &PathBuf| is_whole_file(root) && self.is_named_by(file, root))
        };
        file.ancestors().skip(1).take(1 + FOLDERS_UP).find_map(in_folder)
    }
}

fn has_ending(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|own| endings.iter().any(|ending: &&str| own.eq_ignore_ascii_case(ending)))
}

fn is_tex_file(path: &Path) -> bool {
    has_ending(path, &["tex", "ltx", "latex"])
}

/// Whether a text has one of these commands outside its comments.
fn has_command(text: &[u8], commands: &[&str]) -> bool {
    commands.iter().any(|command: &&str| {
        let is_whole_word = |at: usize| !text.get(at + command.len()).is_some_and(u8::is_ascii_alphabetic);
        memmem::find_iter(text, command).any(|at: usize| is_whole_word(at) && !text::is_comment(text, at))
    })
}

/// Whether a file has the start of a LaTeX document, or the end of a plain one.
pub(super) fn is_whole(path: &Path, text: &[u8]) -> bool {
    let has_plain_end = || has_command(text, &[r"\end"]) && !has_command(text, &[r"\begin"]);
    (is_tex_file(path) || has_ending(path, &["dtx"]))
        && (has_command(text, &[r"\documentclass", r"\documentstyle", r"\begin{document}", r"\bye"]) || has_plain_end())
}

/// Whether a file that is not whole may be a plain document that has no end yet. A piece of LaTeX is not: by itself it
/// would give nothing but errors.
pub(super) fn may_be_plain(path: &Path, text: &[u8]) -> bool {
    let of_latex: [&str; 10] = [
        r"\begin",
        r"\chapter",
        r"\section",
        r"\subsection",
        r"\newcommand",
        r"\usepackage",
        r"\emph",
        r"\textbf",
        r"\ref",
        r"\cite",
    ];
    is_tex_file(path) && !text.trim_ascii().is_empty() && !has_command(text, &of_latex)
}

/// Each name that a command of the text may stand for, with the ending and without.
fn names_in(text: &str) -> Vec<PathBuf> {
    let mut names: Vec<PathBuf> = Vec::new();
    for (at, _) in text.match_indices('\\') {
        let rest: &str = &text[at + 1..];
        let (command, rest): (&str, &str) = rest.split_at(rest.bytes().take_while(u8::is_ascii_alphabetic).count());
        let Some((_, ending)) = READERS.iter().find(|(reader, _)| *reader == command) else { continue };
        let Some((mut list, rest)) = argument(rest).filter(|_| !text::is_comment(text.as_bytes(), at)) else {
            continue;
        };
        let mut folder: &Path = Path::new("");
        if command.ends_with("import") {
            (folder, list) = (Path::new(list), argument(rest).unwrap_or_default().0);
        }
        for name in list.split(',').map(|name: &str| folder.join(name.trim().trim_matches('"'))) {
            names.extend([name.with_added_extension(ending), name]);
        }
    }
    names
}

/// What stands in braces after any options, or else the next word. With the text that follows it.
fn argument(text: &str) -> Option<(&str, &str)> {
    let text: &str = text.trim_start();
    let text: &str = text.strip_prefix('[').map_or(Some(text), |it: &str| Some(it.split_once(']')?.1))?.trim_start();
    let word = || text.split_at(text.find(|it: char| it.is_whitespace() || r"\%}".contains(it)).unwrap_or(text.len()));
    text.strip_prefix('{').map_or_else(|| Some(word()), |braced: &str| braced.split_once('}'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_files_that_a_text_names_are_found() {
        let text = "\\usepackage[a=b]{one, two}\\input three\\relax % \\input{no}\n\\subimport{p/}{four}\\inputenc{no}";
        let names: Vec<_> = names_in(text).into_iter().step_by(2).collect();
        assert_eq!(names, ["one.sty", "two.sty", "three.tex", "p/four.tex"].map(PathBuf::from));
    }

    #[test]
    fn a_chapter_is_no_document() {
        let kinds = |name, text: &str| [is_whole, may_be_plain].map(|test| test(Path::new(name), text.as_bytes()));
        assert_eq!(kinds("a.tex", "% \\documentclass{a}\n\\begin{a}\\end{a}"), [false, false]);
        assert_eq!(kinds("a.tex", "Text\\endinput"), [false, true]);
        assert_eq!(kinds("a.sty", "\\documentclass{a}"), [false, false]);
        assert!(kinds("a.tex", "Text\\end")[0] && kinds("a.TEX", "\\documentclass{a}")[0]);
    }
}
