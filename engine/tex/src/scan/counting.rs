//! Tells early that a loop which counts as it goes will meet the limit on steps.
//!
//! Such a loop never comes back to the same state, so comparing states does not find it. But take the run from one
//! `\advance` to a later one, a *round*, and suppose that it ends as it began, but for some counters. Suppose too that it
//! has done nothing with those but advance them, and compare them in `\ifnum`. Then the next round does just the same
//! and adds just as much, and so on until one of the comparisons comes out differently. When that is can be worked out.
//! If it is beyond the limit, the run is ended now as it would be then. So no document is refused that would have ended.
//!
//! Every use of a register is [marked](crate::state::Environment::is_used_lately) anyway, so the only cost outside a
//! look is one test in `\advance` and one in `\ifnum`. A look ends when the run learns anything from outside.
//! A loop that prints or writes is left to the limits on that, which it meets sooner.

use std::cmp::Ordering;

use super::limits::MAX_IDLE_STEPS;
use super::scanner::Scanner;
use super::{conditionals, numbers};
use crate::flow::Flow;
use crate::input::Read;
use crate::job::{CountingLook, EarlierState, Operand, RoundStart};
use crate::language::{Command, Kind, Slot, Test};
use crate::state::Counter;

/// A look begins after so many idle polls, which is some 4 million steps, and again whenever they have doubled.
const FIRST_POLL: u32 = 1 << 10;
const MOST_TESTS: usize = 1 << 16;
const HELP: &str = "A loop counts as it goes, and would not end within this limit.\n\
                    Its test probably looks at another counter, or the count runs the wrong way.";

impl Scanner<'_> {
    /// At a poll, begins or ends a look. Later ones last longer, and so find longer rounds.
    pub(super) fn schedule_counting_look(&mut self) {
        let polls: u32 = self.job.work.idle.polls;
        self.job.work.counting.take_if(|look| polls > look.last_poll);
        if polls >= FIRST_POLL && polls.is_power_of_two() && self.job.observer.is_none() {
            let (last_poll, tries_left): (u32, u32) = (polls + polls / 16, polls / 8);
            self.job.work.counting =
                Some(Box::new(CountingLook { last_poll, tries_left, start: None, tests: Vec::new() }));
        }
    }

    /// During a look, has `advance` add to a counter without that counting as a use.
    pub(crate) fn advance_counter(&mut self, counter: Counter, advance: impl FnOnce(&mut Self)) -> Flow {
        self.without_using(counter, advance);
        let Some(mut look) = self.job.work.counting.take() else { return Ok(()) };
        match &look.start {
            None => (look.start, look.tests) = (Some(self.begin_round(counter)), Vec::new()),
            Some(start) if start.counter != counter => {}
            Some(start) if self.repeats_beyond_limit(start, &look.tests) => {
                // The lists may be long, so they are compared only once in a look.
                return if start.state.lists == *self.lists { self.exceed_idle_steps(HELP) } else { Ok(()) };
            }
            Some(_) => look.tries_left -= 1,
        }
        self.job.work.counting = (look.tries_left > 0).then_some(look);
        Ok(())
    }

    /// `\ifnum` during a look.
    #[cold]
    pub(super) fn compare_counters(&mut self) -> Flow<bool> {
        let left: Operand = self.operand()?;
        let wanted: Ordering = conditionals::relation(self, Test::Int)?;
        let right: Operand = self.operand()?;
        if let Some(look) = self.job.work.counting.as_mut().filter(|_| left.counter.or(right.counter).is_some()) {
            look.tests.push([left, right]);
        }
        self.job.work.counting.take_if(|look| look.tests.len() > MOST_TESTS);
        Ok(left.value.cmp(&right.value) == wanted)
    }

    fn operand(&mut self) -> Flow<Operand> {
        let (is_negative, first): (bool, Read) = numbers::signs(self)?;
        let slot: Slot = match first.command {
            Command::Variable(Kind::Int, slot) if !is_negative => slot,
            Command::Register(Kind::Int) if !is_negative => Slot::register(self.nested(Self::register)?),
            _ => {
                let value: i32 = numbers::unsigned(self, first)?.0;
                return Ok(Operand { value: if is_negative { value.wrapping_neg() } else { value }, counter: None });
            }
        };
        let (counter, read) = (Counter::of(Kind::Int, slot), |scanner: &mut Self| scanner.env.int_at(slot));
        let value: i32 = if let Some(counter) = counter { self.without_using(counter, read) } else { read(self) };
        Ok(Operand { value, counter })
    }

    fn without_using<T>(&mut self, counter: Counter, access: impl FnOnce(&mut Self) -> T) -> T {
        let was_used: bool = self.env.is_used_lately(counter);
        let result: T = access(self);
        if !was_used {
            self.env.age_uses_of(counter);
        }
        result
    }

    fn begin_round(&self, counter: Counter) -> RoundStart {
        self.env.age_counter_uses();
        RoundStart {
            counter,
            idle_steps: self.job.work.idle_steps(),
            printed: self.job.out.printed_size(),
            state: self.present_state(),
            after_assignment: self.job.after_assignment,
            interaction: self.job.interaction,
        }
    }

    /// Whether the round that has just ended will come again until the steps are used up, if the lists are as they were.
    fn repeats_beyond_limit(&self, start: &RoundStart, tests: &[[Operand; 2]]) -> bool {
        let (EarlierState { input, env, streams, .. }, now): (&EarlierState, u64) =
            (&start.state, self.job.work.idle_steps());
        // Twice as many as it takes, since a round's steps depend a little on where the polls fall in it.
        let rounds: u64 = 2 * (MAX_IDLE_STEPS.saturating_sub(now) / now.saturating_sub(start.idle_steps).max(1) + 1);
        env.counter_gains_in(self.env).is_some_and(|gains: Vec<(Counter, i32)>| {
            tests.iter().all(|test: &[Operand; 2]| keeps_its_outcome(test, &gains, rounds as i64))
        }) && (start.after_assignment, start.interaction) == (self.job.after_assignment, self.job.interaction)
            && start.printed == self.job.out.printed_size()
            && (input, streams) == (&*self.input, &self.job.streams)
            && env.equals_but_for_counters(self.env)
    }
}

/// Unless it overflows, each side moves in a straight line. So if the order is the same at both ends, it is in between.
/// There are fewer than 2^30 rounds, so the product fits.
fn keeps_its_outcome([left, right]: &[Operand; 2], gains: &[(Counter, i32)], rounds: i64) -> bool {
    let at_end = |side: &Operand| {
        let gain: i32 = gains.iter().find(|(counter, _)| Some(*counter) == side.counter).map_or(0, |&(_, gain)| gain);
        i32::try_from(i64::from(side.value) + i64::from(gain) * rounds).ok()
    };
    at_end(left)
        .zip(at_end(right))
        .is_some_and(|(last, other): (i32, i32)| last.cmp(&other) == left.value.cmp(&right.value))
}
