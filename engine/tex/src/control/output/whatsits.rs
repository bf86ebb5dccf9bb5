//! `\openout`, `\write`, `\closeout`, `\special` and `\setlanguage` (TeX §1340-1377).

use std::sync::Arc;

use quoin_boxes::{Node, Span, TokenText, Whatsit, WhatsitKind};

use super::streams;
use crate::control::machine::Machine;
use crate::control::reports::recover;
use crate::flow::Flow;
use crate::host::Output;
use crate::input::{Purpose, Read};
use crate::job::{FILE_COUNT, MESSAGE_STEPS};
use crate::language::{Command, Extension, Int, Symbol, Token};
use crate::lists::Mode;
use crate::print::{say, say_line};
use crate::scan::Scanner;
use crate::show::{Tokens, show_tokens, text};
use crate::state::Environment;
use crate::tokenize::{Raise, Tokenize, Tokenizer};

/// The streams that are never files.
const TERMINAL: u8 = FILE_COUNT;
const LOG: u8 = 17;
const SHELL: u8 = 18;

pub(crate) fn obey(tex: &mut Machine, read: Read, extension: Extension) -> Flow {
    let span = tex.here();
    let kind = match extension {
        Extension::SetLanguage if !tex.lists.mode().is_horizontal() => return recover::illegal(tex, read.command),
        _ => scan_whatsit(tex, read.symbol(), extension)?,
    };
    append(tex, kind, span);
    Ok(())
}

pub(crate) fn append(tex: &mut Machine, kind: WhatsitKind, span: Span) {
    tex.lists.current.push(Node::Whatsit(Arc::new(Whatsit { kind, span })));
}

pub(crate) fn save_position(tex: &mut Machine) {
    append(tex, WhatsitKind::SavePosition, tex.here());
}

/// `read` is what follows `\immediate`.
pub(crate) fn immediate(tex: &mut Machine, read: Read) -> Flow {
    let Command::Extension(extension @ (Extension::OpenOut | Extension::Write | Extension::CloseOut)) = read.command
    else {
        tex.input.back_up(read.token);
        return Ok(());
    };
    let kind = scan_whatsit(tex, read.symbol(), extension)?;
    perform(tex, &kind)
}

/// TeX appends a whatsit before it scans the operands, so `\lastskip` and its kin find nothing there. A blank one
/// stands in for it meanwhile.
fn scan_whatsit(tex: &mut Machine, owner: Symbol, extension: Extension) -> Flow<WhatsitKind> {
    let blank = Whatsit { kind: WhatsitKind::Close { stream: TERMINAL }, span: Span::NONE };
    tex.lists.current.push(Node::Whatsit(Arc::new(blank)));
    let kind = scan_operands(tex, owner, extension);
    if tex.lists.current.items.pop().is_none() {
        tex.lists.current.nodes.pop();
    }
    kind
}

fn scan_operands(tex: &mut Machine, owner: Symbol, extension: Extension) -> Flow<WhatsitKind> {
    Ok(match extension {
        Extension::OpenOut => {
            let stream = tex.scanner().four_bits()?;
            tex.scanner().equals()?;
            WhatsitKind::Open { stream, name: tex.scanner().file_name()?.as_bytes().into() }
        }
        Extension::Write => {
            let (stream, tokens) = (scan_stream(&mut tex.scanner())?, tex.scanner().text(owner, false)?);
            let shown = tex.job.options.max_print_line.saturating_sub(10);
            WhatsitKind::Write { stream, content: token_text(&tex.env, &tokens, shown) }
        }
        Extension::Special => {
            let is_late: bool = scan_shipout_keyword(&mut tex.scanner())?;
            let content: TokenText = scan_text_unless_late(&mut tex.scanner(), owner, is_late)?;
            if is_late { WhatsitKind::LateSpecial(content) } else { WhatsitKind::Special(content) }
        }
        Extension::SetLanguage => {
            let (number, present) = (u8::try_from(tex.scanner().int()?).unwrap_or(0), tex.env.language());
            tex.lists.current.language = number;
            WhatsitKind::Language { number, left_min: present.left_min, right_min: present.right_min }
        }
        Extension::CloseOut | Extension::Immediate => WhatsitKind::Close { stream: scan_stream(&mut tex.scanner())? },
    })
}

fn scan_stream(scanner: &mut Scanner) -> Flow<u8> {
    Ok(match scanner.int()? {
        ..0 => LOG,
        number @ (0..16 | 18) => number as u8,
        _ => TERMINAL,
    })
}

/// Says whether the text that follows is to be expanded only as its page is shipped. pdfTeX allows that from 1.40.25.
pub(crate) fn scan_shipout_keyword(scanner: &mut Scanner) -> Flow<bool> {
    Ok(scanner.env.dialect.is_pdftex() && scanner.job.options.pdftex_revision >= 25 && scanner.keyword("shipout")?)
}

