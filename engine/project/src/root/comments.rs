//! Finds the root file of a chapter, from the comments that editors use for it.

use std::path::{Path, PathBuf};

use crate::{file::tidy, is_same_file, read_file, text};

/// As far as TeXShop looks for `% !TEX`.
const HEAD_LINES: usize = 20;
/// As far as Emacs looks for `Local Variables:`.
const TAIL_BYTES: usize = 3000;

/// Why the comments lead to no root.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RootError {
    /// Such comments often outlive a renaming, so `file` may well be a whole document.
    #[error("{} names {} as its root, but there is no such file", file.display(), root.display())]
    Missing { file: PathBuf, root: PathBuf },
    /// The first file is also the last.
    #[error("these files name each other as their root: {}", chain(.0))]
    Loop(Vec<PathBuf>),
}

fn chain(files: &[PathBuf]) -> String {
    files.iter().map(|file| file.display().to_string()).collect::<Vec<_>>().join(" -> ")
}

/// Follows `% !TEX root` and Emacs's `TeX-master` from file to file. A file that names no other, or that cannot be
/// read, is its own root.
pub fn find_root(file: &Path) -> Result<PathBuf, RootError> {
    follow(file, declared_root(file))
}

/// As [`find_root`], for a file whose `text` may not have been saved.
pub fn find_root_of_text(file: &Path, text: &[u8]) -> Result<PathBuf, RootError> {
    follow(file, root_in(text))
}

/// `declared` is the name that `file` gives.
fn follow(file: &Path, mut declared: Option<String>) -> Result<PathBuf, RootError> {
    let mut file = file.to_owned();
    let mut passed: Vec<PathBuf> = Vec::new();
    while let Some(name) = declared {
        let root = resolve(&file, &name);
        if !root.is_file() {
            return Err(RootError::Missing { file, root });
        }
        if is_same_file(&root, &file) {
            break;
        }
        passed.push(file);
        if let Some(start) = passed.iter().position(|earlier| is_same_file(earlier, &root)) {
            return Err(RootError::Loop([&passed[start..], &passed[start..=start]].concat()));
        }
        (declared, file) = (declared_root(&root), root);
    }
    Ok(file)
}

fn resolve(file: &Path, name: &str) -> PathBuf {
    let beside = |name: &str| tidy(&file.parent().unwrap_or(Path::new("")).join(name));
    // The comment may have been written on Windows.
    let spellings = [beside(name), beside(&name.replace('\\', "/"))];
    let mut candidates = spellings.into_iter().flat_map(|path| [path.with_added_extension("tex"), path]);
    candidates.find(|path| path.is_file()).unwrap_or_else(|| beside(name))
}

/// Whether a file's comment makes it its own root.
pub(super) fn names_itself(file: &Path, text: &[u8]) -> bool {
    root_in(text).is_some_and(|name: String| is_same_file(&resolve(file, &name), file))
}

fn declared_root(file: &Path) -> Option<String> {
    let is_dvi =
        file.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("dvi") || ending.eq_ignore_ascii_case("xdv"));
    if is_dvi { None } else { root_in(&text::decoded(read_file(file).ok()?)) }
}

fn root_in(bytes: &[u8]) -> Option<String> {
    let text = String::from_utf8_lossy(bytes).replace("\r\n", "\n").replace('\r', "\n");
    let text = text.trim_start_matches('\u{feff}');
    let tail = &text[text.floor_char_boundary(text.len().saturating_sub(TAIL_BYTES))..];
    let name = comments(text, HEAD_LINES).find_map(|comment: &str| magic_value(comment, "root"));
    let name = name.or_else(|| comments(text, 2).find_map(master_in_mode_line)).or_else(|| master_in_list(tail));
    name.filter(|name| !name.is_empty()).map(str::to_owned)
}

/// The text of those among the first lines that are only a comment.
fn comments(text: &str, lines: usize) -> impl Iterator<Item = &str> {
    text.lines().take(lines).filter_map(|line| Some(line.trim().strip_prefix('%')?.trim_start_matches('%').trim()))
}

