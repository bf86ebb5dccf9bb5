//! Values and tokens as text.

use std::io::Write;

use quoin_boxes::{FontId, GlueOrder, GlueSpec, Scaled};
use quoin_layout::page::Height;

use super::text;
use crate::language::{Category, Encoding, FileName, Int, Spelling, Symbol, Token};
use crate::state::Environment;

#[inline]
pub(crate) fn is_printable(code: u32, encoding: Encoding, eight_bit: bool) -> bool {
    match encoding {
        _ if matches!(code, 32..127) => true,
        Encoding::Bytes => eight_bit && matches!(code, 9..=11 | 128..),
        Encoding::Utf8 => eight_bit || code >= 160,
    }
}

/// Something that TeX can print. A `u8` or `u32` is a character, a [`Symbol`] has no space after it, a `Command` is its name,
/// a `FontId` is its identifier and a [`Scaled`] has no unit.
pub(crate) trait Show {
    fn show(&self, env: &Environment, out: &mut Vec<u8>);
}

impl<T: Show + ?Sized> Show for &T {
    fn show(&self, env: &Environment, out: &mut Vec<u8>) {
        T::show(self, env, out);
    }
}

macro_rules! show_as_bytes {
    ($($type:ty),*) => {$(
        impl Show for $type {
            fn show(&self, _: &Environment, out: &mut Vec<u8>) {
                out.extend_from_slice(self.as_ref());
            }
        }
    )*};
}

show_as_bytes!(str, String, [u8], Vec<u8>);

impl Show for u8 {
    fn show(&self, env: &Environment, out: &mut Vec<u8>) {
        u32::from(*self).show(env, out);
    }
}

impl Show for u32 {
    #[inline]
    fn show(&self, env: &Environment, out: &mut Vec<u8>) {
        env.encoding().push(*self, out);
    }
}

impl Show for i32 {
    fn show(&self, _: &Environment, out: &mut Vec<u8>) {
        out.extend_from_slice(itoa::Buffer::new().format(*self).as_bytes());
    }
}

impl Show for Scaled {
    fn show(&self, _: &Environment, out: &mut Vec<u8>) {
        // Writing to a vector cannot fail.
        let _ = write!(out, "{self}");
    }
}

/// Glue, with this unit for its finite parts.
pub(crate) struct Glue(pub(crate) GlueSpec, pub(crate) &'static str);

impl Show for Glue {
    fn show(&self, env: &Environment, out: &mut Vec<u8>) {
        self.0.display(self.1).show(env, out);
    }
}

pub(crate) struct Hex(pub(crate) i32);

impl Show for Hex {
    fn show(&self, env: &Environment, out: &mut Vec<u8>) {
        format!("\"{:X}", self.0).show(env, out);
    }
}

/// A name after the current `\escapechar`.
pub(crate) struct Esc<'a>(pub(crate) &'a str);

impl Show for Esc<'_> {
    fn show(&self, env: &Environment, out: &mut Vec<u8>) {
        let escape: u32 = env.int(Int::EscapeChar) as u32;
        if escape <= env.encoding().last() {
            escape.show(env, out);
        }
        out.extend_from_slice(self.0.as_bytes());
    }
}

impl Show for FontId {
    fn show(&self, env: &Environment, out: &mut Vec<u8>) {
        Esc("").show(env, out);
        out.extend_from_slice(&env.fonts.get(*self).identifier);
    }
}

/// What `\fontname` gives.
pub(crate) struct FontName(pub(crate) FontId);

impl Show for FontName {
    fn show(&self, env: &Environment, out: &mut Vec<u8>) {
        let font = env.fonts.metrics(self.0);
        let quote: &str = match font.native() {
            Some(_) if font.name().contains(&b'"') => "'",
            None if env.dialect.is_xetex() || !font.name().contains(&b' ') => "",
            _ => "\"",
        };
        out.extend(text!(env, quote, font.name(), quote));
        if font.size() != font.design_size() {
            out.extend(text!(env, " at ", font.size(), "pt"));
        }
    }
}

/// Appends a symbol's name alone.
pub(crate) fn spell(env: &Environment, symbol: Symbol, out: &mut Vec<u8>) {
    append_spelling(env, env.spelling(symbol), out);
}

fn append_spelling(env: &Environment, spelling: Spelling, out: &mut Vec<u8>) {
    match spelling {
        Spelling::Active(code) | Spelling::Single(code) => code.show(env, out),
        Spelling::Empty => {}
        Spelling::Frozen(name) => out.extend_from_slice(name.as_bytes()),
        Spelling::Font(font) if font <= env.fonts.last() => out.extend_from_slice(&env.fonts.get(font).identifier),
        Spelling::Font(_) => {}
        Spelling::Word(index) => env.names.append_word(index, out),
    }
}

