//! What the input levels look like to TeX, for the context lines of an error (TeX §310-319).

use super::level::{Level, Purpose, Source};
use super::reader::{Origin, Reader};
use super::stack::Input;
use crate::language::{Command, Int, Kind, Symbol, Token, Toks, parameters};
use crate::show::{Esc, Spaced, show_tokens, text};
use crate::state::Environment;

/// One of TeX's levels of input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum View<'a> {
    /// The flag marks the outermost level.
    Text(&'a Reader, bool),
    /// With the number of tokens read.
    Tokens(Label, &'a [Token], usize),
    Shielded(Token, bool),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Label {
    Macro(Symbol),
    Argument,
    List(Purpose),
}

/// A level in print.
pub(crate) struct Excerpt {
    pub(crate) label: Vec<u8>,
    pub(crate) read: Vec<u8>,
    pub(crate) unread: Vec<u8>,
}

impl Input {
    /// Innermost first.
    pub(crate) fn views(&self) -> impl Iterator<Item = View<'_>> {
        let backed_up = self.unread.as_ref().filter(|(floor, _)| *floor <= self.height());
        let mut height = backed_up.map_or(self.height(), |(floor, _)| *floor);
        let top = backed_up.map(|(floor, token)| {
            let read = usize::from(*floor == self.height());
            View::Tokens(Label::List(Purpose::BackedUp), std::slice::from_ref(token), read)
        });
        let mut is_under_top = top.is_some();
        let is_gone = move |level: &&Level| level.floor > height || is_under_top && level.is_finished_at(height);
        let mut readers = self.readers.iter().enumerate().rev();
        let views = self.levels.iter().rev().skip_while(is_gone).flat_map(move |level| {
            let unread = (height - level.floor) as usize;
            let is_settled = std::mem::take(&mut is_under_top) || level.settled == height;
            height = level.floor;
            let (label, tokens) = (Label::List(level.purpose), level.tokens.as_deref().unwrap_or_default());
            match level.source {
                Source::Text => [readers.next().map(|(index, reader)| View::Text(reader, index == 0)), None],
                Source::Token => [Some(View::Tokens(label, std::slice::from_ref(&level.token), 1 - unread)), None],
                Source::Shielded => [Some(View::Shielded(level.token, unread == 0)), None],
                Source::List | Source::CellStart | Source::CellEnd => {
                    [Some(View::Tokens(label, tokens, tokens.len() - unread)), None]
                }
                Source::Macro | Source::LingeringMacro => {
                    self.macro_views(level, level.token.symbol().unwrap_or(Symbol::EMPTY), tokens, unread, is_settled)
                }
            }
        });
        top.into_iter().chain(views.flatten())
    }

    /// Finds how far a macro's body, and perhaps one of its arguments, has been read, from what is left of it.
    fn macro_views<'a>(
        &'a self,
        level: &Level,
        name: Symbol,
        definition: &'a [Token],
        mut unread: usize,
        is_settled: bool,
    ) -> [Option<View<'a>>; 2] {
        let body = definition.iter().position(|&token| token.is(Token::ARROW)).map_or(0, |arrow| arrow + 1);
        let count = definition[..body].iter().filter(|token| token.has(Token::PARAMETER)).count();
        let end = (level.arguments_end as usize).saturating_sub(2 * count);
        let argument = |number: u8| match usize::from(number).checked_sub(1).filter(|&index| index < count) {
            Some(index) => {
                let [from, to] = [0, 1].map(|side| end - self.arguments[end + 2 * index + side].0 as usize);
                &self.arguments[from..to]
            }
            None => &[],
        };
        let mut read = definition.len();
        let mut inner = None;
        while read > body {
            let token = definition[read - 1];
            let tokens = if token.has(Token::ARGUMENT) { Some(argument(token.byte())) } else { None };
            let length = tokens.map_or(1, <[Token]>::len);
            if length > unread {
                let is_shown = unread > 0 || !is_settled;
                inner =
                    tokens.filter(|_| is_shown).map(|tokens| View::Tokens(Label::Argument, tokens, length - unread));
                break;
            }
            (unread, read) = (unread - length, read - 1);
        }
        [inner, Some(View::Tokens(Label::Macro(name), definition, read))]
    }
}

