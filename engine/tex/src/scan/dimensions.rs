//! Dimensions and glue (TeX §448-462).

use quoin_boxes::pdf::Extent;
use quoin_boxes::{GlueOrder, GlueSpec, Scaled};
use quoin_layout::arithmetic::{decimal_fraction, multiply_add, scale};
use quoin_layout::fonts::dimen::{QUAD, X_HEIGHT};

use super::quantities::Value;
use super::scanner::Scanner;
use super::{numbers, quantities};
use crate::flow::Flow;
use crate::input::Read;
use crate::language::{Dimen, Token};
use crate::tokenize::{Raise, Tokenize};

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

impl Scanner<'_> {
    pub(crate) fn dimen(&mut self) -> Flow<Scaled> {
        Ok(signed(self, Units { mu: false, infinite: false })?.0)
    }

    /// Any `width`, `height` and `depth` that come next, in place of those of `extent`.
    pub(crate) fn extent(&mut self, mut extent: Extent) -> Flow<Extent> {
        loop {
            let dimension: &mut Scaled = if self.keyword("width")? {
                &mut extent.width
            } else if self.keyword("height")? {
                &mut extent.height
            } else if self.keyword("depth")? {
                &mut extent.depth
            } else {
                return Ok(extent);
            };
            *dimension = self.dimen()?;
        }
    }

    /// A number with a fraction and no unit.
    pub(crate) fn decimal(&mut self) -> Flow<Scaled> {
        let (is_negative, first): (bool, Read) = numbers::signs(self)?;
        let number: Option<Scaled> = match first.command.is_quantity() {
            true => match length_or_factor(self, first, false)? {
                (length, true) => Some(Scaled(length)),
                (whole, false) => whole.checked_mul(Scaled::POINT.0).map(Scaled),
            },
            false => decimal(self, first).map(|(whole, fraction): (i32, i32)| {
                whole.checked_mul(Scaled::POINT.0).and_then(|it: i32| it.checked_add(fraction)).map(Scaled)
            })?,
        };
        checked(self, number, is_negative)
    }

    pub(crate) fn mu_dimen(&mut self) -> Flow<Scaled> {
        Ok(signed(self, Units { mu: true, infinite: false })?.0)
    }

    pub(crate) fn glue(&mut self) -> Flow<GlueSpec> {
        any_glue(self, false)
    }

    pub(crate) fn mu_glue(&mut self) -> Flow<GlueSpec> {
        any_glue(self, true)
    }
}

fn signed(scanner: &mut Scanner, units: Units) -> Flow<(Scaled, GlueOrder)> {
    let (is_negative, first) = numbers::signs(scanner)?;
    if !first.command.is_quantity() {
        let (whole, fraction) = decimal(scanner, first)?;
        return with_unit(scanner, units, is_negative, whole, fraction);
    }
    match length_or_factor(scanner, first, units.mu)? {
        (length, true) => Ok((checked(scanner, Some(Scaled(length)), is_negative)?, GlueOrder::Finite)),
        (whole, false) => with_unit(scanner, units, is_negative, whole, 0),
    }
}

/// Reads a quantity, and says whether it is a length in the wanted units.
fn length_or_factor(scanner: &mut Scanner, read: Read, mu: bool) -> Flow<(i32, bool)> {
    Ok(match (quantities::numeric(scanner, read)?, mu) {
        (Value::Int(whole), _) => (whole, false),
        (Value::MuGlue(glue), true) | (Value::Glue(glue), false) => (glue.width.0, true),
        (Value::Dimen(length), false) => (length.0, true),
        (other, _) => quantities::mismatched_units(scanner).map(|()| (other.number(), !mu))?,
    })
}

fn decimal(scanner: &mut Scanner, first: Read) -> Flow<(i32, i32)> {
    let is_point = |token: Token| token.is(Token::other(b'.')) || token.is(Token::other(b','));
    let mut whole = 0;
    if !is_point(first.token) {
        let end;
        (whole, end) = numbers::unsigned(scanner, first)?;
        if !end.is_some_and(is_point) {
            return Ok((whole, 0));
        }
        scanner.next_unexpanded()?;
    }
    // Digits after the seventeenth cannot change the result.
    let (mut digits, mut count): ([u8; 17], usize) = ([0; 17], 0);
    loop {
        let read = scanner.next_expanded()?;
        match numbers::digit(read.token, 10) {
            Some(digit) if count < digits.len() => (digits[count], count) = (digit, count + 1),
            Some(_) => {}
            None => {
                if !read.command.is_space() {
                    scanner.input.back_up(read.token);
                }
                return Ok((whole, decimal_fraction(&digits[..count])));
            }
        }
    }
}

fn with_unit(
    scanner: &mut Scanner,
    units: Units,
    is_negative: bool,
    whole: i32,
    fraction: i32,
) -> Flow<(Scaled, GlueOrder)> {
    let (factor, is_negative) = (Factor { whole: whole.wrapping_abs(), fraction }, is_negative != (whole < 0));
    let order = if units.infinite { infinity(scanner)? } else { GlueOrder::Finite };
    let relative = if order == GlueOrder::Finite { relative_unit(scanner, units.mu)? } else { None };
    let length = match relative {
        Some(unit) => multiply_add(factor.whole, unit, scale(unit, factor.fraction, 1 << 16).value),
        None => {
            let length = match order {
                GlueOrder::Finite if units.mu => mu_unit(scanner).map(|()| factor.in_points())?,
                GlueOrder::Finite => absolute_unit(scanner, factor)?,
                _ => factor.in_points(),
            };
            scanner.optional_space()?;
            length
        }
    };
    Ok((checked(scanner, length, is_negative)?, order))
}

