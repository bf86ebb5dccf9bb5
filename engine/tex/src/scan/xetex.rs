//! XeTeX's expandable primitives.

use super::scanner::Scanner;
use super::{pdftex, xetex_fonts};
use crate::flow::Flow;
use crate::input::Purpose;
use crate::language::{Category, Command, Token, XetexExpandable};
use crate::show::text;
use crate::tokenize::Raise;

pub(super) fn expand(scanner: &mut Scanner, command: Command, which: XetexExpandable) -> Flow {
    let text: Vec<u8> = match which {
        XetexExpandable::Revision => format!(".{}", scanner.job.options.xetex_revision).into(),
        XetexExpandable::Character => scanner.char_code().map(|code: u32| text!(scanner.env, code))?,
        XetexExpandable::CharacterWithCategory => return character_with_category(scanner),
        _ => xetex_fonts::name(scanner, command, which)?.into(),
    };
    pdftex::insert(scanner, &text);
    Ok(())
}

fn character_with_category(scanner: &mut Scanner) -> Flow {
    let code: u32 = scanner.char_code()?;
    let token: Token = match scanner.int()? {
        13 => scanner.env.active_symbol(code).token(),
        category @ (1..=4 | 6..=8 | 10..=12) => Token::unicode(Category::from_code(category as u32), code),
        other => {
            let message: String = format!("Invalid code ({other}), should be in the ranges 1..4, 6..8, 10..13");
            scanner.error(message, "I'm going to use 12 instead of that illegal code value.")?;
            Token::unicode(Category::Other, code)
        }
    };
    scanner.input.push_list([token].into(), Purpose::Inserted);
    Ok(())
}
