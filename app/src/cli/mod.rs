//! The command line.

mod arguments;
mod boxes;
mod build;
mod output;
mod show;
mod tex;
mod watch;

use std::{
    ffi::OsString,
    fmt::Display,
    io::{self, Write},
    path::PathBuf,
    process::ExitCode,
    thread,
};

use anyhow::{Context, Result, anyhow};
use arguments::{Arguments, Command, Request};
use quoin_live::RootError;

const HELP: &str = include_str!("help.txt");
const VERSION: &str = concat!("quoin ", env!("CARGO_PKG_VERSION"), "\n");

/// The exit status when a command could not run.
const COULD_NOT_RUN: u8 = 2;

pub fn run(arguments: Vec<OsString>) -> ExitCode {
    let (result, failure) = match arguments.first().and_then(|word| word.to_str()) {
        Some("tex") => (with_deep_stack(|| tex::run(&arguments[1..])), ExitCode::FAILURE),
        Some("build") => (dispatch(Command::Build, &arguments[1..]), COULD_NOT_RUN.into()),
        Some("watch") => (dispatch(Command::Watch, &arguments[1..]), COULD_NOT_RUN.into()),
        Some("boxes") => (with_deep_stack(|| boxes::run(&arguments[1..])), COULD_NOT_RUN.into()),
        Some("show") => (dispatch(Command::Show, &arguments[1..]), COULD_NOT_RUN.into()),
        _ => (dispatch(Command::Window, &arguments), COULD_NOT_RUN.into()),
    };
    result.unwrap_or_else(|error| {
        complain(format_args!("quoin: {error:#}"));
        failure
    })
}

fn dispatch(command: Command, words: &[OsString]) -> Result<ExitCode> {
    match arguments::parse(command, words).map_err(|error| anyhow!("{error:#} (see `quoin --help`)"))? {
        Request::Help => Ok(show(HELP)),
        Request::Version => Ok(show(VERSION)),
        Request::Run(arguments) => match command {
            Command::Window => open_window(arguments),
            Command::Show => show::run(&arguments),
            Command::Build | Command::Watch => {
                let arguments = Arguments { file: arguments.file.map(root_of).transpose()?, ..arguments };
                with_deep_stack(
                    || if command == Command::Build { build::run(&arguments) } else { watch::run(&arguments) },
                )
            }
        },
    }
}

/// The file to typeset when `file` is named, which may be a chapter.
fn root_of(file: PathBuf) -> Result<PathBuf> {
    match quoin_live::find_root(&file) {
        Ok(root) if root == file => Ok(file),
        Ok(root) => {
            complain(format_args!("quoin: typesetting {}, the root of {}", root.display(), file.display()));
            Ok(root)
        }
        Err(error @ RootError::Missing { .. }) => {
            complain(format_args!("quoin: {error}; typesetting {} by itself", file.display()));
            Ok(file)
        }
        Err(error) => Err(error.into()),
    }
}

#[cfg(feature = "window")]
fn open_window(arguments: Arguments) -> Result<ExitCode> {
    arguments.editor.as_deref().map(crate::window::Editor::parse).transpose().context("--editor")?;
    let (format, paper, editor) = (arguments.format, arguments.paper, arguments.editor);
    let options = crate::window::Options { format, paper, editor, poll: arguments.poll };
    crate::window::run(arguments.file, options).map(|()| ExitCode::SUCCESS)
}

#[cfg(not(feature = "window"))]
fn open_window(_: Arguments) -> Result<ExitCode> {
    Err(anyhow!("this copy was built without its window; `quoin build FILE` typesets without one"))
}

/// For work that runs the engine or walks box trees.
fn with_deep_stack(work: impl FnOnce() -> Result<ExitCode> + Send) -> Result<ExitCode> {
    thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(quoin_tex::STACK_BYTES).spawn_scoped(scope, work);
        let outcome = thread.context("cannot start a thread")?.join();
        outcome.unwrap_or_else(|_| Err(anyhow!("stopped by an internal error, which is a bug in Quoin")))
    })
}

/// Unlike `print!`, this does not panic when the reader has gone, as `head` does.
fn show(text: &str) -> ExitCode {
    _ = io::stdout().write_all(text.as_bytes());
    ExitCode::SUCCESS
}

/// Writes a line to standard error.
fn complain(line: impl Display) {
    _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}
