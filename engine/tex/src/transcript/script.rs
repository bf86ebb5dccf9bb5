//! The log as a list of steps, before its lines are broken.
//!
//! Where a line of the log breaks depends on all that came before it, and box warnings name source lines. A script has
//! neither in it, so the script of a page stays true when the pages before it change.

use quoin_boxes::Span;
use quoin_persist::Persist;

use crate::language::Encoding;

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(super) enum LogStep {
    /// So many bytes of the text.
    Put(u32),
    Uncounted(u32),
    EndLine,
    StartLine,
    MakeRoom(u32),
    Terminal(bool),
    Log(bool),
    Encoding(Encoding),
    Number(OpenNumber),
}

/// A number that a script leaves open.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub enum OpenNumber {
    /// That of the source line that starts here.
    Line(Span),
    /// The size of the DVI file.
    DviBytes,
}

/// What one stretch of running has printed.
#[derive(Clone, Debug, Default, PartialEq, Persist)]
pub struct LogScript {
    pub(super) steps: Vec<LogStep>,
    pub(super) text: Vec<u8>,
}

impl LogScript {
    /// A step is a piece of text, a line break or a switch of channel.
    pub fn step_count(&self) -> usize {
        self.steps.len()
    }

    /// In bytes of memory.
    pub fn size(&self) -> usize {
        size_of_val(&self.steps[..]) + self.text.len()
    }

    /// Adds what was printed next.
    pub fn append(&mut self, mut more: LogScript) {
        self.steps.append(&mut more.steps);
        self.text.append(&mut more.text);
    }
}
