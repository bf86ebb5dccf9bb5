//! Storing a value, by an assignment or at the end of a group.
//!
//! A [`Binding`] is taken apart at once and put together only where it is saved. Moving one about whole stalls the
//! processor, which has just written it field by field.

use std::mem::replace;
use std::rc::Rc;

use quoin_boxes::FontId;
use quoin_layout::push_with;

use super::{Bank, Binding, Entry, Environment, Saved, code_index, wide_codes};
use crate::language::{Category, CodeTable, TokenList};

/// With the depth that the entry gets.
#[derive(Clone, Copy)]
enum Change {
    Assign(u8),
    Restore(u8),
    /// No group is to undo it.
    Overwrite(u8),
}

impl Change {
    /// `store` returns the old value, which `bind` makes ready for saving. Says whether the value was stored.
    #[inline(always)]
    fn make<T>(
        self,
        depth: &mut u8,
        saved: &mut Vec<Saved>,
        store: impl FnOnce() -> T,
        bind: impl FnOnce(T) -> Binding,
    ) -> bool {
        match self {
            Self::Restore(_) if *depth == 0 => return false,
            Self::Restore(earlier) | Self::Overwrite(earlier) => (*depth, _) = (earlier, store()),
            Self::Assign(now) => {
                let (earlier, old) = (replace(depth, now), store());
                if earlier != now && now > 0 {
                    push_with(saved, || Saved::Entry(bind(old), earlier));
                }
            }
        }
        true
    }
}

impl<T> Entry<T> {
    #[inline(always)]
    fn put(&mut self, value: T, change: Change, saved: &mut Vec<Saved>, bind: impl FnOnce(T) -> Binding) -> bool {
        change.make(&mut self.depth, saved, || replace(&mut self.value, value), bind)
    }
}

impl Environment {
    #[inline(always)]
    pub(crate) fn assign(&mut self, binding: Binding, global: bool) {
        self.put(binding, Change::Assign(if global { 0 } else { self.groups.len() as u8 }));
    }

    /// Puts a saved value back, unless the variable has been assigned globally since. Says whether it did.
    #[inline(always)]
    pub(crate) fn restore(&mut self, binding: Binding, depth: u8) -> bool {
        self.put(binding, Change::Restore(depth))
    }

    /// Makes a variable what it is in another environment.
    pub(super) fn overwrite(&mut self, binding: Binding, depth: u8) {
        self.put(binding, Change::Overwrite(depth));
    }

    #[inline(always)]
    fn put(&mut self, binding: Binding, change: Change) -> bool {
        let (saved, is_local): (&mut Vec<Saved>, bool) = (&mut self.saved, !matches!(change, Change::Assign(0)));
        match binding {
            Binding::Meaning(symbol, command, body) => {
                if let Change::Assign(_) = change {
                    self.hints.note(symbol, command);
                }
                self.uses.mark_meaning(symbol.0 as usize);
                let meaning = self.meanings.get_mut(symbol.0 as usize);
                let store = || (replace(&mut meaning.command, command), replace(&mut meaning.body, body));
                change.make(&mut meaning.depth, saved, store, |(command, body)| Binding::Meaning(symbol, command, body))
            }
            Binding::Int(slot, value) => {
                self.uses.mark(Bank::Int, slot.0.into(), is_local);
                let is_stored =
                    self.ints.get_mut(slot.0.into()).put(value, change, saved, |old| Binding::Int(slot, old));
                if is_stored && let Some(copy) = self.parameters.get_mut(usize::from(slot.0)) {
                    *copy = value;
                }
                is_stored
            }
            Binding::Code(table, code @ 256.., value) => self.put_wide_code(table, code, value, change),
            Binding::InterCharTokens(pair, value) => self.put_inter_char_tokens(pair, value, change),
            Binding::Code(table, code, value) => {
                let entry = self.codes.get_mut(code_index(table, code as u8));
                let is_stored = entry.put(value, change, saved, |old| Binding::Code(table, code, old));
                match table {
                    _ if !is_stored => {}
                    CodeTable::Category if code >= 128 && self.dialect.is_xetex() => {
                        self.categories[code as usize] = Category::Invalid;
                    }
                    CodeTable::Category => self.categories[code as usize] = Category::from_code(value as u32),
                    CodeTable::Lowercase => self.lowercase[code as usize] = value.min(255) as u8,
                    CodeTable::SpaceFactor => self.space_factors[code as usize] = value as u16,
                    CodeTable::Font if code == CodeTable::CURRENT_FONT => self.current_font = FontId(value as u16),
                    _ => {}
                }
                is_stored
            }
            Binding::Dimen(slot, value) => {
                self.uses.mark(Bank::Dimen, slot.0.into(), is_local);
                self.dimens.get_mut(slot.0.into()).put(value, change, saved, |old| Binding::Dimen(slot, old))
            }
            Binding::Glue(slot, value) => {
                self.uses.mark(Bank::Glue, slot.0.into(), is_local);
                self.glue.get_mut(slot.0.into()).put(value, change, saved, |old| Binding::Glue(slot, old))
            }
            Binding::MuGlue(slot, value) => {
                self.uses.mark(Bank::MuGlue, slot.0.into(), is_local);
                self.mu_glue.get_mut(slot.0.into()).put(value, change, saved, |old| Binding::MuGlue(slot, old))
            }
            Binding::Tokens(slot, value) => {
                self.uses.mark(Bank::Tokens, slot.0.into(), is_local);
                self.tokens.get_mut(slot.0.into()).put(value, change, saved, |old| Binding::Tokens(slot, old))
            }
            Binding::Box(number, value) => {
                self.uses.mark(Bank::Box, number.into(), is_local);
                self.boxes.get_mut(number.into()).put(value, change, saved, |old| Binding::Box(number, old))
            }
            Binding::ParShape(value) => self.par_shape.put(value, change, saved, Binding::ParShape),
            Binding::Penalties(list, value) => {
                self.penalties[list as usize].put(value, change, saved, |old| Binding::Penalties(list, old))
            }
        }
    }

    #[inline(never)]
    fn put_wide_code(&mut self, table: CodeTable, code: u32, value: i32, change: Change) -> bool {
        let initial: i32 = wide_codes::initial(table, code);
        let bind = |old: i32| Binding::Code(table, code, old.wrapping_add(initial));
        self.unicode.codes.entry_mut(table, code).put(value.wrapping_sub(initial), change, &mut self.saved, bind)
    }

    #[inline(never)]
    fn put_inter_char_tokens(&mut self, pair: u32, value: Option<TokenList>, change: Change) -> bool {
        let all = Rc::make_mut(&mut self.unicode.inter_char_tokens);
        let entry: &mut Entry<Option<TokenList>> = all.entry(pair).or_default();
        let is_stored: bool = entry.put(value, change, &mut self.saved, |old| Binding::InterCharTokens(pair, old));
        if *entry == Entry::default() {
            all.remove(&pair);
        }
        is_stored
    }
}
