//! Dimensions and glue (TeX §448-462).

use quoin_boxes::{GlueOrder, GlueSpec, Scaled};

use super::quantities::{self, Value, mismatched_units};
use super::{keyword, numbers, optional_space};
use crate::arithmetic::{decimal_fraction, multiply_add, scale};
use crate::errors::error;
use crate::input::{self, Read};
use crate::machine::{Flow, Tex};
use crate::state::fonts::dimen::{QUAD, X_HEIGHT};
use crate::state::parameters::Dimen;
use crate::token::Token;
use crate::{expand, job};

/// Which units are allowed.
#[derive(Clone, Copy)]
struct Units {
    mu: bool,
    infinite: bool,
}

/// The number before a unit. It is not negative, and the fraction is in units of 2^-16.
#[derive(Clone, Copy)]
struct Factor {
    whole: i32,
    fraction: i32,
}

/// Each unit in points.
const RATIOS: [(&str, i32, i32); 7] = [
    ("in", 7227, 100),
    ("pc", 12, 1),
    ("cm", 7227, 254),
    ("mm", 7227, 2540),
    ("bp", 7227, 7200),
    ("dd", 1238, 1157),
    ("cc", 14856, 1157),
];

/// pdfTeX's new didot and cicero.
const PDFTEX_RATIOS: [(&str, i32, i32); 2] = [("nd", 685, 642), ("nc", 1370, 107)];

pub(crate) fn dimen(tex: &mut Tex) -> Flow<Scaled> {
    Ok(signed(tex, Units { mu: false, infinite: false })?.0)
}

pub(crate) fn mu_dimen(tex: &mut Tex) -> Flow<Scaled> {
    Ok(signed(tex, Units { mu: true, infinite: false })?.0)
}

fn signed(tex: &mut Tex, units: Units) -> Flow<(Scaled, GlueOrder)> {
    let (is_negative, first) = numbers::signs(tex)?;
    if !first.command.is_quantity() {
        let (whole, fraction) = decimal(tex, first)?;
        return with_unit(tex, units, is_negative, whole, fraction);
    }
    match length_or_factor(tex, first, units.mu)? {
        (length, true) => Ok((checked(tex, Some(Scaled(length)), is_negative)?, GlueOrder::Finite)),
        (whole, false) => with_unit(tex, units, is_negative, whole, 0),
    }
}

/// Reads a quantity, and says whether it is a length in the wanted units.
fn length_or_factor(tex: &mut Tex, read: Read, mu: bool) -> Flow<(i32, bool)> {
    Ok(match (quantities::numeric(tex, read)?, mu) {
        (Value::Int(whole), _) => (whole, false),
        (Value::MuGlue(glue), true) | (Value::Glue(glue), false) => (glue.width.0, true),
        (Value::Dimen(length), false) => (length.0, true),
        (other, _) => mismatched_units(tex).map(|()| (other.number(), !mu))?,
    })
}

fn decimal(tex: &mut Tex, first: Read) -> Flow<(i32, i32)> {
    let is_point = |token: Token| token.is(Token::other(b'.')) || token.is(Token::other(b','));
    let mut whole = 0;
    if !is_point(first.token) {
        let end;
        (whole, end) = numbers::unsigned(tex, first)?;
        if !end.is_some_and(is_point) {
            return Ok((whole, 0));
        }
        input::next(tex)?;
    }
    // Digits after the seventeenth cannot change the result.
    let (mut digits, mut count): ([u8; 17], usize) = ([0; 17], 0);
    loop {
        let read = expand::next(tex)?;
        match numbers::digit(read.token, 10) {
            Some(digit) if count < digits.len() => (digits[count], count) = (digit, count + 1),
            Some(_) => {}
            None => {
                if !read.command.is_space() {
                    tex.input.back_up(read.token);
                }
                return Ok((whole, decimal_fraction(&digits[..count])));
            }
        }
    }
}

fn with_unit(tex: &mut Tex, units: Units, is_negative: bool, whole: i32, fraction: i32) -> Flow<(Scaled, GlueOrder)> {
    let (factor, is_negative) = (Factor { whole: whole.wrapping_abs(), fraction }, is_negative != (whole < 0));
    let order = if units.infinite { infinity(tex)? } else { GlueOrder::Finite };
    let relative = if order == GlueOrder::Finite { relative_unit(tex, units.mu)? } else { None };
    let length = match relative {
        Some(unit) => multiply_add(factor.whole, unit, scale(unit, factor.fraction, 1 << 16).value),
        None => {
            let length = match order {
                GlueOrder::Finite if units.mu => mu_unit(tex).map(|()| factor.in_points())?,
                GlueOrder::Finite => absolute_unit(tex, factor)?,
                _ => factor.in_points(),
            };
            optional_space(tex)?;
            length
        }
    };
    Ok((checked(tex, length, is_negative)?, order))
}

fn infinity(tex: &mut Tex) -> Flow<GlueOrder> {
    if !keyword(tex, "fil")? {
        return Ok(GlueOrder::Finite);
    }
    let mut order = GlueOrder::Fil;
    while keyword(tex, "l")? {
        match GlueOrder::ALL.get(order as usize + 1) {
            Some(&higher) => order = higher,
            None => error(tex, "Illegal unit of measure (replaced by filll)", "I dddon't go any higher than filll.")?,
        }
    }
    Ok(order)
}

