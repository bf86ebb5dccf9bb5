//! Reading parameters, registers and the other things that `\the` applies to (TeX §409-429, §464-467).

use quoin_boxes::{FontId, GlueSpec, Scaled};

use super::numbers::{self, char_code, four_bits, missing_number, register};
use crate::command::{Command, Extent, Kind};
use crate::errors::error;
use crate::expand;
use crate::input::Read;
use crate::lists::Mode;
use crate::machine::{Flow, Tex};
use crate::print::{Esc, Glue, text};
use crate::state::parameters::Slot;
use crate::token::{Symbol, Token, TokenList, bare_list};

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
    #[inline(always)]
    pub(crate) fn of(tex: &Tex, kind: Kind, slot: Slot) -> Self {
        match kind {
            Kind::Int | Kind::Tokens => Self::Int(tex.env.int_at(slot)),
            Kind::Dimen => Self::Dimen(tex.env.dimen_at(slot)),
            Kind::Glue => Self::Glue(tex.env.glue_at(slot)),
            Kind::MuGlue => Self::MuGlue(tex.env.mu_glue_at(slot)),
        }
    }
}

#[cold]
pub(super) fn mismatched_units(tex: &mut Tex) -> Flow {
    error(tex, "Incompatible glue units", "I'm going to assume that 1mu=1pt when they're mixed.")
}

#[inline]
pub(super) fn int(tex: &mut Tex, read: Read) -> Flow<i32> {
    let value = numeric(tex, read)?;
    if let Value::MuGlue(_) = value {
        mismatched_units(tex)?;
    }
    Ok(value.number())
}

/// The value of a quantity, where a token list or a font will not do.
#[inline]
pub(super) fn numeric(tex: &mut Tex, read: Read) -> Flow<Value> {
    match read.command {
        Command::GivenChar(code) => Ok(Value::Int(code.into())),
        Command::GivenMathChar(code) => Ok(Value::Int(code.into())),
        Command::Variable(kind, slot) if kind != Kind::Tokens => Ok(Value::of(tex, kind, slot)),
        _ => tex.nested(|tex| computed(tex, read)),
    }
}

fn computed(tex: &mut Tex, read: Read) -> Flow<Value> {
    let mode = tex.lists.mode();
    Ok(match read.command {
        Command::Register(kind) if kind != Kind::Tokens => {
            let slot = Slot::register(register(tex)?);
            Value::of(tex, kind, slot)
        }
        Command::Code(table) => {
            let code = char_code(tex)?;
            Value::Int(tex.env.code(table, code))
        }
        Command::BoxDimen(extent) => {
            let number = register(tex)?;
            Value::Dimen(tex.env.box_at(number).map_or(Scaled::ZERO, |content| match extent {
                Extent::Width => content.width,
                Extent::Height => content.height,
                Extent::Depth => content.depth,
            }))
        }
        Command::FontDimen => {
            let found = font_dimen(tex)?;
            Value::Dimen(found.map_or(Scaled::ZERO, |(font, number)| tex.env.fonts.get(font).parameter(number)))
        }
        Command::HyphenChar => font(tex).map(|font| Value::Int(tex.env.fonts.get(font).hyphen_char))?,
        Command::SkewChar => font(tex).map(|font| Value::Int(tex.env.fonts.get(font).skew_char))?,
        Command::SpaceFactor if mode.is_horizontal() => Value::Int(tex.lists.current.space_factor),
        Command::PrevDepth if mode.is_vertical() => Value::Dimen(tex.lists.current.prev_depth),
        Command::SpaceFactor | Command::PrevDepth => {
            let help = "You can refer to \\spacefactor only in horizontal mode;\n\
                        you can refer to \\prevdepth only in vertical mode; and\n\
                        neither of these is meaningful inside \\write. So\n\
                        I'm forgetting what you said and using zero instead.";
            error(tex, text!(&tex.env, "Improper ", read.command), help).map(|()| Value::Dimen(Scaled::ZERO))?
        }
        Command::PrevGraf => Value::Int(if mode == Mode::None { 0 } else { *tex.lists.previous_lines() }),
        Command::PageDimen(index) => Value::Dimen(tex.page.dimen(index)),
        Command::DeadCycles => Value::Int(tex.page.dead_cycles),
        Command::InsertPenalties => Value::Int(tex.page.insert_penalties),
        Command::ParShape => Value::Int(tex.env.par_shape().len() as i32),
        Command::Query(query) => super::queries::query(tex, query)?,
        Command::Penalties(list) => {
            let (index, values) = (usize::try_from(numbers::int(tex)?), tex.env.penalties(list));
            Value::Int(match index {
                Ok(0) => values.len() as i32,
                Ok(index) => values[..index.min(values.len())].last().copied().unwrap_or(0),
                Err(_) => 0,
            })
        }
        Command::InteractionMode => Value::Int(tex.job.interaction as i32),
        Command::FontCode(code) => Value::Int(crate::pdftex::font_code(tex, code)?),
        _ => missing_number(tex, read.token).map(|()| Value::Dimen(Scaled::ZERO))?,
    })
}

