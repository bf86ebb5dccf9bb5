//! The language that Knuth's memo of July 1977 describes, with no I/O of its own.
//!
//! It yields the same kinds of pages and diagnostics as Quoin's TeX82, and shares with it only what `quoin_boxes`
//! holds. `docs/tex77.md` is its manual, and `docs/architecture/tex77.md` describes its modules.

mod characters;
mod control;
mod expand;
mod fonts;
mod host;
mod input;
mod interpreter;
mod layout;
mod limits;
mod log;
mod state;
#[cfg(test)]
mod tests;
mod tokens;
mod units;

use quoin_boxes::DateTime;

pub use self::host::{File, Host, Outcome};
use self::interpreter::Interpreter;

/// Typesets a document. It may be called on a thread with a stack of any size.
pub fn typeset(root: &File, now: DateTime, host: &mut dyn Host) -> Outcome {
    limits::with_enough_stack(|| {
        let mut tex: Interpreter = Interpreter::new(root, now, host);
        let is_complete: bool = control::document(&mut tex).is_ok();
        Outcome { log: tex.log.finish(), is_complete }
    })
}
