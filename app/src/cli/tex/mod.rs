//! `quoin tex`, `quoin pdflatex`, `quoin xelatex` and their kind: one pass, with files on disk and prompts on the terminal.

mod flags;
mod host;
mod outputs;
mod page_writer;
mod pdf;
mod program;
mod synctex;
mod terminal;

use std::{ffi::OsString, ops::RangeInclusive, process::ExitCode};

use anyhow::{Context, Result};
use flags::Flags;
use host::DiskHost;
use quoin_dvi::Writer;
use quoin_live::Program;
use quoin_tex::{Engine, Options, Progress, Verdict};
use quoin_texmf::Finder;

use super::console::{complain, print_text};

/// `pdf_command` is `None` for `quoin tex`.
pub fn run(pdf_command: Option<Program>, words: &[OsString]) -> Result<ExitCode> {
    let mut flags = Flags::parse(pdf_command, words)?;
    if let Some(text) = flags.text {
        return Ok(print_text(text));
    }
    let finder = program::choose(&mut flags);
    flags.warnings.iter().for_each(|warning| complain(format_args!("quoin: {warning}")));
    set_line_lengths(&mut flags.options, &finder)?;
    let writer = Writer::new(setting(&finder, "dvi_buf_size", Writer::DEFAULT_BUFFER_SIZE, 1..=usize::MAX)?);

    let mut host = DiskHost::new(&flags, finder, page_writer::PageWriter::start(writer)?, quoin_live::now()?);
    let mut progress = Engine::start(flags.options, &mut host);
    while let Progress::Paused(engine) = progress {
        progress = engine.run(&mut host);
    }
    host.finish()?;
    let succeeded = matches!(progress, Progress::Finished(Verdict::Spotless | Verdict::Warnings));
    Ok(if succeeded { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// The bounds are those that TeX checks at its start (TeX §14), and TeX Live's longest error line.
fn set_line_lengths(options: &mut Options, finder: &Finder) -> Result<()> {
    options.max_print_line = setting(finder, "max_print_line", options.max_print_line, 60..=usize::MAX)?;
    options.error_line = setting(finder, "error_line", options.error_line, 45..=usize::MAX)?.min(255);
    options.half_error_line =
        setting(finder, "half_error_line", options.half_error_line, 30..=options.error_line - 15)?;
    Ok(())
}

fn setting(finder: &Finder, name: &str, default: usize, allowed: RangeInclusive<usize>) -> Result<usize> {
    let text = finder.variable(name).unwrap_or_else(|| default.to_string());
    text.trim().parse().ok().filter(|value| allowed.contains(value)).with_context(|| {
        let limit = if *allowed.end() == usize::MAX { "up".into() } else { format!("to {}", allowed.end()) };
        format!("{name} must be a number from {} {limit}, not `{text}`", allowed.start())
    })
}