/// A quantity, `em`, `ex` or pdfTeX's `px`.
fn relative_unit(tex: &mut Tex, mu: bool) -> Flow<Option<Scaled>> {
    let read = expand::next_nonblank(tex)?;
    if read.command.is_quantity() {
        let value = quantities::numeric(tex, read)?;
        if matches!(value, Value::MuGlue(_)) != mu {
            mismatched_units(tex)?;
        }
        return Ok(Some(Scaled(value.number())));
    }
    tex.input.back_up(read.token);
    for (name, parameter) in [("em", QUAD), ("ex", X_HEIGHT)] {
        if !mu && keyword(tex, name)? {
            let unit = tex.env.fonts.get(tex.env.current_font()).parameter(parameter);
            return optional_space(tex).map(|()| Some(unit));
        }
    }
    if !mu && tex.env.dialect.is_pdftex() && keyword(tex, "px")? {
        let unit = tex.env.dimen(Dimen::PdfPixel);
        return optional_space(tex).map(|()| Some(unit));
    }
    Ok(None)
}

fn mu_unit(tex: &mut Tex) -> Flow {
    if keyword(tex, "mu")? {
        return Ok(());
    }
    let help = "The unit of measurement in math glue must be mu.\n\
                To recover gracefully from this error, it's best to\n\
                delete the erroneous units; e.g., type `2' to delete\n\
                two letters. (See Chapter 27 of The TeXbook.)";
    error(tex, "Illegal unit of measure (mu inserted)", help)
}

/// `None` if the length is too large.
fn absolute_unit(tex: &mut Tex, factor: Factor) -> Flow<Option<Scaled>> {
    let mut factor = Some(factor);
    if keyword(tex, "true")? {
        let magnification = job::checked_magnification(tex)?;
        factor = factor
            .and_then(|factor| if magnification == 1000 { Some(factor) } else { factor.times(1000, magnification) });
    }
    if keyword(tex, "pt")? {
        return Ok(factor.and_then(Factor::in_points));
    }
    let more = if tex.env.dialect.is_pdftex() { &PDFTEX_RATIOS[..] } else { &[] };
    for &(name, numerator, denominator) in RATIOS.iter().chain(more) {
        if keyword(tex, name)? {
            return Ok(factor.and_then(|factor| factor.times(numerator, denominator)?.in_points()));
        }
    }
    if keyword(tex, "sp")? {
        return Ok(factor.map(|factor| Scaled(factor.whole)));
    }
    let more: String = more.iter().map(|(name, ..)| format!("{name}, ")).collect();
    let help = format!(
        "Dimensions can be in units of em, ex, in, pt, pc,\n\
         cm, mm, dd, cc, {more}bp, or sp; but yours is a new one!\n\
         I'll assume that you meant to say pt, for printer's points.\n\
         To recover gracefully from this error, it's best to\n\
         delete the erroneous units; e.g., type `2' to delete\n\
         two letters. (See Chapter 27 of The TeXbook.)"
    );
    error(tex, "Illegal unit of measure (pt inserted)", &help)?;
    Ok(factor.and_then(Factor::in_points))
}

impl Factor {
    fn times(self, numerator: i32, denominator: i32) -> Option<Self> {
        let whole = scale(Scaled(self.whole), numerator, denominator);
        let rest = i64::from(numerator) * i64::from(self.fraction) + (i64::from(whole.remainder) << 16);
        let fraction = (rest / i64::from(denominator)) as i32;
        (!whole.overflowed).then(|| Self { whole: whole.value.0 + (fraction >> 16), fraction: fraction & 0xFFFF })
    }

    fn in_points(self) -> Option<Scaled> {
        (self.whole < 1 << 14).then(|| Scaled::POINT * self.whole + Scaled(self.fraction))
    }
}

#[inline]
fn checked(tex: &mut Tex, length: Option<Scaled>, is_negative: bool) -> Flow<Scaled> {
    let length = match length {
        Some(length) if length.0.unsigned_abs() <= Scaled::MAX.0 as u32 => length,
        _ => {
            let help = "I can't work with sizes bigger than about 19 feet.\n\
                        Continue and I'll use the largest value I can.";
            error(tex, "Dimension too large", help).map(|()| Scaled::MAX)?
        }
    };
    Ok(if is_negative { -length } else { length })
}

pub(crate) fn glue(tex: &mut Tex) -> Flow<GlueSpec> {
    any_glue(tex, false)
}

pub(crate) fn mu_glue(tex: &mut Tex) -> Flow<GlueSpec> {
    any_glue(tex, true)
}

fn any_glue(tex: &mut Tex, mu: bool) -> Flow<GlueSpec> {
    let (finite, flexible) = (Units { mu, infinite: false }, Units { mu, infinite: true });
    let (is_negative, first) = numbers::signs(tex)?;
    let width = if first.command.is_quantity() {
        tex.pace.glue_is_copy = true;
        let value = quantities::numeric(tex, first)?;
        tex.pace.glue_is_copy &= !is_negative;
        if !matches!(value, Value::Int(_)) && matches!(value, Value::MuGlue(_)) != mu {
            mismatched_units(tex)?;
        }
        match if is_negative { value.negated() } else { value } {
            Value::Glue(glue) | Value::MuGlue(glue) => return Ok(glue),
            Value::Dimen(width) => width,
            Value::Int(whole) => with_unit(tex, finite, false, whole, 0)?.0,
        }
    } else {
        let (whole, fraction) = decimal(tex, first)?;
        with_unit(tex, finite, is_negative, whole, fraction)?.0
    };
    let mut glue = GlueSpec::fixed(width);
    if keyword(tex, "plus")? {
        (glue.stretch, glue.stretch_order) = signed(tex, flexible)?;
    }
    if keyword(tex, "minus")? {
        (glue.shrink, glue.shrink_order) = signed(tex, flexible)?;
    }
    tex.pace.glue_is_copy = false;
    Ok(glue)
}
