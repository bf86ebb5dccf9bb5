//! What latexmk's variables mean for Quoin, and which of them it cannot heed.

use std::path::{Component, Path};

use super::{
    expression::{OWN_FOLDER, is_true},
    statements::Reading,
};
use crate::program::Program;

/// The only variables of the environment that a project may set. Others, such as `shell_escape`, `TEXMFCNF` and `PATH`,
/// decide what may be run.
const SEARCH_PATHS: [&str; 21] = [
    "TEXINPUTS",
    "BIBINPUTS",
    "TEXBIB",
    "BSTINPUTS",
    "INDEXSTYLE",
    "TEXINDEXSTYLE",
    "TEXMFHOME",
    "TEXFONTS",
    "TFMFONTS",
    "VFFONTS",
    "T1FONTS",
    "T1INPUTS",
    "TTFONTS",
    "OPENTYPEFONTS",
    "SFDFONTS",
    "TEXFONTMAPS",
    "ENCFONTS",
    "MFINPUTS",
    "PKFONTS",
    "TEXPKS",
    "TEXMFAUXTREES",
];
/// These only shape the log.
const LOG_VARIABLES: [&str; 3] = ["max_print_line", "error_line", "half_error_line"];
/// Options of a command that change neither the pages nor what may be run, without their dashes and values.
const IDLE_OPTIONS: [&str; 16] = [
    "interaction",
    "no-pdf",
    "synctex",
    "file-line-error",
    "file-line-error-style",
    "no-file-line-error",
    "halt-on-error",
    "recorder",
    "no-shell-escape",
    "src-specials",
    "nonstopmode",
    "batchmode",
    "o",
    "q",
    "quiet",
    "terse",
];

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Meaning {
    pub program: Option<Program>,
    /// Then `program` is what takes its place.
    pub names_luatex: bool,
    /// By their variables, as seen from the folder that latexmk runs TeX in.
    pub search_paths: Vec<(String, String)>,
    pub default_files: Option<Vec<String>>,
    pub excluded_files: Vec<String>,
    pub output_folder: Option<String>,
    /// Whether TeX is run in the document's folder, and not in that of the `latexmkrc`.
    pub changes_folder: bool,
    /// The offsets of the statements that have no effect here, in order.
    pub passed_over: Vec<usize>,
    pub asks_for_shell_escape: bool,
    /// One that it asks for, and that Quoin cannot typeset as.
    pub other_program: Option<String>,
}

impl Meaning {
    pub fn of(reading: &Reading) -> Meaning {
        let list = |name: &str| reading.variables.assigned.get(name).map(|(value, _)| value.clone());
        let mut meaning: Meaning = Meaning {
            default_files: list("@default_files").filter(|files: &Vec<String>| !files.is_empty()),
            excluded_files: list("@default_excluded_files").unwrap_or_default(),
            changes_folder: list("$do_cd").is_some_and(|value: Vec<String>| is_true(&value)),
            passed_over: reading.passed_over.clone(),
            ..Meaning::default()
        };
        for (name, (value, offset)) in &reading.variables.assigned {
            if !meaning.heed(name, value.concat()) {
                meaning.passed_over.push(*offset);
            }
        }
        meaning.choose_program(reading);
        meaning.passed_over.sort_unstable();
        meaning
    }

    /// Says whether the variable has its effect, or has none on the pages anyway.
    fn heed(&mut self, name: &str, value: String) -> bool {
        match name.split_at(1) {
            ("%", variable) if SEARCH_PATHS.contains(&variable) => self.search_paths.push((variable.into(), value)),
            ("%", variable) => return LOG_VARIABLES.contains(&variable),
            ("$", "out_dir" | "out2_dir") if !is_near(&value) => return false,
            // `$out2_dir` comes first in the order of names, and gets the final files.
            ("$", "out_dir" | "out2_dir") if !value.is_empty() => _ = self.output_folder.get_or_insert(value),
            ("$", "jobname" | "pre_tex_code") => return value.is_empty(),
            ("$", tool @ ("bibtex" | "biber" | "makeindex")) => return program_of(&value) == tool && is_usual(&value),
            _ => {}
        }
        true
    }

    fn choose_program(&mut self, reading: &Reading) {
        let setting =
            |name: &str| reading.variables.assigned.get(name).map(|(value, offset)| (value.concat(), *offset));
        let is_on = |name: &str| setting(name).is_some_and(|(value, _)| is_true(&[value]));
        let mode: Option<String> = setting("$pdf_mode").map(|(mode, _)| mode);
        let usual: &str = match mode.as_deref() {
            Some("4") => "lualatex",
            Some("5") => "xelatex",
            Some("0" | "2" | "3") => "latex",
            None if is_on("$dvi_mode") || is_on("$postscript_mode") => "latex",
            _ => "pdflatex",
        };
        let command: Option<(String, usize)> = setting(&format!("${usual}"));
        let name: &str = command.as_ref().map_or(usual, |(command, _)| program_of(command));
        self.names_luatex = name == "lualatex";
        let name: &str = if self.names_luatex { "xelatex" } else { name };
        let known: Option<Program> = Program::named(name).filter(|_| name.ends_with("latex"));
        self.program = known.or(Program::named(usual));
        // With no mode, only a command that calls for XeTeX says more than the document does.
        self.program.take_if(|program: &mut Program| mode.is_none() && usual == "pdflatex" && !program.is_xetex());
        self.other_program = (known.is_none() && name.ends_with("tex")).then(|| name.into());
        match &command {
            Some((command, offset)) if known.is_none() || !is_usual(command) => {
                let is_leave = |word: &str| ["shell-escape", "enable-write18"].contains(&word.trim_start_matches('-'));
                self.asks_for_shell_escape = command.split_whitespace().any(is_leave);
                self.passed_over.push(*offset);
            }
            _ => {}
        }
    }
}

/// A project that has just been cloned must not choose where on the disk Quoin writes.
fn is_near(folder: &str) -> bool {
    let folder: &Path =
        Path::new(folder.strip_prefix(OWN_FOLDER).map_or(folder, |rest: &str| rest.trim_start_matches('/')));
    let mut steps = folder.components().filter(|step: &Component| *step != Component::CurDir).enumerate();
    steps.all(|(index, step)| matches!(step, Component::Normal(_)) || index == 0 && step == Component::ParentDir)
}

/// Without its folder.
fn program_of(command: &str) -> &str {
    let first: &str = command.split_whitespace().next().unwrap_or_default().trim_matches('"');
    first.rsplit(['/', '\\']).next().unwrap_or(first).trim_end_matches(".exe")
}

/// Whether a command has nothing but latexmk's placeholders and idle options.
fn is_usual(command: &str) -> bool {
    command.split_whitespace().skip(1).all(|word: &str| {
        let option: &str = word.trim_start_matches('-').split('=').next().unwrap_or_default();
        word.trim_matches('"').starts_with('%') || IDLE_OPTIONS.contains(&option)
    })
}
