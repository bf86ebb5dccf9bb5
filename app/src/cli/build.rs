//! `quoin build`.

use std::process::ExitCode;

use anyhow::{Context, Result};
use quoin_live::{Event, Verdict};

use super::{
    arguments::Arguments,
    output::{self, Output, Report},
};

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let file = arguments.file.as_deref().context("build needs a file: quoin build FILE [-o OUT]")?;
    let mut output = Output::new(file, arguments)?;
    let snapshot = quoin_live::build_with_progress(file, &arguments.settings(), &|event| {
        if let Event::MakingFormat(name) = event {
            output::announce_format(&name);
        }
    })?;
    let mut report = Report::new(file, arguments.json);
    output.deliver(&snapshot, &mut report)?;
    Ok(if report.has_errors() || snapshot.verdict >= Verdict::Errors { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}