fn infinity(scanner: &mut Scanner) -> Flow<GlueOrder> {
    if !scanner.keyword("fil")? {
        return Ok(GlueOrder::Finite);
    }
    let mut order = GlueOrder::Fil;
    while scanner.keyword("l")? {
        match GlueOrder::ALL.get(order as usize + 1) {
            Some(&higher) => order = higher,
            None => {
                scanner.error("Illegal unit of measure (replaced by filll)", "I dddon't go any higher than filll.")?
            }
        }
    }
    Ok(order)
}

/// A quantity, `em`, `ex` or pdfTeX's `px`.
fn relative_unit(scanner: &mut Scanner, mu: bool) -> Flow<Option<Scaled>> {
    let read = scanner.next_nonblank()?;
    if read.command.is_quantity() {
        let value = quantities::numeric(scanner, read)?;
        if matches!(value, Value::MuGlue(_)) != mu {
            quantities::mismatched_units(scanner)?;
        }
        return Ok(Some(Scaled(value.number())));
    }
    scanner.input.back_up(read.token);
    for (name, parameter) in [("em", QUAD), ("ex", X_HEIGHT)] {
        if !mu && scanner.keyword(name)? {
            let unit = scanner.env.fonts.get(scanner.env.current_font()).parameter(parameter);
            return scanner.optional_space().map(|()| Some(unit));
        }
    }
    if !mu && scanner.env.dialect.is_pdftex() && scanner.keyword("px")? {
        let unit = scanner.env.dimen(Dimen::PdfPixel);
        return scanner.optional_space().map(|()| Some(unit));
    }
    Ok(None)
}

fn mu_unit(scanner: &mut Scanner) -> Flow {
    if scanner.keyword("mu")? {
        return Ok(());
    }
    let help = "The unit of measurement in math glue must be mu.\n\
                To recover gracefully from this error, it's best to\n\
                delete the erroneous units; e.g., type `2' to delete\n\
                two letters. (See Chapter 27 of The TeXbook.)";
    scanner.error("Illegal unit of measure (mu inserted)", help)
}

/// `None` if the length is too large.
fn absolute_unit(scanner: &mut Scanner, factor: Factor) -> Flow<Option<Scaled>> {
    let mut factor = Some(factor);
    if scanner.keyword("true")? {
        let magnification = scanner.checked_magnification()?;
        factor = factor
            .and_then(|factor| if magnification == 1000 { Some(factor) } else { factor.times(1000, magnification) });
    }
    if scanner.keyword("pt")? {
        return Ok(factor.and_then(Factor::in_points));
    }
    let more = if scanner.env.dialect.is_pdftex() { &PDFTEX_RATIOS[..] } else { &[] };
    for &(name, numerator, denominator) in RATIOS.iter().chain(more) {
        if scanner.keyword(name)? {
            return Ok(factor.and_then(|factor| factor.times(numerator, denominator)?.in_points()));
        }
    }
    if scanner.keyword("sp")? {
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
    scanner.error("Illegal unit of measure (pt inserted)", &help)?;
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
fn checked(scanner: &mut Scanner, length: Option<Scaled>, is_negative: bool) -> Flow<Scaled> {
    let length = match length {
        Some(length) if length.0.unsigned_abs() <= Scaled::MAX.0 as u32 => length,
        _ => {
            let help = "I can't work with sizes bigger than about 19 feet.\n\
                        Continue and I'll use the largest value I can.";
            scanner.error("Dimension too large", help).map(|()| Scaled::MAX)?
        }
    };
    Ok(if is_negative { -length } else { length })
}

fn any_glue(scanner: &mut Scanner, mu: bool) -> Flow<GlueSpec> {
    let (finite, flexible) = (Units { mu, infinite: false }, Units { mu, infinite: true });
    let (is_negative, first) = numbers::signs(scanner)?;
    let width = if first.command.is_quantity() {
        scanner.input.glue_is_copy = true;
        let value = quantities::numeric(scanner, first)?;
        scanner.input.glue_is_copy &= !is_negative;
        if !matches!(value, Value::Int(_)) && matches!(value, Value::MuGlue(_)) != mu {
            quantities::mismatched_units(scanner)?;
        }
        match if is_negative { value.negated() } else { value } {
            Value::Glue(glue) | Value::MuGlue(glue) => return Ok(glue),
            Value::Dimen(width) => width,
            Value::Int(whole) => with_unit(scanner, finite, false, whole, 0)?.0,
        }
    } else {
        let (whole, fraction) = decimal(scanner, first)?;
        with_unit(scanner, finite, is_negative, whole, fraction)?.0
    };
    let mut glue = GlueSpec::fixed(width);
    if scanner.keyword("plus")? {
        (glue.stretch, glue.stretch_order) = signed(scanner, flexible)?;
    }
    if scanner.keyword("minus")? {
        (glue.shrink, glue.shrink_order) = signed(scanner, flexible)?;
    }
    scanner.input.glue_is_copy = false;
    Ok(glue)
}
