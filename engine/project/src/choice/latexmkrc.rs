//! The program that a project's `latexmkrc` asks for. The file is Perl, and is never run: only plain assignments at the
//! start of a line are read.

use std::{path::Path, sync::Arc};

use crate::{program::Program, read_file};

/// latexmk reads the first of these that exists.
const NAMES: [&str; 2] = ["latexmkrc", ".latexmkrc"];

pub(super) fn program_in(folder: &Path) -> Option<Program> {
    let bytes: Arc<[u8]> = NAMES.iter().find_map(|name: &&str| read_file(&folder.join(name)).ok())?;
    program_of(&String::from_utf8_lossy(&bytes))
}

/// `None` also for the modes of lualatex and xelatex.
fn program_of(text: &str) -> Option<Program> {
    let is_on = |variable: &str| value_of(text, variable).is_some_and(|value: &str| value != "0");
    match value_of(text, "$pdf_mode") {
        Some("1") => match value_of(text, "$pdflatex").and_then(|command: &str| command.split_whitespace().next()) {
            Some("latex") => Some(Program::Latex),
            Some("xelatex" | "lualatex") => None,
            _ => Some(Program::PdfLatex),
        },
        Some("0" | "2" | "3") => Some(Program::Latex),
        Some(_) => None,
        None => (is_on("$dvi_mode") || is_on("$postscript_mode")).then_some(Program::Latex),
    }
}

/// That of the last assignment, without its quotes. `$a = $b = 0` sets both.
fn value_of<'a>(text: &'a str, variable: &str) -> Option<&'a str> {
    let lines = text.lines().filter_map(|line: &str| line.split('#').next());
    let assigned = |statement: &'a str| {
        let (mut rest, mut is_meant): (&str, bool) = (statement.trim(), false);
        while let Some((name, value)) = rest.split_once('=').filter(|_| rest.starts_with('$')) {
            (rest, is_meant) = (value.trim(), is_meant || name.trim() == variable);
        }
        is_meant.then(|| rest.trim_matches(['\'', '"']))
    };
    lines.flat_map(|line: &str| line.split(';')).filter_map(assigned).next_back()
}
