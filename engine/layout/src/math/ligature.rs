//! Ligatures and kerns between neighbouring characters of one family (TeX §752-753).

use std::collections::VecDeque;
use std::mem::take;

use quoin_boxes::{LigKern, LigatureRule};

use super::boxes::kern;
use super::style::Setting;
use super::{Atom, AtomKind, Field, Item, Layout, MathChar};

/// A font's ligatures can go on for ever, so a list gets only this many for each of its items.
const LIGATURES_PER_ITEM: usize = 256;

/// The items of a list that are still to be set.
pub(super) struct Pending {
    items: VecDeque<Item>,
    ligatures_left: usize,
    /// The next item came from a ligature that also passes over it.
    next_is_settled: bool,
}

impl Pending {
    pub(super) fn new(items: Vec<Item>) -> Self {
        Self { ligatures_left: items.len() * LIGATURES_PER_ITEM, items: items.into(), next_is_settled: false }
    }

    pub(super) fn next(&mut self) -> Option<Item> {
        self.items.pop_front()
    }

    pub(super) fn peek(&self) -> Option<&Item> {
        self.items.front()
    }

    pub(super) fn prepend(&mut self, items: Vec<Item>) {
        self.ligatures_left += items.len() * LIGATURES_PER_ITEM;
        items.into_iter().rev().for_each(|item| self.items.push_front(item));
    }

    /// The character of the next item, if that is an atom of the kinds that can end a ligature.
    fn next_char(&self) -> Option<MathChar> {
        use AtomKind::{Bin, Close, Op, Open, Ord, Punct, Rel};
        match self.peek()? {
            Item::Atom(Atom {
                kind: Ord | Op(_) | Bin | Rel | Open | Close | Punct,
                nucleus: Field::Char(char),
                ..
            }) => Some(*char),
            _ => None,
        }
    }

    fn apply(&mut self, rule: LigatureRule, family: u8, left: &mut Atom) {
        let ligature = Field::Char(MathChar { family, code: rule.code.into() });
        let Some(Item::Atom(right)) = self.items.front_mut() else { return };
        match (rule.keeps_left, rule.keeps_right) {
            (false, true) => left.nucleus = ligature,
            (true, false) => right.nucleus = ligature,
            (true, true) => {
                self.items.push_front(Item::Atom(Atom::new(AtomKind::Ord, ligature, left.span)));
                self.next_is_settled = rule.advance > 1;
            }
            (false, false) => {
                (left.nucleus, left.superscript, left.subscript) =
                    (ligature, take(&mut right.superscript), take(&mut right.subscript));
                self.items.pop_front();
            }
        }
        self.ligatures_left -= 1;
    }
}

impl Layout<'_> {
    /// Joins an ordinary atom to what follows. Tells whether it is then a character in the middle of a word.
    pub(super) fn join(&mut self, atom: &mut Atom, pending: &mut Pending, setting: Setting) -> bool {
        if take(&mut pending.next_is_settled) {
            return true;
        }
        while let Field::Char(left) = atom.nucleus
            && !atom.has_scripts()
            && let Some(right) = pending.next_char().filter(|right| right.family == left.family)
            && let Some((found, _)) = self.look_up_nucleus(atom, setting)
        {
            match u8::try_from(right.code)
                .ok()
                .and_then(|right: u8| self.fonts.metrics(found.font).lig_kern(Some(found.code), right))
            {
                Some(LigKern::Ligature(rule)) if pending.ligatures_left > 0 => {
                    pending.apply(rule, left.family, atom);
                    if rule.advance == 0 {
                        continue;
                    }
                }
                Some(LigKern::Kern(width)) => pending.items.push_front(Item::Node(kern(width, atom.span))),
                _ => {}
            }
            return true;
        }
        false
    }
}
