//! Obeying commands.
//!
//! From bottom to top: `machine`; `reports` (errors and warnings about lists); `output` (pages and files); `build`
//! (boxes, paragraphs and the page); `words`, `formula` and `align`; `show`; and the `main_loop`, which knows them all.

mod align;
mod build;
mod formula;
mod machine;
pub(crate) mod main_loop;
mod messages;
mod modeless;
pub(crate) mod output;
mod pdf;
mod reports;
pub(crate) mod show;
mod words;
mod xetex;

pub(crate) use self::machine::Machine;
pub(crate) use self::main_loop::Halt;
