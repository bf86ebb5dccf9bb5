//! Giving a control sequence a meaning.

use super::streams;
use crate::command::{Command, Prefixes};
use crate::errors::error;
use crate::input::{self, Read};
use crate::machine::{Flow, Tex};
use crate::scan;
use crate::state::Binding;
use crate::state::parameters::Slot;
use crate::token::{Symbol, Token};

/// The symbol that is to be defined.
#[inline]
pub(crate) fn target(tex: &mut Tex) -> Flow<Symbol> {
    loop {
        let token = input::next_token(tex)?;
        match token.symbol() {
            Some(symbol) if symbol.is_definable() => return Ok(symbol),
            None if token.is(Token::SPACE) => {}
            _ => missing_target(tex, token)?,
        }
    }
}

#[cold]
fn missing_target(tex: &mut Tex, found: Token) -> Flow {
    if found.symbol().is_none() {
        tex.input.back_up(found);
    }
    tex.input.insert(Symbol::INACCESSIBLE.token());
    let help = "Please don't say `\\def cs{...}', say `\\def\\cs{...}'.\n\
                I've inserted an inaccessible control sequence so that your\n\
                definition will be completed without mixing me up too badly.\n\
                You can recover graciously from this error, if you're\n\
                careful; see exercise 27.2 in The TeXbook.";
    error(tex, "Missing control sequence inserted", help)
}

pub(super) fn macro_(tex: &mut Tex, prefixes: Prefixes, expand: bool, global: bool) -> Flow {
    let name = target(tex)?;
    let definition = scan::definition(tex, name, expand)?;
    tex.assign(Binding::Meaning(name, Command::for_macro(prefixes), Some(definition)), global);
    Ok(())
}

pub(super) fn let_(tex: &mut Tex, global: bool) -> Flow {
    let name = target(tex)?;
    let mut read = input::next_inline(tex)?;
    while read.command.is_space() {
        read = input::next(tex)?;
    }
    if read.is(Token::other(b'=')) {
        read = input::next(tex)?;
        if read.command.is_space() {
            read = input::next(tex)?;
        }
    }
    copy_meaning(tex, name, read, global);
    Ok(())
}

pub(super) fn future_let(tex: &mut Tex, global: bool) -> Flow {
    let (name, first, second) = (target(tex)?, input::next(tex)?, input::next(tex)?);
    tex.input.back_up(second.token);
    tex.input.back_up(first.token);
    copy_meaning(tex, name, second, global);
    Ok(())
}

#[inline(always)]
fn copy_meaning(tex: &mut Tex, name: Symbol, source: Read, global: bool) {
    let body = if source.command.is_macro() { tex.env.body(source.symbol()).cloned() } else { None };
    tex.assign(Binding::Meaning(name, source.command, body), global);
}

/// `\chardef`, `\countdef` and their kind. The name means `\relax` while the number is scanned.
pub(super) fn shorthand(tex: &mut Tex, command: Command, global: bool) -> Flow {
    let name = target(tex)?;
    tex.assign(Binding::Meaning(name, Command::Relax, None), global);
    scan::equals(tex)?;
    let meaning = match command {
        Command::RegisterDef(kind) => Command::Variable(kind, Slot::register(scan::register(tex)?)),
        Command::MathCharDef => Command::GivenMathChar(scan::math_char(tex)?),
        _ => Command::GivenChar(scan::char_code(tex)?),
    };
    tex.assign(Binding::Meaning(name, meaning, None), global);
    Ok(())
}

pub(super) fn read(tex: &mut Tex, is_verbatim: bool, global: bool) -> Flow {
    let stream = scan::int(tex)?;
    if !scan::keyword(tex, "to")? {
        let help = "You should have said `\\read<number> to \\cs'.\nI'm going to look for the \\cs now.";
        error(tex, "Missing `to' inserted", help)?;
    }
    let name = target(tex)?;
    let definition = streams::read_line(tex, stream, name, is_verbatim)?;
    tex.assign(Binding::Meaning(name, Command::Macro(Prefixes::default()), Some(definition)), global);
    Ok(())
}
