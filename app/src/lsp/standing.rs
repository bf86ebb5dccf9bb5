//! Whether a buffer can stand as a document by itself. This is asked at each key, so it looks at no other file.

use std::path::Path;

use memchr::memmem;
use quoin_project::{is_tex_file, text};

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
    (is_tex_file(path) || path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("dtx")))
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chapter_is_no_document() {
        let kinds = |name, text: &str| [is_whole, may_be_plain].map(|test| test(Path::new(name), text.as_bytes()));
        assert_eq!(kinds("a.tex", "% \\documentclass{a}\n\\begin{a}\\end{a}"), [false, false]);
        assert_eq!(kinds("a.tex", "Text\\endinput"), [false, true]);
        assert_eq!(kinds("a.sty", "\\documentclass{a}"), [false, false]);
        assert!(kinds("a.tex", "Text\\end")[0] && kinds("a.TEX", "\\documentclass{a}")[0]);
    }
}
