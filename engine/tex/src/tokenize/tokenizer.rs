//! Getting the next token, with what it means now.

use super::Raise;
use crate::flow::Flow;
use crate::host::Host;
use crate::input::{Input, Lexed, Origin, Purpose, Read, Reader, Task};
use crate::job::Job;
use crate::language::{Command, Int, Symbol, Token, TokenList, Toks};
use crate::print::{Print, Printer, say};
use crate::show::Tokens;
use crate::state::{Environment, Hint};

/// What it takes to read a token. That can open and close files, print, and raise an error, but it changes no
/// variable and has no sight of the lists.
pub(crate) struct Tokenizer<'a> {
    pub(crate) input: &'a mut Input,
    pub(crate) env: &'a Environment,
    pub(crate) job: &'a mut Job,
    pub(crate) host: &'a mut dyn Host,
}

impl Print for Tokenizer<'_> {
    #[inline]
    fn printer(&mut self) -> Printer<'_> {
        Printer { env: self.env, job: self.job, host: self.host }
    }
}

impl Tokenize for Tokenizer<'_> {
    #[inline]
    fn tokenizer(&mut self) -> Tokenizer<'_> {
        Tokenizer { input: self.input, env: self.env, job: self.job, host: self.host }
    }
}

/// For a [`Tokenizer`], and for each type that can lend one. A token that waits is read without putting the
/// tokenizer together in memory.
pub(crate) trait Tokenize: Print {
    fn tokenizer(&mut self) -> Tokenizer<'_>;

    #[inline(never)]
    fn next_unexpanded(&mut self) -> Flow<Read> {
        self.next_unexpanded_inline()
    }

    /// The same, for the few loops that read most of all tokens.
    #[inline(always)]
    fn next_unexpanded_inline(&mut self) -> Flow<Read> {
        match self.tokenizer().input.take() {
            Some(token) => admit(self, token),
            None => next_from_text(self),
        }
    }

    /// The next token, for when its meaning does not matter.
    #[inline]
    fn next_token(&mut self) -> Flow<Token> {
        let Tokenizer { input, env, .. } = self.tokenizer();
        input.take_unwatched(env).map_or_else(|| self.next_unexpanded().map(|read| read.token), Ok)
    }

    /// The next token, which may be `\outer`.
    #[inline]
    fn next_allowing_outer(&mut self) -> Flow<Read> {
        let task: Task = std::mem::replace(&mut self.tokenizer().input.scanning.task, Task::Normal);
        let read: Flow<Read> = self.next_unexpanded_inline();
        self.tokenizer().input.scanning.task = task;
        read
    }

    /// Ends the run if the input has grown beyond TeX's limits.
    #[inline]
    fn check_input_size(&mut self) -> Flow {
        if self.tokenizer().input.is_too_large() { input_overflow(self) } else { Ok(()) }
    }

    /// Begins to read `\everypar` or one of its kind, unless it is empty.
    #[inline]
    fn begin_parameter(&mut self, parameter: Toks) -> Flow {
        match self.tokenizer().env.toks(parameter).cloned() {
            Some(tokens) => self.tokenizer().begin_list(tokens, Purpose::Parameter(parameter)),
            None => Ok(()),
        }
    }
}

impl Tokenizer<'_> {
    /// Begins to read a stored list.
    pub(crate) fn begin_list(&mut self, tokens: TokenList, purpose: Purpose) -> Flow {
        if self.env.int(Int::TracingMacros) > 1
            && let Some(name) = purpose.traced_name(self.env)
        {
            self.trace(false, |tokenizer| {
                tokenizer.job.out.start_line();
                say!(tokenizer, name, "->", Tokens(&tokens));
            });
        }
        self.input.push_list(tokens, purpose);
        self.check_input_size()
    }
}

/// Looks up what a token means, and counts its brace.
#[inline(always)]
fn admit(lender: &mut impl Tokenize, token: Token) -> Flow<Read> {
    let Tokenizer { input, env, .. } = lender.tokenizer();
    if let Some(symbol) = token.symbol() {
        let read: Read = Read { token, command: env.command(symbol) };
        return if read.command.is_watched() { admit_watched(lender, read) } else { Ok(read) };
    }
    let hint: Hint = env.hints.of(token);
    if hint.has(Hint::WATCHED) {
        return admit_watched(lender, Read { token, command: Command::Tab(token.code() as u16) });
    }
    input.balance += hint.braces();
    Ok(Read { token, command: Command::of_character(token) })
}

#[cold]
#[inline(never)]
fn admit_watched(lender: &mut impl Tokenize, read: Read) -> Flow<Read> {
    let Tokenizer { input, env, .. } = lender.tokenizer();
    match read.command {
        Command::Shield => {
            let token: Token = input.take().unwrap_or(Symbol::RELAX.token());
            let command: Command = token.symbol().map_or(Command::Relax, |symbol| env.command(symbol));
            match command {
                _ if command.is_expandable() => Ok(Read { token, command: Command::Shielded }),
                _ if command.is_watched() => admit_watched(lender, Read { token, command }),
                _ => Ok(Read { token, command }),
            }
        }
        Command::OuterMacro(_) | Command::EndTemplate if input.scanning.task != Task::Normal => {
            lender.tokenizer().interrupt_scanning(Some(read.token))?;
            Ok(Read { token: Token::SPACE, command: Command::SPACE })
        }
        Command::Tab(_) | Command::Span | Command::Cr | Command::CrCr if input.balance == 0 => {
            if !input.begin_cell_end(read.command) {
                return lender.tokenizer().interwoven();
            }
            lender.check_input_size()?;
            lender.next_unexpanded()
        }
        _ => Ok(read),
    }
}

#[inline(never)]
fn next_from_text(lender: &mut impl Tokenize) -> Flow<Read> {
    loop {
        let Tokenizer { input, env, .. } = lender.tokenizer();
        let tokens_wait: bool = input.descend();
        if input.interwoven {
            return lender.tokenizer().interwoven();
        }
        if tokens_wait {
            return lender.next_unexpanded();
        }
        let (par, reader): (Token, &mut Reader) = (input.par, input.reader_mut());
        match reader.lex(env, par) {
            Lexed::Token(token) => {
                input.origin = reader.token_span().or(input.origin);
                return admit(lender, token);
            }
            Lexed::Invalid => {
                input.origin = reader.token_span().or(input.origin);
                let help: &str = "A funny symbol that I can't read has just been input.\n\
                    Continue, and I'll forget that it ever happened.";
                lender.tokenizer().error_mid_token("Text line contains an invalid character", help)?;
            }
            Lexed::EndOfLine => match reader.origin {
                Origin::File(_) | Origin::Tokens(_) => lender.tokenizer().next_line()?,
                Origin::Stream(_) => return Ok(Read { token: Token::END_OF_LINE, command: Command::Relax }),
                Origin::Insertion => input.pop(),
                Origin::Terminal => lender.tokenizer().next_terminal_line()?,
            },
        }
        if let Some(token) = lender.tokenizer().input.take() {
            return admit(lender, token);
        }
    }
}

#[cold]
fn input_overflow(lender: &mut impl Tokenize) -> Flow {
    match lender.tokenizer().input.level_count() > Input::MAX_LEVELS {
        true => lender.overflow("input stack size", Input::MAX_LEVELS),
        false => lender.overflow("main memory size", Input::MAX_TOKENS),
    }
}
