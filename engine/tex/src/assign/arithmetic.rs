//! `\advance`, `\multiply` and `\divide` (TeX §1236-1240).

use quoin_boxes::{GlueOrder, GlueSpec, Scaled};
use quoin_layout::arithmetic::{multiply_add, multiply_integers};

use super::variables;
use crate::flow::Flow;
use crate::language::{Command, Kind, Operation, Slot};
use crate::scan::{Scanner, Value};
use crate::show::text;
use crate::state::Counter;
use crate::tokenize::Raise;

pub(super) fn apply(scanner: &mut Scanner, operation: Operation, global: bool) -> Flow {
    let (kind, slot) = match scanner.next_expanded()?.command {
        Command::Variable(kind, slot) if kind != Kind::Tokens => (kind, slot),
        Command::Register(kind) if kind != Kind::Tokens => (kind, Slot::register(scanner.register()?)),
        other => {
            let message = text!(scanner.env, "You can't use `", other, "' after ", Command::Arithmetic(operation));
            return scanner.error(message, "I'm forgetting what you said and not changing anything.");
        }
    };
    scanner.keyword("by")?;
    let operand = variables::scan_value(scanner, if operation == Operation::Advance { kind } else { Kind::Int })?;
    if scanner.job.work.counting.is_some() && operation == Operation::Advance {
        return advance_during_look(scanner, (kind, slot), operand, global);
    }
    let (value, number) = (Value::of(scanner.env, kind, slot), operand.number());
    let result = match (operation, value) {
        (Operation::Advance, _) => Some(sum(value, operand)),
        (Operation::Multiply, Value::Int(value)) => multiply_integers(value, number).map(Value::Int),
        (Operation::Multiply, _) => each_part(value, |part| multiply_add(number, part, Scaled::ZERO)),
        (Operation::Divide, _) => each_part(value, |part| (number != 0).then(|| part / number)),
    };
    let Some(result) = result else {
        let help = "I can't carry out that multiplication or division,\nsince the result is out of range.";
        return scanner.error("Arithmetic overflow", help);
    };
    variables::store_new(scanner, slot, result, global);
    Ok(())
}

/// While the run is looked at for a loop that only counts.
#[cold]
fn advance_during_look(scanner: &mut Scanner, (kind, slot): (Kind, Slot), added: Value, global: bool) -> Flow {
    let advance = |scanner: &mut Scanner| {
        let result: Value = sum(Value::of(scanner.env, kind, slot), added);
        variables::store_new(scanner, slot, result, global);
    };
    if let Some(counter) = Counter::of(kind, slot) {
        return scanner.advance_counter(counter, advance);
    }
    advance(scanner);
    Ok(())
}

fn each_part(value: Value, change: impl Fn(Scaled) -> Option<Scaled>) -> Option<Value> {
    let changed = |glue: GlueSpec| {
        let (width, stretch, shrink) = (change(glue.width)?, change(glue.stretch)?, change(glue.shrink)?);
        Some(GlueSpec { width, stretch, shrink, stock_zero: false, ..glue })
    };
    Some(match value {
        Value::Int(number) => Value::Int(change(Scaled(number))?.0),
        Value::Dimen(length) => Value::Dimen(change(length)?),
        Value::Glue(glue) => Value::Glue(changed(glue)?),
        Value::MuGlue(glue) => Value::MuGlue(changed(glue)?),
    })
}

#[inline]
fn sum(value: Value, added: Value) -> Value {
    match (value, added) {
        (Value::Glue(glue), Value::Glue(added)) => Value::Glue(glue_sum(glue, added)),
        (Value::MuGlue(glue), Value::MuGlue(added)) => Value::MuGlue(glue_sum(glue, added)),
        (Value::Dimen(length), _) => Value::Dimen(length + Scaled(added.number())),
        _ => Value::Int(value.number().wrapping_add(added.number())),
    }
}

fn glue_sum(glue: GlueSpec, added: GlueSpec) -> GlueSpec {
    let (stretch, stretch_order) =
        flexible_sum((glue.stretch, glue.stretch_order), (added.stretch, added.stretch_order));
    let (shrink, shrink_order) = flexible_sum((glue.shrink, glue.shrink_order), (added.shrink, added.shrink_order));
    GlueSpec { stretch, shrink, stretch_order, shrink_order, ..GlueSpec::fixed(glue.width + added.width) }
}

/// The higher order of infinity wins, unless its amount is zero.
fn flexible_sum(old: (Scaled, GlueOrder), (amount, order): (Scaled, GlueOrder)) -> (Scaled, GlueOrder) {
    let order = if amount.is_zero() { GlueOrder::Finite } else { order };
    match old.1.cmp(&order) {
        std::cmp::Ordering::Equal => (old.0 + amount, order),
        std::cmp::Ordering::Greater if !old.0.is_zero() => old,
        _ => (amount, order),
    }
}