impl View<'_> {
    /// Whether nothing beneath this level is shown.
    pub(crate) fn is_last(&self) -> bool {
        matches!(self, Self::Text(_, true) | Self::Text(Reader { origin: Origin::File(_), .. }, _))
    }

    pub(crate) fn is_finished(&self) -> bool {
        match *self {
            Self::Text(..) => false,
            Self::Tokens(_, tokens, read) => read == tokens.len(),
            Self::Shielded(_, is_read) => is_read,
        }
    }

    /// Backed-up tokens that have been read again are only shown as the innermost level.
    pub(crate) fn is_spent(&self) -> bool {
        self.is_finished() && matches!(self, Self::Shielded(..) | Self::Tokens(Label::List(Purpose::BackedUp), ..))
    }

    pub(crate) fn excerpt(&self, env: &Environment) -> Excerpt {
        match *self {
            Self::Text(reader, is_outermost) => {
                let label = match reader.origin {
                    Origin::File(_) | Origin::Tokens(_) => text!(env, "l.", reader.number, " "),
                    Origin::Stream(16) => text!(env, "<read *> "),
                    Origin::Stream(stream) => text!(env, "<read ", i32::from(stream), "> "),
                    _ => text!(env, if is_outermost { "<*> " } else { "<insert>  " }),
                };
                let line = reader.text(env.int(Int::EndLineChar));
                let (read, unread) = line.split_at(reader.at.min(line.len()));
                Excerpt { label, read: read.to_vec(), unread: unread.to_vec() }
            }
            Self::Shielded(token, is_read) => {
                let tokens = [Symbol::SHIELD.token(), token];
                View::Tokens(Label::List(Purpose::BackedUp), &tokens, if is_read { 2 } else { 0 }).excerpt(env)
            }
            Self::Tokens(label, tokens, count) => {
                let mut read = Vec::new();
                let split = show_tokens(env, tokens, count, 100_000, &mut read);
                Excerpt { label: label.text(env, self.is_finished()), unread: read.split_off(split), read }
            }
        }
    }
}

impl Label {
    fn text(self, env: &Environment, is_finished: bool) -> Vec<u8> {
        let name = match self {
            Self::Macro(name) => return text!(env, Spaced(name)),
            Self::Argument => "argument",
            Self::List(Purpose::BackedUp | Purpose::BackedUpChar) if is_finished => "recently read",
            Self::List(Purpose::BackedUp | Purpose::BackedUpChar) => "to be read again",
            Self::List(Purpose::InterChar) => "XeTeXinterchartoks",
            Self::List(Purpose::Inserted) => "inserted text",
            Self::List(Purpose::CellStart | Purpose::CellEnd) => "template",
            Self::List(Purpose::Parameter(toks)) => parameters::name(Kind::Tokens, toks.into()).unwrap_or_default(),
            Self::List(Purpose::Mark) => "mark",
            Self::List(Purpose::Write) => "write",
        };
        text!(env, "<", name, "> ")
    }
}

impl Purpose {
    /// The name under which `\tracingmacros` shows such a list.
    pub(crate) fn traced_name(self, env: &Environment) -> Option<Vec<u8>> {
        let parameter = |toks: Toks| Command::Variable(Kind::Tokens, toks.into());
        match self {
            Self::Parameter(toks) => Some(text!(env, parameter(toks))),
            Self::InterChar => Some(text!(env, Command::InterCharTokens)),
            Self::Mark => Some(text!(env, Esc("mark"))),
            Self::Write => Some(text!(env, Esc("write"))),
            _ => None,
        }
    }
}
