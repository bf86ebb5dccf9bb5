//! `\XeTeXinterchartoks`: tokens that are put between characters of two classes, and at the ends of a word.

use super::word::TypedChar;
use crate::control::machine::Machine;
use crate::flow::Flow;
use crate::input::{Purpose, Read};
use crate::language::{Category, Command, Int, Token, TokenList, class};
use crate::state::Environment;
use crate::tokenize::Tokenize;

/// The classes of a word, as it is read.
#[derive(Clone, Copy)]
pub(super) struct Classes {
    is_on: bool,
    /// That of the last character which is not ignored.
    previous: u32,
    ends_in_ignored: bool,
}

impl Classes {
    pub(super) const OFF: Self = Self { is_on: false, previous: class::BOUNDARY, ends_in_ignored: false };

    pub(super) fn at_boundary(env: &Environment) -> Self {
        Self { is_on: env.int(Int::InterCharTokenState) > 0, ..Self::OFF }
    }

    pub(super) fn is_on(self) -> bool {
        self.is_on
    }

    /// Says whether there are tokens to read first, after which the character comes again.
    #[inline]
    pub(super) fn insert_before(&mut self, tex: &mut Machine, typed: TypedChar) -> Flow<bool> {
        if !self.is_on {
            return Ok(false);
        }
        let class: u32 = tex.env.class(typed.code);
        self.ends_in_ignored = class == class::IGNORED;
        if self.ends_in_ignored {
            return Ok(false);
        }
        let previous: u32 = std::mem::replace(&mut self.previous, class);
        let Some(tokens) = tex.env.inter_char_tokens(class::pair(previous, class)).cloned() else { return Ok(false) };
        if previous == class::BOUNDARY && tex.input.top().0 == Some(Purpose::BackedUpChar) {
            return Ok(false);
        }
        self.previous = class::BOUNDARY;
        let is_letter: bool = matches!(typed.read.command.as_character(), Some((Category::Letter, _)));
        let token: Token = Token::unicode(if is_letter { Category::Letter } else { Category::Other }, typed.code);
        tex.input.back_up_character(token.stamped_as_fits(typed.span.offset()));
        tex.tokenizer().begin_list(tokens, Purpose::InterChar).map(|()| true)
    }

    fn tokens_at_end(self, env: &Environment) -> Option<TokenList> {
        let has_class: bool = self.is_on && !self.ends_in_ignored && self.previous != class::BOUNDARY;
        has_class.then(|| env.inter_char_tokens(class::pair(self.previous, class::BOUNDARY)).cloned())?
    }

    /// [`Self::insert_after`], for a word in a TFM font. There XeTeX waits for the next command that is no character,
    /// also where a missing character has ended the word.
    pub(super) fn insert_before_command(self, tex: &mut Machine, ending: Option<Read>) -> Flow<Option<Read>> {
        if self.tokens_at_end(&tex.env).is_none() {
            return Ok(ending);
        }
        let read: Read = ending.map_or_else(|| tex.scanner().next_expanded(), Ok)?;
        if read.command.as_glyph().is_some() || matches!(read.command, Command::CharNumber | Command::NoBoundary) {
            return Ok(Some(read));
        }
        if tex.env.int(Int::TracingCommands) > 0 {
            tex.scanner().trace_command(read.command);
        }
        self.insert_after(tex, Some(read))
    }

    /// Puts tokens before the one that has ended the word. Gives that back if there are none.
    #[inline]
    pub(super) fn insert_after(self, tex: &mut Machine, ending: Option<Read>) -> Flow<Option<Read>> {
        let (Some(read), Some(tokens)) = (ending, self.tokens_at_end(&tex.env)) else { return Ok(ending) };
        tex.input.back_up(read.token);
        tex.tokenizer().begin_list(tokens, Purpose::InterChar).map(|()| None)
    }
}
