//! Registers that a loop may only be counting in. `scan/counting.rs` says what that is good for.

use super::uses::Bank;
use super::{Entry, Environment, Table};
use crate::language::{Kind, Slot};

/// A `\count` or `\dimen` register. A parameter will not do, since some are read without a [mark](super::uses).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Counter(Bank, usize);

impl Counter {
    pub(crate) fn of(kind: Kind, slot: Slot) -> Option<Counter> {
        let bank: Bank = match kind {
            Kind::Int => Bank::Int,
            Kind::Dimen => Bank::Dimen,
            _ => return None,
        };
        slot.register_number().map(|_| Counter(bank, slot.0.into()))
    }
}

impl Environment {
    /// From now on, [`Self::is_used_lately`] tells only of further uses.
    pub(crate) fn age_counter_uses(&self) {
        self.uses.age_bank(Bank::Int);
        self.uses.age_bank(Bank::Dimen);
    }

    /// Whether it may have been read or assigned since its uses were aged.
    pub(crate) fn is_used_lately(&self, Counter(bank, index): Counter) -> bool {
        self.uses.is_recent(bank, index)
    }

    pub(crate) fn age_uses_of(&self, Counter(bank, index): Counter) {
        self.uses.age(bank, index);
    }

    /// By how much each counter is larger in `newer`. `None` if a parameter differs, or a register that was used lately.
    pub(crate) fn counter_gains_in(&self, newer: &Environment) -> Option<Vec<(Counter, i32)>> {
        let ints = gains([&self.ints, &newer.ints], Kind::Int, |value: i32| value);
        let dimens = gains([&self.dimens, &newer.dimens], Kind::Dimen, |length| length.0);
        ints.chain(dimens).map(|gain| gain.filter(|&(counter, _)| !newer.is_used_lately(counter))).collect()
    }

    /// Whether all is equal but the integers and the dimensions.
    pub(crate) fn equals_but_for_counters(&self, other: &Environment) -> bool {
        *self == Environment { ints: self.ints.clone(), dimens: self.dimens.clone(), ..other.clone() }
    }
}

/// For each entry that differs. `None` if that is no counter, or another group has assigned it.
fn gains<T: Copy + PartialEq>(
    [old, new]: [&Table<Entry<T>>; 2],
    kind: Kind,
    number: fn(T) -> i32,
) -> impl Iterator<Item = Option<(Counter, i32)>> {
    old.changes_in(new).map(move |(index, after): (usize, &Entry<T>)| {
        let before: &Entry<T> = old.get(index);
        let counter: Counter = Counter::of(kind, Slot(index as u16)).filter(|_| before.depth == after.depth)?;
        Some((counter, number(after.value).wrapping_sub(number(before.value))))
    })
}
