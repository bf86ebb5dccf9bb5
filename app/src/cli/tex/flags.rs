//! The flags of `quoin tex` and the other stand-ins, read as TeX Live's programs read theirs.

use std::{ffi::OsString, path::PathBuf};

use anyhow::{Context, Result};
use quoin_live::Program;
use quoin_tex::{Dialect, Interaction, Options};

const WITH_VALUE: [&str; 6] = ["fmt", "interaction", "jobname", "output-directory", "progname", "translate-file"];
const WITHOUT_VALUE: [&str; 15] = [
    "8bit",
    "etex",
    "file-line-error",
    "file-line-error-style",
    "halt-on-error",
    "help",
    "ini",
    "no-file-line-error",
    "no-file-line-error-style",
    "no-parse-first-line",
    "no-shell-escape",
    "parse-first-line",
    "recorder",
    "shell-escape",
    "version",
];
/// All but `tex` have these.
const PDF_WITH_VALUE: [&str; 2] = ["output-format", "synctex"];
const PDF_WITHOUT_VALUE: [&str; 2] = ["draftmode", "shell-restricted"];
/// `xetex` and `xelatex` have this too.
const XETEX_WITHOUT_VALUE: &str = "no-pdf";
const RESTRICTED: u8 = 2;

#[derive(Default)]
pub struct Flags {
    /// The command, unless it is `quoin tex`, which has no PDF mode.
    pub pdf_command: Option<Program>,
    /// In place of the installation's.
    pub shell_escape: Option<u8>,
    pub synctex: Option<i32>,
    pub options: Options,
    /// Whose search paths and settings apply.
    pub program: String,
    /// With `-fmt`, which a `%&` line does not override.
    pub names_format: bool,
    pub parses_first_line: Option<bool>,
    /// The name of a `.tcx` file.
    pub translation: Option<String>,
    pub output_folder: Option<PathBuf>,
    pub records: bool,
    /// Printed in place of a run.
    pub text: Option<&'static str>,
    /// A flag that is not understood does not stop the run.
    pub warnings: Vec<String>,
}

impl Flags {
    /// The first word that is not a flag begins TeX's first line.
    pub fn parse(pdf_command: Option<Program>, words: &[OsString]) -> Result<Flags> {
        let mut flags = Flags { pdf_command, ..Flags::default() };
        if flags.is_xetex() {
            (flags.options.dialect, flags.options.writes_pdf) = (Dialect::XeTex, Some(true));
        }
        let mut words = words.iter().map(|word| word.as_encoded_bytes()).peekable();
        while let Some(word) = words.next_if(|word| word.len() > 1 && word[0] == b'-').filter(|&word| word != b"--") {
            let mut parts = word.strip_prefix(b"--").unwrap_or(&word[1..]).splitn(2, |&byte| byte == b'=');
            match complete(parts.next().unwrap_or_default(), pdf_command) {
                Some(name) if WITH_VALUE.contains(&name) || PDF_WITH_VALUE.contains(&name) => {
                    let value = parts.next().or_else(|| words.next());
                    flags.set_value(name, value.with_context(|| format!("-{name} needs a value"))?);
                }
                Some(name) => flags.set(name),
                None => flags.warnings.push(format!("unrecognized option '{}'", String::from_utf8_lossy(word))),
            }
        }
        flags.options.first_line = first_line(&words.collect::<Vec<_>>());
        flags.choose_format();
        Ok(flags)
    }

    pub fn is_xetex(&self) -> bool {
        self.pdf_command.is_some_and(Program::is_xetex)
    }

    fn set(&mut self, name: &str) {
        match name {
            "8bit" => self.options.eight_bit = true,
            "etex" => self.options.dialect = self.options.dialect.max(Dialect::Extended),
            XETEX_WITHOUT_VALUE => self.options.writes_pdf = Some(false),
            "parse-first-line" => self.parses_first_line = Some(true),
            "no-parse-first-line" => self.parses_first_line = Some(false),
            "file-line-error" | "file-line-error-style" => self.options.file_line_errors = true,
            "no-file-line-error" | "no-file-line-error-style" => self.options.file_line_errors = false,
            "halt-on-error" => self.options.halt_on_error = true,
            "draftmode" => self.options.is_draft = true,
            "help" if self.is_xetex() => self.text = Some(include_str!("xetex_help.txt")),
            "help" if self.pdf_command.is_some() => self.text = Some(include_str!("pdf_help.txt")),
            "help" => self.text = Some(include_str!("help.txt")),
            "ini" => self.options.initial = true,
            "recorder" => self.records = true,
            "no-shell-escape" => self.shell_escape = Some(0),
            "shell-restricted" => self.shell_escape = Some(RESTRICTED),
            "shell-escape" => {
                self.shell_escape = Some(RESTRICTED);
                self.warnings
                    .push("ignoring -shell-escape: only the window, build, watch, boxes and lsp run commands".into());
            }
            "version" => self.text = Some(crate::cli::console::VERSION),
            _ => {}
        }
    }

