//! The TeX language and typesetter, with no I/O of its own.
#![allow(dead_code)]

mod arithmetic;
mod hyphenation;
mod linebreak;
mod math;
mod pack;
mod state {
    pub(crate) mod fonts;
}
mod host;
pub use host::*;
