//! Ends a run that has outgrown TeX, or that would go on for ever, which TeX leaves to its user.

use quoin_boxes::{FileId, stack};

use super::scanner::Scanner;
use crate::flow::{Flow, Stop};
use crate::host::Excess;
use crate::input::{Input, Reader};
use crate::inquiry::Probe;
use crate::job::{EarlierState, IdleWork};
use crate::state::Environment;
use crate::tokenize::{Raise, Tokenize};

/// TeX Live's limit on expansions within expansions.
const MAX_DEPTH: u32 = 10_000;

/// Up to this depth, the stack that a thread is given is enough. Real documents stay below it.
const SHALLOW_DEPTH: u32 = 32;

/// Without a new line from a file or a new page.
pub(super) const MAX_IDLE_STEPS: u64 = 400_000_000;

/// The polls between two looks for a state that has been seen before. It takes longer than any walk over one box, during
/// which the state stands still although the run does not.
const POLLS_PER_LOOK: u32 = 2 * IdleWork::MOST_POLLS_WITH_PAUSES;

const PROBED_STEPS_PER_POLL: u32 = 2048;

/// A look lasts this long, since polls fall at different places in a loop.
const LOOK_POLLS: u32 = 1 << 10;
const LOOP_HELP: &str = "A macro probably calls itself without end, or a loop's test never fails.";

impl Scanner<'_> {
    /// Counts a step of something that might never end.
    #[inline]
    pub(crate) fn tick(&mut self) -> Flow {
        self.spend(0)
    }

    /// Counts work that is worth many steps, so that the host is asked, and limits are checked, as often as ever.
    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Flow {
        self.job.work.count(steps + 1);
        if self.job.work.is_poll_due() { self.poll() } else { Ok(()) }
    }

    /// Runs something that may come to call itself.
    #[inline(always)]
    pub(super) fn nested<T>(&mut self, run: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        self.job.work.depth += 1;
        let result: Flow<T> = if self.job.work.depth > SHALLOW_DEPTH { self.deeply_nested(run) } else { run(self) };
        self.job.work.depth -= 1;
        result
    }

    #[cold]
    #[inline(never)]
    fn deeply_nested<T>(&mut self, run: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        if self.job.work.depth > MAX_DEPTH {
            return self.overflow("expansion depth", MAX_DEPTH as usize);
        }
        stack::with_room(|| run(self))
    }

    /// Hands over what has been printed, asks the host whether to go on, and checks every limit.
    #[cold]
    pub(crate) fn poll(&mut self) -> Flow {
        match self.job.probe() {
            Some(probe) => self.step_with(&probe),
            None => self.check_limits(),
        }
    }

    /// Under a probe a poll is due at every step, and only a few of those are made.
    fn step_with(&mut self, probe: &Probe) -> Flow {
        let is_open = |file: FileId| self.input.readers().iter().filter_map(Reader::lines).any(|it| it.id == file);
        let steps: u32 = probe.step(self.input.reading(self.env), is_open, self.env);
        if probe.arrival().is_some() {
            return Err(Stop);
        }
        if steps.is_multiple_of(PROBED_STEPS_PER_POLL) {
            self.check_limits()?;
        }
        self.job.work.make_poll_due();
        Ok(())
    }

    fn check_limits(&mut self) -> Flow {
        let steps: u32 = std::mem::take(&mut self.job.work.steps);
        self.job.work.polls = self.job.work.polls.saturating_add(1);
        self.tokenizer().check_output()?;
        self.host.note_position(&|| self.input.open_files());
        self.check_sizes()?;
        self.check_progress(steps)?;
        self.check_allowance()
    }

    fn check_sizes(&mut self) -> Flow {
        if self.env.saved_count() > Environment::MAX_SAVED {
            return self.overflow("save size", Environment::MAX_SAVED);
        }
        if self.env.names.is_full() {
            return self.overflow("number of strings", self.env.names.count());
        }
        if self.lists.current.len().max(self.input.conditions.len()).max(self.lists.page_length()) > Input::MAX_TOKENS {
            return self.overflow("main memory size", Input::MAX_TOKENS);
        }
        self.check_input_size()
    }

    fn check_progress(&mut self, steps: u32) -> Flow {
        let idle: &mut IdleWork = &mut self.job.work.idle;
        (idle.steps, idle.polls) = (idle.steps + u64::from(steps), idle.polls + 1);
        let (looks, phase): (u32, u32) = (idle.polls / POLLS_PER_LOOK, idle.polls % POLLS_PER_LOOK);
        if idle.steps > MAX_IDLE_STEPS {
            return self.exceed_idle_steps(LOOP_HELP);
        }
        if looks >= 1 && phase == LOOK_POLLS {
            self.job.work.idle.earlier = Some(Box::new(self.present_state()));
        } else if looks >= 2 && phase < LOOK_POLLS && self.is_as_earlier() {
            return self.tokenizer().succumb_with("Endless loop: TeX keeps coming back to the same state", LOOP_HELP);
        }
        self.schedule_counting_look();
        Ok(())
    }

    pub(super) fn exceed_idle_steps(&mut self, help: &'static str) -> Flow {
        self.exceed(Excess::new("steps without a new line or page", MAX_IDLE_STEPS, help))
    }

    pub(super) fn present_state(&self) -> EarlierState {
        let (input, env): (Input, Environment) = (self.input.clone(), self.env.clone());
        EarlierState { input, env, lists: self.lists.clone(), streams: self.job.streams.clone() }
    }

    fn is_as_earlier(&self) -> bool {
        self.job.work.idle.earlier.as_deref().is_some_and(|EarlierState { input, env, lists, streams }| {
            (input, env, lists, streams) == (self.input, self.env, self.lists, &self.job.streams)
        })
    }
}
