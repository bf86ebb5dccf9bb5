//! Reading tokens, and raising errors.
//!
//! The two are one folder because each needs the other: the end of a file can be an error, and an error shows the
//! input and lets the user change it.

mod context;
mod diagnostics;
mod dialog;
mod errors;
mod files;
mod limits;
mod log;
mod nesting;
mod runaway;
pub(crate) mod spelling;
mod terminal;
mod tokenizer;
mod unfinished;

pub(crate) use self::errors::{Help, Raise};
pub(crate) use self::spelling::tokens;
pub(crate) use self::tokenizer::{Tokenize, Tokenizer};
