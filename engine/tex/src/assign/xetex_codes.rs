//! Assignments to XeTeX's math codes, delimiter codes and classes of characters.

use super::variables;
use crate::flow::Flow;
use crate::language::{CodeTable, Notation, Symbol, TokenList, bare_list};
use crate::scan::Scanner;
use crate::state::Binding;

pub(super) fn set_code(scanner: &mut Scanner, table: CodeTable, notation: Notation, global: bool) -> Flow {
    let character: u32 = scanner.char_code()?;
    scanner.equals()?;
    let value: i32 = match (table, notation) {
        (CodeTable::Math, _) => scanner.math_code(notation)?.0 as i32,
        (_, Notation::Parts) => scanner.unicode_delimiter()?,
        _ => scanner.int()?,
    };
    scanner.assign(Binding::Code(table, character, value), global);
    Ok(())
}

pub(super) fn set_class(scanner: &mut Scanner, global: bool) -> Flow {
    let character: u32 = scanner.char_code()?;
    let space_factor: i32 = scanner.env.code(CodeTable::SpaceFactor, character) & 0xFFFF;
    scanner.equals()?;
    let class: u32 = scanner.char_class()?;
    scanner.assign(Binding::Code(CodeTable::SpaceFactor, character, (class << 16) as i32 | space_factor), global);
    Ok(())
}

pub(super) fn set_inter_char_tokens(scanner: &mut Scanner, owner: Symbol, global: bool) -> Flow {
    let pair: u32 = scanner.class_pair()?;
    scanner.equals()?;
    let list: TokenList = variables::scan_tokens(scanner, owner)?.0;
    scanner.assign(Binding::InterCharTokens(pair, (!list.is_empty()).then(|| bare_list(&list))), global);
    Ok(())
}
