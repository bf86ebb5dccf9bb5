//! Which variables a stretch of running has read or assigned.
//!
//! Every access sets a byte. That costs one store, which nothing waits for, where a set of bits would need a load too.
//! The bytes are no part of the state, and all copies of an engine share them. Two variables may share a byte, and a
//! byte may be set by something that only looks at a paused engine. Both can only make a variable seem used.
//!
//! A register has a second byte, for the uses of what a group has assigned to it. LaTeX's scratch registers are mostly
//! used that way, so the value that an edit has left in one outside all groups makes no difference to later pages.

use std::cell::Cell;
use std::fmt;
use std::rc::Rc;

use quoin_persist::{Damaged, Decoder, Encoder, Persist};

const REGISTER_CELLS: usize = 1 << 13;
const MEANING_CELLS: usize = 1 << 18;
/// It stands for all variables at once.
const EVERYTHING: usize = Bank::Meaning as usize * REGISTER_CELLS;
const FIRST_MEANING: usize = EVERYTHING + 64;
const COUNT: usize = FIRST_MEANING + MEANING_CELLS;
/// What an access sets a byte to.
const RECENT: u8 = 1;
/// A use all the same, but one that can be told from those that follow. Its low bit is set too.
const AGED: u8 = 3;

/// A table of variables whose use is noted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Bank {
    Int,
    Dimen,
    Glue,
    MuGlue,
    Tokens,
    Box,
    Meaning,
}

impl Bank {
    #[inline(always)]
    fn cell(self, index: usize, is_local: bool) -> usize {
        match self {
            Bank::Meaning => FIRST_MEANING + index % MEANING_CELLS,
            _ => self as usize * REGISTER_CELLS + (2 * index + usize::from(is_local)) % REGISTER_CELLS,
        }
    }
}

#[derive(Clone)]
pub(crate) struct UseMarks(Rc<[Cell<u8>; COUNT]>);

impl UseMarks {
    pub(crate) fn new() -> UseMarks {
        UseMarks(Rc::new([const { Cell::new(0) }; COUNT]))
    }

    #[inline(always)]
    pub(crate) fn mark_meaning(&self, index: usize) {
        self.mark(Bank::Meaning, index, false);
    }

    /// `is_local` says that the value is one which a group has assigned.
    #[inline(always)]
    pub(crate) fn mark(&self, bank: Bank, index: usize, is_local: bool) {
        self.0[bank.cell(index, is_local)].set(RECENT);
    }

    pub(crate) fn mark_everything(&self) {
        self.0[EVERYTHING].set(RECENT);
    }

    /// Whether a register has been marked since it was last aged.
    pub(crate) fn is_recent(&self, bank: Bank, index: usize) -> bool {
        [false, true].into_iter().any(|is_local: bool| self.0[bank.cell(index, is_local)].get() == RECENT)
    }

    pub(crate) fn age(&self, bank: Bank, index: usize) {
        let cells: [&Cell<u8>; 2] = [false, true].map(|is_local: bool| &self.0[bank.cell(index, is_local)]);
        cells.into_iter().filter(|cell: &&Cell<u8>| cell.get() == RECENT).for_each(|cell: &Cell<u8>| cell.set(AGED));
    }

    /// Ages all the registers of one kind.
    pub(crate) fn age_bank(&self, bank: Bank) {
        (0..REGISTER_CELLS / 2).for_each(|index: usize| self.age(bank, index));
    }

    /// What has been marked since the last call. No symbol has a number of `symbol_count` or above.
    pub(crate) fn take(&self, symbol_count: usize) -> UsedVariables {
        /// Gathers the low bits of eight bytes into the top byte.
        const GATHER: u64 = 0x0102_0408_1020_4080;
        const LOW_BITS: u64 = 0x0101_0101_0101_0101;
        let bits = |cells: &[Cell<u8>; 8]| {
            (u64::from_le_bytes(cells.each_ref().map(Cell::get)) & LOW_BITS).wrapping_mul(GATHER) >> 56
        };
        let blocks: &[[Cell<u8>; 64]] = self.0.as_chunks().0;
        let mut words: Vec<(u32, u64)> = Vec::new();
        for (number, block) in (0..).zip(blocks.iter().take((FIRST_MEANING + symbol_count).div_ceil(64))) {
            if block.iter().fold(0, |any: u8, cell: &Cell<u8>| any | cell.get()) != 0 {
                words.push((number, block.as_chunks().0.iter().rfold(0, |word: u64, cells| word << 8 | bits(cells))));
                block.iter().for_each(|cell: &Cell<u8>| cell.set(0));
            }
        }
        UsedVariables(words.into())
    }
}

