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

use crate::command::Command;
use crate::token::{Category, Symbol, Token};

const FIRST_SYMBOL: usize = 1 << 16;

#[derive(Clone, Copy)]
pub(crate) struct Hint(u8);

impl Hint {
    /// These three are exact: only explicit characters have them.
    pub(crate) const OPENS: u8 = 1;
    pub(crate) const CLOSES: u8 = 2;
    pub(crate) const SPACE: u8 = 4;
    /// See [`Command::is_watched`].
    pub(crate) const WATCHED: u8 = 8;
    /// Begins a conditional, or ends a branch.
    pub(crate) const CONDITIONAL: u8 = 16;
    pub(crate) const PARAMETER: u8 = 32;
    /// What an empty line stands for.
    pub(crate) const PAR: u8 = 64;
    /// Any symbol.
    pub(crate) const SYMBOL: u8 = 128;

    #[inline(always)]
    pub(crate) fn has(self, any: u8) -> bool {
        self.0 & any != 0
    }

    /// What the token adds to the number of open braces.
    #[inline(always)]
    pub(crate) fn braces(self) -> i32 {
        i32::from(self.0 & Self::OPENS) - i32::from((self.0 & Self::CLOSES) >> 1)
    }
}

#[derive(Clone)]
pub(crate) struct Hints(Rc<[Cell<u8>; 2 * FIRST_SYMBOL]>);

impl Hints {
    pub(crate) fn new() -> Self {
        let hints = Self(Rc::new([const { Cell::new(0) }; 2 * FIRST_SYMBOL]));
        let characters = [
            (Category::BeginGroup, Hint::OPENS),
            (Category::EndGroup, Hint::CLOSES),
            (Category::Space, Hint::SPACE),
            (Category::Tab, Hint::WATCHED),
            (Category::Parameter, Hint::PARAMETER),
        ];
        for (category, hint) in characters {
            (0..=255).for_each(|code| hints.add(Token::character(category, code), hint));
        }
        hints.0[FIRST_SYMBOL..].iter().for_each(|hint| hint.set(Hint::SYMBOL));
        hints.add(Token::PAR, Hint::PAR);
        hints
    }

    #[inline(always)]
    fn cell(&self, token: Token) -> &Cell<u8> {
        let if_symbol = (token.0 as i32 >> 31) as usize;
        &self.0[token.0 as usize & (0xFFF | if_symbol & 0xFFFF) | if_symbol & FIRST_SYMBOL]
    }

    #[inline(always)]
    pub(crate) fn of(&self, token: Token) -> Hint {
        Hint(self.cell(token).get())
    }

    pub(crate) fn add(&self, token: Token, hint: u8) {
        self.cell(token).update(|known| known | hint);
    }

    #[inline(always)]
    pub(super) fn note(&self, symbol: Symbol, command: Command) {
        match command {
            Command::If(_) | Command::Branch(_) => self.add(symbol.token(), Hint::CONDITIONAL),
            Command::Character(Category::Parameter, _) => self.add(symbol.token(), Hint::PARAMETER),
            _ if command.is_watched() => self.add(symbol.token(), Hint::WATCHED),
            _ => {}
        }
    }

    /// How many of these tokens can be passed over with no effect but on `depth`, stopping before the brace that would
    /// bring it to zero, and before any token that is watched or has one of the hints `stops`.
    #[inline(always)]
    pub(crate) fn quiet_run(&self, tokens: &[Token], depth: &mut i32, stops: u8) -> usize {
        for (count, &token) in tokens.iter().enumerate() {
            let hint = self.of(token);
            let deeper = *depth + hint.braces();
            if hint.has(stops | Hint::WATCHED) | (deeper == 0) {
                return count;
            }
            *depth = deeper;
        }
        tokens.len()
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
