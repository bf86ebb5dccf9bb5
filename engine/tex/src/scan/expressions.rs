//! `\numexpr` and its kind.
//!
//! Every value is handled as glue, of which a number or a dimension has only the width. An overflow anywhere makes
//! the whole expression an error, but the rest of it is still read.

use quoin_boxes::{GlueOrder, GlueSpec, Scaled};

use super::quantities::Value;
use super::scanner::Scanner;
use crate::flow::Flow;
use crate::language::{Category, Kind, Token};
use crate::tokenize::Raise;

pub(super) fn expression(scanner: &mut Scanner, kind: Kind) -> Flow<Value> {
    let mut evaluation = Evaluation { overflowed: false };
    let mut result = evaluation.sum(scanner, kind, false)?;
    if evaluation.overflowed {
        scanner.error("Arithmetic overflow", "I can't evaluate this expression,\nsince the result is out of range.")?;
        result = GlueSpec::ZERO;
    }
    Ok(match kind {
        Kind::Int | Kind::Tokens => Value::Int(result.width.0),
        Kind::Dimen => Value::Dimen(result.width),
        Kind::Glue => Value::Glue(result),
        Kind::MuGlue => Value::MuGlue(result),
    })
}

struct Evaluation {
    overflowed: bool,
}

impl Evaluation {
    fn sum(&mut self, scanner: &mut Scanner, kind: Kind, in_parentheses: bool) -> Flow<GlueSpec> {
        let (mut total, mut next) = self.term(scanner, kind, in_parentheses)?;
        while let Some(operator) = next {
            let term;
            (term, next) = self.term(scanner, kind, in_parentheses)?;
            scanner.input.glue_is_copy = false;
            total = self.add(kind, total, term, if operator == b'-' { -1 } else { 1 });
        }
        Ok(total)
    }

    /// A product, and the `+` or `-` after it.
    fn term(&mut self, scanner: &mut Scanner, kind: Kind, in_parentheses: bool) -> Flow<(GlueSpec, Option<u8>)> {
        let mut value = self.factor(scanner, kind)?;
        let mut next = operator(scanner, in_parentheses)?;
        if next.is_some() {
            value = normalized(value);
        }
        while let Some(sign @ (b'*' | b'/')) = next {
            let operand = i64::from(self.factor(scanner, Kind::Int)?.width.0);
            next = operator(scanner, in_parentheses)?;
            let (mut numerator, mut denominator) = (operand, 1);
            if sign == b'/' {
                (numerator, denominator) = (1, operand);
            } else if next == Some(b'/') {
                // A product that is divided at once may be out of range in between.
                denominator = self.factor(scanner, Kind::Int)?.width.0.into();
                next = operator(scanner, in_parentheses)?;
            }
            scanner.input.glue_is_copy = false;
            value = self.each_part(kind, value, |part| rounded_quotient(part * numerator, denominator));
        }
        Ok((value, next))
    }

    fn factor(&mut self, scanner: &mut Scanner, kind: Kind) -> Flow<GlueSpec> {
        let read = scanner.next_nonblank()?;
        if read.is(Token::other(b'(')) {
            return scanner.nested(|scanner| self.sum(scanner, kind, true));
        }
        scanner.input.back_up(read.token);
        let value = match kind {
            Kind::Int | Kind::Tokens => GlueSpec::fixed(Scaled(scanner.int()?)),
            Kind::Dimen => GlueSpec::fixed(scanner.dimen()?),
            Kind::Glue => scanner.glue()?,
            Kind::MuGlue => scanner.mu_glue()?,
        };
        Ok(GlueSpec { stock_zero: value.stock_zero, ..self.each_part(kind, value, Some) })
    }

    #[inline]
    fn checked(&mut self, kind: Kind, value: Option<i64>) -> Scaled {
        let largest = if kind == Kind::Int { i32::MAX } else { Scaled::MAX.0 };
        let value = value.filter(|value| value.abs() <= largest.into());
        self.overflowed |= value.is_none();
        Scaled(value.unwrap_or(0) as i32)
    }

    #[inline]
    fn each_part(&mut self, kind: Kind, value: GlueSpec, change: impl Fn(i64) -> Option<i64>) -> GlueSpec {
        let mut changed = |part: Scaled| self.checked(kind, change(part.0.into()));
        if kind < Kind::Glue {
            return GlueSpec::fixed(changed(value.width));
        }
        let [width, stretch, shrink] = [value.width, value.stretch, value.shrink].map(changed);
        GlueSpec { width, stretch, shrink, stock_zero: false, ..value }
    }

    /// A part of a higher order replaces the one before it, and does so unchanged even in a subtraction.
    fn add(&mut self, kind: Kind, total: GlueSpec, term: GlueSpec, sign: i64) -> GlueSpec {
        let mut sum = |a: Scaled, b: Scaled| self.checked(kind, Some(i64::from(a.0) + sign * i64::from(b.0)));
        let width = sum(total.width, term.width);
        let mut flexible = |old: (Scaled, GlueOrder), new: (Scaled, GlueOrder)| match old.1.cmp(&new.1) {
            std::cmp::Ordering::Equal => (sum(old.0, new.0), old.1),
            std::cmp::Ordering::Less if !new.0.is_zero() => new,
            _ => old,
        };
        let (stretch, stretch_order) =
            flexible((total.stretch, total.stretch_order), (term.stretch, term.stretch_order));
        let (shrink, shrink_order) = flexible((total.shrink, total.shrink_order), (term.shrink, term.shrink_order));
        normalized(GlueSpec { stretch, shrink, stretch_order, shrink_order, ..GlueSpec::fixed(width) })
    }
}

fn normalized(glue: GlueSpec) -> GlueSpec {
    let order = |amount: Scaled, order: GlueOrder| if amount.is_zero() { GlueOrder::Finite } else { order };
    let (stretch_order, shrink_order) =
        (order(glue.stretch, glue.stretch_order), order(glue.shrink, glue.shrink_order));
    GlueSpec { stretch_order, shrink_order, stock_zero: false, ..glue }
}

/// Halves are rounded away from zero.
fn rounded_quotient(dividend: i64, divisor: i64) -> Option<i64> {
    let size = (dividend.abs() + divisor.abs() / 2).checked_div(divisor.abs())?;
    Some(size * dividend.signum() * divisor.signum())
}

/// `None` at the end of the expression, or of the part in parentheses.
fn operator(scanner: &mut Scanner, in_parentheses: bool) -> Flow<Option<u8>> {
    let read = scanner.next_nonblank()?;
    if read.token.has(Category::Other) && b"+-*/".contains(&read.token.byte()) {
        return Ok(Some(read.token.byte()));
    }
    if in_parentheses && !read.is(Token::other(b')')) {
        scanner.input.back_up(read.token);
        scanner
            .error("Missing ) inserted for expression", "I was expecting to see `+', `-', `*', `/', or `)'. Didn't.")?;
    } else if !in_parentheses && !read.command.is_relax() {
        scanner.input.back_up(read.token);
    }
    Ok(None)
}
