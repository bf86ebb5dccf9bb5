//! The whole of a running engine.

use quoin_boxes::Span;

use crate::flow::Flow;
use crate::host::Host;
use crate::input::Input;
use crate::inquiry::Observer;
use crate::job::Job;
use crate::lists::{List, Lists, Mode};
use crate::print::{Print, Printer};
use crate::scan::Scanner;
use crate::state::Environment;
use crate::tokenize::{Raise, Tokenize, Tokenizer};

/// An engine while it runs. Only what builds lists takes the whole of it; the rest is lent a [`Scanner`] or less.
pub(crate) struct Machine<'host> {
    pub(crate) input: Input,
    pub(crate) env: Environment,
    pub(crate) lists: Lists,
    pub(crate) job: Job,
    pub(crate) host: &'host mut dyn Host,
}

impl Print for Machine<'_> {
    #[inline]
    fn printer(&mut self) -> Printer<'_> {
        Printer { env: &self.env, job: &mut self.job, host: self.host }
    }
}

impl Tokenize for Machine<'_> {
    #[inline]
    fn tokenizer(&mut self) -> Tokenizer<'_> {
        Tokenizer { input: &mut self.input, env: &self.env, job: &mut self.job, host: self.host }
    }
}

impl Machine<'_> {
    #[inline]
    pub(crate) fn scanner(&mut self) -> Scanner<'_> {
        Scanner { input: &mut self.input, env: &mut self.env, lists: &self.lists, job: &mut self.job, host: self.host }
    }

    /// The place in the source that a node made now is owed to.
    #[inline]
    pub(crate) fn here(&self) -> Span {
        self.job.observer.as_ref().map_or(self.input.origin, Observer::span)
    }

    /// As [`Scanner::tick`].
    #[inline]
    pub(super) fn tick(&mut self) -> Flow {
        self.spend(0)
    }

    /// As [`Scanner::spend`], which is only lent a scanner if a poll is due.
    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> Flow {
        self.job.work.count(steps + 1);
        if self.job.work.is_poll_due() { self.scanner().poll() } else { Ok(()) }
    }

    /// Begins a new list inside the current one.
    pub(super) fn push_list(&mut self, mode: Mode) -> Flow {
        if self.lists.enclosing.len() >= Lists::MAX_DEPTH {
            return self.overflow("semantic nest size", Lists::MAX_DEPTH);
        }
        let list: List =
            List { prev_depth: self.env.ignored_depth(), ..List::new(mode, self.input.line(), self.here()) };
        self.lists.enclosing.push(std::mem::replace(&mut self.lists.current, list));
        Ok(())
    }
}
