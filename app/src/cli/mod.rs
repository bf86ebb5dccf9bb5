//! The command line.

mod arguments;
mod boxes;
mod build;
mod console;
mod lsp;
mod output;
mod program;
mod root;
mod show;
mod tex;
mod watch;

use std::{
    ffi::OsString,
    path::{Path, PathBuf},
    process::ExitCode,
    thread,
};

use anyhow::{Context, Result, anyhow};
use arguments::{Arguments, Parsed, Subcommand};
use console::{COULD_NOT_RUN, HELP, VERSION, complain, print_text};
use quoin_live::Program;
use root::{default_root, root_of};

/// `arguments` begin with the program's own name. Under the name of a command that writes PDF, it is that command.
pub fn run(mut arguments: Vec<OsString>) -> ExitCode {
    let pdf_command = |name: &str| Program::named(name).filter(|program: &Program| program.gives_pdf());
    let own_name: Option<&str> = arguments.first().and_then(|path: &OsString| Path::new(path).file_stem()?.to_str());
    let linked_as: Option<Program> = own_name.and_then(pdf_command);
    arguments.splice(..arguments.len().min(1), linked_as.map(|program: Program| program.name().into()));
    let (result, failure) = match arguments.first().and_then(|word| word.to_str()) {
        Some(name) if name == "tex" || pdf_command(name).is_some() => {
            (on_thread(engine_thread(), || tex::run(pdf_command(name), &arguments[1..])), ExitCode::FAILURE)
        }
        Some("build") => (dispatch(Subcommand::Build, &arguments[1..]), COULD_NOT_RUN.into()),
        Some("watch") => (dispatch(Subcommand::Watch, &arguments[1..]), COULD_NOT_RUN.into()),
        Some("boxes") => (on_thread(thread::Builder::new(), || boxes::run(&arguments[1..])), COULD_NOT_RUN.into()),
        Some("lsp") => (dispatch(Subcommand::Lsp, &arguments[1..]), COULD_NOT_RUN.into()),
        Some("show") => (dispatch(Subcommand::Show, &arguments[1..]), COULD_NOT_RUN.into()),
        _ => (dispatch(Subcommand::Window, &arguments), COULD_NOT_RUN.into()),
    };
    result.unwrap_or_else(|error| {
        complain(format_args!("quoin: {error:#}"));
        failure
    })
}

fn dispatch(command: Subcommand, words: &[OsString]) -> Result<ExitCode> {
    match arguments::parse(command, words).map_err(|error| anyhow!("{error:#} (see `quoin --help`)"))? {
        Parsed::Help => Ok(print_text(HELP)),
        Parsed::Version => Ok(print_text(VERSION)),
        Parsed::Run(arguments) => match command {
            Subcommand::Window => open_window(arguments),
            Subcommand::Lsp => lsp::run(arguments),
            Subcommand::Show => show::run(&arguments),
            Subcommand::Build | Subcommand::Watch => {
                let file: Option<PathBuf> = arguments.file.map_or_else(default_root, |it| root_of(it).map(Some))?;
                let arguments = Arguments { file, ..arguments };
                on_thread(thread::Builder::new(), || {
                    if command == Subcommand::Build { build::run(&arguments) } else { watch::run(&arguments) }
                })
            }
        },
    }
}

#[cfg(feature = "window")]
fn open_window(arguments: Arguments) -> Result<ExitCode> {
    let options: crate::window::Options = arguments.window_options()?;
    crate::window::run(arguments.file, options).map(|()| ExitCode::SUCCESS)
}

#[cfg(not(feature = "window"))]
fn open_window(_: Arguments) -> Result<ExitCode> {
    Err(anyhow!("this copy was built without its window; `quoin build FILE` typesets without one"))
}

/// Only the stand-ins for TeX run the engine themselves. For the other commands, `quoin_live` starts such a thread.
fn engine_thread() -> thread::Builder {
    thread::Builder::new().stack_size(quoin_tex::STACK_BYTES)
}

/// Turns a panic into a message, and gives the same stack on every system, which the main thread's is not.
fn on_thread(builder: thread::Builder, work: impl FnOnce() -> Result<ExitCode> + Send) -> Result<ExitCode> {
    thread::scope(|scope| {
        let thread = builder.spawn_scoped(scope, work);
        let outcome = thread.context("cannot start a thread")?.join();
        outcome.unwrap_or_else(|_| Err(anyhow!("stopped by an internal error, which is a bug in Quoin")))
    })
}
