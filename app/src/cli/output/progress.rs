//! Tells of a long export on standard error. A short one says nothing.

use std::{
    io::{self, IsTerminal, Write},
    time::{Duration, Instant},
};

const PATIENCE: Duration = Duration::from_secs(1);
/// On a terminal one line is rewritten. A log gets a new line each time, so it gets fewer.
const TERMINAL_INTERVAL: Duration = Duration::from_millis(100);
const LOG_INTERVAL: Duration = Duration::from_secs(5);

pub struct ExportProgress {
    total: usize,
    is_terminal: bool,
    started: Instant,
    /// How long after the start the next message is due.
    due: Duration,
    /// The length of the line that is on the terminal.
    shown: usize,
}

impl ExportProgress {
    pub fn new(total: usize) -> ExportProgress {
        ExportProgress {
            total,
            is_terminal: io::stderr().is_terminal(),
            started: Instant::now(),
            due: PATIENCE,
            shown: 0,
        }
    }

    pub fn advance(&mut self, done: usize) {
        if let Some(message) = self.message(done, self.started.elapsed()) {
            _ = io::stderr().write_all(message.as_bytes());
        }
    }

    fn message(&mut self, done: usize, elapsed: Duration) -> Option<String> {
        if elapsed < self.due || done == self.total {
            return None;
        }
        let line = format!("quoin: {done} of {} pages exported", self.total);
        self.due = elapsed + if self.is_terminal { TERMINAL_INTERVAL } else { LOG_INTERVAL };
        self.shown = if self.is_terminal { line.len() } else { 0 };
        Some(if self.is_terminal { format!("\r{line}") } else { line + "\n" })
    }
}

impl Drop for ExportProgress {
    fn drop(&mut self) {
        if self.shown > 0 {
            _ = write!(io::stderr(), "\r{:1$}\r", "", self.shown);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_log_hears_of_a_long_job_now_and_then() {
        let mut progress = ExportProgress::new(50);
        progress.is_terminal = false;
        let steps = [(1, 0.5), (9, 1.0), (20, 3.0), (40, 6.5), (50, 20.0)];
        let said = steps.map(|(done, seconds)| progress.message(done, Duration::from_secs_f64(seconds)));
        let said: String = said.into_iter().flatten().collect();
        assert_eq!(said, "quoin: 9 of 50 pages exported\nquoin: 40 of 50 pages exported\n");
    }
}
