//! Reading parameters, registers and the other things that `\the` applies to (TeX §409-429, §464-467).

use quoin_boxes::{FontId, GlueSpec, Scaled};
use quoin_layout::fonts::FontCode;

use super::scanner::Scanner;
use super::{numbers, queries, xetex_codes};
use crate::flow::Flow;
use crate::input::Read;
use crate::language::{Command, Extent, Kind, Notation, Slot, Symbol, Token, TokenList, bare_list};
use crate::lists::Mode;
use crate::show::{Esc, Glue, text};
use crate::state::Environment;
use crate::tokenize::Raise;

impl Scanner<'_> {
    /// A font other than `\nullfont`.
    pub(crate) fn real_font(&mut self, subject: &str) -> Flow<FontId> {
        match self.font()? {
            FontId::NULL => self.pdftex_error(subject, "invalid font identifier"),
            font => Ok(font),
        }
    }

    /// The tokens that `\the` yields.
    pub(super) fn the(&mut self) -> Flow<TokenList> {
        let read = self.next_expanded()?;
        the_of(self, read)
    }

    /// The content of a token parameter or register, without stamps that no longer count.
    pub(crate) fn stored_tokens(&self, slot: Slot) -> TokenList {
        let stored = self.env.tokens_at(slot);
        match (&stored.list, stored.stamped) {
            (None, _) => TokenList::default(),
            (Some(list), Some((file, pages))) if (Some(file), pages) != (self.input.file_id(), self.job.pages) => {
                bare_list(list)
            }
            (Some(list), _) => list.clone(),
        }
    }

    pub(crate) fn font(&mut self) -> Flow<FontId> {
        let read = self.next_nonblank()?;
        match read.command {
            Command::DefineFont => Ok(self.env.current_font()),
            Command::SelectFont(font) => Ok(font),
            Command::Family(size) => self.family().map(|family| self.env.family(size, family)),
            _ => {
                self.input.back_up(read.token);
                let help = "I was looking for a control sequence whose\ncurrent meaning has been defined by \\font.";
                self.error("Missing font identifier", help).map(|()| FontId::NULL)
            }
        }
    }

    /// The font and number after `\fontdimen`, if there is such a parameter. The newest font gets more on demand.
    pub(crate) fn font_dimen(&mut self) -> Flow<Option<(FontId, usize)>> {
        /// TeX Live's limit.
        const MOST: usize = 8_000_000;
        let number = usize::try_from(self.int()?).unwrap_or(0);
        let font = self.font()?;
        let count = self.env.fonts.get(font).parameters.len();
        if number > count && font == self.env.fonts.last() {
            if number > MOST {
                return self.overflow("font memory", MOST);
            }
            self.env.fonts.get_mut(font).parameters.resize(number, Scaled::ZERO);
        } else if !(1..=count).contains(&number) {
            let message = text!(self.env, "Font ", font, " has only ", count as i32, " fontdimen parameters");
            let help = "To increase the number of font parameters, you must\n\
                        use \\fontdimen immediately after the \\font is loaded.";
            return self.error(message, help).map(|()| None);
        }
        Ok(Some((font, number)))
    }
}

