//! Which format a document is written for.

use memchr::memmem;

/// The one that a `%&name` first line gives, else `latex` for what looks like LaTeX, else `tex`.
pub(crate) fn detect(text: &[u8]) -> String {
    FirstLine::of(text).format.unwrap_or_else(|| if is_latex(text) { "latex" } else { "tex" }.into())
}

/// What a first line such as `%&latex -translate-file=cp227.tcx` asks for. Either part may be left out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FirstLine {
    pub format: Option<String>,
    pub translation: Option<String>,
}

impl FirstLine {
    pub fn of(text: &[u8]) -> FirstLine {
        let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
        let line = text.strip_prefix(b"%&").and_then(|rest| rest.split(|byte| b"\r\n".contains(byte)).next());
        let line = String::from_utf8_lossy(line.unwrap_or_default());
        let mut words = line.split_ascii_whitespace().peekable();
        let format = words.next_if(|word| !word.starts_with('-')).map(String::from);
        let value = words.next().and_then(|flag| flag.trim_start_matches('-').strip_prefix("translate-file"));
        let translation = value.and_then(|value| value.strip_prefix('=').or_else(|| words.next())).map(String::from);
        FirstLine { format, translation }
    }
}

/// The class may be in a preamble that is read from another file. A plain document may talk about `\documentclass`,
/// and then its `\bye` gives it away.
fn is_latex(text: &[u8]) -> bool {
    if ends_with_bye(text) {
        return false;
    }
    let has_class = uses(text, br"\documentclass") || uses(text, br"\documentstyle") && uses(text, br"\begin");
    has_class || uses(text, br"\begin{document}")
}

fn ends_with_bye(text: &[u8]) -> bool {
    // This is asked at every save. The last lines nearly always settle it, and spare a search through the book.
    let last_lines = memchr::memrchr(b'\n', &text[..text.len().saturating_sub(4096)]).unwrap_or(0);
    let ending = |text: &[u8]| match (last_use(text, br"\bye"), last_use(text, br"\end{document}")) {
        (None, None) => None,
        (bye, end) => Some(bye > end),
    };
    ending(&text[last_lines..]).or_else(|| ending(text)).unwrap_or(false)
}

fn uses(text: &[u8], command: &[u8]) -> bool {
    memmem::find_iter(text, command).any(|at| is_use(text, at, command))
}

fn last_use(text: &[u8], command: &[u8]) -> Option<usize> {
    // Searching backwards is many times slower.
    memmem::find_iter(text, command).filter(|&at| is_use(text, at, command)).last()
}

/// Whether the text at `at` is the whole command, outside a comment.
fn is_use(text: &[u8], at: usize, command: &[u8]) -> bool {
    let before = &text[memchr::memrchr2(b'\n', b'\r', &text[..at]).map_or(0, |end| end + 1)..at];
    let is_comment = memchr::memchr_iter(b'%', before).any(|percent| !before[..percent].ends_with(b"\\"));
    !is_comment && (command.ends_with(b"}") || !text.get(at + command.len()).is_some_and(u8::is_ascii_alphabetic))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_line_decides_then_the_class() {
        let cases = [
            ("%&eplain -translate-file=x\r\n\\documentclass{a}", "eplain"),
            ("%& -translate-file=x\nHello", "tex"),
            ("% A paper\n\\documentclass[12pt]{article}", "latex"),
            ("\\documentclass{a}\\begin{document}\\verb|\\bye|\\end{document}", "latex"),
            ("\\input{preamble}\n\\begin{document}Hello\\end{document}", "latex"),
            ("\\input{preamble}\n\\begin{document}Hel", "latex"),
            ("% \\documentclass{article}\nHello", "tex"),
            ("Write {\\tt\\string\\documentclass} first.\n\\bye", "tex"),
            ("\\input amstex \\documentstyle{amsppt}", "tex"),
            ("", "tex"),
        ];
        for (text, format) in cases {
            assert_eq!(detect(text.as_bytes()), format, "{text}");
        }
    }
}
