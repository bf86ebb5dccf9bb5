//! How `quoin show` and `quoin FILE` reach the windows of the same user.
//!
//! Each window listens on a socket of its own, in a folder that only the user can enter. A connection carries one line
//! of JSON each way. Windows of different releases may run side by side, so a message may gain fields but not lose any.

mod client;
#[cfg(any(feature = "window", test))]
mod server;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;
#[cfg(test)]
mod tests;

use std::{
    ffi::OsString,
    io::{self, BufRead, BufReader, Read, Write},
};

pub use client::ask_all;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
#[cfg(any(feature = "window", test))]
pub use server::Server;
pub use system::folder;

const SOCKET_ENDING: &str = "sock";
const MAX_MESSAGE_BYTES: u64 = 1 << 16;

/// Asks a window to bring a place into view.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Request {
    /// An absolute path. Unlike a `PathBuf`, this can be sent even if it is not Unicode.
    pub file: OsString,
    pub line: usize,
    pub column: Option<usize>,
}

/// A window that does not know a kind of message gives no answer.
#[derive(Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Message {
    Show(Request),
    /// Asks the window that has this file open to come to the front. It answers [`Reply::Shown`].
    Raise {
        raise: OsString,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "reply", rename_all = "kebab-case")]
pub enum Reply {
    Shown,
    /// The document reads the file, but no page has anything from it.
    NotOnAPage,
    /// The window has no finished run to look in.
    NotReady,
    #[serde(other)]
    NotInDocument,
}

fn send(mut stream: impl Write, message: &impl Serialize) -> io::Result<()> {
    stream.write_all((serde_json::to_string(message)? + "\n").as_bytes())
}

fn receive<T: DeserializeOwned>(stream: impl Read) -> io::Result<T> {
    let mut line = String::new();
    BufReader::new(stream.take(MAX_MESSAGE_BYTES)).read_line(&mut line)?;
    Ok(serde_json::from_str(&line)?)
}
