//! What expansion, scanning and assignments borrow.

use crate::host::Host;
use crate::input::Input;
use crate::job::Job;
use crate::language::Command;
use crate::lists::{Lists, Mode};
use crate::print::{Print, Printer};
use crate::state::Environment;
use crate::tokenize::{Tokenize, Tokenizer};

/// What it takes to expand, scan and assign. It can read the lists, for `\lastskip` and `\ifvmode`, but not change
/// them.
pub(crate) struct Scanner<'a> {
    pub(crate) input: &'a mut Input,
    pub(crate) env: &'a mut Environment,
    pub(crate) lists: &'a Lists,
    pub(crate) job: &'a mut Job,
    pub(crate) host: &'a mut dyn Host,
}

impl Print for Scanner<'_> {
    #[inline]
    fn printer(&mut self) -> Printer<'_> {
        Printer { env: self.env, job: self.job, host: self.host }
    }
}

impl Tokenize for Scanner<'_> {
    #[inline]
    fn tokenizer(&mut self) -> Tokenizer<'_> {
        Tokenizer { input: self.input, env: self.env, job: self.job, host: self.host }
    }
}

impl Scanner<'_> {
    /// Under `\tracingcommands`, shows a command about to be obeyed.
    #[cold]
    pub(crate) fn trace_command(&mut self, command: Command) {
        let mode: Mode = self.lists.mode();
        self.printer().trace_command(mode, command);
    }
}
