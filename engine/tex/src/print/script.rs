//! The log as a list of steps, before its lines are broken.
//!
//! Where a line of the log breaks depends on all that came before it, and box warnings name source lines. A script has
//! neither in it, so the script of a page stays true when the pages before it change.

use quoin_boxes::Span;

use super::Transcript;
use crate::host::Options;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    /// So many bytes of the text.
    Put(u32),
    Uncounted(u32),
    EndLine,
    StartLine,
    MakeRoom(u32),
    Terminal(bool),
    Log(bool),
    Figure(Figure),
}

/// A number that a script leaves open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Figure {
    /// That of the source line that starts here.
    Line(Span),
    /// The size of the DVI file.
    DviBytes,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Script {
    pub(super) steps: Vec<Step>,
    pub(super) text: Vec<u8>,
}

impl Script {
    pub fn step_count(&self) -> usize {
        self.steps.len()
    }

    /// In bytes of memory.
    pub fn size(&self) -> usize {
        size_of_val(&self.steps[..]) + self.text.len()
    }

    pub fn append(&mut self, mut more: Script) {
        self.steps.append(&mut more.steps);
        self.text.append(&mut more.text);
    }
}

/// Makes the log from a run's scripts.
pub struct Typist(Transcript);

impl Typist {
    pub fn new(options: &Options) -> Self {
        Self(Transcript::new(options.max_print_line, false))
    }

    /// Returns the length that the log had before each step, and after the last.
    pub fn follow(&mut self, script: &Script, mut figure: impl FnMut(Figure) -> usize) -> Vec<usize> {
        let (out, mut text) = (&mut self.0, &script.text[..]);
        let mut take = |length: u32| text.split_off(..length as usize).unwrap_or_default();
        let mut positions = Vec::with_capacity(script.steps.len() + 1);
        positions.push(out.log_position());
        for &step in &script.steps {
            match step {
                Step::Put(length) => out.put(take(length)),
                Step::Uncounted(length) => out.print_uncounted(take(length)),
                Step::EndLine => out.end_line(),
                Step::StartLine => out.start_line(),
                Step::MakeRoom(length) => out.make_room(length as usize),
                Step::Terminal(is_on) => _ = out.set_terminal(is_on),
                Step::Log(is_on) => out.set_log(is_on),
                Step::Figure(open) => out.put(itoa::Buffer::new().format(figure(open)).as_bytes()),
            }
            positions.push(out.log_position());
        }
        positions
    }

    /// The log, and what the terminal would have shown.
    pub fn finish(mut self) -> (Vec<u8>, Vec<u8>) {
        let (mut log, mut terminal) = (Vec::new(), Vec::new());
        self.0.drain(|is_log, bytes| if is_log { &mut log } else { &mut terminal }.extend_from_slice(bytes));
        (log, terminal)
    }
}
