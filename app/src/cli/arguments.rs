//! The arguments of the window, `build`, `watch`, `lsp` and `show`.

use std::{ffi::OsString, path::PathBuf, time::Duration};

use anyhow::{Context, Result, bail};
use lexopt::prelude::*;
use quoin_dvi::Paper;
use quoin_live::{Program, Settings};

use super::program;
use crate::export::Pages;

#[derive(Clone, Copy, PartialEq)]
pub enum Subcommand {
    Window,
    Build,
    Watch,
    Lsp,
    Show,
}

pub enum Parsed {
    Help,
    Version,
    Run(Arguments),
}

#[derive(Default)]
pub struct Arguments {
    pub file: Option<PathBuf>,
    pub format: Option<String>,
    pub program: Option<Program>,
    pub paper: Option<Paper>,
    pub editor: Option<String>,
    pub output: Option<PathBuf>,
    pub pages: Option<Pages>,
    pub dpi: Option<f64>,
    pub json: bool,
    pub poll: bool,
    pub shell_escape: bool,
    pub no_window: bool,
    pub remedies: bool,
    pub timeout: Option<Duration>,
}

impl Arguments {
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.format = self.format.clone();
        settings.program = self.program;
        settings.paper = self.paper;
        settings.poll = self.poll;
        settings.allows_commands = self.shell_escape;
        settings.timeout = self.timeout;
        (settings.reports_findings, settings.tries_cures) = (self.remedies, self.remedies);
        settings
    }

    #[cfg(feature = "window")]
    pub fn window_options(&self) -> Result<crate::window::Options> {
        self.editor.as_deref().map(crate::window::Editor::parse).transpose().context("--editor")?;
        let (format, editor): (Option<String>, Option<String>) = (self.format.clone(), self.editor.clone());
        let Arguments { program, paper, poll, shell_escape: allows_commands, .. } = *self;
        Ok(crate::window::Options { program, format, paper, editor, poll, allows_commands })
    }
}

pub fn parse(command: Subcommand, words: &[OsString]) -> Result<Parsed> {
    let (has_output, is_show) = (matches!(command, Subcommand::Build | Subcommand::Watch), command == Subcommand::Show);
    let is_lsp: bool = command == Subcommand::Lsp;
    let mut parser = lexopt::Parser::from_args(words);
    let mut arguments = Arguments::default();
    while let Some(argument) = parser.next()? {
        match argument {
            Short('h') | Long("help") => return Ok(Parsed::Help),
            Short('V') | Long("version") => return Ok(Parsed::Version),
            Long("format") if !is_show => arguments.format = Some(parser.value()?.string()?),
            Long("program") if !is_show => arguments.program = Some(program::parse(&parser.value()?.string()?)?),
            Long("paper") if !is_show => arguments.paper = Some(paper(&parser.value()?.string()?)?),
            Long("shell-escape") if !is_show => arguments.shell_escape = true,
            Long("editor") if command == Subcommand::Window || is_lsp => {
                arguments.editor = Some(parser.value()?.string()?)
            }
            Short('o') | Long("output") if has_output || is_lsp => arguments.output = Some(parser.value()?.into()),
            Long("pages") if has_output => arguments.pages = Some(Pages::parse(&parser.value()?.string()?)?),
            Long("dpi") if has_output => arguments.dpi = Some(dpi(&parser.value()?.string()?)?),
            Long("json") if has_output => arguments.json = true,
            Long("poll") if matches!(command, Subcommand::Window | Subcommand::Watch) || is_lsp => {
                arguments.poll = true
            }
            Long("no-window") if is_lsp => arguments.no_window = true,
            // Editors add these by themselves. The server ends with its input, and need not watch their process.
            Long("stdio") if is_lsp => {}
            Long("clientProcessId") if is_lsp => _ = parser.value()?,
            Long("remedies") if command == Subcommand::Build => arguments.remedies = true,
            Long("timeout") if command == Subcommand::Build => {
                arguments.timeout = Some(timeout(&parser.value()?.string()?)?)
            }
            Value(file) => match &arguments.file {
                None => arguments.file = Some(file.into()),
                Some(first) if has_output || is_show || is_lsp || first.exists() => {
                    bail!("one file at a time: {} is a second", file.display())
                }
                Some(first) => bail!("there is no command `{}`", first.display()),
            },
            _ => return Err(argument.unexpected().into()),
        }
    }
    Ok(Parsed::Run(Arguments { file: arguments.file.map(with_tex_ending), ..arguments }))
}

/// As for `tex`, `paper` may stand for `paper.tex`.
pub(super) fn with_tex_ending(file: PathBuf) -> PathBuf {
    let completed = file.with_added_extension("tex");
    if !file.is_file() && completed.is_file() { completed } else { file }
}

pub(super) fn paper(text: &str) -> Result<Paper> {
    Paper::parse(text).with_context(|| {
        let names: Vec<_> = Paper::names().collect();
        format!("--paper takes {} or a size such as 6in,9in, not `{text}`", names.join(", "))
    })
}

fn timeout(text: &str) -> Result<Duration> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let timeout = seconds.filter(|timeout| !timeout.is_zero());
    timeout.with_context(|| format!("--timeout takes a positive number of seconds, not `{text}`"))
}

fn dpi(text: &str) -> Result<f64> {
    let dpi = text.parse().ok().filter(|dpi: &f64| dpi.is_finite() && *dpi > 0.0);
    dpi.with_context(|| format!("--dpi takes a positive number, not `{text}`"))
}
