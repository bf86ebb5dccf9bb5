//! A token with its meaning, and what it is being read for.

use quoin_persist::Persist;

use super::stack::Input;
use crate::language::{Command, Symbol, Token};
use crate::state::{Environment, Hint};

impl Input {
    /// The next token, if it waits, needs no watching, and has such a meaning. This calls nothing, so a function that
    /// tries it first need not save registers for most tokens.
    #[inline]
    pub(crate) fn take_if(&mut self, env: &Environment, is_wanted: impl Fn(Command) -> bool) -> Option<Read> {
        let token: Token = self.peek()?;
        let command: Command = match token.symbol() {
            Some(symbol) => Some(env.command(symbol)).filter(|&command| !command.is_watched() && is_wanted(command))?,
            None => {
                self.balance += Some(env.hints.of(token)).filter(|hint| !hint.has(Hint::WATCHED))?.braces();
                Command::of_character(token)
            }
        };
        self.skip(1);
        Some(Read { token, command })
    }

    /// The next token, if it waits and surely needs no watching.
    #[inline]
    pub(crate) fn take_unwatched(&mut self, env: &Environment) -> Option<Token> {
        let token: Token = self.peek()?;
        self.balance += Some(env.hints.of(token)).filter(|hint| !hint.has(Hint::WATCHED))?.braces();
        self.skip(1);
        Some(token)
    }
}

/// What tokens are being read for, which decides what an `\outer` macro or a file's end does.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) struct Scanning {
    pub(crate) task: Task,
    /// The macro or command on whose behalf.
    pub(crate) owner: Symbol,
    /// Where the tokens so far begin, in the argument store or among those collected.
    pub(crate) start: u32,
}

impl Scanning {
    pub(crate) const NORMAL: Self = Self { task: Task::Normal, owner: Symbol::EMPTY, start: 0 };
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum Task {
    Normal,
    Skipping,
    Definition,
    Argument(OnPar),
    Preamble,
    Text,
}

/// What a `\par` does to an argument.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum OnPar {
    Nothing,
    Error,
    /// The error has been reported.
    Abandon,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Read {
    pub(crate) token: Token,
    pub(crate) command: Command,
}

impl Read {
    #[inline]
    pub(crate) fn is(self, token: Token) -> bool {
        self.token.is(token)
    }

    /// For commands that only a symbol can have.
    #[inline]
    pub(crate) fn symbol(self) -> Symbol {
        self.token.symbol().unwrap_or(Symbol::EMPTY)
    }
}
