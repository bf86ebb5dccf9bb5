//! Getting the next token, with what it means now.

mod call;
mod context;
pub(crate) mod files;
mod glyphs;
mod lines;
mod reader;
pub(crate) mod runaway;
mod stack;
pub(crate) mod terminal;
pub(crate) mod unfinished;
pub(crate) mod utf8;

pub(crate) use self::call::{Argument, link};
pub(crate) use self::context::{Excerpt, Label, View};
pub(crate) use self::lines::{Line, Lines};
use self::reader::Lexed;
pub(crate) use self::reader::{Origin, Reader, Rescan};
pub(crate) use self::stack::{Input, Purpose};
use crate::command::Command;
use crate::control::align;
use crate::errors::{self, error};
use crate::machine::{Flow, Tex};
use crate::print::{Tokens, say};
use crate::state::hints::Hint;
use crate::state::parameters::{Int, Toks};
use crate::token::{Symbol, Token, TokenList};

/// What tokens are being read for, which decides what an `\outer` macro or a file's end does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scanning {
    pub(crate) task: Task,
    /// The macro or command on whose behalf.
    pub(crate) owner: Symbol,
    /// Where the tokens so far begin, in the argument store or among those collected.
    pub(crate) start: u32,
}

impl Scanning {
    pub(crate) const NORMAL: Self = Self { task: Task::Normal, owner: Symbol::EMPTY, start: 0 };
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Task {
    Normal,
    Skipping,
    Definition,
    Argument(OnPar),
    Preamble,
    Text,
}

/// What a `\par` does to an argument.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum OnPar {
    Nothing,
    Error,
    /// The error has been reported.
    Abandon,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Read {
    pub(crate) token: Token,
    pub(crate) command: Command,
}

impl Read {
    #[inline(always)]
    pub(crate) fn is(self, token: Token) -> bool {
        self.token.is(token)
    }

