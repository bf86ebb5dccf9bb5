//! One byte for each token, which says whether a scan may pass over it.
//!
//! Most tokens that a LaTeX run reads are only passed over: as an argument, a definition or a false branch. Telling
//! symbols from characters and looking up their meanings costs a mispredicted branch every few tokens. A hint costs
//! none, since all tokens are looked up in the same way.
//!
//! A symbol's hint is everything that it, or another with the same low bits, has ever meant. It can only ask for a
//! closer look that turns out needless, so it is no part of the state, and all copies of an engine share it.

use std::cell::Cell;
use std::fmt;
use std::rc::Rc;

use quoin_persist::{Damaged, Decoder, Encoder, Persist};

use crate::language::{Category, Command, Symbol, Token};

/// A token's hint is found by its low 16 bits and whether it is a symbol.
const COUNT: usize = 1 << 17;

#[derive(Clone, Copy)]
pub(crate) struct Hint(u8);

impl Hint {
    /// See [`Command::is_watched`].
    pub(crate) const WATCHED: u8 = 1;
    /// Begins a conditional, or ends a branch.
    pub(crate) const CONDITIONAL: u8 = 2;
    pub(crate) const PARAMETER: u8 = 4;
    /// What an empty line stands for.
    pub(crate) const PAR: u8 = 8;
    pub(crate) const SYMBOL: u8 = 16;
    /// This one is exact. The top two bits are 1 for an explicit opening brace, and -1 for a closing one.
    pub(crate) const BRACE: u8 = 0x40;
    const CLOSING_BRACE: u8 = 0xC0;

    #[inline]
    pub(crate) fn has(self, any: u8) -> bool {
        self.0 & any != 0
    }

    /// What the token adds to the number of open braces.
    #[inline]
    pub(crate) fn braces(self) -> i32 {
        i32::from(self.0 as i8) >> 6
    }
}

#[derive(Clone)]
pub(crate) struct Hints(Rc<[Cell<u8>; COUNT]>);

impl Hints {
    pub(crate) fn new() -> Self {
        let hints = Self(Rc::new([const { Cell::new(0) }; COUNT]));
        let characters = [
            (Category::BeginGroup, Hint::BRACE),
            (Category::EndGroup, Hint::CLOSING_BRACE),
            (Category::Tab, Hint::WATCHED),
            (Category::Parameter, Hint::PARAMETER),
        ];
        for (category, hint) in characters {
            // The low four bits of a stamp are part of the index.
            let stamped = |stamp: u32| (0..=255).map(move |code| Token::character(category, code).stamped(stamp));
            (0..16).flat_map(stamped).for_each(|token| hints.add(token, hint));
        }
        hints.0.as_chunks().0.iter().for_each(|[_, symbol]| symbol.set(Hint::SYMBOL));
        hints.add(Token::PAR, Hint::PAR);
        hints
    }

    #[inline]
    fn cell(&self, token: Token) -> &Cell<u8> {
        &self.0[token.0.rotate_left(1) as usize % COUNT]
    }

    #[inline]
    pub(crate) fn of(&self, token: Token) -> Hint {
        Hint(self.cell(token).get())
    }

    pub(crate) fn add(&self, token: Token, hint: u8) {
        self.cell(token).update(|known| known | hint);
    }

    /// The hint that a symbol with this meaning has to have.
    #[inline]
    pub(super) fn needed_for(command: Command) -> u8 {
        match command {
            Command::If(_) | Command::Branch(_) => Hint::CONDITIONAL,
            Command::Character(Category::Parameter, _) => Hint::PARAMETER,
            _ if command.is_watched() => Hint::WATCHED,
            _ => 0,
        }
    }

    #[inline]
    pub(super) fn note(&self, symbol: Symbol, command: Command) {
        match Hints::needed_for(command) {
            0 => {}
            hint => self.add(symbol.token(), hint),
        }
    }

    /// How many of these tokens can be passed over with no effect but on `depth`, stopping before the brace that would
    /// bring it to zero, and before any token that is watched or has one of the hints `stops`.
    #[inline(always)]
    pub(crate) fn quiet_run(&self, tokens: &[Token], depth: &mut i32, stops: u8) -> usize {
        for (count, &token) in tokens.iter().enumerate() {
            let hint = self.of(token);
            let deeper = *depth + hint.braces();
            if hint.has(stops | Hint::WATCHED) || deeper == 0 {
                return count;
            }
            *depth = deeper;
        }
        tokens.len()
    }
}

impl Persist for Hints {
    fn write(&self, out: &mut Encoder) {
        out.shared(Rc::as_ptr(&self.0).addr(), |out: &mut Encoder| {
            out.put(&Vec::from_iter(self.0.iter().map(Cell::get)))
        });
    }

    fn read(input: &mut Decoder) -> Result<Hints, Damaged> {
        input.shared(|input: &mut Decoder| {
            let cells: Rc<[Cell<u8>]> = input.get::<Vec<u8>>()?.into_iter().map(Cell::new).collect();
            cells.try_into().map(Hints).map_err(|_| Damaged)
        })
    }
}

impl PartialEq for Hints {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for Hints {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Hints")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_stops_at_its_closing_brace_or_a_symbol_that_was_ever_outer() {
        let (hints, name, mut depth) = (Hints::new(), Symbol::word(70_000), 1);
        let tokens = [Token::OPEN.stamped(77), name.token(), Token::CLOSE.stamped(4099), Token::CLOSE];
        assert_eq!((hints.quiet_run(&tokens, &mut depth, 0), depth), (3, 1));
        hints.note(name, Command::EndTemplate);
        hints.note(name, Command::Relax);
        assert_eq!((hints.quiet_run(&tokens, &mut depth, 0), depth), (1, 2));
    }
}
