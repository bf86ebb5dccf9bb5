//! The names under which types were first released.

pub use crate::transcript::{LogScript as Script, LogWriter as Typist, OpenNumber as Figure};
