//! `quoin build`.

use std::{
    path::Path,
    process::{self, ExitCode},
    sync::{Mutex, PoisonError},
    thread,
    time::Duration,
};

use anyhow::{Context, Result};
use quoin_live::{Error, Event, Settings, Snapshot, Verdict};

use super::{
    arguments::Arguments,
    console::{COULD_NOT_RUN, complain},
    output::{self, OutputWriter, Reporter, StatusLine},
    program,
};

/// After a timeout, how long there is to write out the pages so far.
const OVERTIME: Duration = Duration::from_secs(5);

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let file = arguments.file.as_deref().context("build needs a file: quoin build FILE [-o OUT]")?;
    let mut output = OutputWriter::new(file, arguments)?;
    let mut settings: Settings = program::decide(arguments.settings(), file, output.dvi_file().as_deref())?;
    settings.sheds_box_trees = !output.needs_box_trees();
    arguments.timeout.map(start_watchdog).transpose().context("cannot start a thread")?;
    let snapshot: Snapshot = typeset(file, &settings)?;
    let mut report = Reporter::new(file, arguments.json);
    output.finish_run(&snapshot, &mut report)?;
    Ok(if report.has_errors() || snapshot.verdict >= Verdict::Errors { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

/// Says meanwhile what takes long.
fn typeset(file: &Path, settings: &Settings) -> Result<Snapshot, Error> {
    let status: Mutex<StatusLine> = Mutex::default();
    quoin_live::build_with_progress(file, settings, &|event: Event| match event {
        Event::MakingFormat(name) => output::announce_format(&name),
        Event::Reached(position) => status.lock().unwrap_or_else(PoisonError::into_inner).show_position(&position),
        _ => {}
    })
}

/// Typesetting stops by itself. This is for what cannot be interrupted, such as drawing one page.
fn start_watchdog(timeout: Duration) -> std::io::Result<()> {
    let watch = move || {
        thread::sleep(timeout.saturating_add(OVERTIME));
        complain(format_args!("quoin: {}", Error::TimedOut(timeout)));
        process::exit(COULD_NOT_RUN.into());
    };
    thread::Builder::new().spawn(watch).map(drop)
}
