//! The limits that can be checked with no sight of the lists. `scan/limits.rs` has the rest.

use super::{Raise, Tokenize, Tokenizer};
use crate::flow::Flow;
use crate::host::Excess;
use crate::print::Print;
use crate::transcript::Transcript;

impl Tokenizer<'_> {
    /// Counts work that may go on for long with no command between, as errors and the lines of a skipped text do.
    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> Flow {
        self.job.work.count(steps);
        if !self.job.work.take_overdue_poll() {
            return Ok(());
        }
        self.check_output()?;
        self.check_input_size()?;
        self.check_allowance()
    }

    /// Hands over what has been printed, and asks the host whether to go on.
    #[cold]
    pub(crate) fn check_output(&mut self) -> Flow {
        if self.job.out.is_overfull() {
            let help: &str = "A box that holds copies of copies is probably being shown in full.";
            return self.exceed(Excess::new("megabytes printed at once", Transcript::MAX_PENDING as u64 >> 20, help));
        }
        if self.job.out.has_much_pending() {
            self.flush();
        }
        self.job.work.check_cancelled(self.host)
    }
}
