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
mod memory;
mod places;
mod position;
mod request;
mod server;
mod standing;
mod uri;

use std::{
    io::{self, StdinLock},
    ops::ControlFlow,
};

use client::{Client, MessageLevel};
use crossbeam_channel::Sender;
use lsp_server::Message;
pub use server::Options;
use server::SharedServer;

use crate::editor_link::ToWindow;

/// A server that has not yet read anything.
pub struct LanguageServer {
    client: Client,
    server: SharedServer,
}

impl LanguageServer {
    /// `window` is told where the user is at work, if there is to be one.
    pub fn new(options: Options, window: Option<Sender<ToWindow>>) -> LanguageServer {
        let client: Client = Client::new(io::stdout());
        LanguageServer { server: SharedServer::start(client.clone(), options, window), client }
    }

    /// For the window to call.
    #[cfg(feature = "window")]
    pub fn editor(&self) -> std::sync::Arc<dyn crate::editor_link::LinkedEditor> {
        std::sync::Arc::new(self.server.clone())
    }

    /// Shows the user a warning in the editor.
    #[cfg_attr(not(feature = "window"), allow(dead_code))]
    pub fn warn(&self, text: &str) {
        self.client.show(MessageLevel::Warning, text);
    }

    /// Serves the editor until it says `exit` or closes the input. Returns the exit status that the protocol asks for.
    pub fn serve(&self) -> u8 {
        let mut input: StdinLock = io::stdin().lock();
        while let Some(read) = framing::read_message(&mut input) {
            match read.map(|message: Message| self.server.handle(message)) {
                Ok(ControlFlow::Break(())) => break,
                Ok(ControlFlow::Continue(())) => {}
                Err(fault) => self.client.reject(fault),
            }
        }
        u8::from(!self.server.end())
    }
}
