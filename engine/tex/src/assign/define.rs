//! Giving a control sequence a meaning.

use super::read;
use crate::flow::Flow;
use crate::input::Read;
use crate::language::{Command, MathCode, Notation, Packed, Prefixes, Slot, Symbol, Token};
use crate::scan::Scanner;
use crate::state::Binding;
use crate::tokenize::{Raise, Tokenize};

/// The symbol that is to be defined.
#[inline]
pub(super) fn target(scanner: &mut Scanner) -> Flow<Symbol> {
    loop {
        let token = scanner.next_token()?;
        match token.symbol() {
            Some(symbol) if symbol.is_definable() => return Ok(symbol),
            None if token.is(Token::SPACE) => {}
            _ => missing_target(scanner, token)?,
        }
    }
}

#[cold]
fn missing_target(scanner: &mut Scanner, found: Token) -> Flow {
    if found.symbol().is_none() {
        scanner.input.back_up(found);
    }
    scanner.input.insert(Symbol::INACCESSIBLE.token());
    let help = "Please don't say `\\def cs{...}', say `\\def\\cs{...}'.\n\
                I've inserted an inaccessible control sequence so that your\n\
                definition will be completed without mixing me up too badly.\n\
                You can recover graciously from this error, if you're\n\
                careful; see exercise 27.2 in The TeXbook.";
    scanner.error("Missing control sequence inserted", help)
}

pub(super) fn macro_(scanner: &mut Scanner, prefixes: Prefixes, expand: bool, global: bool) -> Flow {
    let name = target(scanner)?;
    let definition = scanner.definition(name, expand)?;
    scanner.assign(Binding::Meaning(name, Command::for_macro(prefixes), Some(definition)), global);
    Ok(())
}

pub(super) fn let_(scanner: &mut Scanner, global: bool) -> Flow {
    let name = target(scanner)?;
    let mut read = scanner.next_unexpanded_inline()?;
    while read.command.is_space() {
        read = scanner.next_unexpanded()?;
    }
    if read.is(Token::other(b'=')) {
        read = scanner.next_unexpanded()?;
        if read.command.is_space() {
            read = scanner.next_unexpanded()?;
        }
    }
    copy_meaning(scanner, name, read, global);
    Ok(())
}

pub(super) fn future_let(scanner: &mut Scanner, global: bool) -> Flow {
    let (name, first, second) = (target(scanner)?, scanner.next_unexpanded()?, scanner.next_unexpanded()?);
    scanner.input.back_up(second.token);
    scanner.input.back_up(first.token);
    copy_meaning(scanner, name, second, global);
    Ok(())
}

#[inline]
fn copy_meaning(scanner: &mut Scanner, name: Symbol, source: Read, global: bool) {
    let body = if source.command.is_macro() { scanner.env.body(source.symbol()).cloned() } else { None };
    scanner.assign(Binding::Meaning(name, source.command, body), global);
}

/// `\chardef`, `\countdef` and their kind. The name means `\relax` while the number is scanned.
pub(super) fn shorthand(scanner: &mut Scanner, command: Command, global: bool) -> Flow {
    let name = target(scanner)?;
    scanner.assign(Binding::Meaning(name, Command::Relax, None), global);
    scanner.equals()?;
    let meaning = match command {
        Command::RegisterDef(kind) => Command::Variable(kind, Slot::register(scanner.register()?)),
        Command::MathCharDef(Notation::Classic) => Command::GivenMathChar(scanner.math_char()?),
        Command::MathCharDef(notation) => {
            let code: MathCode = scanner.math_code(notation)?;
            Command::GivenUnicodeMathChar(scanner.env.names.handle(code.0))
        }
        _ => Command::GivenChar(Packed::new(scanner.char_code()?)),
    };
    scanner.assign(Binding::Meaning(name, meaning, None), global);
    Ok(())
}

pub(super) fn read(scanner: &mut Scanner, is_verbatim: bool, global: bool) -> Flow {
    let stream = scanner.int()?;
    if !scanner.keyword("to")? {
        let help = "You should have said `\\read<number> to \\cs'.\nI'm going to look for the \\cs now.";
        scanner.error("Missing `to' inserted", help)?;
    }
    let name = target(scanner)?;
    let definition = read::read_line(scanner, stream, name, is_verbatim)?;
    scanner.assign(Binding::Meaning(name, Command::Macro(Prefixes::default()), Some(definition)), global);
    Ok(())
}
