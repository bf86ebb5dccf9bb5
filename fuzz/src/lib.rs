//! Fuzz targets for Quoin's parsers. See `docs/fuzzing.md`.
//!
//! A target is a plain function of bytes, so that `cargo test` can replay its inputs with no fuzzer installed.
#![allow(clippy::unwrap_used)]

/// What the files of the `quoin` program that are compiled here need of the rest.
#[allow(dead_code)]
#[path = "../../app/src/cli"]
mod cli {
    pub mod console;
}
pub mod entry;
#[path = "../../app/tests/random/grammar.rs"]
mod grammar;
mod mutate;
#[allow(dead_code)]
#[path = "../../app/tests/random/random.rs"]
mod random;
mod samples;
mod target;
pub mod targets;
#[cfg(test)]
mod tests;

pub use target::Target;
