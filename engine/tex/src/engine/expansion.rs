//! Expands a macro call one step at a time, in a copy of a paused engine that is cut off from the outside.

use quoin_boxes::{DateTime, Diagnostic, Page};

use super::Engine;
use crate::assign;
use crate::control::Machine;
use crate::host::{FileError, FileKind, Host, InputFile, Output};
use crate::input::{Input, Lexed, Origin, Purpose, Read, Reader, Rescan};
use crate::inquiry::as_source;
use crate::language::{Category, Command, Int, Kind, Symbol, Token};
use crate::scan::Scanner;
use crate::state::{Environment, GroupKind};
use crate::tokenize::Tokenize;

const MOST_STEPS: usize = 100;
/// On the way from a command to the macro that has its body.
const MOST_HIDDEN_STEPS: usize = 5000;
/// A step that gives more is too long to read.
const MOST_TOKENS: usize = 2000;
/// All steps together may work for so many polls.
const POLLS: u32 = 16;

impl Engine {
    /// What the macro call at the start of `text` becomes, step by step, until an assignment or an error comes or
    /// nothing is left to expand. The first step shown is that of the macro `worker`. Whatever leads up to it, such as
    /// a look for an optional argument, is done unseen. Of the text, only what the macros take as arguments is shown.
    pub fn expansion(&self, text: &[u8], worker: &str) -> Vec<String> {
        let mut host: SealedHost = SealedHost { polls_left: POLLS };
        let mut tex: Machine = self.0.clone().resume(&mut host);
        let tokens: Vec<Token> = tokens_of(text, &tex.env);
        tex.input = Input::new(Reader::new(Origin::Terminal));
        (tex.input.reads_utf8, tex.job.observer) = (tex.job.options.reads_utf8, None);
        (tex.job.error_count, tex.job.after_assignment) = (0, None);
        let untouched: u32 = tokens.len() as u32;
        tex.input.push_list(tokens.into(), Purpose::Inserted);
        let mut expander: Expander = Expander { scanner: tex.scanner(), passed: Vec::new(), untouched };
        let first: Option<String> = expander.call(worker);
        std::iter::successors(first, |_| expander.step()).take(MOST_STEPS).collect()
    }
}

/// They end with a `\relax`, for a macro that looks ahead to find.
fn tokens_of(text: &[u8], env: &Environment) -> Vec<Token> {
    let lines = text.rsplit(|code: &u8| *code == b'\n').map(|line: &[u8]| line.trim_ascii_end().to_vec());
    let mut reader: Reader = Reader::new(Origin::Tokens(Rescan { lines: lines.collect(), is_traced: false }));
    let mut tokens: Vec<Token> = Vec::new();
    loop {
        match reader.lex(env, Token::PAR) {
            Lexed::Token(token) => tokens.push(token),
            Lexed::EndOfLine if !reader.advance(env.int(Int::EndLineChar)) => break,
            Lexed::EndOfLine | Lexed::Invalid => {}
        }
    }
    tokens.push(Symbol::RELAX.token());
    tokens
}

struct Expander<'a> {
    scanner: Scanner<'a>,
    /// What has come out and cannot be expanded.
    passed: Vec<Token>,
    /// How many of the text's last tokens no macro has taken yet.
    untouched: u32,
}

impl Expander<'_> {
    /// Obeys what needs no list until that macro comes, and expands it.
    fn call(&mut self, name: &str) -> Option<String> {
        let worker: Symbol = self.scanner.env.names.known(name.as_bytes())?;
        for _ in 0..MOST_HIDDEN_STEPS {
            let read: Read = self.scanner.next_unexpanded().ok()?;
            match read.command {
                command if command.is_macro() && read.symbol() == worker => {
                    return self.expand(read).and_then(|()| self.shown());
                }
                command if command.is_expandable() => self.expand(read)?,
                command if command.is_assignment() => {
                    assign::obey(&mut self.scanner, read).ok()?.is_none().then_some(())?
                }
                Command::BeginGroup | Command::Character(Category::BeginGroup, _) => {
                    self.scanner.begin_group(GroupKind::Simple).ok()?;
                }
                Command::EndGroup | Command::Character(Category::EndGroup, _) => self.scanner.end_group(),
                Command::AfterAssignment => self.scanner.job.after_assignment = Some(self.scanner.next_token().ok()?),
                command if command.is_relax() || command.is_space() => {}
                _ => return None,
            }
        }
        None
    }

    /// Expands the first token that can be, unless something before it might keep it from that or change its meaning.
    fn step(&mut self) -> Option<String> {
        while self.scanner.input.height() > self.untouched {
            let read: Read = self.scanner.next_unexpanded().ok()?;
            match read.command {
                command if command.is_expandable() => return self.expand(read).and_then(|()| self.shown()),
                // The value is perhaps only read, and an assignment to it would change no meaning.
                Command::Variable(kind, _) if kind != Kind::Tokens => {}
                Command::SelectFont(_) => {}
                command if command.is_assignment() => return None,
                Command::AfterAssignment | Command::AfterGroup | Command::ChangeCase(_) | Command::Align(_) => {
                    return None;
                }
                Command::Extension(_) | Command::Mark | Command::Marks | Command::Show(_) => return None,
                _ => {}
            }
            self.passed.push(read.token);
        }
        None
    }

    /// `None` after an error, or if the text has run out.
    fn expand(&mut self, read: Read) -> Option<()> {
        self.scanner.expand_once(read).ok()?;
        let input: &Input = self.scanner.input;
        let beneath: u32 = if read.command.is_macro() { input.mark_beneath().height } else { input.height() };
        self.untouched = self.untouched.min(beneath);
        (self.scanner.job.error_count == 0 && self.untouched > 0).then_some(())
    }

    /// All that now stands in the call's place.
    fn shown(&self) -> Option<String> {
        let input: &Input = self.scanner.input;
        let made: &[Token] = input.waiting().get(..input.height().checked_sub(self.untouched)? as usize)?;
        (made.len() <= MOST_TOKENS).then(|| as_source(self.scanner.env, &[&self.passed, made].concat()))
    }
}

/// Has no files, takes no output, and soon cancels the run.
struct SealedHost {
    polls_left: u32,
}

impl Host for SealedHost {
    fn read(&mut self, _: &[u8], _: FileKind) -> Result<InputFile, FileError> {
        Err(FileError(String::new()))
    }

    fn open(&mut self, _: Output, name: &[u8]) -> Result<Vec<u8>, FileError> {
        Ok(name.into())
    }

    fn write(&mut self, _: Output, _: &[u8]) {}

    fn close(&mut self, _: Output) {}

    fn write_terminal(&mut self, _: &[u8]) {}

    fn read_terminal(&mut self) -> Option<Vec<u8>> {
        None
    }

    fn now(&mut self) -> DateTime {
        DateTime::default()
    }

    fn ship(&mut self, _: Page) {}

    fn finish_pages(&mut self, _: i32) -> u64 {
        0
    }

    fn report(&mut self, _: Diagnostic) {}

    fn is_cancelled(&mut self) -> bool {
        self.polls_left = self.polls_left.saturating_sub(1);
        self.polls_left == 0
    }
}
