//! Expansion.

pub(crate) mod conditionals;
mod convert;
mod macros;
mod waiting;

use crate::command::{Command, Expandable};
use crate::errors::error;
use crate::input::{self, Purpose, Read, files};
use crate::limits::TOKENS_PER_STEP;
use crate::machine::{Flow, Tex};
use crate::print::{Esc, Tokens, spell, text};
use crate::state::Binding;
use crate::state::parameters::Int;
use crate::token::{Spelling, Symbol, Token};
use crate::{primitives, scan};

/// The next unexpandable token.
#[inline(never)]
pub(crate) fn next(tex: &mut Tex) -> Flow<Read> {
    next_quickly(tex)
}

/// Spares the call where that token already waits.
#[inline(always)]
pub(crate) fn next_quickly(tex: &mut Tex) -> Flow<Read> {
    input::take_if(tex, |command| !command.is_expandable()).map_or_else(|| next_in_full(tex), Ok)
}

#[inline(never)]
fn next_in_full(tex: &mut Tex) -> Flow<Read> {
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
        let read = next_quickly(tex)?;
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

/// Like [`next_nonblank`], but stops at a protected macro, as alignments do when they look for `\omit` or `\noalign`.
pub(crate) fn next_nonblank_or_protected(tex: &mut Tex) -> Flow<Read> {
    if !tex.env.dialect.is_extended() {
        return next_nonblank(tex);
    }
    loop {
        match input::next(tex)? {
            read if read.command.is_expandable() && !read.command.is_protected() => once(tex, read)?,
            read if read.command.is_space() => {}
            read => return Ok(read),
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
    tex.nested(|tex| match read.command {
        Command::If(test) => conditionals::begin(tex, test, false),
        Command::Branch(branch) => conditionals::end_branch(tex, read, branch),
        command => {
            if tex.env.int(Int::TracingCommands) > 1 {
                tex.trace_command(command);
            }
            if let Command::Expand(expandable) = command { primitive(tex, read, expandable) } else { undefined(tex) }
        }
    })
}

#[inline(always)]
fn primitive(tex: &mut Tex, read: Read, expandable: Expandable) -> Flow {
    match expandable {
        Expandable::ExpandAfter => {
            let (first, second) = (input::next_token(tex)?, input::next_inline(tex)?);
            if second.command.is_expandable() {
                once(tex, second)?
            } else {
                tex.input.back_up(second.token)
            }
            tex.input.back_up(first);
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
        Expandable::The | Expandable::Unexpanded | Expandable::Detokenize => {
            let tokens = scan::inert_expansion(tex, read.symbol(), expandable)?;
            let steps = tokens.len() / TOKENS_PER_STEP;
            tex.input.push_list(tokens, Purpose::Inserted);
            tex.spend(steps)?;
        }
        Expandable::Expanded => {
            let tokens = scan::text(tex, read.symbol(), true)?;
            tex.input.push_list(tokens.into(), Purpose::Inserted);
        }
        Expandable::ScanTokens => {
            let tokens = scan::text(tex, read.symbol(), false)?;
            files::rescan(tex, &text!(&tex.env, Tokens(&tokens)))?;
        }
        Expandable::Mark(place) | Expandable::Marks(place) => {
            let class = if expandable == Expandable::Mark(place) { 0 } else { scan::register(tex)? };
            if let Some(mark) = tex.page.mark(place, class).cloned() {
                tex.spend(mark.len() / TOKENS_PER_STEP)?;
                input::begin_list(tex, mark, Purpose::Mark)?;
            }
        }
        Expandable::Unless => conditionals::unless(tex)?,
        Expandable::Primitive => as_primitive(tex)?,
        Expandable::Pdf(expandable) => crate::pdftex::expand(tex, read, expandable)?,
        conversion => convert::insert(tex, conversion)?,
    }
    Ok(())
}

/// The primitive that a token's name once meant.
fn original_meaning(tex: &Tex, token: Token) -> Option<Command> {
    let mut name = Vec::new();
    spell(&tex.env, token.symbol().filter(|symbol| !matches!(symbol.spelling(), Spelling::Active(_)))?, &mut name);
    primitives::original_meaning(tex.env.dialect, &name)
}

/// `\pdfprimitive`. A command that is not expandable is passed on under a name that no document uses.
fn as_primitive(tex: &mut Tex) -> Flow {
    let token = input::next_unchecked(tex)?.token;
    match original_meaning(tex, token) {
        Some(command) if command.is_expandable() => once(tex, Read { token, command })?,
        Some(command) => {
            let alias = tex.env.names.symbol(&text!(&tex.env, "pdfprimitive ", command));
            tex.env.assign(Binding::Meaning(alias, command, None), true);
            tex.input.back_up(alias.token());
        }
        None => {}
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
    let was_in_name = std::mem::replace(&mut tex.input.in_cs_name, true);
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
    tex.input.in_cs_name = was_in_name;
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
