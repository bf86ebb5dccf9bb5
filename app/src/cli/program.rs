//! Which program a command typesets with, as far as its arguments and the window's settings decide that.

use std::{path::Path, sync::Arc};

use anyhow::{Context, Result, bail, ensure};
use quoin_live::{Program, Settings};
use quoin_project::{
    choice::{Choice, Chooser, Reason},
    program::{self, FirstLine},
    read_file, text,
};

use super::console::complain;
use crate::remembered;

/// The value of `--program`.
pub fn parse(name: &str) -> Result<Program> {
    let names: String = Program::ALL.map(Program::name).join(", ");
    if matches!(name, "lualatex" | "luatex") {
        bail!("Quoin cannot typeset as {name}; --program takes {names}. For a document with no Lua, try xelatex");
    }
    Program::named(name).with_context(|| format!("--program takes {names}, not `{name}`"))
}

/// Completes `settings`, which have the values of `--program` and `--format`. `dvi_output` is OUT, if that is a DVI file.
pub fn decide(mut settings: Settings, root: &Path, dvi_output: Option<&Path>) -> Result<Settings> {
    if quoin_dvi::Document::is_file_name(root) {
        return Ok(settings);
    }
    match (settings.program, &settings.format, dvi_output) {
        (Some(program), _, Some(output)) => ensure!(
            !program.gives_pdf(),
            "cannot write {}: {} makes no DVI file. Name a .pdf file with -o, or use another --program",
            output.display(),
            program.name()
        ),
        (Some(_), _, None) => {}
        (None, None, None) => (settings.program, settings.chooses_program) = (remembered::program_of(root), true),
        (None, format, Some(output)) if let Some(format) = xetex_format(root, format.as_deref()) => {
            bail!("cannot write {}: {format} makes no DVI file. Name a .pdf file with -o", output.display())
        }
        (None, Some(format), _) if program::is_xetex(format) => {}
        (None, format, _) => note_other_pages(root, format.is_some(), dvi_output.is_some()),
    }
    Ok(settings)
}

/// The format that was `asked` for, or else that of the first line, if it is XeTeX's.
fn xetex_format(root: &Path, asked: Option<&str>) -> Option<String> {
    let named: Option<String> = asked.map(String::from).or_else(|| FirstLine::of(&read_file(root).ok()?).format);
    named.filter(|format: &String| program::is_xetex(format))
}

/// DVI mode has been asked for, perhaps without knowing that the final PDF's lines may break elsewhere.
fn note_other_pages(root: &Path, names_format: bool, writes_dvi: bool) {
    let by_document = || {
        let text: Arc<[u8]> = text::decoded(read_file(root).ok()?);
        Some(Chooser::default().choose(root, &text))
    };
    let by_user: Option<Choice> = remembered::program_of(root).map(|it: Program| Choice::of_program(it, Reason::Asked));
    let Some(choice) = by_user.or_else(by_document).filter(Choice::gives_pdf) else { return };
    let to_pdf: String = format!("use -o {}", root.with_extension("pdf").display());
    let steps: Vec<String> =
        names_format.then(|| "leave out --format".into()).into_iter().chain(writes_dvi.then_some(to_pdf)).collect();
    let (command, steps): (&str, String) = (choice.command(), steps.join(" and "));
    complain(format_args!("quoin: typesetting in DVI mode; for the pages that {command} makes, {steps}"));
}