/// The value of the first `% !TEX KEY = VALUE` comment that has one of these keys.
pub(crate) fn magic_comment(text: &[u8], keys: &[&str]) -> Option<String> {
    let end: usize = memchr::memchr2_iter(b'\n', b'\r', text).nth(2 * HEAD_LINES).unwrap_or(text.len());
    let head: String = String::from_utf8_lossy(&text[..end]).replace("\r\n", "\n").replace('\r', "\n");
    let value_in = |comment| keys.iter().find_map(|key: &&str| magic_value(comment, key));
    comments(&head, HEAD_LINES).find_map(value_in).map(str::to_owned)
}

/// `!TEX KEY = VALUE`
fn magic_value<'a>(comment: &'a str, key: &str) -> Option<&'a str> {
    let (words, value) = comment.strip_prefix('!')?.split_once('=')?;
    let has_key = words.split_whitespace().map(str::to_ascii_lowercase).eq(["tex", key]);
    has_key.then(|| quoted(value).unwrap_or(value.trim()))
}

/// `-*- mode: tex; TeX-master: "NAME" -*-`
fn master_in_mode_line(comment: &str) -> Option<&str> {
    comment.split("-*-").nth(1)?.split(';').find_map(master)
}

fn master_in_list(tail: &str) -> Option<&str> {
    let list = comments(tail, usize::MAX).skip_while(|comment| !comment.eq_ignore_ascii_case("Local Variables:"));
    list.take_while(|comment| !comment.eq_ignore_ascii_case("End:")).find_map(master)
}

/// The values `t`, `nil` and `shared` name no file.
fn master(setting: &str) -> Option<&str> {
    quoted(setting.trim().strip_prefix("TeX-master:")?)
}

fn quoted(value: &str) -> Option<&str> {
    Some(value.trim().strip_prefix('"')?.split_once('"')?.0)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn the_comments_of_each_editor_are_read() {
        let cases = [
            ("% !TEX root = ../book.tex\n", Some("../book.tex")),
            ("\u{feff}%!TeX root=my book.tex \r\nText", Some("my book.tex")),
            ("% !TEX program = tex\r%% ! TEX  Root = \"a b\"\r", Some("a b")),
            ("% -*- mode: plain-tex; TeX-master: \"book\"; -*-\n", Some("book")),
            ("Text\n%%% Local Variables:\n%%% mode: tex\n%%% TeX-master: \"../book\"\n%%% End:\n", Some("../book")),
            ("%%% Local Variables:\n%%% TeX-master: t\n%%% End:\n", None),
            ("%%% Local Variables:\n%%% End:\n% TeX-master: \"book\"\n", None),
            ("Write % !TEX root = book.tex\n", None),
            ("% !TEX root =\n", None),
            (&("\n".repeat(HEAD_LINES) + "% !TEX root = late.tex"), None),
        ];
        for (text, root) in cases {
            assert_eq!(root_in(text.as_bytes()).as_deref(), root, "{text}");
        }
    }

    fn folder(files: &[(&str, &str)]) -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("parts")).unwrap();
        for (name, root) in files {
            fs::write(folder.path().join(name), format!("% !TEX root = {root}\n")).unwrap();
        }
        folder
    }

    #[test]
    fn a_chain_ends_at_a_file_that_names_itself() {
        let folder = folder(&[("parts/a.tex", "b"), ("parts/b.tex", "..\\book.tex"), ("book.tex", "./book.tex")]);
        assert_eq!(find_root(&folder.path().join("parts/a.tex")), Ok(folder.path().join("book.tex")));
    }

    #[test]
    fn a_loop_and_a_missing_root_are_told_apart() {
        let folder = folder(&[("a.tex", "b"), ("b.tex", "c"), ("c.tex", "parts/../b"), ("d.tex", "gone.tex")]);
        let path = |name| folder.path().join(name);
        assert_eq!(find_root(&path("a.tex")), Err(RootError::Loop(["b.tex", "c.tex", "b.tex"].map(path).into())));
        assert_eq!(find_root(&path("d.tex")), Err(RootError::Missing { file: path("d.tex"), root: path("gone.tex") }));
    }
}
