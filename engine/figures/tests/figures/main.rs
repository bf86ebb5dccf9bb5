//! Figure files: what is found in them, what is refused, and what is written to a PDF file.

#![allow(clippy::unwrap_used)]

mod damage;
mod embedding;
mod facts;
mod samples;
mod xetex;