fn font_code(scanner: &mut Scanner, which: FontCode) -> Flow<i32> {
    let font = scanner.font()?;
    if scanner.env.dialect.is_xetex() {
        return scanner.glyph_number(font).map(|glyph: u16| scanner.env.fonts.get(font).glyph_code(which, glyph));
    }
    let character: u8 = if which == FontCode::NoLigatures { 0 } else { scanner.char_code()? as u8 };
    Ok(scanner.env.fonts.get(font).code(which, character))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Value {
    Int(i32),
    Dimen(Scaled),
    Glue(GlueSpec),
    MuGlue(GlueSpec),
}

impl Value {
    /// The integer, or the natural size in scaled points.
    #[inline]
    pub(crate) fn number(self) -> i32 {
        match self {
            Self::Int(value) | Self::Dimen(Scaled(value)) => value,
            Self::Glue(glue) | Self::MuGlue(glue) => glue.width.0,
        }
    }

    pub(crate) fn negated(self) -> Self {
        let negated = |glue: GlueSpec| GlueSpec {
            width: -glue.width,
            stretch: -glue.stretch,
            shrink: -glue.shrink,
            stock_zero: false,
            ..glue
        };
        match self {
            Self::Int(value) => Self::Int(value.wrapping_neg()),
            Self::Dimen(length) => Self::Dimen(-length),
            Self::Glue(glue) => Self::Glue(negated(glue)),
            Self::MuGlue(glue) => Self::MuGlue(negated(glue)),
        }
    }

    /// The value of a parameter or register that is not a token list.
    #[inline]
    pub(crate) fn of(env: &Environment, kind: Kind, slot: Slot) -> Self {
        match kind {
            Kind::Int | Kind::Tokens => Self::Int(env.int_at(slot)),
            Kind::Dimen => Self::Dimen(env.dimen_at(slot)),
            Kind::Glue => Self::Glue(env.glue_at(slot)),
            Kind::MuGlue => Self::MuGlue(env.mu_glue_at(slot)),
        }
    }
}

#[cold]
pub(super) fn mismatched_units(scanner: &mut Scanner) -> Flow {
    scanner.error("Incompatible glue units", "I'm going to assume that 1mu=1pt when they're mixed.")
}

#[inline]
pub(super) fn int(scanner: &mut Scanner, read: Read) -> Flow<i32> {
    let value = numeric(scanner, read)?;
    if let Value::MuGlue(_) = value {
        mismatched_units(scanner)?;
    }
    Ok(value.number())
}

/// The value of a quantity, where a token list or a font will not do.
#[inline]
pub(super) fn numeric(scanner: &mut Scanner, read: Read) -> Flow<Value> {
    match read.command {
        Command::GivenChar(code) => Ok(Value::Int(code.get() as i32)),
        Command::GivenMathChar(code) => Ok(Value::Int(code.into())),
        Command::Variable(kind, slot) if kind != Kind::Tokens => Ok(Value::of(scanner.env, kind, slot)),
        _ => scanner.nested(|scanner| computed(scanner, read)),
    }
}

fn computed(scanner: &mut Scanner, read: Read) -> Flow<Value> {
    let mode = scanner.lists.mode();
    Ok(match read.command {
        Command::Register(kind) if kind != Kind::Tokens => {
            let slot = Slot::register(scanner.register()?);
            Value::of(scanner.env, kind, slot)
        }
        Command::GivenUnicodeMathChar(handle) => Value::Int(scanner.env.names.number_of(handle) as i32),
        Command::UnicodeCode(table, notation) => Value::Int(xetex_codes::read(scanner, table, notation)?),
        Command::CharClass => scanner.char_code().map(|code: u32| Value::Int(scanner.env.class(code) as i32))?,
        Command::Code(table) if scanner.env.dialect.is_xetex() => {
            Value::Int(xetex_codes::read(scanner, table, Notation::Classic)?)
        }
        Command::Code(table) => {
            let code = scanner.char_code()?;
            Value::Int(scanner.env.code(table, code))
        }
        Command::BoxDimen(extent) => {
            let number = scanner.register()?;
            Value::Dimen(scanner.env.box_at(number).map_or(Scaled::ZERO, |content| match extent {
                Extent::Width => content.width,
                Extent::Height => content.height,
                Extent::Depth => content.depth,
            }))
        }
        Command::FontDimen => {
            let found = scanner.font_dimen()?;
            Value::Dimen(found.map_or(Scaled::ZERO, |(font, number)| scanner.env.fonts.get(font).parameter(number)))
        }
        Command::HyphenChar => scanner.font().map(|font| Value::Int(scanner.env.fonts.get(font).hyphen_char))?,
        Command::SkewChar => scanner.font().map(|font| Value::Int(scanner.env.fonts.get(font).skew_char))?,
        Command::SpaceFactor if mode.is_horizontal() => Value::Int(scanner.lists.current.space_factor),
        Command::PrevDepth if mode.is_vertical() => Value::Dimen(scanner.lists.current.prev_depth),
        Command::SpaceFactor | Command::PrevDepth => {
            let help = "You can refer to \\spacefactor only in horizontal mode;\n\
                        you can refer to \\prevdepth only in vertical mode; and\n\
                        neither of these is meaningful inside \\write. So\n\
                        I'm forgetting what you said and using zero instead.";
            scanner.error(text!(scanner.env, "Improper ", read.command), help).map(|()| Value::Dimen(Scaled::ZERO))?
        }
        Command::PrevGraf => Value::Int(if mode == Mode::None { 0 } else { scanner.lists.previous_lines() }),
        Command::PageDimen(index) => Value::Dimen(scanner.lists.page.dimen(index)),
        Command::DeadCycles => Value::Int(scanner.lists.page.dead_cycles),
        Command::InsertPenalties => Value::Int(scanner.lists.page.insert_penalties),
        Command::ParShape => Value::Int(scanner.env.par_shape().len() as i32),
        Command::Query(query) => queries::query(scanner, query)?,
        Command::Penalties(list) => {
            let (index, values) = (usize::try_from(scanner.int()?), scanner.env.penalties(list));
            Value::Int(match index {
                Ok(0) => values.len() as i32,
                Ok(index) => values[..index.min(values.len())].last().copied().unwrap_or(0),
                Err(_) => 0,
            })
        }
        Command::InteractionMode => Value::Int(scanner.job.interaction as i32),
        Command::FontCode(code) => Value::Int(font_code(scanner, code)?),
        _ => numbers::missing_number(scanner, read.token).map(|()| Value::Dimen(Scaled::ZERO))?,
    })
}

/// Like [`Scanner::the`], when the token after it has been read.
pub(super) fn the_of(scanner: &mut Scanner, read: Read) -> Flow<TokenList> {
    let value = match read.command {
        Command::Variable(Kind::Tokens, slot) => return Ok(scanner.stored_tokens(slot)),
        Command::Register(Kind::Tokens) => {
            return scanner.register().map(|number| scanner.stored_tokens(Slot::register(number)));
        }
        Command::InterCharTokens => return scanner.stored_inter_char_tokens(),
        Command::SelectFont(_) | Command::DefineFont | Command::Family(_) => {
            scanner.input.back_up(read.token);
            return Ok([Symbol::font(scanner.font()?).token()].into());
        }
        Command::SpaceFactor if !scanner.lists.mode().is_horizontal() => Value::Int(numeric(scanner, read)?.number()),
        Command::PrevDepth if !scanner.lists.mode().is_vertical() => Value::Int(numeric(scanner, read)?.number()),
        command if command.is_quantity() => numeric(scanner, read)?,
        command => {
            let message = text!(scanner.env, "You can't use `", command, "' after ", Esc("the"));
            scanner.error(message, "I'm forgetting what you said and using zero instead.").map(|()| Value::Int(0))?
        }
    };
    let bytes = match value {
        Value::Int(number) => text!(scanner.env, number),
        Value::Dimen(length) => text!(scanner.env, length, "pt"),
        Value::Glue(glue) => text!(scanner.env, Glue(glue, "pt")),
        Value::MuGlue(glue) => text!(scanner.env, Glue(glue, "mu")),
    };
    Ok(bytes.into_iter().map(Token::printed).collect())
}
