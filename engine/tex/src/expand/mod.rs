//! Expansion.

pub(crate) mod conditionals;
mod convert;
mod macros;

use crate::command::{Command, Expandable};
use crate::errors::error;
use crate::input::{self, Purpose, Read, files};
use crate::machine::{Flow, Tex};
use crate::print::{Esc, text};
use crate::scan;
use crate::state::Binding;
use crate::state::parameters::Int;
use crate::token::{Symbol, Token};

/// The next unexpandable token.
pub(crate) fn next(tex: &mut Tex) -> Flow<Read> {
    next_inline(tex)
}

#[inline(always)]
pub(crate) fn next_inline(tex: &mut Tex) -> Flow<Read> {
    loop {
        let read = input::next_inline(tex)?;
        match read.command {
            command if !command.is_expandable() => return Ok(read),
            Command::Macro(prefixes) => macros::call(tex, read.symbol(), prefixes)?,
            Command::EndTemplate => return Ok(Read { token: Symbol::END_CELL.token(), command: Command::EndCell }),
            _ => once(tex, read)?,
        }
    }
}

/// Like [`next`], when the first token has been read already.
pub(crate) fn resolve(tex: &mut Tex, mut read: Read) -> Flow<Read> {
    while read.command.is_expandable() {
        once(tex, read)?;
        read = input::next(tex)?;
    }
    Ok(read)
}

#[inline]
pub(crate) fn next_nonblank(tex: &mut Tex) -> Flow<Read> {
    loop {
        let read = next(tex)?;
        if !read.command.is_space() {
            return Ok(read);
        }
    }
}

pub(crate) fn next_nonblank_nonrelax(tex: &mut Tex) -> Flow<Read> {
    loop {
        let read = next(tex)?;
        if !read.command.is_space() && !read.command.is_relax() {
            return Ok(read);
        }
    }
}

/// Replaces an expandable token by its expansion.
pub(crate) fn once(tex: &mut Tex, read: Read) -> Flow {
    match read.command {
        Command::Macro(prefixes) | Command::OuterMacro(prefixes) => return macros::call(tex, read.symbol(), prefixes),
        Command::EndTemplate => {
            tex.input.back_up(Symbol::END_CELL.token());
            return Ok(());
        }
        _ => {}
    }
    if tex.env.int(Int::TracingCommands) > 1 {
        tex.trace_command(read.command);
    }
    tex.nested(|tex| match read.command {
        Command::If(test) => conditionals::begin(tex, test),
        Command::Branch(branch) => conditionals::end_branch(tex, read, branch),
        Command::Expand(expandable) => primitive(tex, read, expandable),
        _ => undefined(tex),
    })
}

#[inline(always)]
fn primitive(tex: &mut Tex, read: Read, expandable: Expandable) -> Flow {
    match expandable {
        Expandable::ExpandAfter => {
            let (first, second) = (input::next_inline(tex)?, input::next_inline(tex)?);
            if second.command.is_expandable() {
                once(tex, second)?
            } else {
                tex.input.back_up(second.token)
            }
            tex.input.back_up(first.token);
        }
        Expandable::NoExpand => match input::next_unchecked(tex)?.token {
            token if token.symbol().is_some() => tex.input.back_up_shielded(token),
            token => tex.input.back_up(token),
        },
        Expandable::Input if tex.input.in_file_name => insert_relax(tex, read.token),
        Expandable::Input => files::begin(tex)?,
        Expandable::EndInput => tex.input.ends_after_line = true,
        Expandable::CsName => {
            let symbol = made_name(tex)?;
            if matches!(tex.env.command(symbol), Command::Undefined) {
                tex.assign(Binding::Meaning(symbol, Command::Relax, None), false);
            }
            tex.input.back_up(symbol.token());
        }
        Expandable::The => {
            let tokens = scan::the(tex)?;
            tex.input.push_list(tokens, Purpose::Inserted);
        }
        Expandable::Mark(place) => {
            if let Some(mark) = tex.page.mark(place).cloned() {
                input::begin_list(tex, mark, Purpose::Mark)?;
            }
        }
        conversion => convert::insert(tex, conversion)?,
    }
    Ok(())
}

/// Ends whatever is being scanned before a token that has come too early.
fn insert_relax(tex: &mut Tex, early: Token) {
    tex.input.back_up(early);
    tex.input.insert(Symbol::RELAX.token());
}

/// The symbol named by the characters up to `\endcsname`.
fn made_name(tex: &mut Tex) -> Flow<Symbol> {
    let mut name: smallvec::SmallVec<[u8; 64]> = smallvec::SmallVec::new();
    let last = loop {
        let waiting = tex.input.waiting();
        let plain = waiting.iter().take_while(|token| token.is_text()).count();
        name.extend(waiting[..plain].iter().map(|token| token.code()));
        tex.input.skip(plain);
        if name.len() > 200_000 {
            return crate::errors::overflow(tex, "buffer size", 200_000);
        }
        match next(tex)? {
            read if read.token.symbol().is_some() => break read,
            read => name.push(read.token.code()),
        }
    };
    if !matches!(last.command, Command::EndCsName) {
        tex.input.back_up(last.token);
        let help = "The control sequence marked <to be read again> should\n\
                    not appear between \\csname and \\endcsname.";
        error(tex, text!(&tex.env, "Missing ", Esc("endcsname"), " inserted"), help)?;
    }
    Ok(tex.env.names.symbol(&name))
}

#[cold]
fn undefined(tex: &mut Tex) -> Flow {
    let help = "The control sequence at the end of the top line\n\
                of your error message was never \\def'ed. If you have\n\
                misspelled it (e.g., `\\hobx'), type `I' and the correct\n\
                spelling (e.g., `I\\hbox'). Otherwise just continue,\n\
                and I'll forget about whatever was undefined.";
    error(tex, "Undefined control sequence", help)
}
