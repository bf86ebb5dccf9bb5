//! `quoin lsp`, driven as an editor drives it.
#![cfg(unix)]
#![allow(clippy::unwrap_used)]

mod buffers;
mod editor;
mod language;
mod problems;
mod protocol;
mod roots;
mod typing;
