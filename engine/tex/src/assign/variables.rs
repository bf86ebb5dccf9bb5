//! Assignments to parameters, registers and codes.

use std::rc::Rc;
use std::sync::Arc;

use quoin_boxes::GlueSpec;

use crate::flow::Flow;
use crate::input::Input;
use crate::language::{
    Category, CodeTable, Command, Extent, Int, Kind, MathCode, PenaltyList, Slot, Symbol, Token, TokenList, Toks,
    bare_list,
};
use crate::print::Print;
use crate::scan::{Scanner, Value};
use crate::show::text;
use crate::state::{Binding, StoredTokens};
use crate::tokenize::Raise;

#[inline]
pub(super) fn variable(scanner: &mut Scanner, owner: Symbol, kind: Kind, slot: Slot, global: bool) -> Flow {
    scanner.equals()?;
    if kind == Kind::Tokens {
        return tokens(scanner, owner, slot, global);
    }
    let value = scan_value(scanner, kind)?;
    if kind < Kind::Glue || !scanner.input.glue_is_copy {
        store_new(scanner, slot, value, global);
    } else if global || !scanner.env.dialect.is_extended() || value != Value::of(scanner.env, kind, slot) {
        store(scanner, slot, value, global);
    } else if scanner.env.int(Int::TracingAssigns) > 0 {
        let variable = if kind == Kind::Glue { Binding::Glue } else { Binding::MuGlue };
        scanner.printer().trace_binding("reassigning", &variable(slot, GlueSpec::ZERO));
    }
    Ok(())
}

#[inline]
pub(super) fn scan_value(scanner: &mut Scanner, kind: Kind) -> Flow<Value> {
    Ok(match kind {
        Kind::Int | Kind::Tokens => Value::Int(scanner.int()?),
        Kind::Dimen => Value::Dimen(scanner.dimen()?),
        Kind::Glue => Value::Glue(scanner.glue()?),
        Kind::MuGlue => Value::MuGlue(scanner.mu_glue()?),
    })
}

/// Stores a value that is not a copy of another variable's.
#[inline]
pub(super) fn store_new(scanner: &mut Scanner, slot: Slot, mut value: Value, global: bool) {
    if let Value::Glue(glue) | Value::MuGlue(glue) = &mut value
        && scanner.env.dialect.is_extended()
    {
        glue.home = (slot.0 % 255) as u8 + 1;
    }
    store(scanner, slot, value, global);
}

#[inline]
fn store(scanner: &mut Scanner, slot: Slot, value: Value, global: bool) {
    let tidy = |glue: GlueSpec| if glue.is_zero() { GlueSpec::ZERO } else { glue };
    match value {
        Value::Int(value) => scanner.assign(Binding::Int(slot, value), global),
        Value::Dimen(value) => scanner.assign(Binding::Dimen(slot, value), global),
        Value::Glue(value) => scanner.assign(Binding::Glue(slot, tidy(value)), global),
        Value::MuGlue(value) => scanner.assign(Binding::MuGlue(slot, tidy(value)), global),
    }
}

/// The value for a token variable, and whether it was in braces rather than another variable's.
#[inline(always)]
pub(super) fn scan_tokens(scanner: &mut Scanner, owner: Symbol) -> Flow<(TokenList, bool)> {
    let read = scanner.next_nonblank_nonrelax()?;
    let list: TokenList = match read.command {
        Command::Variable(Kind::Tokens, source) => scanner.stored_tokens(source),
        Command::Register(Kind::Tokens) => {
            scanner.register().map(|number| scanner.stored_tokens(Slot::register(number)))?
        }
        Command::InterCharTokens => scanner.stored_inter_char_tokens()?,
        command => {
            if !command.has(Category::BeginGroup) {
                scanner.input.back_up(read.token);
                scanner.left_brace()?;
            }
            return Ok((scanner.text_after_brace(owner)?, true));
        }
    };
    Ok((list, false))
}

fn tokens(scanner: &mut Scanner, owner: Symbol, slot: Slot, global: bool) -> Flow {
    let list: TokenList = match scan_tokens(scanner, owner)? {
        (list, true) if slot == Toks::Output.into() && !list.is_empty() => {
            [Token::OPEN].iter().chain(&*list).chain(&[Token::CLOSE]).copied().collect()
        }
        (list, _) => list,
    };
    let has_stamps = list.iter().any(|&token| token != token.bare());
    let file = scanner.input.file_id().filter(|_| has_stamps && slot.register_number().is_some());
    let list = if has_stamps && file.is_none() { bare_list(&list) } else { list };
    let stored =
        StoredTokens { list: (!list.is_empty()).then_some(list), stamped: file.map(|file| (file, scanner.job.pages)) };
    scanner.assign(Binding::Tokens(slot, stored), global);
    Ok(())
}

pub(super) fn code(scanner: &mut Scanner, table: CodeTable, global: bool) -> Flow {
    let (code, largest): (u32, i32) = (scanner.char_code()?, table.largest(scanner.env.dialect));
    scanner.equals()?;
    let mut value = scanner.int()?;
    if value > largest || (value < 0 && table != CodeTable::Delimiter) {
        let range = if table == CodeTable::Delimiter { "at most " } else { "in the range 0.." };
        let message = text!(scanner.env, "Invalid code (", value, "), should be ", range, largest);
        scanner.error(message, "I'm going to use 0 instead of that illegal code value.")?;
        value = 0;
    }
    let value: i32 = match table {
        CodeTable::SpaceFactor => (scanner.env.class(code) << 16) as i32 | value,
        CodeTable::Math if scanner.env.dialect.is_xetex() => MathCode::from_classic(value).0 as i32,
        _ => value,
    };
    scanner.assign(Binding::Code(table, code, value), global);
    Ok(())
}

pub(super) fn box_dimen(scanner: &mut Scanner, extent: Extent) -> Flow {
    let number = scanner.register()?;
    scanner.equals()?;
    let length = scanner.dimen()?;
    if let Some(content) = scanner.env.box_mut(number).as_mut().map(Arc::make_mut) {
        match extent {
            Extent::Width => content.width = length,
            Extent::Height => content.height = length,
            Extent::Depth => content.depth = length,
        }
    }
    Ok(())
}

/// A count and that many values, or `None` if the count is not positive.
fn counted<T>(scanner: &mut Scanner, value: fn(&mut Scanner) -> Flow<T>) -> Flow<Option<Rc<[T]>>> {
    scanner.equals()?;
    let count = scanner.int()?;
    if i64::from(count) > Input::MAX_TOKENS as i64 / 2 {
        return scanner.overflow("main memory size", Input::MAX_TOKENS);
    }
    let values: Rc<[T]> = (0..count).map(|_| value(scanner)).collect::<Flow<_>>()?;
    Ok((count > 0).then_some(values))
}

pub(super) fn par_shape(scanner: &mut Scanner, global: bool) -> Flow {
    let shape = counted(scanner, |scanner| Ok((scanner.dimen()?, scanner.dimen()?)))?;
    scanner.assign(Binding::ParShape(shape), global);
    Ok(())
}

pub(super) fn penalties(scanner: &mut Scanner, list: PenaltyList, global: bool) -> Flow {
    let values = counted(scanner, |scanner| scanner.int())?;
    scanner.assign(Binding::Penalties(list, values), global);
    Ok(())
}
