//! `quoin lsp`, driven as an editor drives it.
#![cfg(unix)]
#![allow(clippy::unwrap_used)]

#[cfg(target_os = "linux")]
mod bad_day;
mod buffers;
mod clients;
#[cfg(all(feature = "window", target_os = "linux"))]
#[path = "../support/display.rs"]
mod display;
mod editor;
mod language;
mod latex;
mod problems;
mod protocol;
#[path = "../random/random.rs"]
mod random;
mod roots;
mod typing;
#[cfg(all(feature = "window", target_os = "linux"))]
mod window;
