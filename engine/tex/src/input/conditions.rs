//! The conditionals that are open.

use quoin_persist::Persist;

use crate::language::{Branch, Command, SourceLine, Test};
use crate::show::{Esc, Show};
use crate::state::Environment;

/// A conditional whose `\fi` has not come yet.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) struct Condition {
    pub(crate) test: Test,
    pub(crate) is_negated: bool,
    /// The most that may end the present branch, or `None` while the test is being scanned.
    pub(crate) allows: Option<Branch>,
    pub(crate) line: SourceLine,
}

/// Only the name of its test.
impl Show for Condition {
    fn show(&self, env: &Environment, out: &mut Vec<u8>) {
        if self.is_negated {
            Esc("unless").show(env, out);
        }
        Command::If(self.test).show(env, out);
    }
}
