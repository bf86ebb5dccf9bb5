//! What `\topmark` and its kin give, for each class of marks.

use std::collections::BTreeMap;

use quoin_boxes::Node;

use crate::command::MarkPlace::{self, Bottom, First, SplitBottom, SplitFirst, Top};
use crate::token::{Token, TokenList};

type Places = [Option<TokenList>; 5];

/// A class that has no marks has no entry, so that equal states compare equal.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Marks(BTreeMap<u16, Places>);

impl Marks {
    pub(super) fn get(&self, place: MarkPlace, class: u16) -> Option<&TokenList> {
        self.0.get(&class)?[place as usize].as_ref()
    }

    pub(super) fn turn_page(&mut self, page: &[Node]) {
        for (&class, places) in &mut self.0 {
            // Only `\mark`'s own class remembers an empty mark.
            places[Bottom as usize].take_if(|mark| class > 0 && mark.is_empty());
            places[Top as usize] = places[Bottom as usize].clone();
            places[First as usize] = None;
        }
        self.note(page, First, Bottom);
        for places in self.0.values_mut().filter(|places| places[First as usize].is_none()) {
            places[First as usize] = places[Top as usize].clone();
        }
        self.forget_unused();
    }

    /// `nodes` is what `\vsplit` has taken.
    pub(super) fn split(&mut self, nodes: &[Node]) {
        for places in self.0.values_mut() {
            (places[SplitFirst as usize], places[SplitBottom as usize]) = (None, None);
        }
        self.note(nodes, SplitFirst, SplitBottom);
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
