//! What `\topmark` and its kin give, for each class of marks.

use std::collections::BTreeMap;

use quoin_boxes::Node;
use quoin_persist::Persist;

use crate::language::{MarkPlace, Token, TokenList};

type Places = [Option<TokenList>; 5];

/// A class that has no marks has no entry, so that equal states compare equal.
#[derive(Clone, Debug, Default, PartialEq, Persist)]
pub(crate) struct Marks(BTreeMap<u16, Places>);

impl Marks {
    pub(super) fn get(&self, place: MarkPlace, class: u16) -> Option<&TokenList> {
        self.0.get(&class)?[place as usize].as_ref()
    }

    pub(crate) fn turn_page(&mut self, page: &[Node]) {
        for (&class, places) in &mut self.0 {
            // Only `\mark`'s own class remembers an empty mark.
            places[MarkPlace::Bottom as usize].take_if(|mark| class > 0 && mark.is_empty());
            places[MarkPlace::Top as usize] = places[MarkPlace::Bottom as usize].clone();
            places[MarkPlace::First as usize] = None;
        }
        self.note(page, MarkPlace::First, MarkPlace::Bottom);
        for places in self.0.values_mut().filter(|places| places[MarkPlace::First as usize].is_none()) {
            places[MarkPlace::First as usize] = places[MarkPlace::Top as usize].clone();
        }
        self.forget_unused();
    }

    /// `nodes` is what `\vsplit` has taken.
    pub(crate) fn split(&mut self, nodes: &[Node]) {
        for places in self.0.values_mut() {
            (places[MarkPlace::SplitFirst as usize], places[MarkPlace::SplitBottom as usize]) = (None, None);
        }
        self.note(nodes, MarkPlace::SplitFirst, MarkPlace::SplitBottom);
        self.forget_unused();
    }

    fn note(&mut self, nodes: &[Node], first: MarkPlace, last: MarkPlace) {
        for node in nodes {
            let Node::Mark(mark) = node else { continue };
            let tokens: TokenList = mark.content.tokens.iter().map(|&bits| Token(bits)).collect();
            let places = self.0.entry(mark.class).or_default();
            places[first as usize].get_or_insert_with(|| tokens.clone());
            places[last as usize] = Some(tokens);
        }
    }

    fn forget_unused(&mut self) {
        self.0.retain(|_, places| places.iter().any(Option::is_some));
    }
}
