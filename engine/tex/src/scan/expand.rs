//! Expansion.

use super::scanner::Scanner;
use super::{conditionals, convert, macros, pdftex, xetex};
use crate::flow::Flow;
use crate::input::{Purpose, Read};
use crate::job::TOKENS_PER_STEP;
use crate::language::{Command, Expandable, Int, Spelling, Symbol, Token, primitives};
use crate::show::{Esc, Tokens, spell, text};
use crate::state::Binding;
use crate::tokenize::{Raise, Tokenize};

impl Scanner<'_> {
    /// The next unexpandable token.
    #[inline(never)]
    pub(crate) fn next_expanded(&mut self) -> Flow<Read> {
        self.next_expanded_quickly()
    }

    /// Spares the call where that token already waits.
    #[inline]
    pub(super) fn next_expanded_quickly(&mut self) -> Flow<Read> {
        self.input.take_if(self.env, |command| !command.is_expandable()).map_or_else(|| next_in_full(self), Ok)
    }

    #[inline(always)]
    pub(crate) fn next_expanded_inline(&mut self) -> Flow<Read> {
        loop {
            let read = self.next_unexpanded_inline()?;
            match read.command {
                command if !command.is_expandable() => return Ok(read),
                Command::Macro(prefixes) => macros::call(self, read.symbol(), prefixes)?,
                Command::EndTemplate => return Ok(Read { token: Symbol::END_CELL.token(), command: Command::EndCell }),
                _ => self.expand_once(read)?,
            }
        }
    }

    /// Like [`Self::next_expanded`], when the first token has been read already.
    pub(crate) fn expand_from(&mut self, mut read: Read) -> Flow<Read> {
        while read.command.is_expandable() {
            self.expand_once(read)?;
            read = self.next_unexpanded()?;
        }
        Ok(read)
    }

    #[inline]
    pub(crate) fn next_nonblank(&mut self) -> Flow<Read> {
        loop {
            let read = self.next_expanded_quickly()?;
            if !read.command.is_space() {
                return Ok(read);
            }
        }
    }

    pub(crate) fn next_nonblank_nonrelax(&mut self) -> Flow<Read> {
        loop {
            let read = self.next_expanded()?;
            if !read.command.is_space() && !read.command.is_relax() {
                return Ok(read);
            }
        }
    }

    /// Like [`Self::next_nonblank`], but stops at a protected macro, as alignments do when they look for `\omit` or `\noalign`.
    pub(crate) fn next_nonblank_or_protected(&mut self) -> Flow<Read> {
        if !self.env.dialect.is_extended() {
            return self.next_nonblank();
        }
        loop {
            match self.next_unexpanded()? {
                read if read.command.is_expandable() && !read.command.is_protected() => self.expand_once(read)?,
                read if read.command.is_space() => {}
                read => return Ok(read),
            }
        }
    }

    /// Replaces an expandable token by its expansion.
    #[inline(never)]
    pub(crate) fn expand_once(&mut self, read: Read) -> Flow {
        match read.command {
            Command::Macro(prefixes) | Command::OuterMacro(prefixes) => {
                return macros::call(self, read.symbol(), prefixes);
            }
            Command::EndTemplate => {
                self.input.back_up(Symbol::END_CELL.token());
                return Ok(());
            }
            _ => {}
        }
        self.nested(
            #[inline(always)]
            |scanner| match read.command {
                Command::If(test) => conditionals::begin(scanner, test, false),
                Command::Branch(branch) => conditionals::end_branch(scanner, read, branch),

                _ => primitive(scanner, read),
            },
        )
    }
}

#[inline(never)]
fn next_in_full(scanner: &mut Scanner) -> Flow<Read> {
    scanner.next_expanded_inline()
}

#[inline(always)]
fn expand_after(scanner: &mut Scanner) -> Flow {
    let (first, second): (Token, Read) = (scanner.next_token()?, scanner.next_unexpanded_inline()?);
    if second.command.is_expandable() {
        scanner.expand_once(second)?;
    } else {
        scanner.input.back_up(second.token);
    }
    scanner.input.back_up(first);
    Ok(())
}

