//! Random documents, which are compared with TeX Live. See `docs/architecture/random-tests.md`.
#![allow(clippy::unwrap_used)]

mod compare;
mod formulas;
mod grammar;
mod lines;
mod microtype;
mod pdf_mode;
mod programs;
mod random;
mod xetex;
