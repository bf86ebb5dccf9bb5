//! Token lists, and which fonts and names they may refer to.

use std::ops::Range;

use quoin_boxes::FontId;

use super::bytes::{DumpError, Reader, Result, Writer, require};
use crate::input::call;
use crate::language::{Category, LAST_UNICODE, Packed, Symbol, Token, TokenList};
use crate::state::Environment;

// Tokens are stored as they are. If one of these must change, old dumps need their tokens translated.
const _: () = {
    assert!(Symbol::active(1).token().0 == 0x8000_0001 && Symbol::single(0).0 == 256 && Symbol::EMPTY.0 == 512);
    assert!(Symbol::CR.0 == 514 && Symbol::END_WRITE.0 == 521);
    assert!(Symbol::font(FontId::NULL).0 == 576 && Symbol::word(0).0 == 9600);
    assert!(Token::other(1).0 == 0xC01 && Token::ARROW.0 == 0xE00);
    assert!(Token::character(Token::PARAMETER, 0).0 == 0xD00 && Token::character(Token::ARGUMENT, 0).0 == 0x500);
};

const FIRST_ARGUMENT: u32 = Token::character(Token::ARGUMENT, 1).0;

pub(super) fn write(out: &mut Writer, tokens: impl ExactSizeIterator<Item = Token>) {
    out.count(tokens.len());
    tokens.for_each(|token| out.u32(token.bare().0));
}

/// How many fonts and long names the dump has.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    fonts: u16,
    words: usize,
    is_unicode: bool,
}

impl Bounds {
    pub(super) fn of(env: &Environment) -> Self {
        Self { fonts: env.fonts.last().0 + 1, words: env.names.count(), is_unicode: env.dialect.is_xetex() }
    }

    pub(super) fn font(self, number: i32) -> Result<FontId> {
        require((0..self.fonts.into()).contains(&number), "an unknown font")?;
        Ok(FontId(number as u16))
    }

    pub(super) fn definable(self, number: u32) -> Result<Symbol> {
        let symbol = Symbol(number);
        require(symbol.is_definable() && symbol < Symbol::word(self.words), "an unknown name")?;
        Ok(symbol)
    }

    pub(super) fn handle(self, index: u32) -> Result<Packed> {
        require((index as usize) < self.words, "an unknown name")?;
        Ok(Packed::new(index))
    }

    /// A list that is not a macro's.
    pub(super) fn text(self, input: &mut Reader) -> Result<TokenList> {
        let tokens = read(input)?;
        require(self.are_known(&tokens, 0), "an unknown token")?;
        Ok(tokens)
    }

    pub(super) fn macro_text(self, input: &mut Reader) -> Result<TokenList> {
        let tokens = read(input)?;
        let arrow = tokens.iter().position(|&token| token == Token::ARROW);
        let (pattern, body) = tokens.split_at(arrow.ok_or(DumpError::Damaged("a macro without a body"))?);
        let is_parameter = |token: &&Token| token.has(Token::PARAMETER) && **token == token.bare();
        let parameters = pattern.iter().filter(is_parameter).count();
        let mut delimiters = pattern.iter().filter(|token| !is_parameter(token));
        require(parameters <= 9 && delimiters.all(|&token| self.is_known(token, 0)), "a bad parameter text")?;
        require(self.are_known(&body[1..], parameters as u32), "an unknown token")?;
        Ok(call::link(tokens))
    }

    /// Has no early exit, so that the compiler can check several tokens at once.
    fn are_known(self, tokens: &[Token], arguments: u32) -> bool {
        tokens.iter().fold(true, |so_far, &token| so_far & self.is_known(token, arguments))
    }

    #[inline]
    fn is_known(self, token: Token, arguments: u32) -> bool {
        let is_wide: bool = self.is_unicode & token.is_wide() & (token.code() <= LAST_UNICODE);
        let token: Token = match is_wide && token == Token::unicode(token.category(), token.code()) {
            true => Token::character(token.category(), u8::MAX),
            false => token,
        };
        let within = |range: Range<u32>| token.0.wrapping_sub(range.start) < range.end - range.start;
        let characters = |first, end| within(Token::character(first, 0).0..Token::character(end, 0).0);
        let symbols = |first: Symbol, end: Symbol| within(first.token().0..end.token().0);
        characters(Category::BeginGroup, Category::EndOfLine)
            | characters(Category::Parameter, Category::Ignored)
            | characters(Category::Space, Category::Active)
            | within(FIRST_ARGUMENT..FIRST_ARGUMENT + arguments)
            | symbols(Symbol::active(0), Symbol::SHIELD)
            | symbols(Symbol::font(FontId::NULL), Symbol::font(FontId(self.fonts)))
            | symbols(Symbol::word(0), Symbol::word(self.words))
    }
}

fn read(input: &mut Reader) -> Result<TokenList> {
    Ok(input.chunks()?.iter().map(|&bytes| Token(u32::from_le_bytes(bytes))).collect())
}
