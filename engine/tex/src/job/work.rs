//! Counting work, so that the host is asked often enough whether to go on.
//!
//! Work is counted in steps, not seconds, so that a document meets a limit on every machine or on none. A step is a
//! macro call or a command, and one that moves a long list counts as many.

use quoin_persist::Persist;

use super::counting::CountingLook;
use super::streams::Streams;
use crate::flow::{Flow, Stop};
use crate::host::Host;
use crate::input::Input;
use crate::lists::Lists;
use crate::state::Environment;

/// The work done since the engine last paused.
#[derive(Clone, Debug, Default, Persist)]
pub(crate) struct WorkCount {
    /// Steps since the last poll.
    pub(crate) steps: u32,
    pub(crate) polls: u32,
    /// What `polls` came to before that pause.
    pub(crate) polls_before_pause: u32,
    /// A host copies the state at each pause. Without longer gaps, a list that keeps growing would take quadratic time.
    polls_for_copying: u32,
    pub(crate) idle: IdleWork,
    #[persist(skip)]
    pub(crate) counting: Option<Box<CountingLook>>,
    /// How deeply expansion and scanning are nested on the Rust stack.
    pub(crate) depth: u32,
    pub(crate) is_cancelled: bool,
    /// The main loop is to pause once no output routine is active.
    pub(crate) wants_pause: bool,
}

/// It never keeps two states apart.
impl PartialEq for WorkCount {
    fn eq(&self, _: &WorkCount) -> bool {
        true
    }
}

impl WorkCount {
    const STEPS_PER_POLL: u32 = 4096;
    /// Between pauses that follow no page. That is a millisecond or two.
    const POLLS_PER_PAUSE: u32 = 4;

    /// For work that is known to come to an end.
    #[inline]
    pub(crate) fn count(&mut self, steps: usize) {
        self.steps += steps as u32;
    }

    #[inline]
    pub(crate) fn is_poll_due(&self) -> bool {
        self.steps >= Self::STEPS_PER_POLL
    }

    pub(crate) fn make_poll_due(&mut self) {
        self.steps = Self::STEPS_PER_POLL;
    }

    /// Says whether a whole further poll's work has been done since one fell due. That one then stays due, since only a
    /// scanner can make the whole of it.
    #[inline]
    pub(crate) fn take_overdue_poll(&mut self) -> bool {
        let is_overdue: bool = self.steps >= 2 * Self::STEPS_PER_POLL;
        if is_overdue {
            self.steps = Self::STEPS_PER_POLL;
        }
        is_overdue
    }

    /// A slow page, or a preamble, can be taken up again at any line that follows enough work.
    #[inline]
    pub(crate) fn consider_pause_at_line(&mut self) {
        self.wants_pause |= self.polls >= self.polls_per_pause() && self.idle.polls < IdleWork::MOST_POLLS_WITH_PAUSES;
    }

    /// So can a slow line. Only the work since the line began counts, so that two runs pause at
    /// the same places in a picture whatever came before it.
    #[inline]
    pub(crate) fn consider_pause_in_line(&mut self) {
        let steps: u64 = self.idle_steps();
        if steps >= self.idle.last_pause + u64::from(self.polls_per_pause()) * u64::from(Self::STEPS_PER_POLL) {
            // A pause would end the look.
            self.wants_pause |= self.idle.polls < IdleWork::MOST_POLLS_WITH_PAUSES && self.counting.is_none();
            self.idle.last_pause = steps;
        }
    }

    #[inline]
    fn polls_per_pause(&self) -> u32 {
        Self::POLLS_PER_PAUSE + self.polls_for_copying
    }

    /// A line of a file has been read, or a page shipped.
    #[inline]
    pub(crate) fn note_progress(&mut self) {
        (self.idle.steps, self.idle.polls, self.idle.last_pause) = (0, 0, self.steps.into());
        self.note_outside_contact();
    }

    /// The host is told something, or asked what it may answer differently next time, so a loop may end whatever its state.
    #[inline]
    pub(crate) fn note_outside_contact(&mut self) {
        self.counting = None;
    }

    #[inline]
    pub(crate) fn idle_steps(&self) -> u64 {
        self.idle.steps + u64::from(self.steps)
    }

    /// Only what is counted since the last line goes on across a pause. `size` counts the state's nodes and tokens.
    pub(crate) fn pause(&mut self, size: usize) {
        // No ordinary state is so large, so the pauses in a picture do not depend on the page above it.
        let polls_for_copying: u32 = (size >> 14).min(1 << 20) as u32 * 4 * Self::POLLS_PER_PAUSE;
        let idle: IdleWork = IdleWork { steps: self.idle_steps(), earlier: None, ..self.idle };
        *self = WorkCount { polls_before_pause: self.polls, polls_for_copying, idle, ..WorkCount::default() };
    }

    /// Stops the run if the host has cancelled it.
    pub(crate) fn check_cancelled(&mut self, host: &mut dyn Host) -> Flow {
        self.is_cancelled = host.is_cancelled();
        if self.is_cancelled { Err(Stop) } else { Ok(()) }
    }
}

/// What things cost, in steps.
pub(crate) const TOKENS_PER_STEP: usize = 32;
pub(crate) const NODES_PER_STEP: usize = 2;
pub(crate) const LINE_STEPS: usize = 16;
pub(crate) const MESSAGE_STEPS: usize = 64;
pub(crate) const FILE_STEPS: usize = 128;

/// The work done since the run last read a line of a file or shipped a page.
#[derive(Clone, Debug, Default, PartialEq, Persist)]
pub(crate) struct IdleWork {
    pub(crate) steps: u64,
    pub(crate) polls: u32,
    /// The steps after which a pause was last due, or else those that count for the line before.
    last_pause: u64,
    /// A state that the run will come back to if it is in an endless loop.
    #[persist(skip)]
    pub(crate) earlier: Option<Box<EarlierState>>,
}

impl IdleWork {
    /// After this many, what runs is more likely an endless loop than a picture.
    pub(crate) const MOST_POLLS_WITH_PAUSES: u32 = 1 << 13;
}

/// What decides how a run goes on, for as long as it reads no line.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct EarlierState {
    pub(crate) input: Input,
    pub(crate) env: Environment,
    pub(crate) lists: Lists,
    pub(crate) streams: Streams,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_state_pauses_more_seldom() {
        let polls_until_pause = |size| {
            let mut work = WorkCount::default();
            work.pause(size);
            (0..).find(|&polls| {
                work.polls = polls;
                work.consider_pause_at_line();
                work.wants_pause
            })
        };
        assert_eq!([0, 16_000, 1 << 20].map(polls_until_pause), [Some(4), Some(4), Some(1028)]);
    }

    #[test]
    fn a_slow_line_does_not_pause_during_a_look_for_a_counting_loop() {
        let look = CountingLook { last_poll: 9, tries_left: 9, start: None, tests: Vec::new() };
        let pauses = [None, Some(Box::new(look))].map(|counting| {
            let mut work = WorkCount { counting, steps: 100_000, ..WorkCount::default() };
            work.consider_pause_in_line();
            work.wants_pause
        });
        assert_eq!(pauses, [true, false]);
    }
}
