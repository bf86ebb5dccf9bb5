//! The variables in which one environment differs from another.

use std::collections::BTreeMap;

use super::uses::{Bank, UsedVariables};
use super::{Binding, Entry, Environment, Hints, Meaning, Saved, Table};
use crate::language::{Int, Slot, Symbol};

/// Other integer parameters are read without a [mark](super::uses).
const DATE_PARAMETERS: [Int; 4] = [Int::Year, Int::Month, Int::Day, Int::Time];

/// A variable, and whether what is meant is a register's value outside all groups. While a group has assigned the
/// register, that value is among the saved ones.
type Key = (Bank, usize, bool);

/// New values, each with the depth of the group that assigned it.
#[derive(Clone, Debug, Default)]
pub(crate) struct ChangedVariables(BTreeMap<Key, (Binding, u8)>);

impl ChangedVariables {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn are_any_in(&self, used: &UsedVariables) -> bool {
        self.0.keys().any(|&(bank, index, is_outer)| used.may_have(bank, index, is_outer))
    }

    pub(crate) fn add(&mut self, later: &ChangedVariables) {
        self.0.extend(later.0.clone());
    }

    /// `None` if it is used.
    fn add_register(&mut self, binding: Binding, depth: u8, used: &UsedVariables) -> Option<()> {
        let (bank, index): (Bank, usize) = binding.register()?;
        let is_noted: bool =
            bank != Bank::Int || binding.is_of_register() || DATE_PARAMETERS.map(|it| it as usize).contains(&index);
        self.0.insert((bank, index, depth == 0), (binding, depth));
        (is_noted && !used.may_have(bank, index, depth == 0)).then_some(())
    }

    fn add_table<T: Clone + PartialEq>(
        &mut self,
        [old, new]: [&Table<Entry<T>>; 2],
        used: &UsedVariables,
        bind: fn(Slot, T) -> Binding,
    ) -> Option<()> {
        old.changes_in(new).try_for_each(|(index, Entry { value, depth }): (usize, &Entry<T>)| {
            (old.get(index).depth == *depth)
                .then(|| self.add_register(bind(Slot(index as u16), value.clone()), *depth, used))?
        })
    }
}

impl Environment {
    /// What `newer` has in place of this. `None` if they differ in a variable that is used, or in anything whose use is
    /// not noted.
    pub(crate) fn changes_in(&self, newer: &Environment, used: &UsedVariables) -> Option<ChangedVariables> {
        let mut changes: ChangedVariables = ChangedVariables::default();
        (self.saved.len() == newer.saved.len()).then_some(())?;
        for (at, _) in self.saved.iter().zip(&newer.saved).enumerate().filter(|(_, (old, new))| old != new) {
            let Saved::Entry(binding, _) = &newer.saved[at] else { return None };
            let (bank, index): (Bank, usize) = binding.register()?;
            [self, newer].iter().all(|it: &&Environment| it.saved_outer_value(bank, index) == Some(at)).then_some(())?;
            changes.add_register(binding.clone(), 0, used)?;
        }
        changes.add_table([&self.ints, &newer.ints], used, Binding::Int)?;
        changes.add_table([&self.dimens, &newer.dimens], used, Binding::Dimen)?;
        changes.add_table([&self.glue, &newer.glue], used, Binding::Glue)?;
        changes.add_table([&self.mu_glue, &newer.mu_glue], used, Binding::MuGlue)?;
        changes.add_table([&self.tokens, &newer.tokens], used, Binding::Tokens)?;
        changes.add_table([&self.boxes, &newer.boxes], used, |slot, content| Binding::Box(slot.0, content))?;
        for (index, Meaning { command, depth, body }) in self.meanings.changes_in(&newer.meanings) {
            // A scan passes over a token without looking at its meaning, unless a hint told it to look.
            let was_passed_over: bool =
                Hints::needed_for(*command) & !Hints::needed_for(self.meanings.get(index).command) != 0;
            if was_passed_over || used.may_have(Bank::Meaning, index, false) {
                return None;
            }
            let binding: Binding = Binding::Meaning(Symbol(index as u32), *command, body.clone());
            changes.0.insert((Bank::Meaning, index, false), (binding, *depth));
        }
        self.equals_but_for_variables(newer).then_some(changes)
    }

    /// The place of what a register will have once all groups have ended. `None` if it has that now.
    fn saved_outer_value(&self, bank: Bank, index: usize) -> Option<usize> {
        let depth: u8 = match bank {
            Bank::Int => self.ints.get(index).depth,
            Bank::Dimen => self.dimens.get(index).depth,
            Bank::Glue => self.glue.get(index).depth,
            Bank::MuGlue => self.mu_glue.get(index).depth,
            Bank::Tokens => self.tokens.get(index).depth,
            Bank::Box => self.boxes.get(index).depth,
            Bank::Meaning => 0,
        };
        let is_it =
            |saved: &Saved| matches!(saved, Saved::Entry(binding, 0) if binding.register() == Some((bank, index)));
        (depth > 0).then(|| self.saved.iter().rposition(is_it))?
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
            unicode,
            codes,
            par_shape,
            penalties,
            saved: _,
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
        (dialect, eight_bit, names, groups) == (&other.dialect, &other.eight_bit, &other.names, &other.groups)
            && (codes, par_shape, penalties, pdf) == (&other.codes, &other.par_shape, &other.penalties, &other.pdf)
            && (fonts, hyphenation, unicode) == (&other.fonts, &other.hyphenation, &other.unicode)
    }

    pub(crate) fn adopt(&mut self, changes: &ChangedVariables) {
        for (&(bank, index, is_outer), (binding, depth)) in &changes.0 {
            match is_outer.then(|| self.saved_outer_value(bank, index)).flatten() {
                Some(at) => self.saved[at] = Saved::Entry(binding.clone(), 0),
                None => self.overwrite(binding.clone(), *depth),
            }
        }
    }
}