impl PartialEq for UseMarks {
    fn eq(&self, _: &UseMarks) -> bool {
        true
    }
}

impl fmt::Debug for UseMarks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("UseMarks")
    }
}

impl Persist for UseMarks {
    fn write(&self, out: &mut Encoder) {
        out.shared(Rc::as_ptr(&self.0).addr(), |_: &mut Encoder| {});
    }

    fn read(input: &mut Decoder) -> Result<UseMarks, Damaged> {
        input.shared(|_: &mut Decoder| Ok(UseMarks::new()))
    }
}

/// The words of a set of bits that are not zero, each after its number.
#[derive(Clone, Debug, Default, Persist)]
pub(crate) struct UsedVariables(Box<[(u32, u64)]>);

impl UsedVariables {
    /// With `is_outer`, only the uses of a register's value outside all groups count.
    pub(crate) fn may_have(&self, bank: Bank, index: usize, is_outer: bool) -> bool {
        [bank.cell(index, false), bank.cell(index, !is_outer), EVERYTHING]
            .into_iter()
            .any(|cell: usize| self.has_cell(cell))
    }

    fn has_cell(&self, cell: usize) -> bool {
        let found: Result<usize, usize> = self.0.binary_search_by_key(&((cell / 64) as u32), |&(number, _)| number);
        found.is_ok_and(|at: usize| self.0[at].1 >> (cell % 64) & 1 != 0)
    }

    pub(crate) fn add(&mut self, more: &UsedVariables) {
        let mut words: Vec<(u32, u64)> = [&self.0[..], &more.0[..]].concat();
        words.sort_by_key(|&(number, _)| number);
        words.dedup_by(|later: &mut (u32, u64), earlier: &mut (u32, u64)| {
            let is_same_word: bool = later.0 == earlier.0;
            earlier.1 |= if is_same_word { later.1 } else { 0 };
            is_same_word
        });
        self.0 = words.into();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_are_taken_once_and_can_be_joined() {
        let marks = UseMarks::new();
        [3, 63, 64, 999].into_iter().for_each(|index| marks.mark_meaning(index));
        let mut first = marks.take(1000);
        marks.mark_meaning(5);
        marks.mark(Bank::Box, 3, true);
        let second = marks.take(1000);
        let used =
            |set: &UsedVariables, bank| Vec::from_iter((0..1000).filter(|&index| set.may_have(bank, index, false)));
        assert_eq!((used(&first, Bank::Meaning), used(&first, Bank::Box)), (vec![3, 63, 64, 999], vec![]));
        assert_eq!((used(&second, Bank::Meaning), used(&second, Bank::Box)), (vec![5], vec![3]));
        assert!(!second.may_have(Bank::Box, 3, true));
        first.add(&second);
        assert_eq!(used(&first, Bank::Meaning), [3, 5, 63, 64, 999]);
        marks.mark_everything();
        assert!(marks.take(1000).may_have(Bank::Int, 77, true));
    }

    #[test]
    fn an_aged_mark_is_still_a_use() {
        let marks = UseMarks::new();
        [4, 5].into_iter().for_each(|index| marks.mark(Bank::Int, index, false));
        marks.age_bank(Bank::Int);
        marks.mark(Bank::Int, 5, true);
        assert_eq!([4, 5, 6].map(|index| marks.is_recent(Bank::Int, index)), [false, true, false]);
        let used = marks.take(0);
        assert_eq!(Vec::from_iter((0..99).filter(|&index| used.may_have(Bank::Int, index, true))), [4, 5]);
    }
}
