//! What printing borrows, and where its text goes.

use crate::host::{Host, Output, Verdict};
use crate::job::Job;
use crate::language::{Int, SourceLine};
use crate::state::Environment;
use crate::transcript::Transcript;

/// What it takes to print. It cannot change the document's state, and has no sight of the input or the lists.
pub(crate) struct Printer<'a> {
    pub(crate) env: &'a Environment,
    pub(crate) job: &'a mut Job,
    pub(crate) host: &'a mut dyn Host,
}

/// For a [`Printer`], and for each type that can lend one.
pub(crate) trait Print: Sized {
    fn printer(&mut self) -> Printer<'_>;

    /// Hands what has been printed to the host.
    fn flush(&mut self) {
        let Printer { job, host, .. } = self.printer();
        if let (Some(script), Some(journal)) = (job.out.take_script(), host.journal()) {
            return journal.record(script);
        }
        job.out.drain(|is_log, bytes| if is_log { host.write(Output::Log, bytes) } else { host.write_terminal(bytes) });
    }

    fn log_only<T>(&mut self, print: impl FnOnce(&mut Self) -> T) -> T {
        let shown: bool = self.printer().job.out.set_terminal(false);
        let result: T = print(self);
        self.printer().job.out.set_terminal(shown);
        result
    }

    /// Prints tracing output, which the terminal only gets under `\tracingonline`, and ends its line.
    fn trace<T>(&mut self, blank_line_after: bool, print: impl FnOnce(&mut Self) -> T) -> T {
        let shown: bool = self.printer().begin_trace();
        let result: T = print(self);
        self.printer().end_trace(blank_line_after, shown);
        result
    }

    /// The number that a line has now. A journal is told that the run depends on it.
    fn line_number(&mut self, line: SourceLine) -> i32 {
        line.start.file().and_then(|_| self.printer().host.journal()?.line_number(line.start)).unwrap_or(line.number)
    }

    /// The worst that has happened in the whole run.
    fn verdict(&mut self) -> Verdict {
        let Printer { job, host, .. } = self.printer();
        job.verdict.max(host.journal().map_or(Verdict::Spotless, |journal| journal.verdict()))
    }
}

impl Print for Printer<'_> {
    #[inline]
    fn printer(&mut self) -> Printer<'_> {
        Printer { env: self.env, job: self.job, host: self.host }
    }
}

impl Printer<'_> {
    /// Says whether the terminal was on.
    fn begin_trace(&mut self) -> bool {
        let out: &mut Transcript = &mut self.job.out;
        let hide: bool = self.env.int(Int::TracingOnline) <= 0 && out.has_log() && out.has_terminal();
        if hide {
            self.job.verdict = self.job.verdict.max(Verdict::Warnings);
        }
        out.set_terminal(out.has_terminal() && !hide)
    }

    fn end_trace(&mut self, blank_line_after: bool, shown: bool) {
        self.job.out.start_line();
        if blank_line_after {
            self.job.out.end_line();
        }
        self.job.out.set_terminal(shown);
    }
}
