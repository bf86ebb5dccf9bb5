//! Which of TeX Live's programs a run stands in for: its format, its search paths and its primitives.

use quoin_live::format;
use quoin_project::program::FirstLine;
use quoin_tex::Dialect;
use quoin_texmf::{Finder, Kind, name_to_path};

use super::flags::Flags;

/// These leave all characters as they are, and only make those above 127 printable.
const EIGHT_BIT_TABLES: [&str; 3] = ["cp227", "cp8bit", "natural"];

/// Completes the options, and returns the program's finder.
pub fn choose(flags: &mut Flags) -> Finder {
    let mut finder = Finder::new(".", &flags.program);
    if let Some(line) = first_line(flags, &mut finder) {
        flags.translation = flags.translation.take().or(line.translation);
        if let Some(name) = line.format.filter(|name| !flags.names_format && format::exists(name, &mut finder)) {
            finder = finder.for_program(flags.program_of(&name));
            flags.options.format = Some(name.into());
        }
    }
    // Without the extensions these are still pdfTeX.
    if flags.pdf_command.is_some() || matches!(flags.program.as_str(), "etex" | "latex") {
        flags.options.dialect = flags.options.dialect.max(Dialect::PdfTex);
    }
    if flags.is_xetex() {
        flags.options.xetex_revision = finder.xetex_revision().unwrap_or(flags.options.xetex_revision);
    } else if may_be_pdftex(flags, &finder) {
        flags.options.pdftex_revision = finder.pdftex_revision().unwrap_or(flags.options.pdftex_revision);
    }
    if flags.pdf_command.is_some() {
        flags.options.shell_escape = flags.shell_escape.unwrap_or_else(|| finder.shell_escape());
    }
    match flags.translation.as_deref().map(|name| name.strip_suffix(".tcx").unwrap_or(name)) {
        None | Some("empty") => {}
        Some(name) if EIGHT_BIT_TABLES.contains(&name) => flags.options.eight_bit = true,
        Some(name) => flags.warnings.push(format!("ignoring {name}.tcx: Quoin does not translate characters")),
    }
    finder
}

/// Knuth's TeX is spared reading the installed pdfTeX. A first line can still ask for another format or dialect.
fn may_be_pdftex(flags: &Flags, finder: &Finder) -> bool {
    flags.options.dialect != Dialect::Tex
        || finder.program() != "tex"
        || flags.options.format.as_deref().is_some_and(|format: &[u8]| !matches!(format, b"tex" | b"plain"))
        || matches!(flags.options.first_line.first(), None | Some(b'&' | b'*'))
}

/// The `%&` line of the file that the command line names, if this program heeds one. Knuth's `tex` does not.
fn first_line(flags: &Flags, finder: &mut Finder) -> Option<FirstLine> {
    let name = match flags.options.first_line.as_slice() {
        [] | [b'\\' | b'&' | b'*', ..] => None,
        [b'"', rest @ ..] => rest.split(|&byte| byte == b'"').next(),
        line => line.split(|&byte| byte == b' ').next(),
    }?;
    let configured = || finder.variable("parse_first_line").map(|value| value.starts_with(['t', 'y', '1']));
    if !flags.parses_first_line.or_else(configured).unwrap_or(flags.program != "tex") {
        return None;
    }
    Some(FirstLine::of(&finder.find(&name_to_path(name), Kind::Source).ok()?.read().ok()?))
}