    /// For commands that only a symbol can have.
    #[inline(always)]
    pub(crate) fn symbol(self) -> Symbol {
        self.token.symbol().unwrap_or(Symbol::EMPTY)
    }
}

/// The next token, unexpanded.
#[inline(never)]
pub(crate) fn next(tex: &mut Tex) -> Flow<Read> {
    next_inline(tex)
}

#[inline(always)]
pub(crate) fn next_inline(tex: &mut Tex) -> Flow<Read> {
    match tex.input.take() {
        Some(token) => admit(tex, token),
        None => next_from_text(tex),
    }
}

/// The next token, if it waits, needs no watching, and has such a meaning. This calls nothing, so a function that tries
/// it first need not save registers for most tokens.
#[inline(always)]
pub(crate) fn take_if(tex: &mut Tex, is_wanted: impl Fn(Command) -> bool) -> Option<Read> {
    let token = tex.input.peek()?;
    let command = match token.symbol() {
        Some(symbol) => Some(tex.env.command(symbol)).filter(|&command| !command.is_watched() && is_wanted(command))?,
        None => {
            tex.input.balance += Some(tex.env.hints.of(token)).filter(|hint| !hint.has(Hint::WATCHED))?.braces();
            Command::Character(token.category(), token.code())
        }
    };
    tex.input.skip(1);
    Some(Read { token, command })
}

/// Like [`next`], for when its meaning does not matter.
#[inline(always)]
pub(crate) fn next_token(tex: &mut Tex) -> Flow<Token> {
    if let Some(token) = tex.input.peek() {
        let hint = tex.env.hints.of(token);
        if !hint.has(Hint::WATCHED) {
            tex.input.skip(1);
            tex.input.balance += hint.braces();
            return Ok(token);
        }
    }
    next(tex).map(|read| read.token)
}

/// The next token, which may be `\outer`.
#[inline]
pub(crate) fn next_unchecked(tex: &mut Tex) -> Flow<Read> {
    let task = std::mem::replace(&mut tex.input.scanning.task, Task::Normal);
    let read = next_inline(tex);
    tex.input.scanning.task = task;
    read
}

#[inline(always)]
fn admit(tex: &mut Tex, token: Token) -> Flow<Read> {
    if let Some(symbol) = token.symbol() {
        let read = Read { token, command: tex.env.command(symbol) };
        return if read.command.is_watched() { admit_watched(tex, read) } else { Ok(read) };
    }
    let hint = tex.env.hints.of(token);
    if hint.has(Hint::WATCHED) {
        return admit_watched(tex, Read { token, command: Command::Tab(token.code()) });
    }
    tex.input.balance += hint.braces();
    Ok(Read { token, command: Command::Character(token.category(), token.code()) })
}

#[cold]
#[inline(never)]
fn admit_watched(tex: &mut Tex, read: Read) -> Flow<Read> {
    match read.command {
        Command::Shield => {
            let token = tex.input.take().unwrap_or(Symbol::RELAX.token());
            let command = token.symbol().map_or(Command::Relax, |symbol| tex.env.command(symbol));
            match command {
                _ if command.is_expandable() => Ok(Read { token, command: Command::Shielded }),
                _ if command.is_watched() => admit_watched(tex, Read { token, command }),
                _ => Ok(Read { token, command }),
            }
        }
        Command::OuterMacro(_) | Command::EndTemplate if tex.input.scanning.task != Task::Normal => {
            runaway::interrupt(tex, Some(read.token))?;
            Ok(Read { token: Token::SPACE, command: Command::SPACE })
        }
        Command::Tab(_) | Command::Span | Command::Cr | Command::CrCr if tex.input.balance == 0 => {
            align::begin_cell_end(tex, read.command)?;
            next(tex)
        }
        _ => Ok(read),
    }
}

#[inline(never)]
fn next_from_text(tex: &mut Tex) -> Flow<Read> {
    loop {
        let tokens_wait = tex.input.descend();
        if tex.input.interwoven {
            return errors::interwoven(tex);
        }
        if tokens_wait {
            return next(tex);
        }
        let (par, reader) = (tex.input.par, tex.input.reader_mut());
        match reader.lex(&tex.env, par) {
            Lexed::Token(token) => {
                tex.input.origin = reader.token_span().or(tex.input.origin);
                return admit(tex, token);
            }
            Lexed::Invalid => {
                tex.input.origin = reader.token_span().or(tex.input.origin);
                let help = "A funny symbol that I can't read has just been input.\n\
                            Continue, and I'll forget that it ever happened.";
                errors::while_reading(tex, |tex| error(tex, "Text line contains an invalid character", help))?;
            }
            Lexed::EndOfLine => match reader.origin {
                Origin::File(_) | Origin::Tokens(_) => files::next_line(tex)?,
                Origin::Stream(_) => return Ok(Read { token: Token::END_OF_LINE, command: Command::Relax }),
                Origin::Insertion => tex.input.pop(),
                Origin::Terminal => terminal::next_line(tex)?,
            },
        }
        if let Some(token) = tex.input.take() {
            return admit(tex, token);
        }
    }
}

/// Begins to read a stored list.
pub(crate) fn begin_list(tex: &mut Tex, tokens: TokenList, purpose: Purpose) -> Flow {
    if tex.env.int(Int::TracingMacros) > 1
        && let Some(name) = purpose.traced_name(&tex.env)
    {
        tex.trace(false, |tex| {
            tex.out.start_line();
            say!(tex, name, "->", Tokens(&tokens));
        });
    }
    tex.input.push_list(tokens, purpose);
    tex.check_input_size()
}

/// Begins to read `\everypar` or one of its kind, unless it is empty.
#[inline]
pub(crate) fn begin_parameter(tex: &mut Tex, parameter: Toks) -> Flow {
    match tex.env.toks(parameter) {
        Some(tokens) => begin_list(tex, tokens.clone(), Purpose::Parameter(parameter)),
        None => Ok(()),
    }
}
