//! `quoin lsp`, a language server on standard input and output. `docs/architecture/lsp.md` is the guide.
//!
//! One thread reads the editor's messages and handles each at once, so a key reaches the typesetter with no queue
//! between. Each document has a [`follower`] thread for its events, and a [`finisher`] thread for the slow end of a
//! run. The [`server`]'s state is behind one lock, which nobody holds while drawing, exporting or waiting.

mod balance;
mod buffer;
mod client;
mod cures;
mod diagnostics;
mod document;
mod finisher;
mod follower;
mod framing;
mod language;
mod places;
mod position;
mod request;
mod roots;
mod server;
mod uri;

use std::{
    io::{self, StdinLock},
    path::{Path, PathBuf},
    process::ExitCode,
};

use client::Client;
use quoin_live::Settings;
use server::SharedServer;

/// What the command line has said.
pub struct Options {
    /// Is kept up to date with the first document that is opened.
    pub output: Option<PathBuf>,
    /// The settings for the document that has this root file.
    pub settings_for: Box<dyn Fn(&Path) -> Settings + Send>,
}

/// Serves the editor until it says `exit`, or closes the input.
pub fn serve(options: Options) -> ExitCode {
    let client: Client = Client::new(io::stdout());
    let server: SharedServer = SharedServer::start(client.clone(), options);
    let mut input: StdinLock = io::stdin().lock();
    while let Some(read) = framing::read_message(&mut input) {
        match read.map(|message| server.handle(message)) {
            Ok(flow) if flow.is_break() => break,
            Ok(_) => {}
            Err(fault) => client.reject(fault),
        }
    }
    if server.end() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
