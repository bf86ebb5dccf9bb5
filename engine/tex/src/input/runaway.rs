//! Scanning that runs into an `\outer` macro or the end of a file (TeX §306, §336-339).

use super::{Input, OnPar, Origin, Purpose, Scanning, Task, View};
use crate::errors::{self, error};
use crate::machine::{Flow, Tex};
use crate::print::{Esc, say, show_tokens, text};
use crate::resume::blanks;
use crate::token::{Symbol, Token};

/// Shows the start of what has been scanned so far.
pub(crate) fn show(tex: &mut Tex) {
    let Scanning { task, start, .. } = tex.input.scanning;
    let (name, store) = match task {
        Task::Normal | Task::Skipping => return,
        Task::Definition => ("definition", &tex.collected),
        Task::Argument(_) => ("argument", &tex.input.arguments),
        Task::Preamble => ("preamble", &tex.collected),
        Task::Text => ("text", &tex.collected),
    };
    let mut shown = Vec::new();
    let tokens: Vec<Token> = store.iter().skip(start as usize).take(10 * tex.job.options.error_line).copied().collect();
    let tokens = blanks::fill(tex, &tokens);
    show_tokens(&tex.env, &tokens, 0, tex.job.options.error_line.saturating_sub(10), &mut shown);
    tex.out.start_line();
    say!(tex, "Runaway ", name, "?");
    tex.out.end_line();
    say!(tex, shown);
}

/// Inserts what will end the scanning. `outer` is the forbidden token, or `None` at the end of a file.
#[cold]
pub(super) fn interrupt(tex: &mut Tex, outer: Option<Token>) -> Flow {
    let is_read_line =
        matches!(tex.input.views().next(), Some(View::Text(reader, _)) if matches!(reader.origin, Origin::Stream(_)));
    if let Some(token) = outer.filter(|_| !is_read_line) {
        tex.input.push_list([token].into(), Purpose::BackedUp);
    }
    let (activity, ending): (&str, &[Token]) = match tex.input.scanning.task {
        Task::Normal => return Ok(()),
        Task::Skipping => return interrupt_skipping(tex, outer.is_some()),
        Task::Definition => ("definition", &[Token::CLOSE]),
        Task::Text => ("text", &[Token::CLOSE]),
        Task::Argument(_) => {
            tex.input.scanning.task = Task::Argument(OnPar::Abandon);
            ("use", &[tex.input.par])
        }
        Task::Preamble => {
            tex.input.balance = -Input::NO_CELL;
            ("preamble", &[Symbol::CR.token(), Token::CLOSE])
        }
    };
    show(tex);
    tex.input.push_list(ending.into(), Purpose::Inserted);
    let cause = if outer.is_some() { "Forbidden control sequence found" } else { "File ended" };
    let message = text!(&tex.env, cause, " while scanning ", activity, " of ", tex.input.scanning.owner);
    let help = "I suspect you have forgotten a `}', causing me\n\
                to read past where you wanted me to stop.\n\
                I'll try to recover; but if the error is serious,\n\
                you'd better type `E' or `X' now and fix your file.";
    errors::while_reading(tex, |tex| error(tex, message, help))
}

fn interrupt_skipping(tex: &mut Tex, is_outer: bool) -> Flow {
    let test = match tex.conditions.last() {
        Some(condition) => text!(&tex.env, condition),
        None => text!(&tex.env, Esc("if")),
    };
    let line = tex.line_number(tex.pace.skipping_from);
    let message = text!(&tex.env, "Incomplete ", test, "; all text was ignored after line ", line);
    let cause = if is_outer {
        "A forbidden control sequence occurred in skipped text."
    } else {
        "The file ended while I was skipping conditional text."
    };
    let help = format!(
        "{cause}\nThis kind of error happens when you say `\\if...' and forget\n\
         the matching `\\fi'. I've inserted a `\\fi'; this might work."
    );
    tex.input.insert(Symbol::FI.token());
    errors::while_reading(tex, |tex| error(tex, message, &help))
}
