//! Which program a document is written for, when nobody has said.
//!
//! The first of these that applies decides: a `% !TEX program` comment or a `%&` line, the project's `latexmkrc`, what
//! the document needs, and then pdflatex for LaTeX and tex for plain TeX.
//!
//! Quoin has no LuaTeX. Where that is named, XeTeX takes its place, since it has the same fonts and the same input.
//!
//! This is asked at every save, and a new answer costs a run from nothing. So only the preamble is looked at each time.
//! The body is searched once in a [`Chooser`]'s life, and typing there never changes the program.

mod clues;
mod needs;
mod packages;
#[cfg(test)]
mod tests;

use std::{fmt, path::Path};

use needs::{Need, Needs};
pub use packages::needs_lua;

use crate::{
    folder_of,
    latexmkrc::Latexmkrc,
    program::{self, FirstLine, Program},
    root::{is_latex, magic_comment},
};

/// How a document is typeset.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// For a [`Program`], its name.
    pub format: String,
    /// Whether it runs in PDF mode.
    pub writes_pdf: bool,
    pub reason: Reason,
}

/// Why a program was chosen. It is displayed as a clause that can follow "because".
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// The user named the program or the format.
    Asked,
    Comment,
    FirstLine,
    Latexmkrc,
    /// What the document does, such as `loads pstricks`.
    Needs(String),
    /// The document or its `latexmkrc` names LuaTeX, and XeTeX takes its place.
    InPlaceOfLuaTex,
    /// It is the usual one for LaTeX, or for plain TeX.
    Usual,
}

impl Choice {
    pub fn of_program(program: Program, reason: Reason) -> Choice {
        Choice { format: program.name().into(), writes_pdf: program.writes_pdf(), reason }
    }

    /// In DVI mode, whatever the format's name.
    pub fn of_format(format: String, reason: Reason) -> Choice {
        Choice { format, writes_pdf: false, reason }
    }

    /// Whether the [command](Choice::command) leaves a PDF file, rather than a DVI file.
    pub fn gives_pdf(&self) -> bool {
        self.writes_pdf || program::is_xetex(&self.format)
    }

    /// The command that would give the same pages.
    pub fn command(&self) -> &str {
        if self.writes_pdf { &self.format } else { program::of_format(&self.format) }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reason::Asked => f.write_str("you chose it"),
            Reason::Comment => f.write_str("the document's % !TEX program comment names it"),
            Reason::FirstLine => f.write_str("the document's %& line names it"),
            Reason::Latexmkrc => f.write_str("the project's latexmkrc asks for it"),
            Reason::Needs(what) => write!(f, "the document {what}"),
            Reason::InPlaceOfLuaTex => f.write_str("the document is meant for LuaTeX, which Quoin does not have"),
            Reason::Usual => f.write_str("the document asks for no other"),
        }
    }
}

/// Chooses for one document, and keeps what it has learnt about its files.
#[derive(Default)]
pub struct Chooser {
    needs: Needs,
}

impl Chooser {
    /// `text` is that of the file `root`. Installed classes and packages are not read.
    pub fn choose(&mut self, root: &Path, text: &[u8]) -> Choice {
        if let Some(named) = named_in(text) {
            return named;
        }
        let (folder, is_latex): (&Path, bool) = (&folder_of(root), is_latex(root, text));
        if let Some(latexmkrc) = is_latex.then(|| Latexmkrc::of_document(root)).flatten()
            && let Some(program) = latexmkrc.program()
        {
            let reason: Reason = if latexmkrc.names_luatex() { Reason::InPlaceOfLuaTex } else { Reason::Latexmkrc };
            return Choice::of_program(program, reason);
        }
        let (program, reason): (Program, Reason) = match (is_latex, self.needs.of(folder, text, is_latex)) {
            (true, Some(Need::Dvi(what))) => (Program::Latex, Reason::Needs(what)),
            (true, Some(Need::Xetex(what) | Need::RatherXetex(what))) => (Program::XeLatex, Reason::Needs(what)),
            (true, _) => (Program::PdfLatex, Reason::Usual),
            (false, Some(Need::Pdf)) => (Program::PdfTex, Reason::Needs(r"sets \pdfoutput=1".into())),
            (false, Some(Need::Xetex(what))) => (Program::XeTex, Reason::Needs(what)),
            (false, _) => (Program::Tex, Reason::Usual),
        };
        Choice::of_program(program, reason)
    }
}

/// As [`program::detect_format`], for a document whose class may be in a file that it reads.
pub fn format_of(root: &Path, text: &[u8]) -> String {
    FirstLine::of(text).format.unwrap_or_else(|| if is_latex(root, text) { "latex" } else { "tex" }.into())
}

fn in_place_of_luatex(name: &str) -> Option<Choice> {
    let program: Program = match name {
        "lualatex" | "lualatexmk" | "lualatex-dev" => Program::XeLatex,
        "luatex" | "luahbtex" => Program::XeTex,
        _ => return None,
    };
    Some(Choice::of_program(program, Reason::InPlaceOfLuaTex))
}

/// A comment that names any other program which Quoin does not have is passed over.
fn named_in(text: &[u8]) -> Option<Choice> {
    let commented: Option<Choice> = magic_comment(text, &["program", "ts-program"]).and_then(|name: String| match name
        .to_ascii_lowercase()
        .as_str()
    {
        "pdflatexmk" => Some(Choice::of_program(Program::PdfLatex, Reason::Comment)),
        "xelatexmk" => Some(Choice::of_program(Program::XeLatex, Reason::Comment)),
        "etex" => Some(Choice::of_format("etex".into(), Reason::Comment)),
        name => in_place_of_luatex(name).or_else(|| Some(Choice::of_program(Program::named(name)?, Reason::Comment))),
    });
    match FirstLine::of(text).format {
        None => commented,
        Some(format) if commented.is_some() && Program::named(&format).is_some() => commented,
        Some(format) if let Some(stand_in) = in_place_of_luatex(&format) => commented.or(Some(stand_in)),
        // A format of the user's own holds part of the document, so the comment can only tell the mode.
        Some(format) => {
            let writes_pdf: bool =
                program::dvi_twin(&format) != format || commented.is_some_and(|it: Choice| it.writes_pdf);
            Some(Choice { format, writes_pdf, reason: Reason::FirstLine })
        }
    }
}
