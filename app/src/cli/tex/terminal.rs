//! Standard input and output, as TeX uses them.

use std::io::{self, BufRead, BufWriter, Stdout, Write};

use quoin_live::format::Observer;

use crate::cli::console::complain;

/// As in TeX, a failure to write to the terminal is no reason to give up the document.
pub struct Terminal(BufWriter<Stdout>);

impl Terminal {
    pub fn new() -> Terminal {
        Terminal(BufWriter::new(io::stdout()))
    }

    pub fn write(&mut self, bytes: &[u8]) {
        _ = self.0.write_all(bytes);
    }

    pub fn flush(&mut self) {
        _ = self.0.flush();
    }

    pub fn read_line(&mut self) -> Option<Vec<u8>> {
        self.flush();
        let mut line = Vec::new();
        io::stdin().lock().read_until(b'\n', &mut line).ok().filter(|&length| length > 0)?;
        line.pop_if(|byte| *byte == b'\n');
        line.pop_if(|byte| *byte == b'\r');
        Some(line)
    }

    /// Says more than TeX does, on standard error so that standard output stays TeX's.
    pub fn explain(&mut self, sentence: &str) {
        self.flush();
        complain(format_args!("\nquoin: {sentence}"));
    }
}

impl Observer for Terminal {
    fn making(&mut self, name: &str) {
        self.flush();
        complain(format_args!("quoin: making the {name} format, which is kept for later runs"));
    }

    fn not_cached(&mut self, reason: &str) {
        complain(format_args!("quoin: the format could not be kept: {reason}"));
    }
}