    fn set_value(&mut self, name: &str, value: &[u8]) {
        match (name, value) {
            ("fmt", _) => self.options.format = Some(value.into()),
            ("jobname", _) => {
                self.options.job_name = Some(value.iter().copied().filter(|&byte| byte != b'"').collect())
            }
            ("output-directory", _) => self.output_folder = Some(quoin_texmf::name_to_path(value)),
            ("output-format", b"pdf" | b"dvi") => self.options.writes_pdf = Some(value == b"pdf"),
            ("synctex", _) if let Ok(number) = String::from_utf8_lossy(value).parse() => self.synctex = Some(number),
            ("progname", _) => self.program = String::from_utf8_lossy(value).into(),
            ("translate-file", _) => self.translation = Some(String::from_utf8_lossy(value).into()),
            ("interaction", b"batchmode") => self.options.interaction = Some(Interaction::Batch),
            ("interaction", b"nonstopmode") => self.options.interaction = Some(Interaction::Nonstop),
            ("interaction", b"scrollmode") => self.options.interaction = Some(Interaction::Scroll),
            ("interaction", b"errorstopmode") => self.options.interaction = Some(Interaction::ErrorStop),
            _ => {
                self.warnings.push(format!("ignoring unknown argument '{}' to -{name}", String::from_utf8_lossy(value)))
            }
        }
    }

    /// The program whose search paths and settings go with a format.
    pub fn program_of<'a>(&self, format: &'a str) -> &'a str {
        if self.pdf_command.is_some() { format } else { quoin_project::program::of_format(format) }
    }

    /// Each of `-fmt` and `-progname` stands in for the other, and `-etex` for both.
    fn choose_format(&mut self) {
        let format = self.options.format.take();
        self.names_format = format.is_some();
        if self.program.is_empty() {
            let usual: &str = if self.options.dialect == Dialect::Extended { "etex" } else { "tex" };
            let usual: &[u8] = self.pdf_command.map_or(usual, Program::name).as_bytes();
            self.program = String::from_utf8_lossy(format.as_deref().unwrap_or(usual)).into();
        }
        self.program = self.program_of(&self.program).into();
        if !self.options.initial {
            self.options.format = format.or_else(|| Some(self.program.clone().into()));
        }
    }
}

/// The flag that `typed` is, or is the start of.
fn complete(typed: &[u8], pdf_command: Option<Program>) -> Option<&'static str> {
    let of_pdf_mode = PDF_WITH_VALUE.into_iter().chain(PDF_WITHOUT_VALUE).filter(|_| pdf_command.is_some());
    let of_xetex: Option<&str> = pdf_command.is_some_and(Program::is_xetex).then_some(XETEX_WITHOUT_VALUE);
    let all = WITH_VALUE.into_iter().chain(WITHOUT_VALUE).chain(of_pdf_mode).chain(of_xetex);
    let names: Vec<_> = all.filter(|name| name.as_bytes().starts_with(typed)).collect();
    // A longer spelling of the same flag is no rival.
    names.first().copied().filter(|first| names.iter().all(|name| name.starts_with(first)))
}

/// A first word that is a file name is quoted if it has spaces.
fn first_line(words: &[&[u8]]) -> Vec<u8> {
    let mut words: Vec<Vec<u8>> = words.iter().map(|word| word.to_vec()).collect();
    if let Some(name) = words.first_mut().filter(|word| !matches!(word.first(), Some(b'&' | b'\\'))) {
        name.retain(|&byte| byte != b'"');
        if name.contains(&b' ') {
            *name = [b"\"", name.as_slice(), b"\""].concat();
        }
    }
    words.join(&b' ').trim_ascii_end().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(words: &[&str]) -> Flags {
        Flags::parse(None, &words.iter().map(OsString::from).collect::<Vec<_>>()).unwrap()
    }

    #[test]
    fn flags_take_either_dash_any_unique_start_and_either_kind_of_value() {
        let flags = parse(&["--int", "batchmode", "-job=a=b", "-file-line", "-in", "my paper", "-ini"]);
        assert_eq!(flags.options.interaction, Some(Interaction::Batch));
        assert_eq!(flags.options.job_name.as_deref(), Some(&b"a=b"[..]));
        assert!(flags.options.file_line_errors && !flags.options.initial);
        assert_eq!(flags.options.first_line, b"\"my paper\" -ini");
        assert_eq!(flags.warnings, ["unrecognized option '-in'"]);
    }

    #[test]
    fn format_and_program_default_to_each_other() {
        let chosen = |words| {
            let flags = parse(words);
            (flags.program, flags.options.format.map(|name| String::from_utf8(name).unwrap()))
        };
        assert_eq!(chosen(&[]), ("tex".into(), Some("tex".into())));
        assert_eq!(chosen(&["-fmt=a"]), ("a".into(), Some("a".into())));
        assert_eq!(chosen(&["-progname=b"]), ("b".into(), Some("b".into())));
        assert_eq!(chosen(&["-progname=b", "-fmt=a"]), ("b".into(), Some("a".into())));
        assert_eq!(chosen(&["-etex"]), ("etex".into(), Some("etex".into())));
        assert_eq!(chosen(&["-fmt=pdflatex"]), ("latex".into(), Some("pdflatex".into())));
        assert_eq!(chosen(&["-ini"]), ("tex".into(), None));
    }
}