/// A text in braces, expanded.
pub(crate) fn scan_text(scanner: &mut Scanner, owner: Symbol) -> Flow<TokenText> {
    scan_text_unless_late(scanner, owner, false)
}

/// A text in braces, expanded unless that is to be done later.
pub(crate) fn scan_text_unless_late(scanner: &mut Scanner, owner: Symbol, is_late: bool) -> Flow<TokenText> {
    let tokens: Vec<Token> = scanner.text(owner, !is_late)?;
    Ok(token_text(scanner.env, &tokens, usize::MAX))
}

fn token_text(env: &Environment, tokens: &[Token], limit: usize) -> TokenText {
    let mut text = Vec::new();
    show_tokens(env, tokens, 0, limit, &mut text);
    TokenText { tokens: tokens.iter().map(|token| token.bare().0).collect(), text: text.into() }
}

/// Opens, writes or closes, if the whatsit is of such a kind.
pub(super) fn perform(tex: &mut Machine, kind: &WhatsitKind) -> Flow {
    match kind {
        WhatsitKind::Open { stream, name } => streams::open_out(&mut tex.scanner(), *stream, name)?,
        WhatsitKind::Close { stream } => streams::close_out(&mut tex.scanner(), *stream),
        WhatsitKind::Write { stream, content } => {
            let tokens = expand_text(tex, content)?;
            let line: Vec<u8> = text!(&tex.env, Tokens(&tokens));
            write(&mut tex.tokenizer(), *stream, &line);
            tex.spend(MESSAGE_STEPS + tokens.len())?;
        }
        _ => {}
    }
    Ok(())
}

/// The text of a whatsit that waited for its page, as it now expands and prints.
pub(super) fn expanded(tex: &mut Machine, content: &TokenText) -> Flow<Vec<u8>> {
    let tokens: Vec<Token> = expand_text(tex, content)?;
    Ok(text!(&tex.env, Tokens(&tokens)))
}

/// Expands the text between braces. An `\outer` macro after them stops a text that has lost its balance.
fn expand_text(tex: &mut Machine, content: &TokenText) -> Flow<Vec<Token>> {
    let stopper = Symbol::END_WRITE.token();
    tex.input.push_list([Token::CLOSE, stopper].into(), Purpose::Inserted);
    tex.tokenizer().begin_list(content.tokens.iter().map(|&bits| Token(bits)).collect(), Purpose::Write)?;
    tex.input.push_list([Token::OPEN].into(), Purpose::Inserted);
    let mode = std::mem::replace(&mut tex.lists.current.mode, Mode::None);
    let tokens = tex.scanner().text(Symbol::WRITE, true)?;
    if !tex.next_unexpanded()?.is(stopper) {
        let help = "On this page there's a \\write with fewer real {'s than }'s.\n\
                    I can't handle that very well; good luck.";
        tex.error("Unbalanced write command", help)?;
        while !tex.next_unexpanded()?.is(stopper) {}
    }
    tex.lists.current.mode = mode;
    tex.input.drop_passed();
    tex.input.pop();
    Ok(tokens)
}

fn write(tokenizer: &mut Tokenizer, stream: u8, text: &[u8]) {
    tokenizer.job.work.note_outside_contact();
    if tokenizer.job.streams.is_writing(stream) {
        let mut line = tokenizer.job.out.visible(text, tokenizer.env.int(Int::NewLineChar));
        line.push(b'\n');
        return tokenizer.host.write(Output::Stream(stream), &line);
    }
    let on_terminal = match stream {
        SHELL => tokenizer.env.int(Int::TracingOnline) > 0 || !tokenizer.job.out.has_log(),
        LOG => tokenizer.job.out.has_terminal() && !tokenizer.job.out.has_log(),
        _ => tokenizer.job.out.has_terminal(),
    };
    let was_on_terminal = tokenizer.job.out.set_terminal(on_terminal);
    let log_start = tokenizer.job.out.log_position();
    let outcome: Option<Result<(), String>> = (stream == SHELL).then(|| tokenizer.host.run_command(text)).flatten();
    if stream == SHELL {
        let fate: &str = match (outcome.is_some(), tokenizer.job.options.shell_escape == 2) {
            (true, true) => "executed safely (allowed)",
            (true, false) => "executed",
            (false, true) => "disabled (restricted)",
            (false, false) => "disabled",
        };
        say_line!(tokenizer, "runsystem(", text, ")...", fate, ".");
        tokenizer.job.out.start_line();
    } else {
        tokenizer.job.out.start_line();
        say!(tokenizer, text);
    }
    tokenizer.job.out.end_line();
    tokenizer.job.out.set_terminal(was_on_terminal);
    match outcome {
        Some(Ok(())) => {}
        Some(Err(failure)) => tokenizer.report_failed_command(&failure, log_start),
        None if stream == SHELL => tokenizer.report_shell_escape(text, log_start),
        None => tokenizer.remark(text, log_start),
    }
}
