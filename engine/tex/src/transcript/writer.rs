//! Breaking the lines of a log that was kept as scripts.

use super::channels::Transcript;
use super::script::{LogScript, LogStep, OpenNumber};
use crate::options::Options;

/// Makes the log from a run's scripts.
pub struct LogWriter(Transcript);

impl LogWriter {
    /// Lines are broken at the width that the options give.
    pub fn new(options: &Options) -> Self {
        Self(Transcript::new(options.max_print_line, false))
    }

    /// Returns the length that the log had before each step, and after the last.
    pub fn follow(&mut self, script: &LogScript, mut number: impl FnMut(OpenNumber) -> usize) -> Vec<usize> {
        let (out, mut text) = (&mut self.0, &script.text[..]);
        let mut take = |length: u32| text.split_off(..length as usize).unwrap_or_default();
        let mut positions = Vec::with_capacity(script.steps.len() + 1);
        positions.push(out.log_position());
        for &step in &script.steps {
            match step {
                LogStep::Put(length) => out.put(take(length)),
                LogStep::Uncounted(length) => out.print_uncounted(take(length)),
                LogStep::EndLine => out.end_line(),
                LogStep::StartLine => out.start_line(),
                LogStep::MakeRoom(length) => out.make_room(length as usize),
                LogStep::Terminal(is_on) => _ = out.set_terminal(is_on),
                LogStep::Log(is_on) => out.set_log(is_on),
                LogStep::Encoding(encoding) => out.set_encoding(encoding),
                LogStep::Number(open) => out.put(itoa::Buffer::new().format(number(open)).as_bytes()),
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
