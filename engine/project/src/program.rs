//! Which format a document is written for, and which of TeX Live's programs that stands for.

use memchr::memmem;

use crate::text::is_comment;

/// What `--format` and a `%&` line call the language of 1977.
pub const TEX77_FORMAT: &str = "tex77";
/// How much of a document's end is searched first for its last command.
const TAIL_BYTES: usize = 4096;

/// Each differs from the one beside it only in writing PDF.
const TWINS: [(&str, &str); 10] = [
    ("pdflatex", "latex"),
    ("pdflatex-dev", "latex-dev"),
    ("pdftex", "etex"),
    ("pdfetex", "etex"),
    ("pdfamstex", "amstex"),
    ("pdfcslatex", "cslatex"),
    ("pdfcsplain", "csplain"),
    ("pdfjadetex", "jadetex"),
    ("pdfmex", "mex"),
    ("pdfxmltex", "xmltex"),
];

/// One of TeX Live's programs, which a document can be typeset as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Program {
    Tex,
    Latex,
    PdfTex,
    PdfLatex,
    XeTex,
    XeLatex,
}

impl Program {
    /// In the order in which to offer them.
    pub const ALL: [Program; 6] =
        [Program::PdfLatex, Program::XeLatex, Program::Latex, Program::PdfTex, Program::XeTex, Program::Tex];

    /// That of its command, and of its format.
    pub fn name(self) -> &'static str {
        match self {
            Program::Tex => "tex",
            Program::Latex => "latex",
            Program::PdfTex => "pdftex",
            Program::PdfLatex => "pdflatex",
            Program::XeTex => "xetex",
            Program::XeLatex => "xelatex",
        }
    }

    /// The one whose [name](Program::name) this is.
    pub fn named(name: &str) -> Option<Program> {
        Program::ALL.into_iter().find(|program: &Program| program.name() == name)
    }

    /// Whether it runs in PDF mode.
    pub fn writes_pdf(self) -> bool {
        matches!(self, Program::PdfTex | Program::PdfLatex)
    }

    /// Whether it is XeTeX, which writes XDV and makes a PDF file of that.
    pub fn is_xetex(self) -> bool {
        is_xetex(self.name())
    }

    /// Whether the real program leaves a PDF file, rather than a DVI file.
    pub fn gives_pdf(self) -> bool {
        self.writes_pdf() || self.is_xetex()
    }
}

/// Whether a format is one of XeTeX's own.
pub fn is_xetex(format: &str) -> bool {
    matches!(format, "xetex" | "xelatex" | "xelatex-dev")
}

/// The program whose search paths and settings go with a format.
pub fn of_format(format: &str) -> &str {
    if format == "plain" { "tex" } else { dvi_twin(format) }
}

/// The format that Quoin runs in place of one that writes PDF. Any other stands for itself.
pub fn dvi_twin(name: &str) -> &str {
    TWINS.iter().find(|twins| twins.0 == name).map_or(name, |twins| twins.1)
}

/// The format that a `%&name` first line gives, else `latex` for what looks like LaTeX, else `tex`.
pub fn detect_format(text: &[u8]) -> String {
    FirstLine::of(text).format.unwrap_or_else(|| if is_latex(text) { "latex" } else { "tex" }.into())
}

/// What a first line such as `%&latex -translate-file=cp227.tcx` asks for. Either part may be left out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FirstLine {
    /// The name after `%&`.
    pub format: Option<String>,
    /// The name of a `.tcx` file.
    pub translation: Option<String>,
}

impl FirstLine {
    /// From the whole text of a file.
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
pub(crate) fn is_latex(text: &[u8]) -> bool {
    if ends_with_bye(text) {
        return false;
    }
    let has_class = uses(text, br"\documentclass") || uses(text, br"\documentstyle") && uses(text, br"\begin");
    has_class || uses(text, br"\begin{document}")
}

pub(crate) fn ends_with_bye(text: &[u8]) -> bool {
    // This is asked at every save. The last lines nearly always settle it, and spare a search through the book.
    let last_lines = memchr::memrchr(b'\n', &text[..text.len().saturating_sub(TAIL_BYTES)]).unwrap_or(0);
    is_bye_last(&text[last_lines..]).or_else(|| is_bye_last(text)).unwrap_or(false)
}

/// `None` if the text has neither plain TeX's ending nor LaTeX's.
fn is_bye_last(text: &[u8]) -> Option<bool> {
    match (last_use(text, br"\bye"), last_use(text, br"\end{document}")) {
        (None, None) => None,
        (bye, end) => Some(bye > end),
    }
}

pub(crate) fn uses(text: &[u8], command: &[u8]) -> bool {
    memmem::find_iter(text, command).any(|at| is_use(text, at, command))
}

fn last_use(text: &[u8], command: &[u8]) -> Option<usize> {
    // Searching backwards is many times slower.
    memmem::find_iter(text, command).filter(|&at| is_use(text, at, command)).last()
}

/// Whether the text at `at` is the whole command, outside a comment.
fn is_use(text: &[u8], at: usize, command: &[u8]) -> bool {
    !is_comment(text, at)
        && (command.ends_with(b"}") || !text.get(at + command.len()).is_some_and(u8::is_ascii_alphabetic))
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
            assert_eq!(detect_format(text.as_bytes()), format, "{text}");
        }
    }

    #[test]
    fn the_last_lines_give_the_answer_of_the_whole_text() {
        let parts = ["", r"\bye ", r"\end{document}", r"% \bye ", r"\byes "];
        for (first, last) in parts.into_iter().flat_map(|first| parts.map(|last| (first, last))) {
            for gap in ["", "\n"] {
                for length in TAIL_BYTES - 20..TAIL_BYTES + 5 {
                    let text = format!("a\n{first}{gap}{last}{}", "x".repeat(length));
                    let whole = is_bye_last(text.as_bytes()).unwrap_or(false);
                    assert_eq!(ends_with_bye(text.as_bytes()), whole, "{first}{gap}{last} and {length} more");
                }
            }
        }
    }
}