impl Show for Symbol {
    fn show(&self, env: &Environment, out: &mut Vec<u8>) {
        env.spelling(*self).show(env, out);
    }
}

impl Show for Spelling {
    fn show(&self, env: &Environment, out: &mut Vec<u8>) {
        match self {
            Spelling::Active(_) => {}
            Spelling::Empty => ["csname", "endcsname"].into_iter().for_each(|name| Esc(name).show(env, out)),
            _ => Esc("").show(env, out),
        }
        append_spelling(env, *self, out);
    }
}

/// A symbol as it is in a token list: with a space after it, if reading it back would swallow one.
pub(crate) struct Spaced(pub(crate) Symbol);

impl Show for Spaced {
    fn show(&self, env: &Environment, out: &mut Vec<u8>) {
        let spelling: Spelling = env.spelling(self.0);
        spelling.show(env, out);
        match spelling {
            Spelling::Active(_) => {}
            Spelling::Single(code) if env.category(code) != Category::Letter => {}
            _ => out.push(b' '),
        }
    }
}

/// A whole token list.
pub(crate) struct Tokens<'a>(pub(crate) &'a [Token]);

impl Show for Tokens<'_> {
    fn show(&self, env: &Environment, out: &mut Vec<u8>) {
        show_tokens(env, self.0, 0, usize::MAX, out);
    }
}

/// Appends tokens until they would fill `limit` columns, and `\ETC.` for any more. Returns where in `out` the token
/// with index `split` begins.
pub(crate) fn show_tokens(env: &Environment, tokens: &[Token], split: usize, limit: usize, out: &mut Vec<u8>) -> usize {
    let (mut parameter_sign, mut parameters, mut columns, mut split_at) = (u32::from(b'#'), b'0', 0, None);
    for (index, &token) in tokens.iter().enumerate() {
        let start = out.len();
        if columns >= limit {
            Esc("ETC.").show(env, out);
            break;
        }
        if index == split {
            split_at = Some(start);
        }
        match (token.symbol(), token.category(), token.code()) {
            (Some(symbol), ..) => Spaced(symbol).show(env, out),
            (_, Category::Parameter, code) => [code, code].iter().for_each(|code: &u32| code.show(env, out)),
            (_, Token::ARGUMENT, number) => {
                parameter_sign.show(env, out);
                out.push(b'0'.wrapping_add(number as u8));
            }
            (_, Token::PARAMETER, code) => {
                (parameter_sign, parameters) = (code, parameters.wrapping_add(1));
                code.show(env, out);
                out.push(parameters);
            }
            (_, Category::Comment, _) => out.extend(b"->"),
            (_, _, code) => code.show(env, out),
        }
        if limit != usize::MAX {
            columns += env.encoding().characters(&out[start..]).map(|code: u32| width(env, code)).sum::<usize>();
        }
    }
    split_at.unwrap_or(out.len())
}

/// Towards a limit, XeTeX counts bytes.
fn width(env: &Environment, code: u32) -> usize {
    match code {
        _ if code as i32 == env.int(Int::NewLineChar) => 0,
        160.. if env.dialect.is_xetex() => char::from_u32(code).map_or(3, char::len_utf8),
        _ if is_printable(code, env.encoding(), env.eight_bit) => 1,
        ..128 => 3,
        _ => 4,
    }
}

impl Show for Height {
    fn show(&self, env: &Environment, out: &mut Vec<u8>) {
        self.total.show(env, out);
        for (stretch, order) in self.stretch.into_iter().zip(GlueOrder::ALL).filter(|(stretch, _)| !stretch.is_zero()) {
            out.extend(text!(env, " plus ", stretch, order.unit("")));
        }
        if !self.shrink.is_zero() {
            out.extend(text!(env, " minus ", self.shrink));
        }
    }
}

impl Show for FileName {
    fn show(&self, env: &Environment, out: &mut Vec<u8>) {
        let quote: &str =
            match self.as_bytes().iter().find(|mark: &&u8| b"\"'".contains(mark) && env.dialect.is_xetex()) {
                Some(b'"') => "'",
                None if !self.as_bytes().contains(&b' ') => "",
                _ => "\"",
            };
        out.extend(text!(env, quote, self.as_bytes(), quote));
    }
}