#[inline(always)]
fn primitive(scanner: &mut Scanner, read: Read) -> Flow {
    if scanner.env.int(Int::TracingCommands) > 1 {
        scanner.trace_command(read.command);
    }
    let Command::Expand(expandable) = read.command else { return undefined(scanner, read.symbol()) };
    match expandable {
        Expandable::ExpandAfter => expand_after(scanner)?,
        Expandable::NoExpand => match scanner.next_allowing_outer()?.token {
            token if token.symbol().is_some() => scanner.input.back_up_shielded(token),
            token => scanner.input.back_up(token),
        },
        Expandable::Input if scanner.input.in_file_name => insert_relax(scanner, read.token),
        Expandable::Input => scanner.input_file()?,
        Expandable::EndInput => scanner.input.ends_after_line = true,
        Expandable::CsName => {
            let symbol = made_name(scanner)?;
            if matches!(scanner.env.command(symbol), Command::Undefined) {
                scanner.assign(Binding::Meaning(symbol, Command::Relax, None), false);
            }
            scanner.input.back_up(symbol.token());
        }
        Expandable::The | Expandable::Unexpanded | Expandable::Detokenize => {
            let tokens = scanner.inert_expansion(read.symbol(), expandable)?;
            let steps = tokens.len() / TOKENS_PER_STEP;
            scanner.input.push_list(tokens, Purpose::Inserted);
            scanner.spend(steps)?;
        }
        Expandable::Expanded => {
            let tokens = scanner.text(read.symbol(), true)?;
            scanner.input.push_list(tokens.into(), Purpose::Inserted);
        }
        Expandable::ScanTokens => {
            let tokens = scanner.text(read.symbol(), false)?;
            let source: Vec<u8> = text!(scanner.env, Tokens(&tokens));
            scanner.tokenizer().rescan(&source)?;
        }
        Expandable::Mark(place) | Expandable::Marks(place) => {
            let class = if expandable == Expandable::Mark(place) { 0 } else { scanner.register()? };
            if let Some(mark) = scanner.lists.page.mark(place, class).cloned() {
                scanner.spend(mark.len() / TOKENS_PER_STEP)?;
                scanner.tokenizer().begin_list(mark, Purpose::Mark)?;
            }
        }
        Expandable::Unless => conditionals::unless(scanner)?,
        Expandable::Primitive => as_primitive(scanner)?,
        Expandable::Pdf(expandable) => pdftex::expand(scanner, read, expandable)?,
        Expandable::Xetex(expandable) => xetex::expand(scanner, read.command, expandable)?,
        conversion => convert::insert(scanner, conversion)?,
    }
    Ok(())
}

/// The primitive that a token's name once meant.
pub(super) fn original_meaning(scanner: &Scanner, token: Token) -> Option<Command> {
    let mut name = Vec::new();
    spell(
        scanner.env,
        token.symbol().filter(|&symbol| !matches!(scanner.env.spelling(symbol), Spelling::Active(_)))?,
        &mut name,
    );
    primitives::original_meaning(scanner.env.dialect, &name)
}

/// `\pdfprimitive`. A command that is not expandable is passed on under a name that no document uses.
fn as_primitive(scanner: &mut Scanner) -> Flow {
    let token = scanner.next_allowing_outer()?.token;
    match original_meaning(scanner, token) {
        Some(command) if command.is_expandable() => scanner.expand_once(Read { token, command })?,
        Some(command) => {
            let alias = scanner.env.names.symbol(&text!(scanner.env, "pdfprimitive ", command));
            scanner.env.assign(Binding::Meaning(alias, command, None), true);
            scanner.input.back_up(alias.token());
        }
        None => {}
    }
    Ok(())
}

/// Ends whatever is being scanned before a token that has come too early.
pub(super) fn insert_relax(scanner: &mut Scanner, early: Token) {
    scanner.input.back_up(early);
    scanner.input.insert(Symbol::RELAX.token());
}

/// The symbol named by the characters up to `\endcsname`.
pub(super) fn made_name(scanner: &mut Scanner) -> Flow<Symbol> {
    let mut name: smallvec::SmallVec<[u8; 64]> = smallvec::SmallVec::new();
    let was_in_name = std::mem::replace(&mut scanner.input.in_cs_name, true);
    let last = loop {
        let waiting = scanner.input.waiting();
        let plain = waiting.iter().take_while(|token| token.is_text() && token.byte().is_ascii()).count();
        name.extend(waiting[..plain].iter().map(|token| token.byte()));
        scanner.input.skip(plain);
        if name.len() > 200_000 {
            return scanner.overflow("buffer size", 200_000);
        }
        match scanner.next_expanded()? {
            read if read.token.symbol().is_some() => break read,
            read => scanner.env.encoding().push(read.token.code(), &mut name),
        }
    };
    if !matches!(last.command, Command::EndCsName) {
        scanner.input.back_up(last.token);
        let help = "The control sequence marked <to be read again> should\n\
                    not appear between \\csname and \\endcsname.";
        scanner.error(text!(scanner.env, "Missing ", Esc("endcsname"), " inserted"), help)?;
    }
    scanner.input.in_cs_name = was_in_name;
    if scanner.input.may_have_accent_next()
        && let Some(joined) = super::accents::join_to_name(scanner, &name)?
    {
        return Ok(joined);
    }
    Ok(scanner.env.names.symbol(&name))
}

#[cold]
fn undefined(scanner: &mut Scanner, name: Symbol) -> Flow {
    let help = "The control sequence at the end of the top line\n\
                of your error message was never \\def'ed. If you have\n\
                misspelled it (e.g., `\\hobx'), type `I' and the correct\n\
                spelling (e.g., `I\\hbox'). Otherwise just continue,\n\
                and I'll forget about whatever was undefined.";
    let outcome: Flow = scanner.error("Undefined control sequence", help);
    scanner.host.examine_error(Some(&scanner.env.name_of(name)), &*scanner.env);
    outcome
}
