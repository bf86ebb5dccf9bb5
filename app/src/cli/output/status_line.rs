//! A line on the terminal that is written over, and wiped before anything else is printed.

use std::io::{self, IsTerminal, Write};

use quoin_live::RunPosition;

/// Of a file's name and line. A line that wraps could not be written over.
const LONGEST_POSITION: usize = 56;

#[derive(Default)]
pub struct StatusLine {
    /// How many characters are on the terminal.
    shown: usize,
}

impl StatusLine {
    /// Says where a long run is. Only a terminal is told.
    pub fn show_position(&mut self, position: &RunPosition) {
        if io::stderr().is_terminal() {
            self.show(&describe(&position.to_string()));
        }
    }

    pub(super) fn show(&mut self, line: &str) {
        _ = io::stderr().write_all(self.replace_with(line).as_bytes());
    }

    pub fn wipe(&mut self) {
        if self.shown > 0 {
            self.show("");
        }
    }

    /// What to print.
    fn replace_with(&mut self, line: &str) -> String {
        let before: usize = std::mem::replace(&mut self.shown, line.chars().count());
        format!("\r{line:before$}{}", if line.is_empty() { "\r" } else { "" })
    }
}

impl Drop for StatusLine {
    fn drop(&mut self) {
        self.wipe();
    }
}

fn describe(position: &str) -> String {
    let surplus: usize = position.chars().count().saturating_sub(LONGEST_POSITION);
    let end: String = position.chars().skip(surplus).filter(|it: &char| !it.is_control()).collect();
    format!("quoin: typesetting {}{end}", if surplus > 0 { "…" } else { "" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shorter_line_covers_a_longer_one_and_none_is_left() {
        let mut status = StatusLine::default();
        assert_eq!(["é:100", "b:7", ""].map(|line| status.replace_with(line)), ["\ré:100", "\rb:7  ", "\r   \r"]);
    }

    #[test]
    fn a_long_name_keeps_its_end_and_fits_a_terminal() {
        let line = describe(&format!("{}one.tex:12", "parts/".repeat(40)));
        assert!(line.ends_with("/one.tex:12") && line.chars().count() < 80, "{line}");
    }
}
