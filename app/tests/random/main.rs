//! Tests with random input: documents that are compared with TeX Live, and fuzzing.
//! See `docs/architecture/fuzzing.md`.
#![allow(clippy::unwrap_used)]

mod compare;
mod drawing;
mod engine;
mod fonts;
mod fuzz;
mod grammar;
mod lines;
mod microtype;
mod mutate;
mod pdf_mode;
mod programs;
mod random;
