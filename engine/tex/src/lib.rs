//! The TeX language and typesetter, with no I/O of its own.
//!
//! An [`Engine`] reaches the outside only through a [`Host`]. Section numbers in comments are those of *TeX: The
//! Program*, and mark behaviour that has to match it.

mod advice;
mod arithmetic;
mod columns;
mod command;
mod control;
mod dialect;
mod dump;
mod engine;
mod errors;
mod expand;
mod host;
mod hyphenation;
mod input;
mod job;
mod limits;
mod linebreak;
mod lists;
mod machine;
mod math;
mod page;
mod pdftex;
mod primitives;
mod print;
mod resume;
mod scan;
mod start;
mod state;
mod token;

use quoin_boxes::pack;

pub use advice::Inquiry;
pub use dialect::Dialect;
pub use engine::{Engine, Progress, STACK_BYTES};
pub use host::{
    Excess, FileError, FileKind, Host, InputFile, Interaction, Options, Output, Spelled, Timestamp, Verdict,
};
pub use print::{Figure, Script, Typist};
pub use resume::{Journal, Numbering, Replacement};
