//! Tells of a long export on standard error. A short one says nothing.

use std::{
    io::{self, IsTerminal},
    time::{Duration, Instant},
};

use super::StatusLine;
use crate::cli::console::complain;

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
    status: StatusLine,
}

impl ExportProgress {
    pub fn new(total: usize) -> ExportProgress {
        ExportProgress {
            total,
            is_terminal: io::stderr().is_terminal(),
            started: Instant::now(),
            due: PATIENCE,
            status: StatusLine::default(),
        }
    }

    pub fn advance(&mut self, done: usize) {
        match self.message(done, self.started.elapsed()) {
            Some(message) if self.is_terminal => self.status.show(&message),
            Some(message) => complain(message),
            None => {}
        }
    }

    fn message(&mut self, done: usize, elapsed: Duration) -> Option<String> {
        if elapsed < self.due || done == self.total {
            return None;
        }
        self.due = elapsed + if self.is_terminal { TERMINAL_INTERVAL } else { LOG_INTERVAL };
        Some(format!("quoin: {done} of {} pages exported", self.total))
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
        let said: Vec<String> = said.into_iter().flatten().collect();
        assert_eq!(said, ["quoin: 9 of 50 pages exported", "quoin: 40 of 50 pages exported"]);
    }
}