/// The tokens that `\the` yields.
pub(crate) fn the(tex: &mut Tex) -> Flow<TokenList> {
    let read = expand::next(tex)?;
    the_of(tex, read)
}

/// Like [`the`], when the token after it has been read.
pub(super) fn the_of(tex: &mut Tex, read: Read) -> Flow<TokenList> {
    let value = match read.command {
        Command::Variable(Kind::Tokens, slot) => return Ok(stored_tokens(tex, slot)),
        Command::Register(Kind::Tokens) => {
            return register(tex).map(|number| stored_tokens(tex, Slot::register(number)));
        }
        Command::SelectFont(_) | Command::DefineFont | Command::Family(_) => {
            tex.input.back_up(read.token);
            return Ok([Symbol::font(font(tex)?).token()].into());
        }
        Command::SpaceFactor if !tex.lists.mode().is_horizontal() => Value::Int(numeric(tex, read)?.number()),
        Command::PrevDepth if !tex.lists.mode().is_vertical() => Value::Int(numeric(tex, read)?.number()),
        command if command.is_quantity() => numeric(tex, read)?,
        command => {
            let message = text!(&tex.env, "You can't use `", command, "' after ", Esc("the"));
            error(tex, message, "I'm forgetting what you said and using zero instead.").map(|()| Value::Int(0))?
        }
    };
    let bytes = match value {
        Value::Int(number) => text!(&tex.env, number),
        Value::Dimen(length) => text!(&tex.env, length, "pt"),
        Value::Glue(glue) => text!(&tex.env, Glue(glue, "pt")),
        Value::MuGlue(glue) => text!(&tex.env, Glue(glue, "mu")),
    };
    Ok(bytes.into_iter().map(Token::printed).collect())
}

/// The content of a token parameter or register, without stamps that no longer count.
pub(crate) fn stored_tokens(tex: &Tex, slot: Slot) -> TokenList {
    let stored = tex.env.tokens_at(slot);
    match (&stored.list, stored.stamped) {
        (None, _) => TokenList::default(),
        (Some(list), Some((file, pages))) if (Some(file), pages) != (tex.input.file_id(), tex.job.pages) => {
            bare_list(list)
        }
        (Some(list), _) => list.clone(),
    }
}

pub(crate) fn font(tex: &mut Tex) -> Flow<FontId> {
    let read = expand::next_nonblank(tex)?;
    match read.command {
        Command::DefineFont => Ok(tex.env.current_font()),
        Command::SelectFont(font) => Ok(font),
        Command::Family(size) => four_bits(tex).map(|family| tex.env.family(size, family)),
        _ => {
            tex.input.back_up(read.token);
            let help = "I was looking for a control sequence whose\ncurrent meaning has been defined by \\font.";
            error(tex, "Missing font identifier", help).map(|()| FontId::NULL)
        }
    }
}

/// The font and number after `\fontdimen`, if there is such a parameter. The newest font gets more on demand.
pub(crate) fn font_dimen(tex: &mut Tex) -> Flow<Option<(FontId, usize)>> {
    /// TeX Live's limit.
    const MOST: usize = 8_000_000;
    let number = usize::try_from(numbers::int(tex)?).unwrap_or(0);
    let font = font(tex)?;
    let count = tex.env.fonts.get(font).parameters.len();
    if number > count && font == tex.env.fonts.last() {
        if number > MOST {
            return crate::errors::overflow(tex, "font memory", MOST);
        }
        tex.env.fonts.get_mut(font).parameters.resize(number, Scaled::ZERO);
    } else if !(1..=count).contains(&number) {
        let message = text!(&tex.env, "Font ", font, " has only ", count as i32, " fontdimen parameters");
        let help = "To increase the number of font parameters, you must\n\
                    use \\fontdimen immediately after the \\font is loaded.";
        return error(tex, message, help).map(|()| None);
    }
    Ok(Some((font, number)))
}
