//! What is noted of a loop that may only be counting. `scan/counting.rs` does the noting, and draws the conclusion.

use super::work::EarlierState;
use crate::language::{Interaction, Token};
use crate::state::Counter;

/// One try at telling that a loop cannot end in time.
#[derive(Clone, Debug)]
pub(crate) struct CountingLook {
    /// It is given up after this many idle polls.
    pub(crate) last_poll: u32,
    /// Or after so many more comparisons of states.
    pub(crate) tries_left: u32,
    /// `None` until the first `\advance`.
    pub(crate) start: Option<RoundStart>,
    /// The operands of each `\ifnum` since then that had a counter among them.
    pub(crate) tests: Vec<[Operand; 2]>,
}

/// The run just after an `\advance`.
#[derive(Clone, Debug)]
pub(crate) struct RoundStart {
    pub(crate) counter: Counter,
    pub(crate) idle_steps: u64,
    pub(crate) printed: usize,
    pub(crate) state: EarlierState,
    pub(crate) after_assignment: Option<Token>,
    pub(crate) interaction: Interaction,
}

/// One side of an `\ifnum`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Operand {
    pub(crate) value: i32,
    /// If it is that and nothing else.
    pub(crate) counter: Option<Counter>,
}
