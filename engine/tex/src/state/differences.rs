//! The variables in which one environment differs from another.

use std::collections::BTreeMap;

use super::uses::{Bank, UsedVariables};
use super::{Binding, Entry, Environment, Hints, Meaning, Table};
use crate::language::{Int, Slot, Symbol};

/// Other integer parameters are read without a [mark](super::uses).
const DATE_PARAMETERS: [Int; 4] = [Int::Year, Int::Month, Int::Day, Int::Time];

/// New values, each with the depth of the group that assigned it.
#[derive(Clone, Debug, Default)]
pub(crate) struct ChangedVariables(BTreeMap<(Bank, usize), (Binding, u8)>);

impl ChangedVariables {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn are_any_in(&self, used: &UsedVariables) -> bool {
        self.0.keys().any(|&(bank, index)| used.may_have(bank, index))
    }

    pub(crate) fn add(&mut self, later: &ChangedVariables) {
        self.0.extend(later.0.clone());
    }

    /// `None` if one that differs is used.
    fn gather<T: Clone + PartialEq>(
        &mut self,
        bank: Bank,
        [old, new]: [&Table<Entry<T>>; 2],
        used: &UsedVariables,
        bind: fn(Slot, T) -> Binding,
    ) -> Option<()> {
        old.changes_in(new).try_for_each(|(index, Entry { value, depth }): (usize, &Entry<T>)| {
            self.0.insert((bank, index), (bind(Slot(index as u16), value.clone()), *depth));
            (!used.may_have(bank, index)).then_some(())
        })
    }
}

impl Environment {
    /// What `newer` has in place of this. `None` if they differ in a variable that is used, or in anything whose use is
    /// not noted.
    pub(crate) fn changes_in(&self, newer: &Environment, used: &UsedVariables) -> Option<ChangedVariables> {
        let mut changes: ChangedVariables = ChangedVariables::default();
        changes.gather(Bank::Int, [&self.ints, &newer.ints], used, Binding::Int)?;
        let is_noted =
            |index: usize| index >= self.parameters.len() || DATE_PARAMETERS.map(|it| it as usize).contains(&index);
        changes.0.keys().all(|&(_, index)| is_noted(index)).then_some(())?;
        changes.gather(Bank::Dimen, [&self.dimens, &newer.dimens], used, Binding::Dimen)?;
        changes.gather(Bank::Glue, [&self.glue, &newer.glue], used, Binding::Glue)?;
        changes.gather(Bank::MuGlue, [&self.mu_glue, &newer.mu_glue], used, Binding::MuGlue)?;
        changes.gather(Bank::Tokens, [&self.tokens, &newer.tokens], used, Binding::Tokens)?;
        changes.gather(Bank::Box, [&self.boxes, &newer.boxes], used, |slot, content| Binding::Box(slot.0, content))?;
        for (index, Meaning { command, depth, body }) in self.meanings.changes_in(&newer.meanings) {
            // A scan passes over a token without looking at its meaning, unless a hint told it to look.
            let was_passed_over: bool =
                Hints::needed_for(*command) & !Hints::needed_for(self.meanings.get(index).command) != 0;
            if was_passed_over || used.may_have(Bank::Meaning, index) {
                return None;
            }
            let binding: Binding = Binding::Meaning(Symbol(index as u32), *command, body.clone());
            changes.0.insert((Bank::Meaning, index), (binding, *depth));
        }
        self.equals_but_for_variables(newer).then_some(changes)
    }

    fn equals_but_for_variables(&self, other: &Environment) -> bool {
        // Naming every field makes a new one a compile error here.
        let Environment {
            dialect,
            eight_bit,
            names,
            fonts,
            hyphenation,
            pdf,
            codes,
            par_shape,
            penalties,
            saved,
            groups,
            hints: _,
            uses: _,
            meanings: _,
            ints: _,
            dimens: _,
            glue: _,
            mu_glue: _,
            tokens: _,
            boxes: _,
            parameters: _,
            current_font: _,
            space_factors: _,
            categories: _,
            lowercase: _,
        } = self;
        (dialect, eight_bit, names, groups, saved)
            == (&other.dialect, &other.eight_bit, &other.names, &other.groups, &other.saved)
            && (codes, par_shape, penalties, pdf) == (&other.codes, &other.par_shape, &other.penalties, &other.pdf)
            && (fonts, hyphenation) == (&other.fonts, &other.hyphenation)
    }

    pub(crate) fn adopt(&mut self, changes: &ChangedVariables) {
        changes.0.values().for_each(|(binding, depth)| self.overwrite(binding.clone(), *depth));
    }
}
