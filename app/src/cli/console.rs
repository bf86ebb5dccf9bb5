//! What all commands print, and how they end.

use std::{
    fmt::Display,
    io::{self, Write},
    process::ExitCode,
};

pub const HELP: &str = include_str!("help.txt");
pub const VERSION: &str = concat!("quoin ", env!("CARGO_PKG_VERSION"), "\n");

/// The exit status when a command could not run.
pub const COULD_NOT_RUN: u8 = 2;

/// Unlike `print!`, this does not panic when the reader has gone, as `head` does.
pub fn print_text(text: &str) -> ExitCode {
    _ = io::stdout().write_all(text.as_bytes());
    ExitCode::SUCCESS
}

/// Writes a line to standard error.
pub fn complain(line: impl Display) {
    _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}
