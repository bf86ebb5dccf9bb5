//! `\openout`, `\write`, `\closeout`, `\special` and `\setlanguage` (TeX §1340-1377).

use std::sync::Arc;

use quoin_boxes::{Node, Span, TokenText, Whatsit, WhatsitKind};

use super::paragraph;
use super::streams::{self, FILE_COUNT};
use crate::command::{Command, Extension};
use crate::errors::{self, error};
use crate::host::Output;
use crate::input::{self, Purpose, Read};
use crate::limits::MESSAGE_STEPS;
use crate::lists::Mode;
use crate::machine::{Flow, Tex};
use crate::print::{Tokens, say, say_line, show_tokens, text};
use crate::state::Environment;
use crate::state::parameters::Int;
use crate::token::{Symbol, Token};
use crate::{expand, scan};

/// The streams that are never files.
const TERMINAL: u8 = FILE_COUNT;
const LOG: u8 = 17;
const SHELL: u8 = 18;

pub(crate) fn obey(tex: &mut Tex, read: Read, extension: Extension) -> Flow {
    let span = tex.here();
    let kind = match extension {
        Extension::Immediate => return immediate(tex),
        Extension::SetLanguage if !tex.lists.mode().is_horizontal() => return errors::illegal(tex, read.command),
        _ => scan_whatsit(tex, read.symbol(), extension)?,
    };
    tex.lists.current.push(Node::Whatsit(Arc::new(Whatsit { kind, span })));
    Ok(())
}

pub(crate) fn save_position(tex: &mut Tex) {
    let whatsit = Whatsit { kind: WhatsitKind::SavePosition, span: tex.here() };
    tex.lists.current.push(Node::Whatsit(Arc::new(whatsit)));
}

fn immediate(tex: &mut Tex) -> Flow {
    let read = expand::next(tex)?;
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
fn scan_whatsit(tex: &mut Tex, owner: Symbol, extension: Extension) -> Flow<WhatsitKind> {
    let blank = Whatsit { kind: WhatsitKind::Close { stream: TERMINAL }, span: Span::NONE };
    tex.lists.current.push(Node::Whatsit(Arc::new(blank)));
    let kind = scan_operands(tex, owner, extension);
    if tex.lists.current.items.pop().is_none() {
        tex.lists.current.nodes.pop();
    }
    kind
}

fn scan_operands(tex: &mut Tex, owner: Symbol, extension: Extension) -> Flow<WhatsitKind> {
    Ok(match extension {
        Extension::OpenOut => {
            let stream = scan::four_bits(tex)?;
            scan::equals(tex)?;
            WhatsitKind::Open { stream, name: scan::file_name(tex)?.as_bytes().into() }
        }
        Extension::Write => {
            let (stream, tokens) = (scan_stream(tex)?, scan::text(tex, owner, false)?);
            let shown = tex.job.options.max_print_line.saturating_sub(10);
            WhatsitKind::Write { stream, content: token_text(&tex.env, &tokens, shown) }
        }
        Extension::Special => {
            let tokens = scan::text(tex, owner, true)?;
            WhatsitKind::Special(token_text(&tex.env, &tokens, usize::MAX))
        }
        Extension::SetLanguage => {
            let (number, present) = (u8::try_from(scan::int(tex)?).unwrap_or(0), paragraph::language(tex));
            tex.lists.current.language = number;
            WhatsitKind::Language { number, left_min: present.left_min, right_min: present.right_min }
        }
        Extension::CloseOut | Extension::Immediate => WhatsitKind::Close { stream: scan_stream(tex)? },
    })
}

fn scan_stream(tex: &mut Tex) -> Flow<u8> {
    Ok(match scan::int(tex)? {
        ..0 => LOG,
        number @ (0..16 | 18) => number as u8,
        _ => TERMINAL,
    })
}

fn token_text(env: &Environment, tokens: &[Token], limit: usize) -> TokenText {
    let mut text = Vec::new();
    show_tokens(env, tokens, 0, limit, &mut text);
    TokenText { tokens: tokens.iter().map(|token| token.bare().0).collect(), text: text.into() }
}

/// Opens, writes or closes, if the whatsit is of such a kind.
pub(super) fn perform(tex: &mut Tex, kind: &WhatsitKind) -> Flow {
    match kind {
        WhatsitKind::Open { stream, name } => streams::open_out(tex, *stream, name)?,
        WhatsitKind::Close { stream } => streams::close_out(tex, *stream),
        WhatsitKind::Write { stream, content } => {
            let tokens = expand_text(tex, content)?;
            write(tex, *stream, &text!(&tex.env, Tokens(&tokens)));
            tex.spend(MESSAGE_STEPS + tokens.len())?;
        }
        _ => {}
    }
    Ok(())
}

/// Expands the text between braces. An `\outer` macro after them stops a text that has lost its balance.
fn expand_text(tex: &mut Tex, content: &TokenText) -> Flow<Vec<Token>> {
    let stopper = Symbol::END_WRITE.token();
    tex.input.push_list([Token::CLOSE, stopper].into(), Purpose::Inserted);
    input::begin_list(tex, content.tokens.iter().map(|&bits| Token(bits)).collect(), Purpose::Write)?;
    tex.input.push_list([Token::OPEN].into(), Purpose::Inserted);
    let mode = std::mem::replace(&mut tex.lists.current.mode, Mode::None);
    let tokens = scan::text(tex, Symbol::WRITE, true)?;
    if !input::next(tex)?.is(stopper) {
        let help = "On this page there's a \\write with fewer real {'s than }'s.\n\
                    I can't handle that very well; good luck.";
        error(tex, "Unbalanced write command", help)?;
        while !input::next(tex)?.is(stopper) {}
    }
    tex.lists.current.mode = mode;
    tex.input.drop_passed();
    tex.input.pop();
    Ok(tokens)
}

fn write(tex: &mut Tex, stream: u8, text: &[u8]) {
    if tex.streams.is_writing(stream) {
        let mut line = tex.out.visible(text, tex.env.int(Int::NewLineChar));
        line.push(b'\n');
        return tex.host.write(Output::Stream(stream), &line);
    }
    let on_terminal = match stream {
        SHELL => tex.env.int(Int::TracingOnline) > 0 || !tex.out.has_log(),
        LOG => tex.out.has_terminal() && !tex.out.has_log(),
        _ => tex.out.has_terminal(),
    };
    let was_on_terminal = tex.out.set_terminal(on_terminal);
    let log_start = tex.out.log_position();
    if stream == SHELL {
        say_line!(tex, "runsystem(", text, ")...disabled.");
        tex.out.start_line();
    } else {
        tex.out.start_line();
        say!(tex, text);
    }
    tex.out.end_line();
    tex.out.set_terminal(was_on_terminal);
    if stream == SHELL { errors::shell_escape(tex, text, log_start) } else { errors::remark(tex, text, log_start) }
}
