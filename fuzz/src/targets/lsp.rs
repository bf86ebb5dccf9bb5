//! What an editor sends: the framing of messages, URIs, and changes to a buffer.
//!
//! The `quoin` program has no library, so its files are compiled here.
#![allow(dead_code)]

#[path = "../../../app/src/lsp/balance.rs"]
mod balance;
#[path = "../../../app/src/lsp/buffer.rs"]
mod buffer;
#[path = "../../../app/src/lsp/framing.rs"]
mod framing;
#[path = "../../../app/src/lsp/position.rs"]
mod position;
#[path = "../../../app/src/lsp/uri.rs"]
mod uri;

use std::iter;

use self::{
    balance::Balance,
    buffer::OpenBuffer,
    position::{Encoding, Position, Range},
};
use crate::{
    Target,
    samples::{self, FORM_FEED},
    target::USUAL_STACK_BYTES,
};

/// An input is read as messages, as a URI, and as changes that form feeds divide. Each change starts with four bytes for
/// its range.
pub const LSP: Target = Target {
    name: "lsp",
    code: &["app/src/lsp/balance.rs", "app/src/lsp/buffer.rs", "app/src/lsp/framing.rs", "app/src/lsp/uri.rs"],
    seeds: || {
        let body: &str = r#"{"jsonrpc":"2.0","id":1,"method":"shutdown"}"#;
        let message: Vec<u8> = format!("Content-Length: {}\r\n\r\n{body}", body.len()).into();
        [vec![message], samples::strings_in(LSP.code)].concat()
    },
    read: |mut input: &[u8]| {
        uri::to_path(&String::from_utf8_lossy(input)).map(|path| uri::from_path(&path));
        edit(input);
        iter::from_fn(|| framing::read_message(&mut input)).flatten().count() > 0
    },
    stack_bytes: USUAL_STACK_BYTES,
};

/// A buffer that has been changed piece by piece must equal one that is opened with its text.
fn edit(changes: &[u8]) {
    let encoding: Encoding = [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32][changes.len() % 3];
    let open = |text: &str| OpenBuffer::new(String::new(), "/nowhere/main.tex".into(), 0, text, encoding);
    let mut buffer: OpenBuffer = open("");
    for (numbers, text) in changes.split(|&byte: &u8| byte == FORM_FEED).filter_map(<[u8]>::split_first_chunk::<4>) {
        let at =
            |first: usize| Position { line: (numbers[first] % 4).into(), character: (numbers[first + 1] % 16).into() };
        _ = buffer.change(Some(Range { start: at(0), end: at(2) }), &String::from_utf8_lossy(text));
    }
    let fresh: OpenBuffer = open(buffer.text());
    assert!(buffer.balance() == Balance::of(buffer.text()));
    assert!((0..=buffer.text().len()).take(200).all(|offset: usize| buffer.position(offset) == fresh.position(offset)));
    _ = (buffer.take_change(), buffer.saved_bytes(), buffer.as_latin1());
}
